"""A network, from a ``source,target`` edge list and an optional table of nodes."""

import unicodedata
from collections import Counter, defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np

from wl_explorer.errors import InputError
from wl_explorer.io.table import Line, read_table
from wl_explorer.kernels.workspace import Array
from wl_explorer.models.network import NODES

_NAME_HEADERS = ("name", "id", "node", "label")


class Graph(NamedTuple):
    """A simple undirected graph, and what had to be done to make it one."""

    adjacency: Array
    labels: list[str]
    notices: list[str]


def read_edge_list(path: Path, nodes: Path | None = None) -> Graph:
    """Only a table of nodes can bring in those that have no tie."""
    header, *lines = read_table(path).lines
    columns = [cell.lower() for cell in header.cells]
    if "source" not in columns or "target" not in columns:
        raise InputError(
            f"{path}, line {header.number}: an edge list starts with the header source,target."
        )
    ends = columns.index("source"), columns.index("target")
    for line in lines:
        if any(line.cells[len(columns) :]):
            raise InputError(f"{path}, line {line.number}: more values than the header has names.")
    ties = {line.number: [_name(path, line, end) for end in ends] for line in lines}
    tied = {name for names in ties.values() for name in names}
    labels = _read_nodes(nodes, tied) if nodes else sorted(tied)
    notices = []
    if not nodes:
        notices.append("An edge list cannot hold nodes that have no tie. Add any with --nodes.")
    if not NODES[0] <= len(labels) <= NODES[1]:
        raise InputError(
            f"{nodes or path} names {len(labels)} nodes. A network has {NODES[0]} to {NODES[1]}."
        )

    place = {label: k for k, label in enumerate(labels)}
    adjacency = np.zeros((len(labels), len(labels)), np.bool_)
    loops = 0
    for number, (source, target) in ties.items():
        for name in source, target:
            if name not in place:
                raise InputError(f"{path}, line {number}: {name!r} is not a node in {nodes}.")
        loops += source == target
        adjacency[place[source], place[target]] = source != target
    adjacency |= adjacency.T
    repeats = len(ties) - loops - adjacency.sum() // 2
    if loops:
        notices.append(f"Ties from a node to itself were dropped: {loops}.")
    if repeats:
        notices.append(f"Repeated or reversed ties were counted once: {repeats}.")
    if others := [c for k, c in enumerate(header.cells) if c and k not in ends]:
        notices.append(
            f"Every row counts as a tie. Ignored columns: {', '.join(map(repr, others))}."
        )
    return Graph(adjacency, labels, notices + _suspect_names(labels, tied))


def _suspect_names(labels: list[str], tied: set[str]) -> list[str]:
    """A slip in a name, or a row of totals, adds a node without any error."""
    spellings = defaultdict(list)
    for label in labels:
        spellings[unicodedata.normalize("NFKC", label).casefold().strip(".")].append(label)
    notices = [
        f"These count as different nodes: {', '.join(map(repr, names))}."
        for names in spellings.values()
        if len(names) > 1
    ]
    if alone := [label for label in labels if label not in tied]:
        notices.append(f"Nodes with no tie: {', '.join(map(repr, alone))}.")
    return notices


def _read_nodes(path: Path, tied: set[str]) -> list[str]:
    header, *lines = read_table(path).lines
    columns = [cell.lower() for cell in header.cells]
    named = [columns.index(name) for name in _NAME_HEADERS if name in columns]
    if not named:
        raise InputError(
            f"{path}, line {header.number}: a table of nodes starts with a header that has a "
            f"column called {', '.join(_NAME_HEADERS[:-1])} or {_NAME_HEADERS[-1]}."
        )
    # With both an id and a name, use the one that the edge list uses.
    column = max(named, key=lambda k: sum(set(line.cells[k : k + 1]) <= tied for line in lines))
    labels = [_name(path, line, column) for line in lines]
    for label, count in Counter(labels).items():
        if count > 1:
            raise InputError(f"{path}: the node {label!r} is listed {count} times.")
    return labels


def _name(path: Path, line: Line, column: int) -> str:
    if column >= len(line.cells) or not line.cells[column]:
        raise InputError(f"{path}, line {line.number}: a node's name is missing.")
    return unicodedata.normalize("NFC", line.cells[column])
