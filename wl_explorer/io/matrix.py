"""A lattice or an image, from a table of numbers."""

import math
from pathlib import Path

import numpy as np

from wl_explorer.errors import InputError
from wl_explorer.io.table import read_table
from wl_explorer.kernels.workspace import Array


def read_matrix(path: Path) -> Array:
    """A matrix with no header and no row names."""
    lines, delimiter = read_table(path)
    width = len(lines[0].cells)
    rows = []
    for number, cells in lines:
        row = [_number(cell, decimal_comma=delimiter != ",") for cell in cells]
        for column, (cell, value) in enumerate(zip(cells, row, strict=True), 1):
            if not math.isfinite(value):
                fault = f"{cell[:30]!r} is not a finite number" if cell else "the value is missing"
                hint = " A matrix has no header or title." if number == lines[0].number else ""
                raise InputError(f"{path}, line {number}, column {column}: {fault}.{hint}")
        if len(row) != width:
            raise InputError(
                f"{path}, line {number}: {len(row)} values, where the first row has {width}."
            )
        rows.append(row)
    matrix = np.array(rows)
    _refuse_numbering(path, matrix)
    return matrix


def _number(cell: str, decimal_comma: bool) -> float:
    text = cell.replace("−", "-")
    try:
        return float(text.replace(",", ".") if decimal_comma else text)
    except ValueError:
        return math.nan


def _refuse_numbering(path: Path, matrix: Array) -> None:
    """pandas writes 0, 1, 2, … as a header and an index, which would pass for pixels."""
    for what, edge in ("row", matrix[0]), ("column", matrix[:, 0]):
        if len(edge) > 3 and edge[0] in (0, 1) and (np.diff(edge) == 1).all():
            raise InputError(
                f"{path}: the first {what} counts {edge[0]:.0f}, {edge[1]:.0f}, {edge[2]:.0f}, …, "
                "like a header or an index. Save the matrix without it."
            )
