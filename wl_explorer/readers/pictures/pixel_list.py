"""A table with one pixel to a row: its two coordinates, and then its value or its colour."""

from collections.abc import Sequence

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.readers.pictures.picture import Pixels, to_grey
from wl_explorer.readers.tables.cells import header_key

_ACROSS = {"x", "col", "column", "lon", "long", "longitude", "j", "var2"}
_DOWN = {"y", "row", "lat", "latitude", "i", "var1"}
_FEWEST_ROWS, _MOST_COLUMNS = 6, 8


def from_pixel_list(pixels: Pixels, header: Sequence[str] = ()) -> Pixels:
    """The picture that such a table describes. Any other table is returned as it is."""
    table = pixels.values
    if pixels.full_shape or len(table) < _FEWEST_ROWS or not 3 <= table.shape[1] <= _MOST_COLUMNS:
        return pixels
    for first in 0, 1:  # a value or a pixel's number may come before the coordinates
        if (places := _grid_places(table[:, first : first + 2])) is not None:
            break
    else:
        return pixels
    rest = table[:, first + 2 :] if table.shape[1] > first + 2 else table[:, :1]
    if rest.shape[1] not in (1, 3):
        raise InputError(
            f"{pixels.name} lists pixels by their coordinates, with {rest.shape[1]} values for "
            "each. Keep one value, or red, green and blue."
        )
    key = header_key(header[first]) if len(header) == table.shape[1] else ""
    moves = np.count_nonzero(np.diff(places, axis=0), axis=0)
    down = 0 if key in _DOWN else 1 if key in _ACROSS else int(moves.argmin())
    rows, columns = places[:, down], places[:, 1 - down]
    if (np.diff(rows) <= 0).all():  # a map lists its northern row first
        rows = rows.max() - rows
    picture = np.full((rows.max() + 1, columns.max() + 1, rest.shape[1]), np.nan)
    picture[rows, columns] = rest
    grey, said = to_grey(picture) if rest.shape[1] == 3 else (picture[..., 0], [])
    notice = (
        f"Each row was read as one pixel of {len(grey)} × {grey.shape[1]}. Column "
        f"{first + down + 1} gives its row, and column {first + 2 - down} its column."
    )
    return pixels._replace(values=grey, notices=[*pixels.notices, notice, *said])


def _grid_places(coordinates: Array) -> Array | None:
    """Counted from 0, if the coordinates are evenly spaced and fill much of a grid, once each."""
    if np.isnan(coordinates).any():
        return None
    places = []
    for values in coordinates.T:
        levels = np.unique(values)
        if len(levels) < 2 or len(levels) > len(values) / 2:
            return None
        steps = np.diff(levels) / np.diff(levels).min()
        if abs(steps - steps.round()).max() > 0.1 or steps.sum() > len(values):
            return None
        places.append(np.append(0, steps.round().cumsum()).astype(int)[levels.searchsorted(values)])
    both = np.column_stack(places)
    once = len(np.unique(both, axis=0)) == len(both)
    share, moves = len(both) / np.prod(both.max(axis=0) + 1), np.diff(both, axis=0)
    # In a narrow lattice of several colours, two columns may hold each pair once by chance.
    in_order = ((moves >= 0).all(axis=0) | (moves <= 0).all(axis=0)).any()
    sure = share >= 0.3 and in_order if len(both) >= 12 else share == 1 and in_order
    return both if once and (sure or (share >= 0.7 and len(both) >= 20)) else None
