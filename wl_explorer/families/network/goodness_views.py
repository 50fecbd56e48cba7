"""Views of a network's goodness of fit."""

from dataclasses import replace

import numpy as np
import pandas as pd

from wl_explorer.core.problem import Problem
from wl_explorer.core.view import Layer, View
from wl_explorer.families.network.goodness import measures


def views(problem: Problem, table: pd.DataFrame | None, note: str = "") -> tuple[View, ...]:
    """One for each measure. Without a table they are empty, and show the note."""
    layers: dict[str, Layer] = dict.fromkeys(["draws", "observed", "counts", "words"], ())
    empty = [View(layers, x_label=x, y_label=y) for x, y in measures(problem.directed).items()]
    return tuple(
        replace(view, note=note) if table is None else _filled(view, table.loc[view.x_label])
        for view in empty
    )


def misses(table: pd.DataFrame) -> str:
    """How often the data fall outside the simulations' range, in words."""
    observed = table.observed.round()  # with unseen pairs it is a mean
    outside = (observed < table.q025) | (observed > table.q975)
    return f"{outside.sum()} of {len(table)} counts lie outside their 95% range"


def _filled(view: View, rows: pd.DataFrame | pd.Series) -> View:
    values, layers = rows.index.to_numpy(), dict(view.layers)
    observed, low, high = (rows[name].to_numpy() for name in ("observed", "q025", "q975"))
    finite, heights, words = np.isfinite(values), np.maximum(high, observed).clip(1), "no path"
    top = 1.12 * heights.max()
    if heights.max() > max(5 * heights[finite].max(), 2000):  # it would flatten the rest
        top = 1.3 * heights[finite].max()
        words += f": {observed[-1]:,.0f}\nsimulated: {low[-1]:,.0f} to {high[-1]:,.0f}"
        values, observed, low, high = (each[finite] for each in (values, observed, low, high))
    drawn = np.isfinite(values)
    x = np.where(drawn, values, 1.15 * values[drawn].max() + 1.5)
    layers["draws"] = x - 0.4, low, x + 0.4, high
    layers["observed"], layers["counts"] = (x[drawn], observed[drawn]), (x, observed)
    if not finite.all():
        layers["words"] = [x[-1] + 0.5], [(0.92 if drawn.all() else 0.96) * top], [words], ["right"]
    return replace(view, layers=layers, x=(x[0] - 0.7, x[-1] + 0.7), y=(-0.03 * top, top))
