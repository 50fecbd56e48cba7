"""Columns of values that describe the nodes."""

import difflib
import re
from collections import Counter
from collections.abc import Mapping, Sequence

from wl_explorer.readers.graphs.ties import Column
from wl_explorer.readers.source import listed, quoted
from wl_explorer.readers.tables.cells import decimal_mark, is_ambiguous, is_missing, number


def read_columns(
    columns: Mapping[str, Sequence[str]], decimal: str = "."
) -> tuple[dict[str, Column], list[str]]:
    """Floats where every value present is a number, and otherwise text. Missing is None."""
    attributes: dict[str, Column] = {}
    notices = []
    for key, cells in columns.items():
        present = [cell for cell in cells if not is_missing(cell)]
        values = {cell: number(cell, decimal) for cell in present}
        grouped = [cell for cell in present if values[cell] is None and is_ambiguous(cell)]
        if grouped and decimal == "," == decimal_mark(present, ""):
            values |= {cell: number(cell.replace(".", "")) for cell in grouped}
            notices.append(
                f"{quoted(key)} has decimal commas, so the point in {quoted(grouped[0])} was read "
                "as marking thousands."
            )
        odd = [cell for cell, value in values.items() if value is None]
        if not odd:
            attributes[key] = tuple(values.get(cell) for cell in cells)
            dotted = [cell for cell in values if "." in cell]
            if decimal == ";" and dotted:
                notices.append(
                    f"In {quoted(key)}, the point in {quoted(dotted[0])} was read as a decimal "
                    "mark. If it marks thousands, remove it."
                )
            continue
        attributes[key] = tuple(cell if cell in values else None for cell in cells)
        if all(map(is_ambiguous, odd)):
            notices.append(
                f"{quoted(key)} was read as text, since {quoted(odd[0])} may have decimals or "
                "thousands. Use no mark for thousands."
            )
        elif len(odd) < len(values):
            notices.append(f"{quoted(key)} was read as text, since it holds {listed(odd, 3)}.")
        elif alike := _near_match(present):
            notices.append(
                f"{quoted(key)} has different values that nearly match: {listed(alike)}."
            )
    return attributes, notices


def _near_match(cells: Sequence[str]) -> list[str]:
    """Two categories that differ in case or punctuation, or a rare one that is almost another."""
    counts, seen = Counter(cells), dict[str, str]()
    for cell in counts:
        if (other := seen.setdefault(re.sub(r"[^\w+]|_", "", cell.casefold()), cell)) != cell:
            return [other, cell]
    common = [cell for cell, count in counts.items() if count > 1 and len(cell) < 40]
    for cell in sorted(counts.keys() - common) if len(counts) <= 30 else ():
        close = difflib.get_close_matches(cell[:50], common, 1, 0.85)
        if close and not re.search(r"\d", cell):
            return [*close, cell]
    return []


def read_records(records: Sequence[Mapping[str, str]]) -> tuple[dict[str, Column], list[str]]:
    """The same, from one mapping for each node."""
    keys = dict.fromkeys(key for record in records for key in record)
    return read_columns({key: [record.get(key, "") for record in records] for key in keys})
