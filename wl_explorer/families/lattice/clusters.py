"""The bonds and the clusters of a Swendsen–Wang move, for any number of colours."""

import numpy as np

from wl_explorer.core.compiled.jit import inner_jit, jit
from wl_explorer.core.compiled.lanes import fill, threshold
from wl_explorer.core.compiled.workspace import Array, Workspace
from wl_explorer.families.lattice.planes import LENGTH, MARGIN, WIDTH, neighbours

RIGHT, DOWN, LEFT, UP = range(4)


@jit
def open_bonds(state: Workspace, probability: float) -> Array:
    """Bond equal neighbours with this probability. Each site gets a bit for each open direction."""
    margin, length, chance = state.sizes[MARGIN], state.sizes[LENGTH], threshold(probability)
    planes, bonds = np.empty((2, length), np.uint8), np.empty(2 * length, np.uint8)
    for colour in range(2):
        fill(state.lanes, state.noise, 2 * length)
        across, down = state.noise, state.noise[length:]
        spins, plane = state.cells[colour, margin:], planes[colour]
        left, _, above, _ = neighbours(state, colour)
        for k in range(length):
            to_left = (spins[k] == left[k]) & (left[k] != 0) & (across[k] < chance)
            to_above = (spins[k] == above[k]) & (above[k] != 0) & (down[k] < chance)
            plane[k] = to_left << LEFT | to_above << UP
    even, odd = planes[0], planes[1]
    for k in range(length):
        bonds[2 * k], bonds[2 * k + 1] = even[k], odd[k]
    return bonds


@jit
def find_clusters(state: Workspace, bonds: Array) -> tuple[Array, Array, int]:
    """Each site's run of bonded sites in its row, each run's parent, and the number of runs."""
    length, width = state.sizes[LENGTH], state.sizes[WIDTH]
    run, links, parent = np.empty((3, 2 * length + 1), np.uint32)
    runs, count = _find_runs(bonds, width, run, links)
    for k in range(runs):
        parent[k] = k
    for site in links[:count]:
        _join(parent, run[site], run[np.uint32(site - width)])
    return run, parent, runs


@inner_jit
def _find_runs(bonds: Array, width: int, run: Array, links: Array) -> tuple[int, int]:
    """Number the runs of bonded sites in a row, and list the sites that join one to a run above.

    Return how many there are of each. There is no branch here, since none could be predicted.
    """
    for site in range(width, bonds.size):
        here, before, above = (
            bonds[np.uint64(site)],
            bonds[np.uint64(site - 1)],
            bonds[np.uint64(site - width)],
        )
        joined_already = here >> LEFT & before >> UP & above >> LEFT
        links[np.uint64(site)] = here >> UP & ~joined_already & 1
    runs, count = 0, 0
    for site in range(bonds.size):
        runs += ~bonds[site] >> LEFT & 1
        run[site] = runs - 1
    for site in range(width, bonds.size):
        wanted = links[np.uint64(site)]
        links[np.uint64(count)] = site
        count += wanted
    return runs, count


@inner_jit
def _join(parent: Array, one: np.uint32, other: np.uint32) -> None:
    """Rem's union: climb both trees at once, splicing the later onto the earlier."""
    while True:
        mine, theirs = parent[one], parent[other]
        if mine == theirs:
            return
        later, earlier = (one, other) if mine > theirs else (other, one)
        parent[later] = min(mine, theirs)
        if max(mine, theirs) == later:
            return
        one, other = max(mine, theirs), earlier
