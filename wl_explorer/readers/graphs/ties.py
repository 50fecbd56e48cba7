"""A network as a file gives it, and its reduction to a simple graph."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.readers.source import listed, quoted
from wl_explorer.readers.tables.cells import entry, is_missing

NODES = (2, 200)
Column = tuple[float | str | None, ...]


class Tie(NamedTuple):
    """Two places in a list of nodes. A weight that was left blank is NaN."""

    source: int
    target: int
    weight: float = 1.0
    directed: bool = False


class Ties(NamedTuple):
    """One relation among a file's nodes."""

    name: str
    labels: Sequence[str]
    ties: Sequence[Tie]
    notices: Sequence[str] = ()
    relation: str = ""
    attributes: Mapping[str, Column] = MappingProxyType({})
    ids: Sequence[str] = ()  # the file's own keys, where the labels differ from them
    mentions: Mapping[str, str] | None = None  # for an edge list, where each name first appears
    optional: bool = False  # a reading that is used only if it is asked for
    objection: InputError | None = None  # what to raise if it is chosen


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


def matrix_ties(matrix: Array) -> list[Tie]:
    """A symmetric matrix gives each tie once. Any other is directed."""
    if symmetric := np.array_equal(matrix, matrix.T):
        matrix = np.triu(matrix)
    return [Tie(i, j, float(matrix[i, j]), not symmetric) for i, j in np.argwhere(matrix).tolist()]


def simplify(ties: Sequence[Tie], nodes: int) -> tuple[Array, list[str]]:
    """The adjacency matrix, and notices of all that a simple graph cannot hold."""
    present = [tie for tie in ties if not tie.weight <= 0]
    kept = [tie for tie in present if tie.source != tie.target]
    arcs = {(tie.source, tie.target) for tie in kept if tie.directed}
    edges = {(min(tie[:2]), max(tie[:2])) for tie in kept if not tie.directed}
    adjacency = np.zeros((nodes, nodes), np.bool_)
    for i, j in arcs | edges:
        adjacency[i, j] = adjacency[j, i] = True
    notices = []
    if arcs:
        one_way = sum((j, i) not in arcs for i, j in arcs)
        notices.append(
            "Directions were dropped: two nodes are tied if either names the other. "
            f"One-way ties: {one_way} of {adjacency.sum() // 2}."
        )
    if any(tie.weight != 1 and tie.weight > 0 for tie in kept):
        notices.append("Weights were dropped: every positive weight counts as one tie.")
    counts = {
        "Ties of weight zero were read as no tie": sum(tie.weight == 0 for tie in ties),
        "Ties of negative weight were read as no tie": sum(tie.weight < 0 for tie in ties),
        "Ties with a missing weight were kept": sum(math.isnan(tie.weight) for tie in kept),
        "Ties from a node to itself were dropped": len(present) - len(kept),
        "Repeated or reversed ties were counted once": len(kept) - len(arcs) - len(edges),
    }
    return adjacency, notices + [f"{what}: {count}." for what, count in counts.items() if count]


def unique_labels(labels: Sequence[str]) -> tuple[tuple[str, ...], list[str]]:
    """Formats that number their nodes let two of them share a label."""
    shared = [label for label, count in Counter(labels).items() if count > 1]
    unique: list[str] = []
    for label in labels:
        name, copy = label, 1
        while name in unique or (copy > 1 and name in labels):
            copy += 1
            name = f"{label} ({copy})"
        unique.append(name)
    notice = f"Different nodes share a name, so the later ones were numbered: {listed(shared)}."
    return tuple(unique), [notice] if shared else []
