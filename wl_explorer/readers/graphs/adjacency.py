"""A network from a square table, with or without names along its edges."""

from itertools import takewhile

import numpy as np

from wl_explorer.core.errors import InputError
from wl_explorer.readers.graphs.refused import two_mode
from wl_explorer.readers.graphs.ties import Ties, check_size, matrix_ties, numbered
from wl_explorer.readers.graphs.totals import without_totals
from wl_explorer.readers.source import quoted
from wl_explorer.readers.tables.cells import (
    are_placeholders,
    counts_up,
    entry,
    header_key,
    is_missing,
    is_text,
    without_prefix,
)
from wl_explorer.readers.tables.table import Line, Table

_NARROW = 4  # a table of up to this many columns may be an edge list just as well
_DASHES = ("-", "–", "—", ".")


def read_adjacency(table: Table) -> Ties | None:
    """None if the table does not have the form of an adjacency matrix."""
    table = without_totals(table)
    if not (layout := _layout(table)):
        return None
    columns, rows, body = layout
    size, start = len(body), bool(rows)
    check_size(table.name, size)
    matrix, blanks = np.zeros((size, size)), 0
    labels, order = _labels(table, columns, rows) if columns or rows else (numbered(size), None)
    order = order or list(range(size))
    # Between spaces an empty cell leaves no trace, and in a DataFrame it is a missing value.
    may_be_blank = rows and columns and table.delimiter != " " and not table.headed
    for i, line in enumerate(body):
        for k, j in enumerate(order):
            cell = line.cell(start + k)
            if (value := entry(cell, ";")) is not None:
                matrix[i, j] = value
            elif i != j and not cell and may_be_blank:
                blanks += 1
            elif i != j or not (is_missing(cell) or cell in _DASHES or cell.lower() == "x"):
                raise table.not_a_number(line, start + k)
    notices = list(table.notices)
    if blanks:
        notices.append(f"Empty cells were read as no tie: {blanks}.")
    if bool(columns) != bool(rows):
        notices.append(f"The first {'row' if columns else 'column'} was read as the nodes' names.")
    return Ties(table.name, labels, matrix_ties(matrix), notices)


def _layout(table: Table) -> tuple[list[str], list[str], list[Line]] | None:
    """The names of the columns and of the rows, where there are any, and the rows of values."""
    lines = table.lines
    top, side = lines[0].cells, [line.cells[0] for line in lines]
    width, size = max(len(line.cells) for line in lines), len(lines) - 1
    if size < 2:
        return None
    # R's write.table leaves out the cell in the corner.
    if width <= size + 1 and len(top) in (size, size + 1):
        columns, rows = top[-size:], side[1:]
        corner = len(top) == size or not top[0] or is_text(top[0])
        same = {_key(name) for name in columns} == {_key(name) for name in rows}
        wide = width == size + 1 or any(map(is_text, rows))
        if wide and _is_numeric(lines[1:], 1) and len(set(rows)) > 1:
            distinct = len(set(rows)) == size
            if same and distinct and (corner or (size > 2 and _is_plausible(lines[1:], 1))):
                return columns, rows, lines[1:]
            named = all(map(is_text, columns)) or (not top[0] and counts_up(columns))
            listing = not distinct and not {*rows} & {*columns}  # the sources of ties repeat
            if corner and named and not listing and (size > 2 or are_placeholders(columns)):
                return columns, rows, lines[1:]
    if width == size == len(top) and (size > 2 or table.headed or all(map(is_text, top))):
        names = table.headed or all(map(is_text, top)) or (len(set(top)) == size and counts_up(top))
        if names and _is_numeric(lines[1:], 0) and _is_plausible(lines[1:], 0):
            return top, [], lines[1:]
    if table.headed:
        return None
    names = all(map(is_text, side)) or counts_up(side)
    if width == size + 2 and names and _is_numeric(lines, 1) and _is_plausible(lines, 1):
        return [], side, lines
    if width == size + 1 and _is_numeric(lines, 0) and not all(map(is_text, side)):
        if _is_plausible(lines, 0):
            return [], [], lines
        if not any(is_text(cell) for line in lines for cell in line.cells):
            raise InputError(
                f"{table.name} may be a {width} × {width} adjacency matrix or a list of weighted "
                "ties. Put zeros on the matrix's diagonal, or give the list the header "
                "source,target,weight."
            )
    return None


def _is_numeric(lines: list[Line], start: int) -> bool:
    """Nearly all numbers, so that a slip in one cell is reported as that."""
    cells = [cell for line in lines[:20] for cell in line.cells[start : start + 20]]
    return sum(is_text(cell) and cell not in _DASHES for cell in cells) * 4 <= len(cells)


def _is_plausible(lines: list[Line], start: int) -> bool:
    """A small matrix must have an empty diagonal, or only zeros and ones."""
    if len(lines) > _NARROW:
        return True
    values = {entry(cell) for line in lines for cell in line.cells[start:]}
    diagonal = [line.cell(start + k) for k, line in enumerate(lines)]
    empty = all(entry(cell) == 0 or is_missing(cell) or cell in _DASHES for cell in diagonal)
    symmetric = len(lines) == _NARROW and all(
        line.cell(start + j) == lines[j].cell(start + i)
        for i, line in enumerate(lines)
        for j in range(i)
    )
    # No list of ties numbers its nodes with fractions.
    fractions = any((entry(line.cell(start)) or 0) % 1 for line in lines) and not start
    return (
        values <= {0, 1}
        or symmetric
        or fractions
        or (empty and (len(lines) > 2 or len(values) <= 2))
    )


def _labels(table: Table, columns: list[str], rows: list[str]) -> tuple[list[str], list[int]]:
    """The nodes' names, and the node that each column belongs to."""
    for names in rows, columns:
        if "" in names or len(set(names)) < len(names):
            twice = max(names, key=names.count)
            fault = "a node has no name" if "" in names else f"{quoted(twice)} names two nodes"
            raise InputError(f"{table.name}: {fault}. Give each row and column its own name.")
    if not rows or not columns:
        return rows or columns, []
    for spell in list, lambda names: [*map(_key, names)], without_prefix, _without_start:
        keys = spell(rows)
        if len(set(keys)) == len(keys) and set(keys) == set(spell(columns)):
            return rows, [keys.index(key) for key in spell(columns)]
    if are_placeholders(rows) or are_placeholders(columns):
        return columns if are_placeholders(rows) else rows, []
    if not {*map(_key, rows)} & {*map(_key, columns)}:
        raise two_mode(f"{table.name}, whose rows and columns share no name,")
    odd = next((name for name in columns if name not in rows), columns[0])
    raise InputError(
        f"{table.at(table.lines[0])}: the column {quoted(odd)} has no row of that name. Give the "
        "rows and the columns of an adjacency matrix the same names."
    )


def _without_start(names: list[str]) -> list[str]:
    """likes_Ann and likes_Bo as Ann and Bo."""
    shared = takewhile(lambda letters: len({*letters}) == 1, zip(*names, strict=False))
    start = len([*shared])
    return [name[start:] for name in names]


def _key(name: str) -> str:
    """R writes the column of node 7 as X7, and that of Ann Lee as Ann.Lee."""
    key = header_key(name)
    return key[1:] if key[:1] == "x" and key[1:2].isdigit() else key
