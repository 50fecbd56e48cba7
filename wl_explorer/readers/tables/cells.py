"""What a cell holds: a number, a missing value or text."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from wl_explorer.readers.text import tidy

_MISSING = {"", "na", "nan", "n/a", "#n/a", "<na>", "null"}
_TRUTH = {"true": 1.0, "false": 0.0}
_SIGNS = str.maketrans("−–－＋．，", "---+.,")
_PLAIN = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
_COMMA = re.compile(r"[+-]?\d*,\d+(e[+-]?\d+)?", re.IGNORECASE)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,'’ ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_TWO_WAYS = re.compile(r"[+−-]?[1-9]\d{0,2}[.,]\d{3}")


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
