"""Exact log Z of a network model, by counting every graph, and a lower bound at any size."""

from collections.abc import Sequence
from functools import cache
from itertools import combinations
from math import comb, log

import numpy as np
from scipy.special import logsumexp

from wl_explorer.kernels.ties import TERMS
from wl_explorer.kernels.workspace import Array
from wl_explorer.one_core import one_core

MOST_ENUMERATED_NODES = 7


def has_exact_log_z(nodes: int, terms: Sequence[str]) -> bool:
    """Whether the graphs can be enumerated, or the ties are independent."""
    return nodes <= MOST_ENUMERATED_NODES or tuple(terms) == ("edges",)


@one_core()
def network_log_z(nodes: int, terms: Sequence[str], theta: Array) -> Array:
    """log Z at each row of ``theta``."""
    if tuple(terms) == ("edges",):
        return comb(nodes, 2) * np.logaddexp(0.0, theta[:, 0])
    statistics, counts = census(nodes)
    chosen = statistics[:, [TERMS.index(term) for term in terms]].T
    blocks = np.array_split(theta, len(theta) // 2048 + 1)
    return np.concatenate([logsumexp(block @ chosen + np.log(counts), axis=1) for block in blocks])


@cache
def census(nodes: int) -> tuple[Array, Array]:
    """Every value that the four statistics take, and how many graphs have it."""
    bit = {pair: 1 << k for k, pair in enumerate(combinations(range(nodes), 2))}
    graphs = np.arange(1 << len(bit), dtype=np.uint32)
    # Up to seven nodes each statistic is below 256, so one byte of a key holds it.
    keys = np.bitwise_count(graphs).astype(np.uint32)
    stars = np.array([comb(k, 2) << 8 | comb(k, 3) << 16 for k in range(nodes)], np.uint32)
    for node in range(nodes):
        keys += stars[np.bitwise_count(graphs & sum(b for p, b in bit.items() if node in p))]
    for trio in combinations(range(nodes), 3):
        triangle = sum(bit[pair] for pair in combinations(trio, 2))
        keys += (graphs & triangle == triangle).astype(np.uint32) << 24
    distinct, counts = np.unique(keys, return_counts=True)
    return (distinct[:, None] >> np.arange(0, 32, 8) & 255).astype(np.float64), counts


def cliques(nodes: int, terms: Sequence[str]) -> tuple[Array, Array]:
    """The graphs that are one clique and isolates: their statistics, and the log of their number.

    Their terms of Z bound it from below where dense graphs dominate.
    """
    sizes = [0, *range(2, nodes + 1)]
    statistics = np.array(
        [[comb(m, 2), 3 * comb(m, 3), 4 * comb(m, 4), comb(m, 3)] for m in sizes], np.float64
    )
    log_counts = np.array([log(comb(nodes, m)) for m in sizes])
    return statistics[:, [TERMS.index(term) for term in terms]], log_counts
