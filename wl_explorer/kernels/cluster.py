"""The Swendsen–Wang move, and the Ising kernel that mixes it with the heat bath."""

import math

import numpy as np

from wl_explorer.kernels.jit import jit
from wl_explorer.kernels.lanes import fill, threshold
from wl_explorer.kernels.lattice import LENGTH, MARGIN, ROWS, WIDTH, heat_bath
from wl_explorer.kernels.workspace import Array, Workspace

# Single-site sweeps slow down from just under the critical point, 0.4407. A cluster move costs
# about twenty of them, so only a share of the sweeps begin with one.
CLUSTERS_FROM = 0.39
CLUSTER_SHARE = 1 / 12


@jit
def ising_sweep(state: Workspace, theta: Array, rng: np.random.Generator, out: Array) -> None:
    """The Ising model's kernel."""
    if theta[0] >= CLUSTERS_FROM and rng.random() < CLUSTER_SHARE:
        swendsen_wang(state, theta[0])
    out[0] = heat_bath(state, theta[0])


@jit
def swendsen_wang(state: Workspace, theta: float) -> None:
    """Bond equal neighbours with probability 1 − exp(−2θ), then give each cluster a random spin."""
    cells, parent, noise = state.cells, state.integers, state.noise
    width, margin = state.sizes[WIDTH], state.sizes[MARGIN]
    sites = state.sizes[ROWS] * width
    bond = threshold(1.0 - math.exp(-2.0 * theta))

    fill(state.lanes, noise)
    root = 0  # of the previous site's cluster
    for site in range(sites):
        spin = _spin(cells, margin, site)
        left = (spin * _spin(cells, margin, site - 1) == 1) & (noise[2 * site] < bond)
        above = (spin * _spin(cells, margin, site - width) == 1) & (noise[2 * site + 1] < bond)
        root = root if left else site
        if above:
            other = _root(parent, site - width)
            parent[max(root, other)] = min(root, other)
            root = min(root, other)
        parent[site] = root

    # A parent always precedes its child, so one pass in order spreads each root's new spin.
    fill(state.lanes, noise[: 2 * state.sizes[LENGTH]])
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
