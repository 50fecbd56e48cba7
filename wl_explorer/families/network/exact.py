"""Exact log Z of a network model, where it can be had, and a lower bound at any size."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import combinations
from math import comb, log

import numpy as np
from scipy.special import logsumexp

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.one_core import one_core
from wl_explorer.families.network.statistics import DEGREE, PAIR, Term, are_independent, changes

MOST_ENUMERATED_NODES = 7
_MOST_KINDS_OF_PAIR = 2000  # past which a posterior by quadrature takes minutes
_CELLS = 2**19  # of a table of points by terms of a sum, worked on at a time


def network_log_z(nodes: int, terms: Sequence[Term]) -> Callable[[Array], Array] | None:
    """log Z at each row of θ, if the ties are independent or the graphs can be enumerated."""
    if are_independent(terms):
        added = changes(np.zeros((nodes, nodes), np.bool_), terms)[0]
        kinds, counts = np.unique(added, axis=0, return_counts=True)
        return partial(_log_product, kinds, counts) if len(kinds) <= _MOST_KINDS_OF_PAIR else None
    if nodes <= MOST_ENUMERATED_NODES and all(term.kind != PAIR for term in terms):
        return partial(_log_sum, nodes, terms)
    return None


@one_core()
def _log_product(kinds: Array, counts: Array, theta: Array) -> Array:
    blocks = np.array_split(theta, len(theta) * len(kinds) // _CELLS + 1)
    return np.concatenate([np.logaddexp(0.0, block @ kinds.T) @ counts for block in blocks])


@one_core()
def _log_sum(nodes: int, terms: Sequence[Term], theta: Array) -> Array:
    statistics, counts = census(nodes, terms)
    blocks = np.array_split(theta, len(theta) * len(counts) // _CELLS + 1)
    return np.concatenate([logsumexp(b @ statistics.T + np.log(counts), axis=1) for b in blocks])


def census(nodes: int, terms: Sequence[Term]) -> tuple[Array, Array]:
    """Every value that the statistics take, and how many graphs have it."""
    degrees, partners, counts = _shapes(nodes)
    columns = [(degrees if kind == DEGREE else partners) @ values for kind, values in terms]
    distinct, which = np.unique(np.transpose(columns).round(12), axis=0, return_inverse=True)
    return distinct, np.bincount(which.ravel(), counts)


@cache
def _shapes(nodes: int) -> tuple[Array, Array, Array]:
    """Every histogram of degrees with one of shared partners, and how many graphs have the two."""
    place = {pair: k for k, pair in enumerate(combinations(range(nodes), 2))}
    graphs = np.arange(1 << len(place), dtype=np.uint32)
    neighbours = np.zeros((nodes, len(graphs)), np.uint8)
    for (i, j), k in place.items():
        tied = (graphs >> k & 1).astype(np.uint8)
        neighbours[i] |= tied << j
        neighbours[j] |= tied << i
    # A key holds both histograms, in 3 bits for each degree and 5 for each number of partners.
    shifts = np.append(3 * np.arange(nodes), 21 + 5 * np.arange(nodes))
    keys, ones = np.zeros(len(graphs), np.int64), 1 << shifts
    for own in neighbours:
        keys += ones[np.bitwise_count(own)]
    for i, j in place:
        shared = np.bitwise_count(neighbours[i] & neighbours[j])
        keys += ones[nodes:][shared] * (neighbours[i] >> j & 1)
    distinct, counts = np.unique(keys, return_counts=True)
    cells = distinct[:, None] >> shifts
    return cells[:, :nodes] & 7, cells[:, nodes:] & 31, counts


def cliques(nodes: int, terms: Sequence[Term]) -> tuple[Array, Array]:
    """The graphs that are one clique and isolates: their statistics, and the log of their number.

    Their terms of Z bound it from below where dense graphs dominate. A statistic that depends on
    which nodes are in the clique is averaged, and by Jensen's inequality that is still a bound.
    """

    def statistic(size: int, kind: int, values: Array) -> float:
        if kind == DEGREE:
            return size * values[size - 1]
        return comb(size, 2) * (values.mean() if kind == PAIR else values[size - 2])

    sizes = [0, *range(2, nodes + 1)]
    statistics = np.array([[statistic(size, *term) for term in terms] for size in sizes])
    return statistics, np.array([log(comb(nodes, size)) for size in sizes])
