"""The marks with which files say that a pixel has no value. Each becomes NaN."""

import re

import numpy as np

from wl_explorer.readers.pictures.picture import Pixels
from wl_explorer.readers.tables.cells import number

LARGEST_VALUE = 1e30  # beyond it lie the marks that map software uses
_DECLARED = re.compile(
    r"(?im)^\W*(?:no[_ -]?data(?:[_ ]value)?|null|missing(?:[_ ]value)?|_?fill_?value)"
    r"[ \t:=,;]+([^\s;]+?)[,;]*[ \t]*$"
)
_USUAL = re.compile(r"-9{2,}(\.9+)?|9{3,}(\.9+)?|-3276[78]|-214748364[78]")
_FAR = 3  # times the range of the other pixels, beyond that range


def without_declared(pixels: Pixels, text: str) -> Pixels:
    """For a mark that is named above the numbers, as in an ESRI grid's NODATA_value."""
    declared = _DECLARED.search(text[:3000])
    mark = number(declared[1]) if declared else None
    if mark is None or not (marked := pixels.values == mark).any():
        return pixels
    notice = f"The file declares that {mark:g} means no value."
    return pixels.changed(np.where(marked, np.nan, pixels.values), notice)


def without_usual(pixels: Pixels) -> Pixels:
    """For a mark such as −9999 that is not declared, but lies far from all the grey values."""
    levels = np.unique(pixels.values[~np.isnan(pixels.values)]).tolist()
    ends = {*levels[:2], *levels[-2:]}
    marks = [end for end in ends if _USUAL.fullmatch(f"{end:.10g}".removesuffix(".0"))]
    rest = [level for level in levels if level not in marks]
    if len(rest) < 2:
        return pixels
    reach = _FAR * (rest[-1] - rest[0])
    for mark in sorted(marks):
        if mark < rest[0] - reach or mark > rest[-1] + reach or (mark < 0 <= rest[0]):
            notice = f"{mark:.10g} lies far from the other values, and was read as no value."
            pixels = pixels.changed(np.where(pixels.values == mark, np.nan, pixels.values), notice)
    return pixels
