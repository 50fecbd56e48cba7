"""Arrays, from memory or a .npy file, and DataFrames."""

import io
import math
from functools import lru_cache
from typing import Any

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.readers.source import Upload, guarded
from wl_explorer.readers.tables.cells import Quoted, as_cell
from wl_explorer.readers.tables.table import USUAL_LIMIT, Limit, Table, make_table

_number_cell = lru_cache(2**14, typed=True)(as_cell)


def is_npy(file: Upload) -> bool:
    return file.content.startswith(b"\x93NUMPY")


def read_npy(file: Upload) -> Array:
    """The header must describe plain values, and no more of them than the file holds."""
    npy, stream = np.lib.format, io.BytesIO(file.content)
    with guarded(file.name, "Save it again with numpy.save."):
        first = npy.read_magic(stream) == (1, 0)
        shape, _, dtype = (npy.read_array_header_1_0 if first else npy.read_array_header_2_0)(
            stream
        )
        if dtype.kind not in "biufUS" or not dtype.itemsize:
            raise InputError(
                f"{file.name} holds Python objects, records or other values that are not real "
                "numbers. Save a plain array of numbers."
            )
        if math.prod(shape) * dtype.itemsize > len(file.content) - stream.tell():
            raise InputError(
                f"{file.name} declares more values than it holds. Save it again with numpy.save."
            )
        return np.load(io.BytesIO(file.content), allow_pickle=False)


def is_instance(source: Any, package: str, name: str) -> bool:
    """``isinstance``, without the time that importing the package takes."""
    return any(
        kind.__name__ == name and kind.__module__.partition(".")[0] == package
        for kind in type(source).__mro__
    )


def as_array(source: Any) -> Array:
    """A plain array. Masked values become missing ones."""
    try:
        if np.ma.is_masked(source):
            return source.astype(float).filled(np.nan)
        array = np.asarray(source)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            "The rows of the array differ in length or kind. Give a rectangular array of numbers."
        ) from None
    if not array.ndim:
        raise InputError(
            f"Cannot read data of type {type(source).__name__}. Give a file's path, an array or a "
            "DataFrame."
        )
    if array.dtype.kind not in "biufUSOT":
        raise InputError(f"The array holds {array.dtype} values. Give real numbers.")
    return array


def as_numbers(array: Array) -> Array | None:
    """The array with NaN for each None, unless it holds anything but numbers."""
    if array.dtype.kind != "O":
        return array if array.dtype.kind in "biuf" else None
    kinds = {*map(type, array.flat)} - {type(None)}
    return array.astype(float) if kinds <= {bool, int, float} else None


def array_table(
    name: str, array: Array, header: list[str] | None = None, limit: Limit = USUAL_LIMIT
) -> Table:
    """A two-dimensional array as a table, so that it is read as a file would be."""
    if array.size > limit.cells or len(array) > limit.lines:
        raise limit.passed(name)
    rows = [(k, [*map(_cell, row)]) for k, row in enumerate(array.tolist(), 1)]
    table = make_table(name, [(0, header), *rows] if header else rows)
    if not table.lines:
        raise InputError(f"{name} is empty.")
    return table._replace(headed=not table.lines[0].number, decimal=".", typed=True)


def _cell(value: Any) -> str:
    """In memory a missing value is None or NaN, so the text "NA" is a name."""
    if type(value) in (int, float):
        return _number_cell(value)
    return Quoted(cell) if (cell := as_cell(value)) == "NA" else cell


def frame_table(
    frame: Any, name: str = "The DataFrame", index: bool = False, limit: Limit = USUAL_LIMIT
) -> Table:
    """A DataFrame under its header, with its index as the first columns if asked."""
    if frame.size > limit.cells:
        raise limit.passed(name)
    header = [as_cell(column) for column in frame.columns]
    values = frame.to_numpy(dtype=object)
    if index:
        header = [as_cell(level) for level in frame.index.names] + header
        values = np.hstack([frame.index.to_frame().to_numpy(dtype=object), values])
    return array_table(name, values, header, limit)


def has_own_index(frame: Any) -> bool:
    """Whether the index says more than where each row is, or was before a filter."""
    return frame.index.name is not None or frame.index.dtype.kind not in "iu"
