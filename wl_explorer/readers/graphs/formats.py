"""Choosing the reader for a network's file or object, by its content."""

from collections.abc import Callable
from typing import Any

from wl_explorer.core.errors import InputError
from wl_explorer.readers.graphs.adjacency import from_matrix
from wl_explorer.readers.graphs.gml import is_gml, read_gml
from wl_explorer.readers.graphs.graph import Graph, as_ties
from wl_explorer.readers.graphs.graphml import is_xml, read_xml
from wl_explorer.readers.graphs.keyed import from_networkx
from wl_explorer.readers.graphs.layout import Hints
from wl_explorer.readers.graphs.network_table import (
    NODE_SHEETS,
    from_array,
    from_frame,
    from_sheets,
    from_table,
)
from wl_explorer.readers.graphs.node_link import is_json, read_node_link
from wl_explorer.readers.graphs.pajek import is_pajek, read_pajek
from wl_explorer.readers.graphs.r_and_matlab import from_objects
from wl_explorer.readers.graphs.refused import refuse_other_formats
from wl_explorer.readers.graphs.ties import Ties
from wl_explorer.readers.graphs.ucinet import read_ucinet
from wl_explorer.readers.graphs.ucinet_header import is_ucinet
from wl_explorer.readers.pictures.picture import is_picture
from wl_explorer.readers.source import Upload
from wl_explorer.readers.tables.arrays import as_array, is_instance, is_npy, read_npy
from wl_explorer.readers.tables.cells import header_key
from wl_explorer.readers.tables.matrix_market import is_matrix_market, read_as_stored
from wl_explorer.readers.tables.table import NETWORK_LIMIT, Table, check_length, split_text
from wl_explorer.readers.tables.workbook import is_workbook, read_sheets
from wl_explorer.readers.text import Text, decode
from wl_explorer.readers.workspaces.objects import is_workspace, read_objects

TEXT_FORMATS: tuple[tuple[Callable[[Text], bool], Callable[[Text], list[Ties]]], ...] = (
    (is_xml, read_xml),
    (is_json, read_node_link),
    (is_matrix_market, lambda text: [from_matrix(text.name, read_as_stored(text, NETWORK_LIMIT))]),
    (is_gml, read_gml),
    (is_pajek, read_pajek),
    (is_ucinet, read_ucinet),
)


def from_file(file: Upload, hints: Hints) -> tuple[list[Ties], list[Table]]:
    """The file's networks, and any sheets of nodes beside them."""
    if is_npy(file):
        return from_array(file.name, read_npy(file), hints), []
    if is_workbook(file):
        sheets = read_sheets(file)
        of_nodes = [sheet for sheet in sheets if header_key(sheet.sheet) in NODE_SHEETS]
        return from_sheets(sheets, hints), of_nodes if len(sheets) > 1 else []
    if is_workspace(file):
        objects = read_objects(file, NETWORK_LIMIT)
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
    for fits, read in TEXT_FORMATS:
        if fits(text):
            check_length(text, NETWORK_LIMIT)
            return [n._replace(notices=[*text.notices, *n.notices]) for n in read(text)], []
    return from_table(split_text(text, limit=NETWORK_LIMIT), hints), []


def from_object(source: Any, hints: Hints) -> list[Ties]:
    if isinstance(source, Graph):
        return [as_ties(source)]
    if is_instance(source, "networkx", "Graph"):
        return [from_networkx(source)]
    if is_instance(source, "pandas", "DataFrame"):
        return from_frame(source, hints)
    if is_instance(source, "scipy", "sparray") or is_instance(source, "scipy", "spmatrix"):
        return [from_matrix("The sparse matrix", source)]
    return from_array("The array", as_array(source), hints)
