"""Views of a study: each figure of its summary, with a bar of two standard errors each way."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from wl_explorer.core.view import Layer, View, axis_label, symbol
from wl_explorer.plots.forest import Entry, forest
from wl_explorer.studies.study import Study

_RANK_BINS = 10


class Panel(NamedTuple):
    """One measure, with a view for each parameter that has it."""

    title: str
    caption: str
    views: tuple[View, ...]


class _Measure(NamedTuple):
    title: str
    caption: str
    axis: str
    ideal: float | None = None


_MEASURES = {
    "bias": _Measure("Bias", "Mean of the estimate less the {}.", "bias in {}", 0),
    "rmse": _Measure("RMSE", "Typical distance from the {}.", "RMSE of {}"),
    "coverage": _Measure(
        "Coverage",
        "How often the 95% interval holds the {}. A failed run is a miss.",
        "share covering {}",
        0.95,
    ),
    "mcse_ratio": _Measure(
        "Monte Carlo error",
        "The real error over the reported one. It should be 1.",
        "real ÷ reported, {}",
        1,
    ),
    "seconds": _Measure("Cost", "Mean CPU time of a run, failed ones included.", "CPU seconds"),
}


def placeholders() -> list[Panel]:
    """The usual measures, with nothing in them yet."""
    empty = View({}, x_label=" ", y_label=" ", note="Fills in as\nthe runs finish")
    usual = (_MEASURES[name] for name in ("bias", "rmse", "coverage", "seconds"))
    return [Panel(each.title, each.caption.format("true value"), (empty,)) for each in usual]


def panels(study: Study, parameter: str | None = None) -> list[Panel]:
    """The measures that this kind of study has, for one parameter or for all."""
    summary = study.summary()
    if summary.empty:
        return []
    names = [parameter] if parameter else list(summary.parameter.unique())
    measures = ["bias", "rmse"] if study.runs.truth.notna().any() else []
    measures += ["mcse_ratio" if study.vary == "seed" else "coverage", "seconds"]
    target = "exact answer" if study.vary == "seed" else "true value"
    found = [
        Panel(
            _MEASURES[measure].title,
            _MEASURES[measure].caption.format(target),
            tuple(
                _forest(study, summary, measure, name)
                for name in (names[:1] if measure == "seconds" else names)
            ),
        )
        for measure in measures
    ]
    if study.vary == "prior":
        caption = "Where the true θ falls in each posterior. Right ones stay near the grey band."
        found.append(Panel("Ranks", caption, (_ranks(study),)))
    return found


def _forest(study: Study, summary: pd.DataFrame, measure: str, name: str) -> View:
    rows = summary[summary.parameter == name].set_index("method").reindex(list(study.looks))
    axis, ideal, entries = (
        _MEASURES[measure].axis.format(symbol(name)),
        _MEASURES[measure].ideal,
        [],
    )
    for label, look in study.looks.items():
        value, reach = rows[measure][label], 2 * rows[f"{measure}_se"][label]
        upper = min(value + reach, 1.0) if measure == "coverage" else value + reach
        lower = value - reach if measure == "bias" else max(value - reach, 0.0)
        remark = "every run failed" if rows.failed[label] == rows.runs[label] else ""
        entries.append(Entry(label, look, value, lower, upper, remark=remark))
    timed = measure == "seconds" and bool((rows.seconds > 0).any())
    return forest(entries, axis, {"exact": ideal}, log_x=timed)


def _ranks(study: Study) -> View:
    runs = study.runs
    runs = runs[runs.converged & (runs.parameter == "theta") & runs["rank"].notna()]
    layers: dict[str, Layer] = {"band": ()}
    top = 2.0
    for label, ranks in runs.groupby("method")["rank"]:
        density, edges = np.histogram(ranks, _RANK_BINS, (0, 1), density=True)
        layers[f"{study.looks[str(label)]} line"] = (
            np.repeat(edges, 2)[1:-1],
            np.repeat(density, 2),
        )
        reach = 2 * np.sqrt((_RANK_BINS - 1) / len(ranks))
        layers["band"] = [0], [1 - reach], [1], [1 + reach]
        top = max(top, 1.05 * density.max())
    note = "" if len(runs) else "Only posteriors have ranks"
    return View(
        layers, (0, 1), (0, top), f"rank of the true {axis_label('theta')}", "density", note=note
    )
