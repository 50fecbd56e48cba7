"""What a cell holds: a number, a missing value or text."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from wl_explorer.readers.text import tidy

_MISSING = {"", "na", "nan", "n/a", "#n/a", "<na>", "null"}
# What else stands where a value is missing. Letter case counts, since Nan and Na are names.
_MARKS = {"", "NA", "na", "N/A", "n/a", "nan", "NaN", "NAN", "<NA>", "NULL", "null", "None", "none"}
_MARKS |= {
    "-",
    "--",
    "–",
    "—",
    ".",
    "?",
    "*",
    "#N/A",
    "#NV",
    "#REF!",
    "#VALUE!",
    "#NAME?",
    "#NULL!",
}
_WHOLE = re.compile(r"-?(0|[1-9]\d{0,17})([.,]0+)?|-?\d(\.\d{1,20})?[eE]\+[01]\d", re.ASCII)
_TRUTH = {"true": 1.0, "false": 0.0}
_SIGNS = str.maketrans("−–－＋．，", "---+.,")
_PLAIN = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
_COMMA = re.compile(r"[+-]?\d*,\d+(e[+-]?\d+)?", re.IGNORECASE)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,'’ ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_TWO_WAYS = re.compile(r"[+−-]?[1-9]\d{0,2}[.,]\d{3}")


class Quoted(str):
    """A cell such as NA that its file marks as text, and not as a missing value."""


def is_mark(cell: str) -> bool:
    """Whether a cell looks like a mark for "nothing here", in place of a name or a pixel."""
    return cell in _MARKS


def whole_number(cell: str) -> int | None:
    """The value of 7, 7.0 or 7e+00. With a zero in front, as in 007, it is a name."""
    cell = cell if cell.isascii() else unicodedata.normalize("NFKC", cell)
    if is_ambiguous(cell) or not _WHOLE.fullmatch(cell):
        return None
    value = Decimal(cell.replace(",", "."))
    return int(value) if value == int(value) else None


def spellings(names: Iterable[str]) -> dict[str, str]:
    """One spelling for each number, if most names are numbers: R and pandas have several."""
    wholes = {name: whole_number(name) for name in dict.fromkeys(names)}
    words = sum(v is None and not (k.isdigit() or is_mark(k)) for k, v in wholes.items())
    if 4 * words > len(wholes):
        return {name: name for name in wholes}
    return {name: name if value is None else str(value) for name, value in wholes.items()}


def spelt(cells: Sequence[str]) -> list[str]:
    """A column of names in that spelling, with each mark made blank."""
    names = spellings(cells)
    return ["" if is_mark(cell) else names[cell] for cell in cells]


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def is_text(cell: str) -> bool:
    """Neither a number, however it is written, nor a truth value, nor missing."""
    return not is_missing(cell) and not is_ambiguous(cell) and entry(cell) is None


def is_ambiguous(cell: str) -> bool:
    """1,234 and 1.234 are each about one in some countries and about a thousand in others."""
    return bool(_TWO_WAYS.fullmatch(cell))


def decimal_mark(cells: Iterable[str], delimiter: str) -> str:
    """The mark that the unambiguous cells use; else ";" if only semicolons hint at it, or ""."""
    distinct = set(cells)
    marks = [
        mark
        for mark in ".,"
        if any(
            max(".,", key=cell.rfind) == mark
            and not is_ambiguous(cell)
            and number(cell) is not None
            for cell in distinct
            if cell.count(mark) == 1
        )
    ]
    if len(marks) == 1:
        return marks.pop()
    return ";" if delimiter == ";" and not marks else ""


def number(cell: str, decimal: str = "") -> float | None:
    """The cell's finite value. ``decimal`` settles 1,234 and 1.234, as far as it can."""
    text = cell if cell.isascii() else cell.translate(_SIGNS)
    if is_ambiguous(text):
        if "." in text:
            return None if decimal == "," else float(text)
        if not decimal:
            return None
        return float(text.replace(",", "" if decimal == "." else "."))
    if not _PLAIN.fullmatch(text):
        if grouped := _GROUPED.fullmatch(text):
            text = text.replace(grouped[1], "")
        elif not _COMMA.fullmatch(text):
            return None
    value = float(text.replace(",", "."))
    return value if math.isfinite(value) else None


def entry(cell: str, decimal: str = "") -> float | None:
    """A number, or TRUE as 1 and FALSE as 0."""
    return _TRUTH[cell.lower()] if cell.lower() in _TRUTH else number(cell, decimal)


def counts_up(cells: Sequence[str]) -> bool:
    """0, 1, 2, … or 1, 2, 3, …, as in a header or an index."""
    start = number(cells[0]) if cells else None
    return start in (0, 1) and all(number(c) == k for k, c in enumerate(cells, int(start or 0)))


def are_placeholders(names: Sequence[str]) -> bool:
    """Names such as V1, V2, … or n0, n1, …, which software makes up."""
    return counts_up([re.sub(r"(?i)^(v|x|n|\.\.\.|column ?)(?=\d)", "", name) for name in names])


def without_prefix(names: Sequence[str]) -> list[str]:
    """id1, id2, … as 1, 2, …, if all the names are one word and a number."""
    parts = [re.fullmatch(r"(\D*)(\d+)", name) for name in names]
    if not all(parts) or len({part[1] for part in parts if part}) != 1:
        return list(names)
    return [part[2] for part in parts if part]


def as_cell(value: Any) -> str:
    """A value from a workbook, a DataFrame or a graph, as a CSV file would hold it."""
    if value is None or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant"):
        return ""
    if isinstance(value, float | np.floating):
        if math.isnan(value):
            return ""
        return repr(float(value) + 0.0).removesuffix(".0")
    return tidy(value.decode(errors="replace") if isinstance(value, bytes) else value)


def header_key(cell: str) -> str:
    """A header without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", cell.casefold())
