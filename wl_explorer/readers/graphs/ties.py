"""A network as a file gives it."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.readers.source import listed, quoted
from wl_explorer.readers.tables.cells import entry, is_missing

NODES = (2, 5000)
# What the source says of a tie's direction: that it has none, that it has one, or nothing.
EDGE, ARC, ROW = range(3)
TIE = np.dtype(
    [("source", "i4"), ("target", "i4"), ("weight", "f8"), ("kind", "i1"), ("unseen", "?")]
)
Column = tuple[float | str | None, ...]


class Tie(NamedTuple):
    """Two places in a list of nodes. A weight that was left blank is NaN."""

    source: int
    target: int
    weight: float = 1.0
    kind: int = EDGE
    unseen: bool = False  # it is not known whether the two are tied


class Ties(NamedTuple):
    """One relation among a file's nodes."""

    name: str
    labels: Sequence[str]
    ties: Array  # records with the fields of Tie
    notices: Sequence[str] = ()
    relation: str = ""
    attributes: Mapping[str, Column] = MappingProxyType({})
    ids: Sequence[str] = ()  # the file's own keys, where the labels differ from them
    mentions: Mapping[str, str] | None = None  # for an edge list, where each name first appears
    optional: bool = False  # a reading that is used only if it is asked for
    objection: InputError | None = None  # what to raise if it is chosen
    named: bool = True  # False for a matrix whose labels only number its rows

    def noting(self, *notices: str) -> "Ties":
        return self._replace(notices=[*self.notices, *notices])

    def on_nodes(self, labels: Sequence[str]) -> "Ties":
        """The same ties among ``labels``, which hold all of its own, in any order."""
        new = {label: k for k, label in enumerate(labels)}
        old = {label: k for k, label in enumerate(self.labels)}
        attributes = {
            name: tuple(values[old[label]] if label in old else None for label in labels)
            for name, values in self.attributes.items()
        }
        ties = moved(self.ties, [new[label] for label in self.labels])
        return self._replace(labels=labels, ties=ties, attributes=attributes)


def tie_array(ties: Sequence[Tie]) -> Array:
    return np.fromiter(ties, TIE, len(ties))


def ties_between(sources: Array, targets: Array, weights: Any, kind: int, unseen: Any) -> Array:
    """Records from their columns. The last three may each be one value for all."""
    ties = np.empty(len(sources), TIE)
    for field, values in zip(Tie._fields, (sources, targets, weights, kind, unseen), strict=True):
        ties[field] = values
    return ties


def moved(ties: Array, places: Sequence[int]) -> Array:
    """The ties with node k renumbered as ``places[k]``."""
    ties, new = ties.copy(), np.array(places, np.int32)
    ties["source"], ties["target"] = new[ties["source"]], new[ties["target"]]
    return ties


def check_size(name: str, nodes: int) -> None:
    if not NODES[0] <= nodes <= NODES[1]:
        fix = "Keep a part of it" if nodes > NODES[1] else "Check that it is the right one"
        raise InputError(
            f"{name} has {nodes} node{'s' * (nodes != 1)}, and a network has {NODES[0]} to "
            f"{NODES[1]}. {fix}."
        )


def numbered(nodes: int) -> list[str]:
    return [str(k + 1) for k in range(nodes)]


def read_weight(place: str, cell: str) -> float:
    weight = math.nan if is_missing(cell) else entry(cell, ";")
    if weight is None:
        raise InputError(f"{place}: the weight {quoted(cell)} is not a number. Correct it.")
    return weight


def matrix_ties(matrix: Any) -> Array:
    """From a dense or CSR matrix. A symmetric one gives each tie once, and any other gives arcs.

    The row is the sender, and NaN is a pair that was not observed.
    """
    i, j = matrix.nonzero()
    if not len(i):
        return tie_array([])
    values = matrix[i, j]
    if symmetric := np.array_equal(values, matrix[j, i], equal_nan=True):
        i, j, values = i[i <= j], j[i <= j], values[i <= j]
    return ties_between(i, j, values, EDGE if symmetric else ARC, np.isnan(values))


def without_unseen_half(ties: Array, nodes: int) -> tuple[Array, list[str]]:
    """A matrix with one whole triangle missing holds an undirected network in the other."""
    gaps = ties["unseen"] & (ties["kind"] == ARC)
    halves = gaps & (ties["source"] < ties["target"]), gaps & (ties["source"] > ties["target"])
    whole = [half for half in halves if half.sum() == nodes * (nodes - 1) // 2]
    if len(whole) != 1:
        return ties, []
    ties = ties[~whole[0]]
    ties["kind"] = EDGE
    return ties, ["One triangle of the matrix is missing, so the other was read alone."]


def unique_labels(labels: Sequence[str]) -> tuple[tuple[str, ...], list[str]]:
    """Formats that number their nodes let two of them share a label."""
    counts, copies = Counter(labels), Counter[str]()
    shared, unique = [label for label, count in counts.items() if count > 1], []
    for label in labels:
        name = label
        copies[label] += 1
        while copies[label] > 1 and (name := f"{label} ({copies[label]})") in counts:
            copies[label] += 1
        unique.append(name)
    notice = f"Different nodes share a name, so the later ones were numbered: {listed(shared)}."
    return tuple(unique), [notice] if shared else []
