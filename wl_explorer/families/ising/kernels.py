"""The Ising model's moves: a heat bath on bytes, cluster moves, and perfect draws."""

import math
from typing import Any

import numpy as np

from wl_explorer.core.compiled.instructions import lowest_one
from wl_explorer.core.compiled.jit import inner_jit, jit, lean_jit
from wl_explorer.core.compiled.lanes import fill
from wl_explorer.core.compiled.workspace import Array, Workspace
from wl_explorer.families.lattice.clusters import find_clusters, open_bonds
from wl_explorer.families.lattice.perfect import perfect_bonds
from wl_explorer.families.lattice.planes import (
    LENGTH,
    MARGIN,
    from_planes,
    neighbours,
    new_planes,
)

# Single-site sweeps slow down near the critical point, 0.4407, and above it they cannot remove a
# wall between two domains. A cluster move costs some twenty sweeps, so only a few begin with one.
CLUSTERS_FROM = 0.41
CLUSTER_SHARE = 1 / 32
_SITES_A_SUM = 4096  # so few that their share of E fits in 16 bits


def new_lattice(spins: Array, rng: np.random.Generator, extra: int = 0) -> Workspace:
    """A workspace that starts at ``spins``."""
    return new_planes(np.where(spins > 0, 1, -1), rng, extra)


def interaction(spins: Array) -> int:
    """E(x): agreeing pairs of neighbours, less disagreeing ones."""
    x = spins.astype(np.int64)
    return int((x[:, 1:] * x[:, :-1]).sum() + (x[1:] * x[:-1]).sum())


@lean_jit
def ising_sweep(state: Workspace, theta: Array, rng: np.random.Generator, out: Array) -> None:
    """The Ising model's kernel."""
    if theta[0] >= CLUSTERS_FROM and rng.random() < CLUSTER_SHARE:
        swendsen_wang(state, theta[0])
    out[0] = heat_bath(state, theta[0], rng)


@jit
def swendsen_wang(state: Workspace, theta: float) -> None:
    """Bond equal neighbours with probability 1 − exp(−2θ), then give each cluster a random spin."""
    _spin_clusters(state, open_bonds(state, 1.0 - math.exp(-2.0 * theta)))


def perfect_sample(rows: int, cols: int, theta: float, rng: np.random.Generator) -> Array:
    """One exact draw of a rows × cols lattice of ±1, for θ ≥ 0."""
    state = new_lattice(np.ones((rows, cols)), rng)
    perfect_draw(state, np.array([theta], float), rng, np.zeros(1))
    return from_planes(state.sizes, state.cells)


@jit
def perfect_draw(state: Workspace, theta: Array, rng: np.random.Generator, out: Array) -> None:
    """The kernel whose new state is an exact draw, whatever the old one was."""
    # The first attempt's length affects only the cost. This one usually suffices.
    hardness = 0.6 + 0.9 / (1.0 + 60.0 * (theta[0] - 0.45) ** 2)
    _spin_clusters(state, perfect_bonds(state, -math.expm1(-2.0 * theta[0]), 2, hardness))
    out[0] = count_interaction(state)


@jit
def _spin_clusters(state: Workspace, bonds: Array) -> None:
    margin, length = state.sizes[MARGIN], state.sizes[LENGTH]
    run, parent, runs = find_clusters(state, bonds)
    # A parent always precedes its child, so one pass in order spreads each root's coin.
    fill(state.lanes, state.noise, runs // 4 + 1)
    coins = state.noise.view(np.int8)
    for k in range(runs):
        coins[k] = coins[parent[k]]
    even, odd = state.cells[0, margin:], state.cells[1, margin:]
    for k in range(length):
        even[k], odd[k] = coins[run[2 * k]], coins[run[2 * k + 1]]
    for colour in range(2):
        spins, mask = state.cells[colour, margin:], state.cells[2 + colour, margin:]
        for k in range(length):
            site = mask[k]
            spins[k] = site if spins[k] < 0 else np.int8(-site)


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
