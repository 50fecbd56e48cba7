"""The Swendsen–Wang move, and the Ising kernel that mixes it with the heat bath."""

import math

import numpy as np

from wl_explorer.kernels.jit import jit
from wl_explorer.kernels.lanes import fill, threshold
from wl_explorer.kernels.lattice import LENGTH, MARGIN, ROWS, WIDTH, heat_bath, neighbours
from wl_explorer.kernels.workspace import Array, Workspace

# Single-site sweeps slow down from just under the critical point, 0.4407. A cluster move costs
# about twenty of them, so only a share of the sweeps begin with one.
CLUSTERS_FROM = 0.39
CLUSTER_SHARE = 1 / 12

RIGHT, DOWN, LEFT, UP = range(4)


@jit
def ising_sweep(state: Workspace, theta: Array, rng: np.random.Generator, out: Array) -> None:
    """The Ising model's kernel."""
    if theta[0] >= CLUSTERS_FROM and rng.random() < CLUSTER_SHARE:
        swendsen_wang(state, theta[0])
    out[0] = heat_bath(state, theta[0])


@jit
def swendsen_wang(state: Workspace, theta: float) -> None:
    """Bond equal neighbours with probability 1 − exp(−2θ), then give each cluster a random spin."""
    margin, length = state.sizes[MARGIN], state.sizes[LENGTH]
    chance = threshold(1.0 - math.exp(-2.0 * theta))
    bonds = np.empty(2 * length, np.uint8)
    for colour in range(2):
        fill(state.lanes, state.noise)
        across, down = state.noise, state.noise[length:]
        spins, mine = state.cells[colour, margin:], bonds[colour:]
        left, _, above, _ = neighbours(state, colour)
        for k in range(length):
            to_left = (spins[k] * left[k] == 1) & (across[k] < chance)
            to_above = (spins[k] * above[k] == 1) & (down[k] < chance)
            mine[2 * k] = to_left << LEFT | to_above << UP
    spin_clusters(state, bonds)


@jit
def spin_clusters(state: Workspace, bonds: Array) -> None:
    """Give each cluster a random spin. ``bonds`` has a bit for each open direction of each site."""
    cells, parent, noise = state.cells, state.integers, state.noise
    width, margin = state.sizes[WIDTH], state.sizes[MARGIN]
    sites = state.sizes[ROWS] * width
    root = 0  # of the previous site's cluster
    for site in range(sites):
        root = root if bonds[site] >> LEFT & 1 else site
        if bonds[site] >> UP & 1:
            other = _root(parent, site - width)
            parent[max(root, other)] = min(root, other)
            root = min(root, other)
        parent[site] = root

    # A parent always precedes its child, so one pass in order spreads each root's new spin.
    fill(state.lanes, noise)
    for site in range(sites):
        colour, place = site & 1, np.uint64(margin + (site >> 1))
        cells[colour, place] = cells[2 + colour, place] * (2 * np.int64(noise[site] >> 31) - 1)
        cells[colour, place] = _spin(cells, margin, parent[site])


@jit
def _spin(cells: Array, margin: int, site: int) -> int:
    return cells[site & 1, np.uint64(margin + (site >> 1))]


@jit
def _root(parent: Array, site: int) -> int:
    node = np.uint32(parent[np.uint32(site)])
    while parent[node] != node:
        parent[node] = parent[np.uint32(parent[node])]
        node = np.uint32(parent[node])
    return int(node)
