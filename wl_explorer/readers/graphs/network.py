"""Networks, from files and from objects in memory."""

import csv
import io
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from wl_explorer.errors import InputError
from wl_explorer.kernels.workspace import Array
from wl_explorer.readers.graphs.gml import is_gml, read_gml
from wl_explorer.readers.graphs.graphml import is_xml, read_xml
from wl_explorer.readers.graphs.header import from_conventional_header
from wl_explorer.readers.graphs.keyed import from_networkx
from wl_explorer.readers.graphs.layout import Hints
from wl_explorer.readers.graphs.matching import join
from wl_explorer.readers.graphs.network_table import (
    NODE_SHEETS,
    from_array,
    from_frame,
    from_matrix,
    from_sheets,
    from_sparse,
    from_table,
    without_title,
)
from wl_explorer.readers.graphs.node_link import is_json, read_node_link
from wl_explorer.readers.graphs.node_table import load_nodes, read_node_table
from wl_explorer.readers.graphs.pajek import is_pajek, read_pajek
from wl_explorer.readers.graphs.r_and_matlab import from_objects
from wl_explorer.readers.graphs.refused import refuse_other_formats
from wl_explorer.readers.graphs.relations import SeveralRelations, choose, relation_names
from wl_explorer.readers.graphs.ties import NODES, Ties, check_size, simplify, unique_labels
from wl_explorer.readers.graphs.ucinet import read_ucinet
from wl_explorer.readers.graphs.ucinet_header import is_ucinet
from wl_explorer.readers.pictures.picture import is_picture
from wl_explorer.readers.source import Upload, is_file, listed, load, quoted
from wl_explorer.readers.tables.arrays import as_array, is_instance, is_npy, read_npy
from wl_explorer.readers.tables.cells import header_key, spellings
from wl_explorer.readers.tables.matrix_market import is_matrix_market, read_matrix_market
from wl_explorer.readers.tables.table import Table, check_length, split_text
from wl_explorer.readers.tables.workbook import is_workbook, read_sheets
from wl_explorer.readers.text import Text, decode, tidy
from wl_explorer.readers.workspaces.objects import is_workspace, read_objects

__all__ = ["NODES", "Graph", "SeveralRelations", "read_network"]

_FORMATS: tuple[tuple[Callable[[Text], bool], Callable[[Text], list[Ties]]], ...] = (
    (is_xml, read_xml),
    (is_json, read_node_link),
    (is_matrix_market, lambda text: [from_matrix(text.name, read_matrix_market(text))]),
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
    relations: tuple[str, ...] = ()  # all that could have been chosen


def read_network(
    source: Any, nodes: Any = None, relation: str | None = None, columns: Any = None
) -> Graph:
    """``nodes`` is a table of nodes and attributes. ``relation`` picks one of several networks.

    ``columns`` are those of a list that name the nodes: names or numbers, in a list or with commas.
    """
    if isinstance(source, Graph):
        return source
    tables = [] if nodes is None else load_nodes(nodes)
    cells = [table.column(k) for table in tables for k in range(min(table.width, 300))]
    hints = Hints(
        [{*spellings(each[1:]).values(), each[0]} for each in cells], column_list(columns)
    )
    notices = []
    if is_file(source):
        file = load(source)
        name, (networks, sheets) = file.name, _from_file(file, hints)
    else:
        networks, sheets = _from_object(source, hints), []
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
    labels = tuple(network.labels)
    check_size(network.name, len(labels))
    adjacency, changes = simplify(network.ties, len(labels))
    adjacency.flags.writeable = False
    notices = [*network.notices, *notices, *renamed, *changes]
    if network.mentions is not None:
        notices += _suspect_names(labels, adjacency)
    said, choices = tuple(dict.fromkeys(notices)), tuple(filter(None, relation_names(networks)))
    return Graph(adjacency, labels, dict(network.attributes), said, choices)


def column_list(columns: Any) -> list[str]:
    """The user's choice of columns, checked."""
    if columns is None:
        return []
    given = (
        next(csv.reader([tidy(columns)], skipinitialspace=True))
        if isinstance(columns, str)
        else columns
    )
    names = [*map(tidy, given)] if isinstance(given, Iterable) else []
    if len(names) < 2 or len({*names}) < len(names):
        raise InputError(
            f"The columns must be two or more different ones, as in SOURCE,TARGET, not {quoted(columns)}."
        )
    return names


def columns_text(names: Sequence[str]) -> str:
    """The reverse of ``column_list``."""
    csv.writer(text := io.StringIO(), lineterminator="").writerow(names)
    return text.getvalue()


def first_rows(file: Upload, count: int) -> list[list[str]]:
    """The top of a file's table, for a user to choose columns from. Empty for other formats."""
    with suppress(InputError):
        file = load(file)
        if is_workbook(file):
            tables = [
                sheet for sheet in read_sheets(file) if header_key(sheet.sheet) not in NODE_SHEETS
            ]
        elif is_workspace(file):
            tables = [each.table() for each in read_objects(file) if each.kind == "frame"]
        else:
            text = decode(file)
            refuse_other_formats(text)
            tables = [] if any(fits(text) for fits, _ in _FORMATS) else [split_text(text)]
        for table in tables:
            lines = (from_conventional_header(table) or without_title(table)).lines
            return [line.cells for line in lines[:count]]
    return []


def _from_file(file: Upload, hints: Hints) -> tuple[list[Ties], list[Table]]:
    """The file's networks, and any sheets of nodes beside them."""
    if is_npy(file):
        return from_array(file.name, read_npy(file), hints), []
    if is_workbook(file):
        sheets = read_sheets(file)
        of_nodes = [sheet for sheet in sheets if header_key(sheet.sheet) in NODE_SHEETS]
        return from_sheets(sheets, hints), of_nodes if len(sheets) > 1 else []
    if is_workspace(file):
        objects = read_objects(file)
        beside = [
            each
            for each in objects
            if each.kind == "frame" and header_key(each.name) in NODE_SHEETS
        ]
        networks = from_objects([each for each in objects if each not in beside] or objects, hints)
        lists = all(each.mentions is not None for each in networks if not each.optional)
        return networks, [each.table() for each in beside if lists]
    if is_picture(file):
        raise InputError(
            f"{file.name} is a picture, not a network. Use the image model or the Ising model."
        )
    text = decode(file)
    refuse_other_formats(text)
    for fits, read in _FORMATS:
        if fits(text):
            check_length(text)
            return [n._replace(notices=[*text.notices, *n.notices]) for n in read(text)], []
    return from_table(split_text(text), hints), []


def _from_object(source: Any, hints: Hints) -> list[Ties]:
    if is_instance(source, "networkx", "Graph"):
        return [from_networkx(source)]
    if is_instance(source, "pandas", "DataFrame"):
        return from_frame(source, hints)
    if is_instance(source, "scipy", "sparray") or is_instance(source, "scipy", "spmatrix"):
        return [from_sparse(source)]
    return from_array("The array", as_array(source), hints)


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
