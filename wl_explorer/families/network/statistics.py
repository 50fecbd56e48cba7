"""A graph's statistics, counted from scratch. Each is a sum of values from a table.

DEGREE     over the nodes, by degree
PARTNERS   over the ties, by the number of partners that their two ends share
TRIANGLE   the same with the table k/3, which a sweep can follow more cheaply
PAIR       over the ties, by their place in ``pairs``
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wl_explorer.core.compiled.workspace import Array

DEGREE, PARTNERS, TRIANGLE, PAIR = range(4)


class Term(NamedTuple):
    """One statistic."""

    kind: int
    values: Array


def pairs(nodes: int) -> tuple[Array, Array]:
    """The ends of every possible tie, in the order in which a sweep visits them."""
    return np.tril_indices(nodes, -1)


def shared_partners(adjacency: Array) -> Array:
    """The number of neighbours that each two nodes have in common."""
    ties = adjacency.astype(np.float32)  # exact at these sizes, and far quicker than integers
    return (ties @ ties).astype(np.intp)


def count_terms(adjacency: Array, terms: Sequence[Term]) -> Array:
    """The statistics of a graph."""
    ends = pairs(len(adjacency))
    tied = adjacency[ends].astype(np.bool_)
    partners = shared_partners(adjacency)[ends][tied]
    indices = {DEGREE: adjacency.sum(axis=1), PARTNERS: partners, PAIR: tied}
    return np.array(
        [partners.sum() // 3 if k == TRIANGLE else values[indices[k]].sum() for k, values in terms],
        np.float64,
    )


def changes(adjacency: Array, terms: Sequence[Term]) -> tuple[Array, Array]:
    """For each pair of nodes, what a tie between them adds to S, and whether they have one."""
    (i, j), shared, degree = pairs(len(adjacency)), shared_partners(adjacency), adjacency.sum(1)
    tied = adjacency[i, j]

    def added(kind: int, values: Array) -> Array:
        if kind == PAIR:
            return values
        if kind == TRIANGLE:
            return shared[i, j]
        steps = np.append(np.diff(values), 0.0)
        if kind == DEGREE:
            return steps[degree[i] - tied] + steps[degree[j] - tied]
        # The tie brings its own value, and one more partner to each tie with a common neighbour.
        others = [(adjacency * steps[shared - present]) @ adjacency for present in (0, 1)]
        return values[shared[i, j]] + np.where(tied, *((o + o.T)[i, j] for o in others[::-1]))

    return np.array([added(*term) for term in terms], np.float64).T, tied


def extremes(nodes: int, terms: Sequence[Term]) -> tuple[Array, Array]:
    """The least and the most that each statistic can be. A tie can lower only a PAIR's."""
    least, most = np.zeros(len(terms)), count_terms(~np.eye(nodes, dtype=np.bool_), terms)
    for k, (kind, values) in enumerate(terms):
        if kind == PAIR:
            least[k], most[k] = values.clip(max=0).sum(), values.clip(min=0).sum()
    return least, most


def are_independent(terms: Sequence[Term]) -> bool:
    """Whether a tie's chance is the same whatever the rest of the graph."""
    return all(
        kind == PAIR or (kind == DEGREE and not np.diff(values, 2).any()) for kind, values in terms
    )
