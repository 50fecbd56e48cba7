"""Views of a network's goodness of fit."""

import numpy as np
import pandas as pd

from wl_explorer.core.view import Layer, View
from wl_explorer.families.network.goodness import MEASURES


def views(table: pd.DataFrame | None, note: str = "") -> tuple[View, ...]:
    """One for each measure. Without a table they are empty, and show the note."""
    return tuple(_view(measure, table, note) for measure in MEASURES)


def misses(table: pd.DataFrame) -> str:
    """How often the data fall outside the simulations' range, in words."""
    outside = (table.observed < table.q025) | (table.observed > table.q975)
    return f"{outside.sum()} of {len(table)} counts lie outside their 95% range"


def _view(measure: str, table: pd.DataFrame | None, note: str) -> View:
    layers: dict[str, Layer] = dict.fromkeys(["draws", "observed", "counts", "words"], ())
    labels = {"x_label": measure, "y_label": MEASURES[measure]}
    if table is None:
        return View(layers, note=note, **labels)  # type: ignore[arg-type]
    rows = table.loc[measure]
    values, observed = rows.index.to_numpy(), rows["observed"].to_numpy()
    finite, top = np.isfinite(values), 1.12 * max(rows["q975"].max(), observed.max(), 1)
    last = values[finite].max()
    x = np.where(finite, values, 1.15 * last + 1.5)
    layers["draws"] = x - 0.4, rows["q025"].to_numpy(), x + 0.4, rows["q975"].to_numpy()
    layers["observed"], layers["counts"] = (x[finite], observed[finite]), (x, observed)
    if not finite.all():
        layers["words"] = [x[-1] + 0.5], [0.96 * top], ["no path"], ["right"]
    return View(layers, (x[0] - 0.7, x[-1] + 0.7), (-0.03 * top, top), **labels)  # type: ignore[arg-type]
