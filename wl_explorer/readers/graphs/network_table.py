"""Telling a list of ties from an adjacency matrix, in a table, a workbook, an array or a frame."""

from collections import Counter
from typing import Any

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.readers.graphs.adjacency import from_matrix, read_adjacency
from wl_explorer.readers.graphs.edge_list import read_edge_list
from wl_explorer.readers.graphs.ends import (
    chosen_layout,
    conventional_layout,
    guessed_layout,
    is_valued_list,
)
from wl_explorer.readers.graphs.header import (
    conventional_ends,
    families,
    from_conventional_header,
    from_numbered_header,
)
from wl_explorer.readers.graphs.layout import Hints, Layout
from wl_explorer.readers.graphs.nominations import adjacency_list, nominations
from wl_explorer.readers.graphs.refused import refuse_other_tables
from wl_explorer.readers.graphs.ties import Ties, check_size
from wl_explorer.readers.graphs.totals import is_total
from wl_explorer.readers.source import listed
from wl_explorer.readers.tables.arrays import array_table, as_numbers, frame_table, has_own_index
from wl_explorer.readers.tables.cells import counts_up, header_key, is_text
from wl_explorer.readers.tables.table import NETWORK_LIMIT, Table, usual_width

NODE_SHEETS = ("nodes", "vertices", "attributes", "nodelist", "nodeattributes")
_WIDEST_LIST = 200  # a square of numbers with more columns is a matrix


def from_table(table: Table, hints: Hints) -> list[Ties]:
    """Try the readings in order, from the one that leaves the least doubt."""
    found = _understood(_without_comments(table), hints)
    return read_edge_list(found, hints) if isinstance(found, Layout) else [found]


def _understood(table: Table, hints: Hints) -> Layout | Ties:
    headed, table = from_conventional_header(table), from_numbered_header(table)
    if hints.columns:
        return chosen_layout(headed or without_title(table), hints.columns)
    if headed:
        return conventional_layout(headed)
    if layout := adjacency_list(table):
        return layout
    table = without_title(table)
    top = table.lines[0].cells
    picks = max(map(len, families(top).values()), default=0)
    # A survey may be square by chance, but it has fewer columns of choices than it has people.
    if top[0] and 0 < picks < len(table.lines) - 1 and (layout := nominations(table, hints)):
        return layout
    if matrix := read_adjacency(table, hints):
        return matrix
    if is_valued_list(table, hints):
        return guessed_layout(table, hints)
    refuse_other_tables(table)
    return nominations(table, hints) or guessed_layout(table, hints)


def from_sheets(sheets: list[Table], hints: Hints) -> list[Ties]:
    """Each sheet that holds a network is a relation."""
    if len(sheets) == 1:
        return from_table(sheets[0], hints)
    networks: list[tuple[Ties, str, str]] = []
    skipped, faults = [], []
    for sheet in sheets:
        if header_key(sheet.sheet) in NODE_SHEETS:
            continue
        shown = any(not each.optional for each, *_ in networks)  # the visible sheets come first
        try:
            found = from_table(sheet, hints)
        except InputError as fault:
            # A slip in one network must not leave the other looking like the only one.
            if not sheet.hidden and (from_conventional_header(sheet) or _is_square(sheet)):
                raise
            skipped.append(sheet.sheet)
            faults.append(fault)
            continue
        for each in found:
            each = each._replace(optional=each.optional or (sheet.hidden and shown))
            alone = not each.optional and sum(not other.optional for other in found) == 1
            name = sheet.sheet if alone or not each.relation else f"{sheet.sheet}: {each.relation}"
            networks.append((each, name, sheet.sheet))
    if not networks:
        raise faults[0] if faults else InputError(f"{sheets[0].name} lists no ties. Add them.")
    several = len({sheet for *_, sheet in networks}) > 1
    said = [f"Sheets that hold no network were skipped: {listed(skipped)}."] if skipped else []
    if hidden := [sheet.sheet for sheet in sheets if sheet.hidden]:
        said.append(f"The workbook has hidden sheets: {listed(hidden)}.")
    return [
        each._replace(
            relation=name if several else each.relation or name, notices=[*each.notices, *said]
        )
        for each, name, _ in networks
    ]


def from_array(name: str, array: Array, hints: Hints) -> list[Ties]:
    if array.ndim != 2:
        raise InputError(
            f"{name} has the shape {array.shape}. Give a square adjacency matrix, or one row of "
            "two nodes for each tie."
        )
    if array.shape[0] == array.shape[1] and not hints.columns:
        check_size(name, len(array))
        if (values := as_numbers(array)) is not None and _is_matrix(values, hints):
            return [from_matrix(name, values)]
    return from_table(array_table(name, array, limit=NETWORK_LIMIT), hints)


def _is_matrix(square: Array, hints: Hints) -> bool:
    """It may have numbers for names on its edges, or be two or three ties, as [[1, 2], [2, 3]]."""
    top, side = np.sort(square[0, 1:]), np.sort(square[1:, 0])
    edged = np.isnan(square[0, 0]) and np.array_equal(top, side) and (np.diff(top) >= 1).all()
    if edged and 2 < len(square) != hints.size and not {*top} <= {0, 1}:
        return False
    if len(square) > 3:
        return True
    if len(square) == 2 and hints.size:
        return hints.size == 2
    mirrored = np.array_equal(square, square.T, equal_nan=True)
    binary = np.isin(square[~np.isnan(square)], (0, 1)).all()
    return bool(binary or (mirrored and (len(square) > 2 or not square.diagonal().any())))


def is_plain_matrix(values: Array, columns: list[Any]) -> bool:
    """Whether named numbers should not pass through a table, which is slow and drops empty rows."""
    if len(values) != values.shape[1] or any(is_total(str(name)) for name in columns[-1:]):
        return False
    listing = conventional_ends([*map(str, columns)])
    empty_row = bool(np.isnan(values).all(axis=1).any())
    return len(values) > _WIDEST_LIST or (empty_row and not listing)


def from_frame(frame: Any, hints: Hints) -> list[Ties]:
    name, (rows, columns) = "The DataFrame", frame.shape
    labelled = rows == columns and (
        has_own_index(frame) or set(map(str, frame.index)) == set(map(str, frame.columns))
    )
    if not rows or not columns or hints.columns:
        return from_table(frame_table(frame, name, any(frame.index.names), NETWORK_LIMIT), hints)
    if frame.columns.dtype.kind in "iu" and counts_up([str(c) for c in frame.columns]):
        plain = not labelled or (rows <= 4 and rows != hints.size and not has_own_index(frame))
        if plain and (rows != columns or list(frame.index) == list(frame.columns)):
            return from_array(name, np.array(frame.to_numpy().tolist()), hints)
    if rows == columns > 1 and all(kind.kind in "biuf" for kind in frame.dtypes):
        check_size(name, rows)
        values = frame.to_numpy(float, na_value=np.nan)
        if is_plain_matrix(values, [*frame.columns]):
            return [from_matrix(name, values, frame.index if labelled else (), frame.columns)]
    table = frame_table(frame, name, labelled or any(frame.index.names), NETWORK_LIMIT)
    if not from_conventional_header(table) and not (labelled and read_adjacency(table, hints)):
        table = frame_table(frame, limit=NETWORK_LIMIT)
    return from_table(table, hints)


def without_title(table: Table) -> Table:
    """Less the lines of text on top that are too short, or too wordy, to belong to it."""
    lines = table.lines
    width = usual_width(lines[len(lines) // 2 :])
    for k, line in enumerate(lines[: 0 if table.headed else -1]):
        filled = [cell for cell in line.cells if cell]
        prose = (
            table.delimiter == " " and len(filled) > width and lines[k + 1].number > line.number + 1
        )
        short = len(filled) < max(2, min(width - 1, 4))
        if not (is_text(filled[0]) and (short or prose)):
            return table.below(k)
    return table


def _without_comments(table: Table) -> Table:
    """#rain starts a comment, unless the line is like the others and shares a name with them."""
    marked = [line for line in table.lines if line.cells[0].startswith(("#", "%"))]
    if table.delimiter != " " or not marked:
        return table
    counts = Counter(cell for line in table.lines for cell in {*line.cells})
    plain = [line for line in table.lines if not line.cells[0].startswith(("#", "%"))]
    widths = {len(line.cells) for line in plain or marked}
    tags = not plain or any(cell[:1] == "#" for line in table.lines for cell in line.cells[1:2])
    comments = {
        line.number
        for line in marked
        if not conventional_ends(line.cells)
        and not (len(line.cells) in widths and (tags or any(counts[c] > 1 for c in line.cells)))
    }
    if len(comments) < len(marked) and not from_conventional_header(table):
        table = table.noting("Words that start with # or %, with no space after it, are names.")
    if comments:
        table = table.noting(f"Lines that start with # or % were skipped: {len(comments)}.")
    return table._replace(lines=[line for line in table.lines if line.number not in comments])


def _is_square(table: Table) -> bool:
    width = usual_width(table.lines)
    cells = [cell for line in table.lines for cell in line.cells]
    return width > 2 and abs(len(table.lines) - width) <= 2 and cells.count("0") >= width - 1
