"""A network from a square table, with or without names along its edges."""

import math
from collections import Counter
from functools import cache
from itertools import takewhile
from typing import Any

import numpy as np
from scipy.sparse import csr_array, issparse

from wl_explorer.core.errors import InputError
from wl_explorer.readers.graphs.layout import Hints
from wl_explorer.readers.graphs.refused import two_mode
from wl_explorer.readers.graphs.ties import Ties, check_size, matrix_ties, numbered
from wl_explorer.readers.graphs.totals import without_totals
from wl_explorer.readers.source import quoted
from wl_explorer.readers.tables.cells import (
    are_placeholders,
    as_cell,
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
_BAD = math.inf  # stands for a cell that cannot be read, since no number in a table is infinite


def read_adjacency(table: Table, hints: Hints) -> Ties | None:
    """None if the table does not have the form of an adjacency matrix."""
    table = without_totals(table)
    if not (layout := _layout(table, hints.size)):
        return None
    columns, rows, body = layout
    size, start = len(body), bool(rows)
    misfit = hints.size not in (0, size) and not {*columns} & {*hints.listed(columns)}
    if misfit and size <= _NARROW and columns and not rows:
        return None  # a few pairs of another network's nodes, below a header
    check_size(table.name, size)
    labels, order = _labels(table.name, table.at(table.lines[0]), columns, rows, size)
    # Between spaces an empty cell leaves no trace, and in a DataFrame it is a missing value.
    may_be_blank = rows and columns and table.delimiter != " " and not table.headed
    decimal, blank = hints.decimal(table), 0 if may_be_blank else math.nan if table.typed else _BAD

    @cache
    def read(cell: str) -> float:
        if is_missing(cell):
            return math.nan if cell else blank
        return _BAD if (value := entry(cell, decimal)) is None else value

    matrix, blanks, own = np.full((size, size), float(blank)), 0, np.argsort(order).tolist()
    for i, line in enumerate(body):
        cells, row = line.cells[start : start + size], matrix[i]
        row[: len(cells)] = [*map(read, cells)]
        diagonal = line.cell(start + own[i])
        blanks += size - len(cells) + cells.count("") - (not diagonal)
        if is_missing(diagonal) or diagonal in _DASHES or diagonal.lower() == "x":
            row[own[i]] = 0
        if (faults := np.flatnonzero(row == _BAD)).size:
            raise table.not_a_number(line, start + int(faults[0]))
        row[:] = row[own]
    notices = list(table.notices)
    if blanks and may_be_blank:
        notices.append(f"Empty cells were read as {0 if hints.valued else 'no tie'}: {blanks}.")
    if bool(columns) != bool(rows):
        notices.append(f"The first {'row' if columns else 'column'} was read as the nodes' names.")
    return Ties(table.name, labels, matrix_ties(matrix), notices, named=bool(rows or columns))


def from_matrix(name: str, values: Any, rows: Any = (), columns: Any = ()) -> Ties:
    """For numbers, dense or sparse, that can be nothing but a matrix, and any names beside them."""
    if values.ndim != 2 or values.shape[0] != values.shape[1]:
        raise two_mode(f"{name}, whose shape {values.shape} is not square,")
    check_size(name, size := values.shape[0])
    rows, columns = [*map(as_cell, rows)], [*map(as_cell, columns)]
    labels, order = _labels(name, name, columns, rows, size)
    values = csr_array(values) if issparse(values) else values
    if values.dtype.kind not in "biuf":
        raise InputError(f"{name} holds {values.dtype} values. Give real numbers.")
    ties = matrix_ties(values if order == sorted(order) else values[:, np.argsort(order)])
    if np.isinf(ties["weight"]).any():
        raise InputError(f"{name} has a value that is not a finite number. Correct it.")
    return Ties(name, labels, ties, named=bool(rows or columns))


def _layout(table: Table, nodes: int) -> tuple[list[str], list[str], list[Line]] | None:
    """The names of the columns and of the rows, where there are any, and the rows of values."""
    lines = table.lines
    top, side = lines[0].cells, [line.cells[0] for line in lines]
    width, size = max(len(line.cells) for line in lines), len(lines) - 1
    if size < 2:
        return None
    # Distances start with the same numbers in the first row and column, just as names would.
    bare = top[0] and not table.headed and not any(map(is_text, [*top, *side]))
    if bare and len(lines) == width == nodes and _is_plausible(lines, 0):
        return [], [], lines
    # R's write.table leaves out the cell in the corner.
    if width <= size + 1 and len(top) in (size, size + 1):
        columns, rows = top[-size:], side[1:]
        corner = len(top) == size or not top[0] or is_text(top[0])
        same = {_key(name) for name in columns} == {_key(name) for name in rows}
        wide = width == size + 1 or any(map(is_text, rows))
        if wide and _is_numeric(lines[1:], 1) and len(set(rows)) > 1:
            distinct = len(set(rows)) == size
            numbers = size > 2 and not any(map(is_missing, rows)) and _is_plausible(lines[1:], 1)
            if same and distinct and (corner or numbers):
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


def _labels(
    source: str, top: str, columns: list[str], rows: list[str], size: int
) -> tuple[list[str], list[int]]:
    """The nodes' names, and the node that each column belongs to."""
    for names in rows, columns:
        if "" in names or len(set(names)) < len(names):
            twice = Counter(names).most_common(1)[0][0]
            fault = "a node has no name" if "" in names else f"{quoted(twice)} names two nodes"
            raise InputError(f"{source}: {fault}. Give each row and column its own name.")
    if not rows or not columns:
        return rows or columns or numbered(size), [*range(size)]
    for spell in list, lambda names: [*map(_key, names)], without_prefix, _without_start:
        places = {key: k for k, key in enumerate(spell(rows))}
        if len(places) == size and set(places) == set(spell(columns)):
            return rows, [places[key] for key in spell(columns)]
    if are_placeholders(rows) or are_placeholders(columns):
        return columns if are_placeholders(rows) else rows, [*range(size)]
    if not {*map(_key, rows)} & {*map(_key, columns)}:
        raise two_mode(f"{source}, whose rows and columns share no name,")
    unmatched = {*columns} - {*rows}
    odd = next((name for name in columns if name in unmatched), columns[0])
    raise InputError(
        f"{top}: the column {quoted(odd)} has no row of that name. Give the "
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
