"""The one place where text becomes rows of cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cache
from itertools import chain
from types import MappingProxyType
from typing import NamedTuple

from wl_explorer.core.errors import InputError
from wl_explorer.readers.source import quoted
from wl_explorer.readers.tables.cells import Quoted, decimal_mark, is_ambiguous, is_missing, is_text
from wl_explorer.readers.text import Text, words

_COMMENT = re.compile(r" *[#%]+( |$)")
# The csv module forgets quotes, so a control character, which no text holds, stands for them.
_QUOTED_MARK = re.compile(r'(?<![^,;|\s])"(?=(?:NA|na|nan|None|none|NULL|null)"(?![^,;|\s]))')


class Limit(NamedTuple):
    """The size past which a table would take too long to read."""

    cells: int
    lines: int

    def passed(self, name: str) -> InputError:
        return InputError(
            f"{name} is past the limit of {self.cells:,} cells or {self.lines:,} lines. "
            "Save a smaller part of it."
        )


USUAL_LIMIT = Limit(2_000_000, 200_000)
NETWORK_LIMIT = Limit(10_000_000, 1_000_000)


class Line(NamedTuple):
    """A row that is not blank, with its cells trimmed and none empty at its end."""

    number: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if 0 <= column < len(self.cells) else ""


class Table(NamedTuple):
    """Rows from a text file, a sheet, a DataFrame or an array."""

    name: str
    lines: list[Line]
    delimiter: str = ""  # empty unless the rows come from text
    decimal: str = ""
    margin: int = 0  # empty columns dropped on the left
    notices: tuple[str, ...] = ()
    headed: bool = False  # the first line is known to be a header
    sheet: str = ""
    hidden: bool = False  # a sheet that its workbook does not show
    widths: Mapping[int, int] = MappingProxyType({})  # by line number, with the empty cells
    typed: bool = False  # from an array or a frame, where an empty cell is a missing value

    @property
    def width(self) -> int:
        return max((len(line.cells) for line in self.lines), default=0)

    def column(self, k: int) -> list[str]:
        return [line.cell(k) for line in self.lines]

    def noting(self, *notices: str) -> "Table":
        return self._replace(notices=(*self.notices, *notices))

    def at(self, line: Line, column: int | None = None) -> str:
        """A place, to start a message with."""
        row = f"{'line' if self.delimiter else 'row'} {line.number}" if line.number else "header"
        cell = "" if column is None else f", column {self.margin + column + 1}"
        return f"{self.name}, {row}{cell}"

    def not_a_number(self, line: Line, column: int) -> InputError:
        cell = line.cell(column)
        if is_missing(cell):
            fault = "the value is missing. Fill it in"
        elif is_ambiguous(cell):
            fault = f"{quoted(cell)} may have decimals or thousands. Use no mark for thousands"
        else:
            fault = f"{quoted(cell)} is not a finite number. Correct or remove it"
        return InputError(f"{self.at(line, column)}: {fault}.")

    def below(self, start: int) -> "Table":
        """The table without the title lines above ``start``."""
        if not start:
            return self
        title = quoted(" ".join(self.lines[0].cells).strip())
        more = f" and {start - 1} more line(s)" if start > 1 else ""
        notice = f"Skipped {title}{more} above the table in {self.name}."
        lines, margin = _flush_left(self.lines[start:])
        return self._replace(
            lines=lines, margin=self.margin + margin, notices=(*self.notices, notice)
        )


def make_table(name: str, rows: Iterable[tuple[int, list[str]]], delimiter: str = "") -> Table:
    """Drop the blank rows and columns with which spreadsheets pad a table."""
    lines, widths = [], {}
    for number, cells in rows:
        widths[number] = len(cells)
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            lines.append(Line(number, cells))
    lines, margin = _flush_left(lines)
    decimal = decimal_mark(chain.from_iterable(line.cells for line in lines), delimiter)
    return Table(name, lines, delimiter, decimal, margin, widths=widths)


def usual_width(lines: list[Line]) -> int:
    """The commonest number of cells in a row, and the greatest such in a draw."""
    counts = Counter(len(line.cells) for line in lines)
    return max(counts, key=lambda width: (counts[width], width))


def split_text(text: Text, delimiter: str | None = None, limit: Limit = USUAL_LIMIT) -> Table:
    """Read cells separated by commas, semicolons, tabs, bars or spaces."""
    name, body = text.name, text.body
    check_length(text, limit)
    if body.lstrip().startswith(("<?xml", "<!", "<svg", "<html")):
        raise InputError(f"{name} is XML or a web page, not a table. Save the data as CSV.")
    if re.match(r'\s*(\{\s*"|\[\s*[\[{])', body):
        raise InputError(f"{name} is JSON or a printed list, not a table. Save the data as CSV.")
    lines = (_QUOTED_MARK.sub('"\x01', body) if '"' in body else body).split("\n")
    if hint := re.match(r'(?i)"?sep=(.)"?\W*$', lines[0]):  # Excel's
        delimiter, lines[0] = hint[1], ""
    comments = [k for k, line in enumerate(lines) if _COMMENT.match(line)]
    for k in comments:
        lines[k] = ""
    delimiter = delimiter or _delimiter([line for line in lines if line.strip()][:100])
    if delimiter == " ":
        rows = list(enumerate(map(words, lines), 1))
    else:
        rows = _split(name, lines, delimiter)
    unmarked = cache(_unmarked)
    table = make_table(name, ((k, [*map(unmarked, cells)]) for k, cells in rows), delimiter)
    if not table.lines:
        raise InputError(f"{name} is empty.")
    skipped = [f"Lines that start with # or % were skipped: {len(comments)}."] if comments else []
    return table._replace(notices=(*text.notices, *skipped))


def check_length(text: Text, limit: Limit) -> None:
    """Refuse text that would take too long to parse."""
    body, most = text.body, limit.cells
    if body.count("\n") > limit.lines or max(map(body.count, ",;\t|")) > most:
        raise limit.passed(text.name)
    if len(body) > 2 * most and len(body.split(maxsplit=most)) > most:
        raise limit.passed(text.name)


def _unmarked(cell: str) -> str:
    return Quoted(cell.replace("\x01", "")) if "\x01" in cell else cell


def _split(name: str, lines: list[str], delimiter: str) -> list[tuple[int, list[str]]]:
    reader = csv.reader([line + "\n" for line in lines], delimiter=delimiter, skipinitialspace=True)
    rows, start, trimmed = [], 1, cache(lambda cell: " ".join(cell.split()))
    try:
        for cells in reader:
            # A quote left open swallows the rows after it.
            spans = reader.line_num > start
            if spans and "".join(lines[start - 1 : reader.line_num]).count('"') % 2:
                raise csv.Error
            rows.append((start, [*map(trimmed, cells)]))
            start = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{name}, line {start}: a quotation mark is not closed, or a cell is far too long. "
            "Correct the line."
        ) from None
    return rows


def _delimiter(sample: list[str]) -> str:
    """The mark that splits most lines. Commas lose a draw, since they may be decimal marks."""
    bare = [re.sub(r'"[^"]*"|\{.*\}$', "x", line.strip()[:2000]) for line in sample]
    bare = [re.sub(r"\t?([,;])\t?", r"\1", line) for line in bare if line.strip(",;| \t")]
    splits = {mark: [mark in line.strip(mark) for line in bare] for mark in "\t;,|"}
    mark = max(splits, key=lambda mark: sum(splits[mark]))
    if sum(splits[mark]) * 2 < len(bare) and splits[mark][-2:] != [True, True]:
        # Rows of one value each still end in the mark if a spreadsheet padded them.
        return next((m for m in ";,\t" if all(m in line for line in sample)), " ")
    last = bare[-1].split() if bare else []
    if mark == "," and len(last) > 1 and not any(is_text(cell) or cell[0] == "," for cell in last):
        return " "  # numbers with decimal commas
    return mark


def _flush_left(lines: list[Line]) -> tuple[list[Line], int]:
    firsts = (next(k for k, cell in enumerate(line.cells) if cell) for line in lines)
    margin = min(firsts, default=0)
    return [Line(n, cells[margin:]) for n, cells in lines] if margin else lines, margin
