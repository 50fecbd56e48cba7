"""Any source of a lattice or an image, as a matrix of finite numbers."""

from typing import Any

import numpy as np

from wl_explorer.errors import InputError
from wl_explorer.kernels.workspace import Array
from wl_explorer.readers.pictures.matrix import read_matrix
from wl_explorer.readers.pictures.picture import (
    MOST_PIXELS,
    Pixels,
    is_picture,
    picture_pixels,
    read_picture,
    to_grey,
    too_many_pixels,
)
from wl_explorer.readers.source import is_file, listed, load, quoted
from wl_explorer.readers.tables.arrays import array_table, as_array, is_instance, is_npy, read_npy
from wl_explorer.readers.tables.cells import as_cell, counts_up, is_text
from wl_explorer.readers.tables.table import Table, split_text
from wl_explorer.readers.tables.workbook import is_workbook, read_sheets
from wl_explorer.readers.text import decode

_LARGEST_VALUE = 1e30  # beyond it lie the marks that map software uses for "no data"


def read_pixels(source: Any) -> Pixels:
    """Choose the format by content."""
    pixels = _read(source)
    return pixels._replace(values=_finite(pixels.name, pixels.values))


def _read(source: Any) -> Pixels:
    if is_instance(source, "PIL", "Image"):
        return picture_pixels("The picture", source)
    if is_instance(source, "pandas", "DataFrame"):
        return _from_frame(source)
    if not is_file(source):
        return _from_array("The array", as_array(source))
    file = load(source)
    if is_picture(file):
        return read_picture(file)
    if is_npy(file):
        return _from_array(file.name, read_npy(file))
    if is_workbook(file):
        return _from_sheets(read_sheets(file))
    return Pixels(file.name, *read_matrix(split_text(decode(file))))


def _from_array(name: str, array: Array) -> Pixels:
    if not array.size:
        raise InputError(f"{name} is empty.")
    if array.ndim == 3 and array.shape[2] == 1:
        array = array[..., 0]
    numeric = array.dtype.kind in "biuf"
    if array.ndim != 2 and not (numeric and array.ndim == 3 and array.shape[2] in (3, 4)):
        raise InputError(
            f"{name} has the shape {array.shape}. Give numbers in two dimensions, or in rows × "
            "columns × 3 or 4 for colour."
        )
    if array.shape[0] * array.shape[1] > MOST_PIXELS:
        raise too_many_pixels(name)
    if array.ndim == 3:
        return Pixels(name, *to_grey(_finite(name, array)))
    if numeric:
        return Pixels(name, array, [])
    table = array_table(name, array)
    # A table drops blank rows and columns at its edges, but in an array they are missing values.
    for line in table.lines:
        if table.margin or len(line.cells) < array.shape[1]:
            raise table.not_a_number(line, -table.margin or len(line.cells))
    if len(table.lines) < len(array):
        raise InputError(f"{name} has a row of missing values. Fill it in or remove it.")
    return Pixels(name, *read_matrix(table))


def _from_frame(frame: Any) -> Pixels:
    names, notices = [as_cell(name) for name in frame.columns], []
    first = [as_cell(value) for value in frame.iloc[:, 0]] if len(names) > 2 else []
    if first and (
        names[0] in ("", "index", "Unnamed: 0")
        or (len(set(first)) > 2 and all(map(is_text, first)))
        or (len(first) > 3 and is_text(names[0]) and counts_up(first))
    ):
        notices.append(f"The column {quoted(names[0])} was skipped as an index.")
        frame, names = frame.iloc[:, 1:], names[1:]
    read_as_text = all(isinstance(name, str) for name in frame.columns)
    if names and read_as_text and not is_text(names[0]) and not counts_up(names):
        notices.append(
            f"The column names ({listed(names, 3)}) look like a row of data, and were not used. "
            "If they are, read the file with header=None."
        )
    pixels = _from_array("The DataFrame", as_array(frame.to_numpy()))
    return pixels._replace(notices=notices + pixels.notices)


def _from_sheets(sheets: list[Table]) -> Pixels:
    """The first sheet that is mostly numbers, so that one of notes is passed over."""

    def is_numeric(sheet: Table) -> bool:
        cells = [cell for line in sheet.lines[-20:] for cell in line.cells if cell]
        return sum(map(is_text, cells)) * 2 < len(cells)

    sheet = next(filter(is_numeric, sheets), sheets[0])
    values, notices = read_matrix(sheet)
    if others := [other.sheet for other in sheets if other is not sheet]:
        notices.append(f"The sheet {quoted(sheet.sheet)} was used, and not {listed(others)}.")
    return Pixels(sheet.name, values, notices)


def _finite(name: str, array: Array) -> Array:
    with np.errstate(all="ignore"):
        values = array.astype(float)
        faults = ~(abs(values) <= _LARGEST_VALUE)
    if faults.any():
        place = np.unravel_index(faults.argmax(), faults.shape)
        fault = "missing" if np.isnan(values[place]) else "infinite or too large"
        raise InputError(
            f"{name}, row {place[0] + 1}, column {place[1] + 1}: the value is {fault}. Put a "
            "number there."
        )
    return values
