"""A lattice or an image, from a table of numbers."""

import math

import numpy as np

from wl_explorer.core.errors import InputError
from wl_explorer.readers.pictures.picture import Pixels
from wl_explorer.readers.pictures.pixel_list import from_pixel_list
from wl_explorer.readers.source import listed, quoted
from wl_explorer.readers.tables.cells import counts_up, entry, is_mark, is_missing, is_text, number
from wl_explorer.readers.tables.table import Line, Table, usual_width

MOST_LABELS = 10


def read_matrix(table: Table, blank_rows: bool) -> Pixels:
    """The numbers, without any title, header or index. A missing one is NaN.

    ``blank_rows`` says whether a row of empty cells is a row of pixels, or only a gap in the file.
    """
    table = _code_words(table)
    table = table.below(_title_lines(table))
    lines, notices = table.lines, list(table.notices)
    header = _has_header(lines)
    body = lines[header:]
    if not body:
        raise InputError(f"{table.name} has no rows of numbers. Give a matrix of numbers.")
    width = usual_width(body)
    # pandas leaves the cell above the index empty, and R's write.table leaves it out.
    corner = header and (not lines[0].cells[0] or len(lines[0].cells) == width - 1)
    first = [line.cells[0] for line in body]
    index = (
        (corner and len(set(first)) == len(first) and not _two_valued_with(first, body))
        or (corner and counts_up(first))
        or all(map(is_text, first))
        or _is_numbering(first, [line.cell(1) for line in body], [x.cells[1:] for x in body])
    )
    if header:
        notices.append(f"The first row ({listed(lines[0].cells, 3)}) was skipped as a header.")
    if index:
        notices.append(f"The first column ({listed(first, 3)}) was skipped as an index.")
    width = max(width, len(lines[0].cells)) if header else width
    # Empty cells at a row's end count, where the file has kept their separators.
    held = {k: count - table.margin for k, count in table.widths.items()}
    widest = max(len(line.cells) for line in body)
    if not table.delimiter or all(held[line.number] >= widest for line in body):
        width = max(width, widest)
    if not table.delimiter:  # a sheet or an array has every cell
        held = dict.fromkeys(range(body[-1].number + 1), width)
    values = {
        cell: math.nan if is_mark(cell) or is_missing(cell) else entry(cell, table.decimal)
        for cell in {cell for line in body for cell in line.cells}
    }
    rows = {}
    for line in body:
        row = [values[cell] for cell in line.cells[index:]]
        if None in row:
            raise table.not_a_number(line, row.index(None) + index)
        if not len(line.cells) <= width <= held[line.number]:
            raise InputError(
                f"{table.at(line)}: {len(line.cells)} values, where other rows have {width}. Give "
                "every row the same number of values."
            )
        rows[line.number] = row + [math.nan] * (width - len(line.cells))
    blank = [
        k
        for k in range(body[0].number, body[-1].number)
        if k not in rows and held.get(k, 0) >= width
    ]
    if blank_rows and 2 * len(blank) < len(rows) - 1:  # more would be double spacing
        rows |= dict.fromkeys(blank, [math.nan] * (width - index))
    matrix = np.array([rows[k] for k in sorted(rows)], float)
    names = lines[0].cells[-matrix.shape[1] :] if header else []
    return from_pixel_list(Pixels(table.name, matrix, notices), names)


def _title_lines(table: Table) -> int:
    """Count the lines of text above the numbers, but not the one that is their header."""
    lines = table.lines
    width = usual_width(lines[len(lines) // 2 :])
    for k, line in enumerate(lines[:-1]):
        filled = [cell for cell in line.cells if cell]
        short = len(filled) < max(2, width - 1) and is_text(filled[0])
        above_header = is_text(filled[0]) and _is_wordy(line) and _is_wordy(lines[k + 1])
        prose = table.delimiter == " " and _is_wordy(line) and len(filled) > width
        if not (short or above_header or prose):
            return k
    return 0


def _is_wordy(line: Line) -> bool:
    cells = [cell for cell in line.cells[1:] if cell] or line.cells
    return sum(map(is_text, cells)) * 2 > len(cells)


def _has_header(lines: list[Line]) -> bool:
    first, rest = lines[0].cells, lines[1:]
    if not rest:
        return False
    if _is_wordy(lines[0]) and (len(first) > 2 or not first[0] or is_text(first[0])):
        return not _is_wordy(rest[0])
    if counts_up(first[1:]) and len(first) > 2:
        names = [line.cells[0] for line in rest]
        if not first[0] or (is_text(first[0]) and (len(first) > 3 or counts_up(names))):
            return True
    if counts_up(first) and len(first) == usual_width(rest) - 1:
        return True
    return _is_numbering(first, rest[0].cells, [line.cells for line in rest])


def _is_numbering(edge: list[str], beside: list[str], rest: list[list[str]]) -> bool:
    """Whether a row or column that counts up is a header or an index, rather than data."""
    if len(edge) < 2 or not counts_up(edge):
        return False
    if len(edge) < 4:  # so short that it may count up by chance
        others = {cell for cells in rest for cell in cells}
        decimals = all("." in cell or "," in cell for cell in others)
        if decimals and all(map(str.isdigit, edge)):
            return len(rest[0]) > 1
        return len(edge) == 3 and len(others) <= 2 and len(rest[0]) > 1
    values = np.array([number(cell) for cell in beside], float)
    return not (np.diff(values) == 1).all()  # a ramp of grey counts up in the next line too


def _two_valued_with(first: list[str], body: list[Line]) -> bool:
    return len({*first, *(cell for line in body for cell in line.cells[1:])}) <= 2


def _code_words(table: Table) -> Table:
    """A table of a few words, numbered by the alphabet. Of two, the later is +1: up, white, yes."""
    found = {cell for line in table.lines for cell in line.cells}
    if not 2 <= len(found) <= MOST_LABELS or not all(map(is_text, found)):
        return table
    words = sorted(found, key=lambda word: (word == "+", word.casefold(), word))
    codes = {word: str(k) for k, word in enumerate(words, 1)}
    notice = f"Read {listed(words, MOST_LABELS)} as 1 to {len(words)}."
    if len(words) == 2:
        codes = dict(zip(words, ("-1", "1"), strict=True))
        notice = f"Read {quoted(words[1])} as +1 and {quoted(words[0])} as −1."
    lines = [Line(n, [codes[cell] for cell in cells]) for n, cells in table.lines]
    return table._replace(lines=lines).noting(notice)
