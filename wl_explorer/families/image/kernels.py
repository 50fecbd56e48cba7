"""The noisy image's Gibbs steps: σ² given the pixels, then the pixels given θ and σ².

The workspace is a lattice. ``reals`` holds the two planes of the noisy image y, and then two of
running totals of each pixel's conditional probability of being +1.

A pixel with no value has y = 0, which favours neither colour. ``sizes`` ends with their number.
"""

import math

import numpy as np

from wl_explorer.core.compiled.jit import jit, lean_jit
from wl_explorer.core.compiled.lanes import fill
from wl_explorer.core.compiled.vector_math import add_up, exp
from wl_explorer.core.compiled.workspace import Array, Workspace, aligned
from wl_explorer.families.ising.kernels import count_interaction, new_lattice
from wl_explorer.families.lattice.planes import (
    COLS,
    COUNTED,
    EXTRA,
    LENGTH,
    MARGIN,
    ROWS,
    filled,
    from_planes,
    neighbours,
    to_planes,
)


def thresholded(noisy: Array) -> Array:
    """The image cut at zero."""
    return np.where(filled(noisy) > 0, 1, -1)


def new_pixels(noisy: Array, rng: np.random.Generator) -> Workspace:
    """A workspace that starts at the thresholded image."""
    state = new_lattice(thresholded(noisy), rng, int(np.isnan(noisy).sum()))
    planes = to_planes(state.sizes, np.nan_to_num(noisy.astype(np.float64)))
    return state._replace(reals=aligned(np.concatenate([planes, np.zeros_like(planes)])))


def pixel_totals(state: Workspace) -> tuple[Array, int]:
    """Each pixel's running total of its probability of being +1, and the sweeps behind it."""
    return from_planes(state.sizes, state.reals[2:]), int(state.sizes[COUNTED])


def set_pixel_totals(state: Workspace, totals: Array, count: int) -> None:
    """The reverse of ``pixel_totals``."""
    state.reals[2:], state.sizes[COUNTED] = to_planes(state.sizes, totals), count


@jit
def image_step(state: Workspace, theta: Array, rng: np.random.Generator, out: Array) -> None:
    """Update σ² and the pixels. ``out`` gets E(x) and σ."""
    unseen = state.sizes[EXTRA]  # each adds (0 ∓ 1)² to the squared error
    shape = (state.sizes[ROWS] * state.sizes[COLS] - unseen) / 2.0
    variance = (_squared_error(state) - unseen) / 2.0 / rng.standard_gamma(shape)
    out[0] = sweep_pixels(state, theta[0], variance)
    out[1] = math.sqrt(variance)


@jit
def _squared_error(state: Workspace) -> float:
    total, squares = 0.0, np.empty(state.cells.shape[1])
    for colour in range(2):
        noisy, spins = state.reals[colour], state.cells[colour]
        for k in range(squares.size):
            squares[k] = (noisy[k] - spins[k]) ** 2
        total += add_up(squares)
    return total


@lean_jit
def sweep_pixels(state: Workspace, theta: float, variance: float) -> int:
    """Redraw every pixel given its neighbours and its noisy value. Return E(x)."""
    margin, length = state.sizes[MARGIN], state.sizes[LENGTH]
    noise = state.noise[:length]
    precision = 1.0 / variance
    for colour in range(2):
        fill(state.lanes, noise, length)
        spins, mask = state.cells[colour, margin:], state.cells[2 + colour, margin:]
        noisy, totals = state.reals[colour, margin:], state.reals[2 + colour, margin:]
        left, right, above, below = neighbours(state, colour)
        for k in range(length):
            field = np.int32(left[k] + right[k] + above[k] + below[k])
            white = 1.0 / (1.0 + exp(-2.0 * (theta * field + noisy[k] * precision)))
            spin = np.int8(mask[k] if noise[k] + 0.5 < white * 2.0**32 else -mask[k])
            spins[k] = spin
            totals[k] += white
    state.sizes[COUNTED] += 1
    return count_interaction(state)
