"""The row and the column of totals that spreadsheets and pivot tables add to a matrix."""

import math
from collections.abc import Sequence

from wl_explorer.readers.source import quoted
from wl_explorer.readers.tables.cells import entry, header_key
from wl_explorer.readers.tables.table import Line, Table

_NAMES = "total totals grandtotal sum all degree summe gesamt gesamtergebnis somme totale suma"


def without_totals(table: Table) -> Table:
    """A node may be called Total too, so the numbers must add up."""
    lines, said = table.lines, []
    if len(lines) < 3:
        return table
    width, above = max(len(line.cells) for line in lines), lines[0].cells[-1]
    unnamed = is_total(above) and len(lines) == width + 1  # square, with names only on top
    start = 0 if unnamed else 1
    if unnamed or is_total(lines[-1].cells[0]):
        columns = range(start, width - is_total(above))  # the corner may be empty
        if _add_up([[line.cell(k) for line in lines[1:]] for k in columns]):
            lines = lines[:-1]
            said.append("The last row holds sums, and was skipped.")
    if is_total(above) and _add_up([[x.cell(k) for k in range(start, width)] for x in lines[1:]]):
        header = Line(lines[0].number, lines[0].cells[:-1])
        lines = [header, *(Line(number, cells[: width - 1]) for number, cells in lines[1:])]
        said.append(f"The column {quoted(above)} holds sums, and was skipped.")
    return table._replace(lines=lines, notices=(*table.notices, *said))


def is_total(name: str) -> bool:
    return header_key(name) in _NAMES.split()


def _add_up(groups: Sequence[Sequence[str]]) -> bool:
    """Whether the last cell of each group is the sum of the others, as far as rounding allows."""
    values = [[entry(cell, ";") or 0.0 for cell in cells] for cells in groups]
    return any(map(any, values)) and all(
        math.isclose(sum(parts), total, rel_tol=0.002) for *parts, total in values
    )
