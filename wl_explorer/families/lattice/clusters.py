"""The Swendsen–Wang move, and the Ising kernel that mixes it with the heat bath."""

import math

import numpy as np

from wl_explorer.core.compiled.jit import inner_jit, jit, lean_jit
from wl_explorer.core.compiled.lanes import fill, threshold
from wl_explorer.core.compiled.workspace import Array, Workspace
from wl_explorer.families.lattice.planes import LENGTH, MARGIN, WIDTH, heat_bath, neighbours

# Single-site sweeps slow down near the critical point, 0.4407, and above it they cannot remove a
# wall between two domains. A cluster move costs some twenty sweeps, so only a few begin with one.
CLUSTERS_FROM = 0.41
CLUSTER_SHARE = 1 / 32

RIGHT, DOWN, LEFT, UP = range(4)


@lean_jit
def ising_sweep(state: Workspace, theta: Array, rng: np.random.Generator, out: Array) -> None:
    """The Ising model's kernel."""
    if theta[0] >= CLUSTERS_FROM and rng.random() < CLUSTER_SHARE:
        swendsen_wang(state, theta[0])
    out[0] = heat_bath(state, theta[0], rng)


@jit
def swendsen_wang(state: Workspace, theta: float) -> None:
    """Bond equal neighbours with probability 1 − exp(−2θ), then give each cluster a random spin."""
    margin, length = state.sizes[MARGIN], state.sizes[LENGTH]
    chance = threshold(1.0 - math.exp(-2.0 * theta))
    planes, bonds = np.empty((2, length), np.uint8), np.empty(2 * length, np.uint8)
    for colour in range(2):
        fill(state.lanes, state.noise, 2 * length)
        across, down = state.noise, state.noise[length:]
        spins, plane = state.cells[colour, margin:], planes[colour]
        left, _, above, _ = neighbours(state, colour)
        for k in range(length):
            to_left = (np.int8(spins[k] * left[k]) == 1) & (across[k] < chance)
            to_above = (np.int8(spins[k] * above[k]) == 1) & (down[k] < chance)
            plane[k] = to_left << LEFT | to_above << UP
    even, odd = planes[0], planes[1]
    for k in range(length):
        bonds[2 * k], bonds[2 * k + 1] = even[k], odd[k]
    spin_clusters(state, bonds)


@jit
def spin_clusters(state: Workspace, bonds: Array) -> None:
    """Give each cluster a random spin. ``bonds`` has a bit for each open direction of each site."""
    margin, length, width = state.sizes[MARGIN], state.sizes[LENGTH], state.sizes[WIDTH]
    run, links, parent = np.empty((3, 2 * length + 1), np.uint32)
    runs, count = _find_runs(bonds, width, run, links)
    for k in range(runs):
        parent[k] = k
    for site in links[:count]:
        _join(parent, run[site], run[np.uint32(site - width)])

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
