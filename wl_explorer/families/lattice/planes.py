"""A lattice laid out for vector instructions, and the heat-bath sweep on it.

Rows are padded with zeros to an odd width and laid end to end, so that site number p has the
checkerboard colour p % 2. Each colour is stored as one flat plane. A site's four neighbours then
lie in the other plane at four fixed offsets, and the zeros give the free boundary without a branch.

``cells`` holds the two planes of spins and then two masks (1 on a site, 0 on padding).
``sizes`` is (rows, cols, padded width, margin around a plane, length of a plane, sweeps counted).
"""

import math
from typing import Any

import numpy as np

from wl_explorer.core.compiled.instructions import lowest_one
from wl_explorer.core.compiled.jit import inline_jit, inner_jit
from wl_explorer.core.compiled.lanes import BLOCK, fill, new_lanes, new_noise
from wl_explorer.core.compiled.workspace import CACHE_LINE, Array, Workspace, aligned

ROWS, COLS, WIDTH, MARGIN, LENGTH, COUNTED = range(6)
_SITES_A_SUM = 4096  # so few that their share of E fits in 16 bits


def new_lattice(spins: Array, rng: np.random.Generator) -> Workspace:
    """A workspace that starts at ``spins``."""
    rows, cols = spins.shape
    width = (cols + 1) | 1
    margin, length = (
        -(-n // CACHE_LINE) * CACHE_LINE for n in (width // 2 + 1, (rows * width + 1) // 2)
    )
    sizes = np.array([rows, cols, width, margin, length, 0], np.int64)
    planes = [to_planes(sizes, np.where(spins > 0, 1, -1)), to_planes(sizes, np.ones_like(spins))]
    return Workspace(
        sizes=sizes,
        cells=aligned(np.concatenate(planes).astype(np.int8)),
        lanes=new_lanes(rng),
        noise=new_noise(2 * length + BLOCK),
    )


def to_planes(sizes: Array, picture: Array) -> Array:
    """Split a rows × cols array into its two padded planes."""
    planes = np.zeros((2, sizes[LENGTH] + 2 * sizes[MARGIN]), picture.dtype)
    planes[_places(sizes)] = picture
    return planes


def from_planes(sizes: Array, planes: Array) -> Array:
    """The rows × cols array that two planes hold."""
    return planes[_places(sizes)]


def _places(sizes: Array) -> tuple[Array, Array]:
    site = np.arange(sizes[ROWS])[:, None] * sizes[WIDTH] + np.arange(sizes[COLS])
    return site % 2, sizes[MARGIN] + site // 2


def interaction(spins: Array) -> int:
    """E(x): agreeing pairs of neighbours, less disagreeing ones."""
    x = spins.astype(np.int64)
    return int((x[:, 1:] * x[:, :-1]).sum() + (x[1:] * x[:-1]).sum())


@inline_jit
def neighbours(state: Workspace, colour: int) -> tuple[Array, Array, Array, Array]:
    """The other plane, shifted to lie left of, right of, above and below this colour's sites."""
    other = state.cells[1 - colour]
    start, half = state.sizes[MARGIN] + colour, (state.sizes[WIDTH] + 1) // 2
    return other[start - 1 :], other[start:], other[start - half :], other[start + half - 1 :]


@inner_jit
def heat_bath(state: Workspace, theta: float, rng: np.random.Generator) -> int:
    """Redraw every spin given its neighbours, one colour and then the other. Return E(x).

    A spin follows its neighbours' sum s with probability 1 / (1 + exp(−2θ|s|)). The first byte of a
    uniform number settles that 255 times in 256, so the rest is drawn only for the close calls.
    """
    length, odds = state.sizes[LENGTH], math.exp(-2.0 * theta)
    limits = (
        128.0,
        256.0 / (1.0 + odds),
        256.0 / (1.0 + odds**2),
        256.0 / (1.0 + odds**3),
        256.0 / (1.0 + odds**4),
    )
    scratch = state.noise.view(np.uint8)
    first_bytes, close = scratch[-5:], scratch[2 * length : 3 * length]
    for size in range(5):
        first_bytes[size] = min(int(limits[size]), 255)
    fill(state.lanes, state.noise, length // 2)
    for colour in range(2):
        _redraw(state, colour, first_bytes, scratch[colour * length :], close)
        _settle(state, colour, limits, close.view(np.uint64), rng)
    return count_interaction(state)


@inner_jit
def _redraw(state: Workspace, colour: int, limits: Array, noise: Array, close: Array) -> None:
    """The vectorised pass. Everything in it is one byte wide."""
    margin = state.sizes[MARGIN]
    spins, mask = state.cells[colour, margin:], state.cells[2 + colour, margin:]
    left, right, above, below = neighbours(state, colour)
    one, two, three, four = limits[1], limits[2], limits[3], limits[4]
    for k in range(state.sizes[LENGTH]):
        field = np.int8(left[k] + right[k] + above[k] + below[k])
        size = max(field, np.int8(-field))
        limit = one if size == 1 else np.uint8(128)
        limit = two if size >= 2 else limit
        limit = three if size >= 3 else limit
        limit = four if size >= 4 else limit
        byte, site = noise[k], mask[k]
        spins[k] = site if (byte < limit) == (field >= 0) else np.int8(-site)
        close[k] = byte == limit


@inner_jit
def _settle(
    state: Workspace, colour: int, limits: Any, close: Array, rng: np.random.Generator
) -> None:
    """A close call was counted as "does not follow". Draw the rest of its number, and mend it."""
    spins = state.cells[colour, state.sizes[MARGIN] :]
    left, right, above, below = neighbours(state, colour)
    for group in range(close.size // 8):
        flags = np.uint64(0)  # for 64 sites. Most groups have none set.
        for word in range(8):
            flags |= close[np.uint64(8 * group + word)] << np.uint64(word)
        while flags:
            bit = lowest_one(flags)
            flags &= flags - np.uint64(1)
            k = np.uint64(64 * group + 8 * (bit & 7) + (bit >> 3))
            limit = limits[abs(left[k] + right[k] + above[k] + below[k])]
            spins[k] *= 1 - 2 * (min(int(limit), 255) + rng.random() < limit)


@inner_jit
def count_interaction(state: Workspace) -> int:
    """E(x). Every pair of neighbours has one site of each colour, so one colour sees them all."""
    spins, length, energy = state.cells[0, state.sizes[MARGIN] :], state.sizes[LENGTH], 0
    left, right, above, below = neighbours(state, 0)
    for start in range(0, length, _SITES_A_SUM):
        part = np.int16(0)
        for offset in range(min(_SITES_A_SUM, length - start)):
            k = np.uint64(start + offset)
            field = np.int8(left[k] + right[k] + above[k] + below[k])
            part = np.int16(part + np.int16(spins[k]) * np.int16(field))
        energy += int(part)
    return energy
