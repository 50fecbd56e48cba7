"""Exact draws of a lattice's bonds, by Propp and Wilson's coupling from the past.

On spins the coupling stalls above the critical point. It is run on the random-cluster
representation, whose single-bond heat bath is monotone for any number of colours. Giving each
cluster of the resulting bonds a random colour yields an exact Ising or Potts draw.

A set of bonds is one byte for each site, with a bit for each direction in which a bond is open.
"""

import math

import numpy as np

from wl_explorer.core.compiled.jit import inner_jit, jit
from wl_explorer.core.compiled.lanes import BLOCK, fill, threshold
from wl_explorer.core.compiled.workspace import Array, Workspace
from wl_explorer.families.lattice.clusters import DOWN, RIGHT
from wl_explorer.families.lattice.planes import COLS, LENGTH, ROWS, WIDTH

_CLOSE, _OPEN_IF_JOINED, _OPEN = range(3)  # what a sweep does with a bond
# _TURNS[4 * bonds + heading]: the leftmost open direction, for one who arrives on this heading.
_TURNS = np.array(
    [
        next((way % 4 for way in range(heading + 3, heading + 7) if bonds >> way % 4 & 1), 0)
        for bonds in range(16)
        for heading in range(4)
    ],
    np.uint8,
)


@jit
def perfect_bonds(state: Workspace, p: float, colours: int, hardness: float) -> Array:
    """The first attempt reaches back by ``hardness`` × log(sites) sweeps, the next by twice."""
    sites = 2 * state.sizes[LENGTH]
    lowest, highest = np.empty(sites, np.uint8), np.empty(sites, np.uint8)
    past = np.empty(0, np.uint8)  # the moves at times −1, −2, …, which every attempt shares
    times = int(math.log(sites) * hardness) + 2
    met = False
    while not met:
        past = _reach_back(past, times * 2 * sites, p, colours, state.lanes)
        for site in range(sites):
            lowest[site] = highest[site] = 0
        _sweep(highest, highest, True, np.full(2 * sites, _OPEN, np.uint8), state.sizes)
        for time in range(times - 1, -1, -1):
            met = _sweep(lowest, highest, met, past[time * 2 * sites :], state.sizes)
        times *= 2
    return lowest


@jit
def _reach_back(past: Array, length: int, p: float, colours: int, lanes: Array) -> Array:
    """Add earlier moves. A bond opens with chance p if its ends are joined, and else less."""
    longer = np.empty(length, np.uint8)
    for k in range(past.size):
        longer[k] = past[k]
    added = longer[past.size :]
    noise = np.empty((added.size // BLOCK + 1) * BLOCK, np.uint32)
    fill(lanes, noise, added.size)
    if_joined, anyway = threshold(p), threshold(p / (colours - (colours - 1) * p))
    for k in range(added.size):
        added[k] = np.uint8(noise[k] < if_joined) + np.uint8(noise[k] < anyway)
    return longer


@inner_jit
def _sweep(lowest: Array, highest: Array, met: bool, moves: Array, sizes: Array) -> bool:
    """Update every bond of both chains, or of the lowest once they have met. Say if they have."""
    rows, cols, width = sizes[ROWS], sizes[COLS], sizes[WIDTH]
    differ = False
    for way in RIGHT, DOWN:
        stride = width if way == DOWN else 1
        for row in range(rows - (way == DOWN)):
            for site in range(row * width, row * width + cols - (way == RIGHT)):
                move = moves[np.uint64(2 * site + way)]
                low = high = move == _OPEN
                if move == _OPEN_IF_JOINED:
                    _set_bond(lowest, site, way, stride, True)
                    low = high = _on_a_cycle(lowest, site, way, width)
                    if not (low or met):
                        _set_bond(highest, site, way, stride, True)
                        high = _on_a_cycle(highest, site, way, width)
                _set_bond(lowest, site, way, stride, low)
                if not met:
                    _set_bond(highest, site, way, stride, high)
                    differ |= low != high
    return not differ


@inner_jit
def _set_bond(bonds: Array, site: int, way: int, stride: int, is_open: bool) -> None:
    near, far = np.uint64(site), np.uint64(site + stride)
    bonds[near] = bonds[near] & ~(1 << way) | int(is_open) << way
    bonds[far] = bonds[far] & ~(4 << way) | 4 * int(is_open) << way


@inner_jit
def _on_a_cycle(bonds: Array, site: int, way: int, width: int) -> bool:
    """Whether an open bond's ends are joined by other bonds too.

    Walk along it and keep turning left. The walk comes back to it heading the same way if it lies
    on a cycle, and the opposite way if not. One walk starts from each end, and the shorter decides.
    """
    forward = 4 * site + way
    backward = 4 * (site + (width if way == DOWN else 1)) + way + 2
    one, other = forward, backward
    while True:
        one, other = _walk_on(bonds, one, width), _walk_on(bonds, other, width)
        if (one == forward) | (one == backward) | (other == forward) | (other == backward):
            return (one == forward) | (other == backward)


@inner_jit
def _walk_on(bonds: Array, step: int, width: int) -> int:
    """The step after this one. A step is 4 × its starting site + its heading."""
    heading = step & 3
    stride = width if heading & 1 else 1
    site = (step >> 2) + (-stride if heading & 2 else stride)
    return 4 * site + _TURNS[np.uint64(4 * bonds[np.uint64(site)] + heading)]
