"""Exact log Z of a small undirected network model, by going through every graph or every state."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import combinations

import numpy as np
from scipy.special import logsumexp

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.one_core import one_core
from wl_explorer.families.network.degrees import MOST_NODES, degree_log_z
from wl_explorer.families.network.statistics import DEGREE, TRIPLES, Design, Term

MOST_ENUMERATED_NODES = 7
_CELLS = 2**19  # of a table of points by terms of a sum, worked on at a time


def enumerated_log_z(design: Design) -> Callable[[Array], Array] | None:
    """log Z at each row of θ, for terms of degrees, and on the fewest nodes of partners too."""
    shapes_only = all(term.kind <= TRIPLES for term in design.terms) and not design.directed
    if shapes_only and design.nodes <= MOST_ENUMERATED_NODES:
        return partial(_log_sum, design.nodes, design.terms)
    if (
        not design.directed
        and design.nodes <= MOST_NODES
        and {t.kind for t in design.terms} == {DEGREE}
    ):
        return partial(degree_log_z, np.array([term.values for term in design.terms]))
    return None


@one_core()
def _log_sum(nodes: int, terms: Sequence[Term], theta: Array) -> Array:
    statistics, counts = census(nodes, terms)
    blocks = np.array_split(theta, len(theta) * len(counts) // _CELLS + 1)
    return np.concatenate([logsumexp(b @ statistics.T + np.log(counts), axis=1) for b in blocks])


def census(nodes: int, terms: Sequence[Term]) -> tuple[Array, Array]:
    """Every value that the statistics take, and how many graphs have it."""
    degrees, partners, counts = _shapes(nodes)
    tables = [np.arange(nodes) / 3 if kind == TRIPLES else values for kind, values in terms]
    columns = [
        (degrees if t.kind == DEGREE else partners) @ v for t, v in zip(terms, tables, strict=True)
    ]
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
