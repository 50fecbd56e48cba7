"""The kinds of statistic that a term can be. Each is a sum of values from a table.

DEGREE    over the nodes, by degree. In a directed network that is in-degree plus out-degree.
OUT, IN   over the nodes, by out-degree or in-degree
PARTNERS  over the ties i → j, by the number of two-paths from i to j
PATHS     the same over all pairs, tied or not
TRIPLES   so much for each transitive triple (or triangle), each cyclic one, and each mutual pair

The rest sum a value of each tied pair, and so leave the ties independent:

ENDS      a[i] + b[j], where the table's rows are a and b
MATCH     1 if a[i] = b[j]. NaN equals nothing.
GAP       |a[i] − a[j]| to the power b[i]
MATRIX    the table's own entry
"""

import hashlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from wl_explorer.core.compiled.workspace import Array

DEGREE, PARTNERS, TRIPLES, OUT, IN, PATHS, ENDS, MATCH, GAP, MATRIX = KINDS = range(10)
BY_NODE = (DEGREE, OUT, IN)
PINNED_WEIGHT = 200.0  # stands for an infinite θ
_BLOCK = 2**19  # pairs worked on at a time


class Term(NamedTuple):
    """One statistic."""

    kind: int
    values: Array


class Design(NamedTuple):
    """A model on so many nodes. Its last terms may be pinned: their ``weights`` stand for θ."""

    nodes: int
    directed: bool
    terms: Sequence[Term]
    weights: tuple[float, ...] = ()

    @property
    def size(self) -> int:
        """The number of θ's components."""
        return len(self.terms) - len(self.weights)

    @property
    def pairs(self) -> int:
        """The number of possible ties."""
        return self.nodes * (self.nodes - 1) // (1 if self.directed else 2)

    def digest(self) -> bytes:
        """Equal for designs that have the same Z."""
        found = hashlib.sha256(repr((self.nodes, self.directed, self.weights)).encode())
        for kind, values in self.terms:
            found.update(bytes([kind]) + values.tobytes())
        return found.digest()

    def has(self, *kinds: int) -> bool:
        """Whether any term is of one of these kinds."""
        return any(term.kind in kinds for term in self.terms)

    @property
    def independent(self) -> bool:
        """Whether a tie's chance is the same whatever the rest of the graph."""
        return all(map(ignores_other_ties, self.terms))


def ignores_other_ties(term: Term) -> bool:
    """Whether what a tie adds to this statistic depends on its two ends alone."""
    kind, values = term
    return kind >= ENDS or (kind in BY_NODE and not np.diff(values, 2).any())


def all_pairs(nodes: int, directed: bool) -> tuple[Array, Array]:
    """The two ends of every possible tie."""
    i, j = np.nonzero(~np.eye(nodes, dtype=np.bool_)) if directed else np.tril_indices(nodes, -1)
    return i, j


def ties_of(adjacency: Array, directed: bool) -> Array:
    """A row for each tie, in order. An undirected tie has its smaller end first."""
    ties = np.column_stack(np.divmod(np.flatnonzero(adjacency), len(adjacency))).astype(np.int32)
    return ties if directed else ties[ties[:, 0] < ties[:, 1]]


def adjacency_of(ties: Array, nodes: int, directed: bool) -> Array:
    """The Boolean matrix of a list of ties."""
    adjacency = np.zeros((nodes, nodes), np.bool_)
    adjacency[ties[:, 0], ties[:, 1]] = True
    if not directed:
        adjacency[ties[:, 1], ties[:, 0]] = True
    return adjacency


def lone_change(
    term: Term, i: Array, j: Array, directed: bool, degrees: Array | None = None
) -> Array:
    """What a new tie adds, if its ends have no partner in common.

    ``degrees`` has rows of out-degrees and in-degrees. By default the graph is empty.
    """
    kind, values = term
    if kind == ENDS:
        return values[0, i] + values[1, j]
    if kind == MATCH:
        backward = not directed and values[0, j] == values[1, i]
        return ((values[0, i] == values[1, j]) | backward).astype(float)
    if kind == GAP:
        return abs(values[0, i] - values[0, j]) ** values[1, 0]
    if kind == MATRIX:
        return values[i, j]
    if kind not in BY_NODE:
        return np.zeros(len(i))
    steps = np.append(np.diff(values), 0.0)

    def step(ends: Array) -> Array:
        if degrees is None:
            return np.full(len(ends), steps[0])
        own = degrees.sum(axis=0) if kind == DEGREE and directed else degrees[int(kind == IN)]
        return steps[own[ends].clip(max=len(steps) - 1)]

    return step(i) if kind == OUT else step(j) if kind == IN else step(i) + step(j)


def node_classes(design: Design, *more: Array) -> tuple[Array, Array]:
    """One node of each class that the terms cannot tell apart, and the classes' sizes."""
    if design.has(MATRIX):
        return np.arange(design.nodes), np.ones(design.nodes, int)
    rows = [values for kind, values in design.terms if kind >= ENDS]
    table = np.nan_to_num(np.vstack([np.zeros(design.nodes), *rows, *more]), nan=-1.0)
    return np.unique(table, axis=1, return_index=True, return_counts=True)[1:]


def class_pairs(classes: tuple[Array, Array], ordered: bool) -> Iterator[tuple[Array, ...]]:
    """In blocks: two nodes for each pair of classes, and how many pairs they stand for."""
    members, sizes = classes
    places = np.arange(len(members))
    for rows in np.array_split(places, len(places) ** 2 // _BLOCK + 1):
        same = rows[:, None] == places
        counts = sizes[rows, None] * (sizes - same)
        if not ordered:
            counts = counts // (1 + same) * (rows[:, None] >= places)
        a, b = np.nonzero(counts)
        yield members[rows[a]], members[b], counts[a, b].astype(float)
