"""Lattices and images, from files and from objects in memory."""

from typing import Any, NamedTuple

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.readers.pictures.levels import class_levels, is_blurred_two_tone, rescale
from wl_explorer.readers.pictures.matrix import MOST_LABELS
from wl_explorer.readers.pictures.no_data import without_usual
from wl_explorer.readers.pictures.picture import Pixels, shrink
from wl_explorer.readers.pictures.pixels import read_pixels
from wl_explorer.readers.pictures.strays import without_strays

SIDES = (2, 256)
_CHANGES_THETA = " This changes θ, which now describes the reduced lattice."


class Grid(NamedTuple):
    """A private, read-only matrix, and what was done to the data to get it."""

    values: Array
    notices: tuple[str, ...] = ()


class NoNoise(InputError):
    """An image with at most two values, which leaves the image model no noise to estimate."""


def read_lattice(source: Any) -> Grid:
    """Spins of ±1, from data with two values or a black-and-white picture."""
    if isinstance(source, Grid):
        return source
    pixels = _whole(without_usual(_read(source)), "an Ising lattice")
    name, values = pixels.name, pixels.values
    _refuse_to_shrink(pixels)
    if _is_two_valued(values):
        pixels = _code(pixels)
    elif pixels.full_shape and is_blurred_two_tone(
        rescale(values, *class_levels(values)), pixels.lossy
    ):
        pixels = _cut(pixels, "The picture has two tones, blurred by compression or smoothing")
    else:
        levels, counts = np.unique(values, return_counts=True)
        row, column = np.argwhere(values == levels[counts.argmin()])[0] + 1
        stray = f" ({levels[counts.argmin()]:g} is at row {row}, column {column})"
        raise InputError(
            f"{name} has {len(levels)} values from {levels[0]:g} to {levels[-1]:g}"
            f"{stray if len(levels) == 3 else ''}, and an Ising lattice has two. For grey values "
            "use the image model, and for several colours the Potts model."
        )
    return _grid(_fit(pixels, _CHANGES_THETA), np.int8)


def read_image(source: Any) -> Grid:
    """Grey values on the model's scale, on which the two classes lie at −1 and +1.

    A pixel with no value is NaN.
    """
    if isinstance(source, Grid):
        return source
    pixels = _grey(source)
    seen = pixels.values[~np.isnan(pixels.values)]
    if _is_two_valued(seen):
        raise NoNoise(
            f"{pixels.name} has no more than two values, so it has no noise to estimate. Use the "
            "Ising model for it, or add noise (--add-noise, or clean= in Python)."
        )
    dark, light = class_levels(seen)
    if (dark, light) != (-1, 1):
        pixels = pixels.changed(
            rescale(pixels.values, dark, light),
            f"Rescaled the grey values: the two classes lie near {dark:.4g} and {light:.4g}, "
            "which became −1 and +1.",
        )
    return _grid(pixels, np.float64)


def read_clean(source: Any) -> Grid:
    """Spins of ±1 from any picture, for noise to be added to."""
    if isinstance(source, Grid):
        return source
    pixels = _fit(_whole(without_usual(without_strays(_read(source))), "a clean picture"))
    if _is_two_valued(pixels.values):
        return _grid(_code(pixels), np.int8)
    return _grid(_cut(pixels, "The picture has more than two values"), np.int8)


def read_labels(source: Any) -> Grid:
    """Labels from 1 up, from data with a few values or a picture with a few colours."""
    pixels = _whole(without_usual(_read(source)), "a Potts lattice")
    _refuse_to_shrink(pixels)
    levels, labels = np.unique(pixels.values, return_inverse=True)
    if len(levels) > MOST_LABELS:
        blurred = " JPEG blurs colours, so save labels as PNG." * pixels.lossy
        raise InputError(
            f"{pixels.name} has {len(levels):,} values, and a Potts lattice has at most "
            f"{MOST_LABELS}. For grey values use the segmentation model.{blurred}"
        )
    if not np.array_equal(levels, np.arange(len(levels)) + 1):
        values = ", ".join(f"{level:g}" for level in levels)
        what = "Its colours, from dark to light," if pixels.full_shape else f"The values {values}"
        notice = f"{what} were numbered from 1 to {len(levels)}."
        pixels = pixels.changed(labels.reshape(pixels.values.shape) + 1, notice)
    return _grid(_fit(pixels, _CHANGES_THETA, average=False), np.int8)


def read_grey(source: Any) -> Grid:
    """Grey values in their own units. A pixel with no value is NaN."""
    return _grid(_grey(source), np.float64)


def _grey(source: Any) -> Pixels:
    pixels = without_strays(without_usual(_read(source, blank_rows=True)))
    pixels = _fit(pixels, " Averaging pixels lowers the noise.")
    if unseen := np.isnan(pixels.values).sum():
        pixels.notices.append(
            f"Pixels with no value: {unseen:,} of {pixels.values.size:,}. The fit leaves them out, "
            "and the denoised image fills them in."
        )
    return pixels


def _refuse_to_shrink(pixels: Pixels) -> None:
    if not pixels.full_shape and max(pixels.values.shape) > SIDES[1]:
        raise InputError(
            f"{pixels.name} is {_size(pixels.values.shape)}, and a lattice has at most {SIDES[1]} "
            "rows and columns. Crop it, since shrinking it would change θ."
        )


def _read(source: Any, blank_rows: bool = False) -> Pixels:
    pixels = read_pixels(source, blank_rows)
    if min(pixels.values.shape) < SIDES[0]:
        raise InputError(
            f"{pixels.name} is {_size(pixels.values.shape)}. Give a matrix of at least {SIDES[0]} "
            f"rows and {SIDES[0]} columns."
        )
    if (seen := np.count_nonzero(~np.isnan(pixels.values))) < min(3, pixels.values.size):
        raise InputError(f"{pixels.name} has only {seen} pixels with a value. Check its marks.")
    return pixels


def _whole(pixels: Pixels, what: str) -> Pixels:
    if len(unseen := np.argwhere(np.isnan(pixels.values)) + 1):
        raise InputError(
            f"{pixels.name}, row {unseen[0, 0]}, column {unseen[0, 1]}: the value is missing, as "
            f"it is for {len(unseen):,} pixel(s) in all. Only a noisy image may have such gaps, "
            f"and not {what}. Fill them in, or crop them off."
        )
    return pixels


def _is_two_valued(values: Array) -> bool:
    return not ((np.nanmin(values) < values) & (values < np.nanmax(values))).any()


def _code(pixels: Pixels) -> Pixels:
    """The greater of two values is +1, and so is a lone value above zero."""
    values = pixels.values
    low, high = values.min(), values.max()
    if {low, high} <= {-1, 1}:
        return pixels
    if low == high:
        notice = f"Read {low:g}, the only value, as {'+1' if low > 0 else '−1'}."
        return pixels.changed(np.where(values > 0, 1, -1), notice)
    light, dark = (" (light)", " (dark)") if pixels.full_shape else ("", "")
    notice = f"Read {high:g}{light} as +1 and {low:g}{dark} as −1."
    return pixels.changed(np.where(values == high, 1, -1), notice)


def _cut(pixels: Pixels, reason: str) -> Pixels:
    middle = sum(class_levels(pixels.values)) / 2
    notice = f"{reason}. It was cut at {middle:.4g}: lighter pixels are +1, and the rest −1."
    return pixels.changed(np.where(pixels.values > middle, 1, -1), notice)


def _fit(pixels: Pixels, consequence: str = "", average: bool = True) -> Pixels:
    """Reduce to the largest side. Two values stay two, which averaging would not keep."""
    full = pixels.full_shape or pixels.values.shape
    if max(full) <= SIDES[1]:
        return pixels
    rows, columns = (max(SIDES[0], round(side * SIDES[1] / max(full))) for side in full)
    values = shrink(pixels.values, (rows, columns), average and not _is_two_valued(pixels.values))
    notice = f"Reduced from {_size(full)} to {_size(values.shape)} (rows × columns).{consequence}"
    return pixels.changed(values, notice)


def _grid(pixels: Pixels, dtype: type) -> Grid:
    values: Array = np.array(pixels.values, dtype, order="C")
    values.flags.writeable = False
    return Grid(values, tuple(pixels.notices))


def _size(shape: tuple[int, ...]) -> str:
    return " × ".join(map(str, shape))
