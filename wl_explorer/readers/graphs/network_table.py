"""Telling an edge list from an adjacency matrix, in a table, a workbook, an array or a frame."""

from collections.abc import Collection
from typing import Any

import numpy as np

from wl_explorer.errors import InputError
from wl_explorer.kernels.workspace import Array
from wl_explorer.readers.graphs.adjacency import read_adjacency
from wl_explorer.readers.graphs.edge_header import find_header, guess_header
from wl_explorer.readers.graphs.edge_list import read_edge_list
from wl_explorer.readers.graphs.ties import Ties, check_size, matrix_ties, numbered
from wl_explorer.readers.source import listed
from wl_explorer.readers.tables.arrays import array_table, as_array, frame_table, has_own_index
from wl_explorer.readers.tables.cells import counts_up, entry, header_key, is_text
from wl_explorer.readers.tables.table import Table, usual_width

NODE_SHEETS = ("nodes", "vertices", "attributes", "nodelist", "nodeattributes")


def from_table(table: Table, known: Collection[str] = ()) -> list[Ties]:
    """``known`` holds the cells of the table of nodes, which tell a header from a tie."""
    if found := find_header(table):
        return read_edge_list(*found)
    table = table.below(_title_lines(table))
    if matrix := read_adjacency(table):
        return [matrix]
    body = [line.cells for line in table.lines[table.headed :]]
    binary = all(entry(cell) in (0, 1) for cell in {cell for cells in body for cell in cells})
    if binary and len(body) > 2 and (width := max(map(len, body))) > 2:
        raise InputError(
            f"{table.name} has {len(body)} rows and {width} columns of zeros and ones, but an "
            "adjacency matrix is square. Give it one row and one column for each node."
        )
    return read_edge_list(*guess_header(table, known))


def from_sheets(sheets: list[Table], known: Collection[str]) -> list[Ties]:
    """Each sheet that holds a network is a relation."""
    if len(sheets) == 1:
        return from_table(sheets[0], known)
    networks, skipped, faults = [], [], []
    for sheet in sheets:
        if header_key(sheet.sheet) in NODE_SHEETS:
            continue
        try:
            found = from_table(sheet, known)
        except InputError as fault:
            # A slip in one network must not leave the other looking like the only one.
            if find_header(sheet) or _is_square(sheet):
                raise
            skipped.append(sheet.sheet)
            faults.append(fault)
            continue
        for each in found:
            name = f"{sheet.sheet}: {each.relation}" if each.relation else sheet.sheet
            networks.append((each, name, sheet.sheet))
    if not networks:
        raise faults[0] if faults else InputError(f"{sheets[0].name} lists no ties. Add them.")
    several = len({sheet for *_, sheet in networks}) > 1
    said = [f"Sheets that hold no network were skipped: {listed(skipped)}."] if skipped else []
    return [
        each._replace(
            relation=name if several else each.relation or name, notices=[*each.notices, *said]
        )
        for each, name, _ in networks
    ]


def from_array(name: str, array: Array, known: Collection[str] = ()) -> list[Ties]:
    if array.ndim != 2:
        raise InputError(
            f"{name} has the shape {array.shape}. Give a square adjacency matrix, or one row of "
            "two nodes for each tie."
        )
    if array.shape[0] == array.shape[1]:
        check_size(name, len(array))
        if array.dtype.kind in "biuf" and np.isfinite(array).all():
            # Two or three rows may be ties instead, as in [[1, 2], [2, 3]].
            mirrored = (array == array.T).all() and (len(array) > 2 or not array.diagonal().any())
            if len(array) > 3 or mirrored or np.isin(array, (0, 1)).all():
                return [Ties(name, numbered(len(array)), matrix_ties(array))]
    return from_table(array_table(name, array), known)


def from_sparse(matrix: Any) -> Ties:
    name = "The sparse matrix"
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"{name} has the shape {matrix.shape}. Give a square adjacency matrix.")
    check_size(name, matrix.shape[0])
    values = as_array(matrix.toarray())
    if not np.isfinite(values).all():
        raise InputError(f"{name} has a missing or infinite value. Put a number in its place.")
    return Ties(name, numbered(len(values)), matrix_ties(values))


def from_frame(frame: Any, known: Collection[str]) -> list[Ties]:
    name, (rows, columns) = "The DataFrame", frame.shape
    labelled = rows == columns and (
        has_own_index(frame) or set(map(str, frame.index)) == set(map(str, frame.columns))
    )
    if not rows or not columns:
        return from_table(frame_table(frame), known)
    if frame.columns.dtype.kind in "iu" and counts_up([str(c) for c in frame.columns]):
        plain = not labelled or (rows <= 4 and not has_own_index(frame))
        if plain and (rows != columns or list(frame.index) == list(frame.columns)):
            return from_array(name, np.array(frame.to_numpy().tolist()), known)
    table = frame_table(frame, index=labelled or any(frame.index.names))
    if not find_header(table) and not (labelled and read_adjacency(table)):
        table = frame_table(frame)
    return from_table(table, known)


def _title_lines(table: Table) -> int:
    """Lines of text on top that are too short, or too wordy, to belong to the table."""
    lines = table.lines
    if table.headed:
        return 0
    width = usual_width(lines[len(lines) // 2 :])
    for k, line in enumerate(lines[:-1]):
        filled = [cell for cell in line.cells if cell]
        spaced = table.delimiter == " "
        comment = spaced and filled[0][0] in "#%" and lines[-1].cells[0][:1] not in ("#", "%")
        prose = spaced and len(filled) > width and lines[k + 1].number > line.number + 1
        short = len(filled) < max(2, min(width - 1, 4))
        if not (is_text(filled[0]) and (short or comment or prose)):
            return k
    return 0


def _is_square(table: Table) -> bool:
    width = usual_width(table.lines)
    cells = [cell for line in table.lines for cell in line.cells]
    return width > 2 and abs(len(table.lines) - width) <= 2 and cells.count("0") >= width - 1
