"""Any source of a lattice or an image, as a matrix of numbers. NaN is a pixel with no value."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.readers.pictures.deep import read_deep
from wl_explorer.readers.pictures.matrix import read_matrix
from wl_explorer.readers.pictures.no_data import LARGEST_VALUE, without_declared
from wl_explorer.readers.pictures.picture import (
    MOST_PIXELS,
    Pixels,
    is_picture,
    picture_pixels,
    read_picture,
    to_grey,
    too_many_pixels,
)
from wl_explorer.readers.pictures.pixel_list import from_pixel_list
from wl_explorer.readers.source import is_file, listed, load, quoted
from wl_explorer.readers.tables.arrays import array_table, as_array, is_instance, is_npy, read_npy
from wl_explorer.readers.tables.cells import as_cell, counts_up, is_text
from wl_explorer.readers.tables.matrix_market import is_matrix_market, read_matrix_market
from wl_explorer.readers.tables.table import Table, split_text
from wl_explorer.readers.tables.workbook import is_workbook, read_sheets
from wl_explorer.readers.text import decode
from wl_explorer.readers.workspaces.objects import Saved, is_workspace, read_objects


def read_pixels(source: Any, blank_rows: bool = False) -> Pixels:
    """Choose the format by content. ``blank_rows`` is for ``read_matrix``."""
    pixels = _read(source, blank_rows)
    return pixels._replace(values=_finite(pixels.name, pixels.values))


def _read(source: Any, blank_rows: bool) -> Pixels:
    if is_instance(source, "PIL", "Image"):
        return picture_pixels("The picture", source)
    if is_instance(source, "pandas", "DataFrame"):
        return _from_frame(source)
    if not is_file(source):
        return _from_array("The array", as_array(source))
    file = load(source)
    if is_picture(file):
        return read_deep(file) or read_picture(file)
    if is_npy(file):
        return _from_array(file.name, read_npy(file))
    if is_workbook(file):
        return _from_sheets(read_sheets(file), blank_rows)
    if is_workspace(file):
        return _from_objects(file.name, read_objects(file))
    text = decode(file)
    if is_matrix_market(text):
        return _from_array(file.name, read_matrix_market(text))
    return without_declared(read_matrix(split_text(text), blank_rows), text.body)


def _from_array(name: str, array: Array, header: Sequence[str] = ()) -> Pixels:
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
    if array.dtype == object:
        with suppress(TypeError, ValueError, OverflowError):
            cells = [as_cell(value) or "nan" for value in array.flat]
            array, numeric = np.array(cells, float).reshape(array.shape), True
    if numeric:
        return from_pixel_list(Pixels(name, _finite(name, array), []), header)
    return read_matrix(array_table(name, array), blank_rows=True)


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
    pixels = _from_array("The DataFrame", as_array(frame.to_numpy()), names)
    return pixels._replace(notices=notices + pixels.notices)


def _from_objects(name: str, objects: list[Saved]) -> Pixels:
    matrices = [each for each in objects if each.kind not in ("graph", "frame")]
    matrices = matrices or [each for each in objects if each.kind == "frame"]
    if not matrices:
        raise InputError(f"{name} holds networks, and no matrix. Use the network model.")
    if len(matrices) > 1:
        names = listed([each.name for each in matrices])
        raise InputError(f"{name} holds several matrices: {names}. Save the one that you need.")
    [only] = matrices
    return _from_array(only.place, only.array(), [*only.fields.get("columns", ())])


def _from_sheets(sheets: list[Table], blank_rows: bool) -> Pixels:
    """The first sheet that is mostly numbers, so that one of notes is passed over."""

    def is_numeric(sheet: Table) -> bool:
        cells = [cell for line in sheet.lines[-20:] for cell in line.cells if cell]
        return sum(map(is_text, cells)) * 2 < len(cells)

    sheet = next(filter(is_numeric, sheets), sheets[0])
    pixels = read_matrix(sheet, blank_rows)
    if others := [other.sheet for other in sheets if other is not sheet]:
        pixels.notices.append(
            f"The sheet {quoted(sheet.sheet)} was used, and not {listed(others)}."
        )
    return pixels


def _finite(name: str, array: Array) -> Array:
    with np.errstate(all="ignore"):
        values = array.astype(float)
    if np.isinf(values).any():
        row, column = np.argwhere(np.isinf(values))[0, :2] + 1
        raise InputError(
            f"{name}, row {row}, column {column}: the value is infinite. Put a number there."
        )
    return np.where(abs(values) > LARGEST_VALUE, np.nan, values)
