"""The one place where a file becomes rows of text."""

import codecs
import csv
import io
from pathlib import Path
from typing import NamedTuple

from wl_explorer.errors import InputError

LARGEST_FILE = 20 * 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Line(NamedTuple):
    """A row that is not blank, with its cells trimmed."""

    number: int
    cells: list[str]


class Table(NamedTuple):
    """A file's rows, and what separated their cells."""

    lines: list[Line]
    delimiter: str


def read_table(path: Path) -> Table:
    """Read comma-, semicolon- or tab-separated text."""
    text = _read_text(path)
    sample = [line for line in text.splitlines()[:50] if line.strip()]
    # The delimiter is on every line. Semicolons come first, since their files have decimal commas.
    delimiter = max("\t;,", key=lambda mark: sum(mark in line for line in sample))
    if not any(delimiter in line for line in sample):
        delimiter = ","
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=False
    )
    try:
        lines = [Line(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: not a CSV table ({error}).") from None
    lines = [line for line in lines if any(line.cells)]
    if lines and lines[0].cells[0].lower().startswith("sep="):  # Excel's hint
        del lines[0]
    if not lines:
        raise InputError(f"{path} is empty.")
    return Table(_without_empty_columns(lines), delimiter)


def _without_empty_columns(lines: list[Line]) -> list[Line]:
    """Spreadsheets pad a table on either side."""
    used = [k for line in lines for k, cell in enumerate(line.cells) if cell]
    first, last = min(used), max(used)
    return [Line(line.number, line.cells[first : last + 1]) for line in lines]


def _read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            raw = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    if len(raw) > LARGEST_FILE:
        raise InputError(f"{path} is larger than the limit of {LARGEST_FILE >> 20} MB.")
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in raw:
        raise InputError(f"{path} is not a text table. Save it as CSV in UTF-8.")
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: not UTF-8 text. Save it as CSV in UTF-8.") from None
