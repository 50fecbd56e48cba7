"""Views that set the methods' answers side by side."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.exact.curve import spline
from wl_explorer.core.exact.posterior import Marginal
from wl_explorer.core.memo import Memo
from wl_explorer.core.problem import Problem
from wl_explorer.core.view import Layer, View, axis_label, limits, upright
from wl_explorer.families.registry import family_of
from wl_explorer.methods.common.answer import Answer
from wl_explorer.methods.race import SINGLE_SHOT, RaceSnapshot, Standing
from wl_explorer.plots.forest import Entry, forest
from wl_explorer.plots.styles import LOOKS

_SMALLEST_ERROR = 0.01  # a smaller one is luck, and would only stretch the axis
_SLOW = Memo(32)  # exact posteriors of built-in data, so that a change of view costs none


class Known(NamedTuple):
    """The exact answers, as far as they are in hand."""

    posterior: Answer | None = None
    maximum: Answer | None = None
    log_z: Callable[[Array], Array] | None = None  # quick enough to call for each frame


def exact_posterior(problem: Problem) -> dict[str, Marginal] | None:
    """A slow one avoids the problem's cache: in Python 3.11, one lock guards every problem's."""
    if not (problem.slow_log_z and problem.integrable):
        return problem.exact_posterior
    found = _SLOW.get(problem.key) or dict(zip(problem.names, problem.integrate(), strict=True))
    if problem.z_key is not None:
        _SLOW.put(problem.key, found)
    return found


def exact_answers(problem: Problem) -> Known:
    """Work them out, which may take seconds."""
    marginals, log_z = exact_posterior(problem), problem.exact_log_z
    if marginals is None or log_z is None:
        return Known()
    posterior, found = Answer.of_marginals([*marginals.values()]), problem.exact_maximum
    maximum = Answer.of_maximum(*found) if found else None
    if problem.slow_log_z:  # frame after frame asks for the same points
        size = len(problem.names)
        at = lru_cache(8)(lambda points: log_z(np.frombuffer(points).reshape(-1, size)))
        return Known(posterior, maximum, lambda points: at(points.tobytes()))
    if not family_of(problem).log_z_is_slow or len(problem.names) > 1:
        return Known(posterior, maximum, log_z)
    where = problem.lower[0], problem.upper[0], posterior.centre[0], posterior.spread[0]
    curve = spline(log_z, *where)
    return Known(posterior, maximum, lambda points: curve(points[:, 0]))


def intervals(snapshot: RaceSnapshot, known: Known, component: int, named: bool) -> View:
    """One parameter's 95% intervals: circles for posteriors and diamonds for point estimates."""

    def entry(label: str, look: str, answer: Answer, trusted: bool = True) -> Entry:
        centre, low, high = (
            values[component] for values in (answer.centre, answer.lower, answer.upper)
        )
        return Entry(
            label, look, centre, low, high, "circle" if answer.bayesian else "diamond", trusted
        )

    entries, problem = [], snapshot.problem
    for key, standing in snapshot.standings.items():
        if standing.objection or (key == "exact" and problem.integrable):
            continue
        if standing.answer:
            entries.append(entry(LOOKS[key].label, key, standing.answer, not standing.trouble))
        else:
            failed = "no maximum" if key == SINGLE_SHOT else "no answer"
            entries.append(Entry(LOOKS[key].label, key, remark=failed if standing.trouble else ""))
    if problem.integrable:
        for label, answer in zip(("Exact posterior", "Exact MLE"), known[:2], strict=True):
            missing = Entry(label, "exact", remark="no maximum" if known.posterior else "to come…")
            entries.append(entry(label, "exact", answer) if answer else missing)
    name = problem.all_names[component]
    return forest(entries, axis_label(name), {"truth": problem.truth.get(name)}, named)


def error(snapshot: RaceSnapshot, known: Known, standing: Standing, centre: Array) -> float:
    """The worst component's distance, in sds, from the exact answer or else from the others'."""
    target = _target(snapshot, known, standing)
    return float((abs(centre - target[0]) / target[1]).max()) if target else math.nan


def _target(snapshot: RaceSnapshot, known: Known, standing: Standing) -> tuple[Array, Array] | None:
    problem = snapshot.problem
    if problem.integrable:
        exact = known.posterior if standing.bayesian else known.maximum
        return (exact.centre, exact.spread) if exact else None
    others = [
        other.answer
        for other in snapshot.standings.values()
        if other is not standing
        and other.answer
        and not other.trouble
        and other.answer.spread.all()
    ]
    others = [answer for answer in others if answer.bayesian == standing.bayesian] or others
    if not others:
        return None
    centre, spread = np.median([(answer.centre, answer.spread) for answer in others], axis=0)
    return centre, spread


def errors_in_time(snapshot: RaceSnapshot, known: Known, label: str) -> View:
    """Each method's error against the CPU time that it had used."""
    layers: dict[str, Layer] = {}
    ends = []
    for key, standing in snapshot.standings.items():
        layers[f"{key} line"] = ()
        if standing.history and (target := _target(snapshot, known, standing)):
            seconds, centres = map(np.array, zip(*standing.history, strict=True))
            errors = (abs(centres - target[0]) / target[1]).max(axis=1).clip(_SMALLEST_ERROR)
            layers[f"{key} line"] = seconds.clip(1e-4), errors
            if standing.answer:
                marker = "circle" if standing.bayesian else "diamond"
                filled = float(not standing.trouble)
                ends.append((max(seconds[-1], 1e-4), errors[-1], LOOKS[key].colour, marker, filled))
    paths = [layer for layer in layers.values() if layer]
    x = _decades([path[0] for path in paths], 0.01, 1)
    y = _decades([path[1] for path in paths], 0.01, 1)
    layers["centres"] = tuple(map(list, zip(*ends, strict=True)))
    note = "" if paths else "Appears once there are\nanswers to compare"
    return View(layers, x, y, "CPU seconds", label, log_y=True, note=note, log_x=True)


def _decades(values: list[Array], low: float, high: float) -> tuple[float, float]:
    """A range of whole powers of ten, so that the axis rests."""
    logs = np.log10(np.concatenate([[low, high], *values]))
    return 0.8 * 10.0 ** math.floor(logs.min()), 1.25 * 10.0 ** math.ceil(logs.max())


def posteriors(snapshot: RaceSnapshot, known: Known, component: int) -> View:
    """One parameter's posterior density, by each Bayesian method."""
    answers = {f"{key} line": s.answer for key, s in snapshot.standings.items() if s.bayesian}
    answers["exact"] = known.posterior
    columns = {
        style: answer.draws[:, component]
        for style, answer in answers.items()
        if answer and answer.draws is not None
    }
    name = snapshot.problem.all_names[component]
    x = limits(*(np.quantile(draws, [0.001, 0.999]) for draws in columns.values()))
    layers: dict[str, Layer] = dict.fromkeys(answers, ())
    for style, draws in columns.items():
        density, edges = np.histogram(draws, 28, x, density=True)
        layers[style] = (edges[1:] + edges[:-1]) / 2, density
    y = 0.0, 1.08 * max((layer[1].max() for layer in layers.values() if layer), default=1.0)
    layers["truth"] = upright(snapshot.problem.truth.get(name) if columns else None, y)
    return View(layers, x, y, axis_label(name), "density", note="" if columns else "No draws yet")
