"""Exact draws from the Ising model, by Propp and Wilson's coupling from the past.

On spins the coupling stalls above the critical point. It is run on the random-cluster
representation, whose single-bond heat bath is also monotone and coalesces quickly at every θ.
Giving each cluster of the resulting bonds a random spin yields an exact Ising draw.
"""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from wl_explorer.kernels.jit import jit
from wl_explorer.kernels.workspace import Array


def perfect_sample(rows: int, cols: int, theta: float, rng: np.random.Generator) -> Array:
    """One exact draw of a rows × cols lattice of ±1, for θ ≥ 0."""
    site = np.arange(rows * cols).reshape(rows, cols)
    ends = np.concatenate(
        [
            np.stack([site[:, :-1].ravel(), site[:, 1:].ravel()], axis=1),
            np.stack([site[:-1].ravel(), site[1:].ravel()], axis=1),
        ]
    )
    joined = ends[_couple_from_the_past(ends, cols, rows * cols, -np.expm1(-2 * theta), rng)]
    graph = coo_array((np.ones(len(joined)), joined.T), shape=(site.size, site.size))
    count, cluster = connected_components(graph, directed=False)
    return rng.choice(np.array([-1, 1], np.int8), count)[cluster].reshape(rows, cols)


def _couple_from_the_past(
    ends: Array, cols: int, sites: int, p: float, rng: np.random.Generator
) -> Array:
    """Which bonds are open at time 0, whatever they were in the distant past."""
    seeds: list[int] = []  # seeds[t] drives the sweep at time −t−1, in every attempt alike
    while True:
        seeds += rng.integers(2**63, size=max(len(seeds), 4)).tolist()
        # Bond (a, b) is kept at [a, 0] if b is right of a, and at [a, 1] if below. The extra
        # row stays closed, and is what the top row finds when it looks up.
        lowest, highest = np.zeros((2, sites + cols, 2), np.bool_)
        places = ends[:, 0], (ends[:, 1] - ends[:, 0] == cols).astype(np.intp)
        highest[places] = True
        for seed in reversed(seeds):
            uniforms = np.random.default_rng(seed).random(len(ends))
            met = np.array_equal(lowest, highest)
            _sweep_bonds(lowest, ends, cols, p, uniforms)
            if met:
                highest = lowest
            else:
                _sweep_bonds(highest, ends, cols, p, uniforms)
        if np.array_equal(lowest, highest):
            return lowest[places]


@jit
def _sweep_bonds(is_open: Array, ends: Array, cols: int, p: float, uniforms: Array) -> None:
    """Open each bond with probability p if its ends are joined anyway, else p / (2 − p)."""
    marks = np.zeros(len(is_open), np.int32)
    queues = np.empty((2, len(is_open)), np.int32)
    for bond in range(len(ends)):
        a, b = ends[bond, 0], ends[bond, 1]
        direction = 1 if b - a == cols else 0
        is_open[a, direction] = False
        if uniforms[bond] < p / (2.0 - p):
            is_open[a, direction] = True
        elif uniforms[bond] < p:
            is_open[a, direction] = _joined(is_open, cols, a, b, marks, 2 * bond + 1, queues)


@jit
def _joined(
    is_open: Array, cols: int, a: int, b: int, marks: Array, mark: int, queues: Array
) -> bool:
    """Search from both ends in turn, so that the cost is that of the smaller cluster."""
    queues[0, 0], queues[1, 0] = a, b
    marks[a], marks[b] = mark, mark + 1
    side, head, tail, other_head, other_tail = 0, 0, 1, 0, 1
    while head < tail:
        site = queues[side, head]
        head += 1
        for way in range(4):
            direction = way & 1
            stride = cols if direction else 1
            beyond = site + stride if way < 2 else site - stride
            if is_open[min(site, beyond), direction]:
                if marks[beyond] == mark + 1 - side:
                    return True
                if marks[beyond] != mark + side:
                    marks[beyond] = mark + side
                    queues[side, tail] = beyond
                    tail += 1
        side, head, tail, other_head, other_tail = 1 - side, other_head, other_tail, head, tail
    return False
