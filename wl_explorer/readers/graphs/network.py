"""Networks, from files and from objects in memory."""

import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.readers.graphs.formats import from_file, from_object
from wl_explorer.readers.graphs.graph import Graph, simplify
from wl_explorer.readers.graphs.layout import Hints, column_list
from wl_explorer.readers.graphs.matching import join
from wl_explorer.readers.graphs.node_table import load_nodes, read_node_table
from wl_explorer.readers.graphs.relations import SeveralRelations, choose, relation_names
from wl_explorer.readers.graphs.ties import NODES, check_size, tie_array, unique_labels
from wl_explorer.readers.graphs.unseen import read_unseen
from wl_explorer.readers.source import is_file, listed, load
from wl_explorer.readers.tables.cells import spellings

__all__ = ["NODES", "Graph", "SeveralRelations", "read_network"]


def read_network(
    source: Any,
    nodes: Any = None,
    relation: str | None = None,
    columns: Any = None,
    directed: bool = False,
    missing: Any = None,
) -> Graph:
    """``nodes`` is a table of nodes and attributes. ``relation`` picks one of several networks.

    ``columns`` are those of a list that name the nodes: names or numbers, in a list or with commas.
    Unless ``directed``, arcs are merged into ties. ``missing`` holds the pairs that were not
    observed, as a list or a matrix of zeros and ones.
    """
    if isinstance(source, Graph) and missing is None:
        return source
    tables = [] if nodes is None else load_nodes(nodes)
    cells = [table.column(k) for table in tables for k in range(min(table.width, 300))]
    names = [{*spellings(each[1:]).values(), each[0]} for each in cells]
    hints = Hints(names, column_list(columns), directed)
    notices = []
    if is_file(source):
        file = load(source)
        name, (networks, sheets) = file.name, from_file(file, hints)
    else:
        networks, sheets = from_object(source, hints), []
        name = networks[0].name
    network = choose(name, networks, relation)
    if hints.columns and network.mentions is None:
        raise InputError(
            f"{name} is not a table with ties in its rows, so it has no columns to choose."
        )
    if sheets and not tables and network.name != sheets[0].name:
        tables = sheets[:1]
        notices.append(f"{sheets[0].name} was read as the table of nodes.")
    spelt = spellings(network.labels)
    labels, renamed = unique_labels([spelt[label] for label in network.labels])
    network = network._replace(labels=labels)
    if tables:
        network = join(network, read_node_table(tables, labels))
    elif network.mentions is not None and not network.attributes:
        notices.append(
            "A list of ties may leave out nodes that have none. Add any with a table of nodes "
            "(--nodes, or nodes= in Python)."
        )
    unseen = tie_array([])
    if missing is not None:
        growing = network.mentions is not None and not tables
        network, unseen = read_unseen(missing, network, directed, growing)
    labels = tuple(network.labels)
    check_size(network.name, len(labels))
    adjacency, pairs, changes = simplify(network, unseen, directed)
    notices = [*network.notices, *notices, *renamed, *changes]
    if network.mentions is not None:
        notices += _suspect_names(labels, adjacency)
    said, choices = tuple(dict.fromkeys(notices)), tuple(filter(None, relation_names(networks)))
    return Graph(adjacency, labels, dict(network.attributes), said, choices, pairs)


def _suspect_names(labels: Sequence[str], adjacency: Array) -> list[str]:
    """In an edge list a slip in a name, or a row of totals, adds a node without any error."""
    spellings = defaultdict(list)
    for label in labels:
        key = unicodedata.normalize("NFKC", label).casefold().removesuffix(".0")
        spellings[key.strip(".").lstrip("0")].append(label)
    notices = [
        f"These count as different nodes: {listed(names)}."
        for names in spellings.values()
        if len(names) > 1
    ]
    tied = adjacency.any(axis=0) | adjacency.any(axis=1)
    if alone := [labels[k] for k in np.flatnonzero(~tied).tolist()]:
        notices.append(f"Nodes with no tie: {listed(alone)}.")
    return notices
