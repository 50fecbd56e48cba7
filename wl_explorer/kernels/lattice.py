"""A lattice laid out for vector instructions, and the heat-bath sweep on it.

Rows are padded with zeros to an odd width and laid end to end, so that site number p has the
checkerboard colour p % 2. Each colour is stored as one flat plane. A site's four neighbours then
lie in the other plane at four fixed offsets, and the zeros give the free boundary without a branch.

``cells`` holds the two planes of spins and then two masks (1 on a site, 0 on padding).
``sizes`` is (rows, cols, padded width, margin around a plane, length of a plane, sweeps counted).
"""

import math

import numpy as np

from wl_explorer.kernels.jit import jit
from wl_explorer.kernels.lanes import fill, new_lanes, threshold, whole_blocks
from wl_explorer.kernels.workspace import Array, Workspace

ROWS, COLS, WIDTH, MARGIN, LENGTH, COUNTED = range(6)


def new_lattice(spins: Array, rng: np.random.Generator) -> Workspace:
    """A workspace that starts at ``spins``."""
    rows, cols = spins.shape
    width = (cols + 1) | 1
    margin, length = whole_blocks(width // 2 + 1), whole_blocks((rows * width + 1) // 2)
    sizes = np.array([rows, cols, width, margin, length, 0], np.int64)
    planes = [to_planes(sizes, spins), to_planes(sizes, np.ones_like(spins))]
    return Workspace(
        sizes=sizes,
        cells=np.concatenate(planes).astype(np.int8),
        integers=np.zeros(2 * length, np.int32),
        lanes=new_lanes(rng),
        noise=np.zeros(2 * length, np.uint32),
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


@jit
def neighbours(state: Workspace, colour: int) -> tuple[Array, Array, Array, Array]:
    """The other plane, shifted to lie left of, right of, above and below this colour's sites."""
    other = state.cells[1 - colour]
    start, half = state.sizes[MARGIN] + colour, (state.sizes[WIDTH] + 1) // 2
    return other[start - 1 :], other[start:], other[start - half :], other[start + half - 1 :]


@jit
def heat_bath(state: Workspace, theta: float) -> int:
    """Redraw every spin given its neighbours, one colour and then the other. Return E(x)."""
    margin, length = state.sizes[MARGIN], state.sizes[LENGTH]
    noise = state.noise[:length]
    # A spin follows its neighbours' sum s with probability 1 / (1 + exp(-2 θ |s|)).
    odds = math.exp(-2.0 * theta)
    follow0, follow1 = threshold(0.5), threshold(1.0 / (1.0 + odds))
    follow2, follow3 = threshold(1.0 / (1.0 + odds**2)), threshold(1.0 / (1.0 + odds**3))
    follow4 = threshold(1.0 / (1.0 + odds**4))

    energy = np.int32(0)
    for colour in range(2):
        fill(state.lanes, noise)
        spins, mask = state.cells[colour, margin:], state.cells[2 + colour, margin:]
        left, right, above, below = neighbours(state, colour)
        energy = np.int32(0)  # every pair has one site of each colour, so the last pass sees all
        for k in range(length):
            field = np.int8(left[k] + right[k] + above[k] + below[k])
            size = np.int8(abs(field))
            limit = follow1 if size == 1 else follow0
            limit = follow2 if size >= 2 else limit
            limit = follow3 if size >= 3 else limit
            limit = follow4 if size >= 4 else limit
            spin = np.int8(mask[k] if (noise[k] < limit) == (field >= 0) else -mask[k])
            spins[k] = spin
            energy = np.int32(energy + np.int8(spin * field))
    return int(energy)
