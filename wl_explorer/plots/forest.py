"""Intervals in named rows, one above the other."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wl_explorer.core.view import Layer, View, limits, upright
from wl_explorer.plots.styles import LOOKS


class Entry(NamedTuple):
    """One row. Without a centre it shows its remark instead."""

    label: str
    look: str
    centre: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    marker: str = "circle"
    trusted: bool = True
    remark: str = ""


def forest(
    entries: Sequence[Entry],
    x_label: str,
    marks: dict[str, float | None],
    named: bool = True,
    log_x: bool = False,
) -> View:
    """``marks`` places a vertical line in each of its styles."""
    drawn = {-k: entry for k, entry in enumerate(entries) if not math.isnan(entry.centre)}
    y = np.array(list(drawn), float)
    centre, lower, upper = np.reshape([entry[2:5] for entry in drawn.values()], (-1, 3)).T
    lower, upper = np.fmin(lower, centre), np.fmax(upper, centre)
    trusted = np.array([entry.trusted for entry in drawn.values()], bool)
    colours = [LOOKS[entry.look].colour for entry in drawn.values()]
    # An answer that is not to be trusted may be absurdly wide, and must not hide the others.
    scaled = trusted if trusted.any() else ~trusted
    values = [lower[scaled], upper[scaled], centre, [m for m in marks.values() if m is not None]]
    x = limits(*values, margin=0.08)
    if log_x and len(centre):
        lower = lower.clip(centre / 3)
        x = (
            10 ** math.floor(math.log10(lower.min())),
            10 ** math.ceil(math.log10(upper.max() * 1.1)),
        )
    heights = 0.4 - len(entries), 0.6

    layers: dict[str, Layer] = {style: upright(mark, heights) for style, mark in marks.items()}
    layers["intervals"] = lower, y, upper, y, colours, np.where(trusted, 1.0, 0.35)
    layers["centres"] = centre, y, colours, [e.marker for e in drawn.values()], 1.0 * trusted
    blank = {-k: e.remark for k, e in enumerate(entries) if -k not in drawn and e.remark}
    if blank:
        left = x[0] if log_x else x[0] + 0.02 * (x[1] - x[0])
        layers["remarks"] = [left] * len(blank), [*blank], [*blank.values()], ["left"] * len(blank)
    rows = tuple(entry.label if named else "" for entry in entries)
    return View({"remarks": ()} | layers, x, heights, x_label, log_x=log_x, rows=rows)
