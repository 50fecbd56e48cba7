"""Networks, from files and from objects in memory."""

import unicodedata
from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from wl_explorer.errors import InputError
from wl_explorer.kernels.workspace import Array
from wl_explorer.readers.graphs.gml import is_gml, read_gml
from wl_explorer.readers.graphs.graphml import is_xml, read_graphml
from wl_explorer.readers.graphs.keyed import from_networkx
from wl_explorer.readers.graphs.matching import join
from wl_explorer.readers.graphs.network_table import (
    NODE_SHEETS,
    from_array,
    from_frame,
    from_sheets,
    from_sparse,
    from_table,
)
from wl_explorer.readers.graphs.node_table import load_nodes, read_node_table
from wl_explorer.readers.graphs.pajek import is_pajek, read_pajek
from wl_explorer.readers.graphs.relations import SeveralRelations, choose
from wl_explorer.readers.graphs.ties import NODES, Ties, check_size, simplify, unique_labels
from wl_explorer.readers.graphs.ucinet import read_ucinet
from wl_explorer.readers.graphs.ucinet_header import is_ucinet
from wl_explorer.readers.pictures.picture import is_picture
from wl_explorer.readers.source import Upload, is_file, listed, load, quoted
from wl_explorer.readers.tables.arrays import as_array, is_instance, is_npy, read_npy
from wl_explorer.readers.tables.cells import header_key
from wl_explorer.readers.tables.table import Table, check_length, split_text
from wl_explorer.readers.tables.workbook import is_workbook, read_sheets
from wl_explorer.readers.text import decode

__all__ = ["NODES", "Graph", "SeveralRelations", "read_network"]

_FORMATS = (
    (is_xml, read_graphml),
    (is_gml, read_gml),
    (is_pajek, read_pajek),
    (is_ucinet, read_ucinet),
)


class Graph(NamedTuple):
    """A simple undirected graph, and what had to be done to make it one."""

    adjacency: Array
    labels: tuple[str, ...]
    attributes: dict[str, tuple[float | str | None, ...]]
    notices: tuple[str, ...] = ()


def read_network(source: Any, nodes: Any = None, relation: str | None = None) -> Graph:
    """``nodes`` is a table of nodes and attributes. ``relation`` picks one of several networks."""
    if isinstance(source, Graph):
        return source
    tables = [] if nodes is None else load_nodes(nodes)
    known = {cell for table in tables for line in table.lines for cell in line.cells}
    notices = []
    if is_file(source):
        file = load(source)
        networks, sheets = _from_file(file, known)
        network = choose(file.name, networks, relation)
        if sheets and not tables:
            tables = sheets[:1]
            notices.append(f"The sheet {quoted(sheets[0].sheet)} was read as the table of nodes.")
    else:
        networks = _from_object(source, known)
        network = choose(networks[0].name, networks, relation)
    labels, renamed = unique_labels(network.labels)
    network = network._replace(labels=labels)
    if tables:
        network = join(network, read_node_table(tables, labels))
    elif network.mentions is not None:
        notices.append(
            "An edge list cannot hold nodes that have no tie. Add any with a table of nodes "
            "(--nodes, or nodes= in Python)."
        )
    labels = tuple(network.labels)
    check_size(network.name, len(labels))
    adjacency, changes = simplify(network.ties, len(labels))
    adjacency.flags.writeable = False
    notices = [*network.notices, *notices, *renamed, *changes]
    if network.mentions is not None:
        notices += _suspect_names(labels, adjacency)
    return Graph(adjacency, labels, dict(network.attributes), tuple(dict.fromkeys(notices)))


def _from_file(file: Upload, known: Collection[str]) -> tuple[list[Ties], list[Table]]:
    """The file's networks, and any sheets of nodes beside them."""
    if is_npy(file):
        return from_array(file.name, read_npy(file), known), []
    if is_workbook(file):
        sheets = read_sheets(file)
        of_nodes = [sheet for sheet in sheets if header_key(sheet.sheet) in NODE_SHEETS]
        return from_sheets(sheets, known), of_nodes if len(sheets) > 1 else []
    if is_picture(file):
        raise InputError(
            f"{file.name} is a picture, not a network. Use the image model or the Ising model."
        )
    text = decode(file)
    for fits, read in _FORMATS:
        if fits(text):
            check_length(text)
            return [n._replace(notices=[*text.notices, *n.notices]) for n in read(text)], []
    return from_table(split_text(text), known), []


def _from_object(source: Any, known: Collection[str]) -> list[Ties]:
    if is_instance(source, "networkx", "Graph"):
        return [from_networkx(source)]
    if is_instance(source, "pandas", "DataFrame"):
        return from_frame(source, known)
    if is_instance(source, "scipy", "sparray") or is_instance(source, "scipy", "spmatrix"):
        return [from_sparse(source)]
    return from_array("The array", as_array(source), known)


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
    if alone := [label for label, row in zip(labels, adjacency, strict=True) if not row.any()]:
        notices.append(f"Nodes with no tie: {listed(alone)}.")
    return notices
