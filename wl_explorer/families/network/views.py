"""A graph, drawn on the layout of the observed one."""

from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.problem import Problem
from wl_explorer.core.view import Layer, View
from wl_explorer.families.network.layout import HEIGHT, LARGE, MOST_DOTS, WIDTH, Layout, lay_out

MOST_OBSERVED, MOST_SIMULATED, MOST_UNSEEN = 20_000, 2000, 1000  # pairs drawn; of more, a sample
_LONGEST_NAME, _LONGEST_HINT, _MOST_ATTRIBUTES = 14, 60, 12
_REACH = 12  # from a node, within which a click chooses it


class _Drawing(NamedTuple):
    """What stays the same from frame to frame."""

    layout: Layout
    names: list[str]
    hints: list[str]


_DRAWINGS: WeakKeyDictionary[Problem, _Drawing] = WeakKeyDictionary()
_OBSERVED: WeakKeyDictionary[Problem, View] = WeakKeyDictionary()


def graph_view(problem: Problem, ties: Array, in_full: bool) -> View:
    """The data are drawn ``in_full``: with any names that fit, and a heading over the isolates."""
    layout, names, hints = _drawing(problem)
    ties = _some(ties, MOST_OBSERVED if in_full else MOST_SIMULATED)
    (x, y), (i, j), layers = layout.places.T, ties.T, dict[str, Layer]()
    small, named = len(x) > MOST_DOTS, in_full and layout.named
    faint = len(x) > LARGE and len(problem.start) > (3000 if in_full else 500)
    layers["faint ties" if faint else "fine ties" if small else "ties"] = x[i], y[i], x[j], y[j]
    if problem.directed:
        halves = layout.halves if in_full else layout.halves.clip(max=4.5) * [1.8, 1]
        length = 2 if len(x) > LARGE else 3.5 if small else 5.5
        barbs = _barbs(layout.places[i], layout.places[j], halves[j], length)
        layers["fine arrows" if small else "arrows"] = barbs
    if named:
        layers["names"] = x, y, names, ["center"] * len(x), hints
    elif len(x) > LARGE:
        size = (24 if in_full else 16) / len(x) ** (1 / 3)
        layers["tiny nodes"] = x, y, np.full(len(x), size), hints
    else:
        layers["small nodes" if small else "nodes"] = x, y, hints
    if in_full and layout.border < WIDTH:
        apart = not (x[problem.start] > layout.border).any()  # until an edit ties an isolate
        layers["border"] = ([layout.border + 1] * 2, [0, HEIGHT]) if apart else ()
        heading = [(layout.border + WIDTH) / 2], [HEIGHT - 6], ["no tie"], ["center"]
        layers["words"] = heading if apart else ()
    margin = 0 if in_full else 8  # the walker's plot is narrower, and would cut its outer dots
    return View(layers, (-margin, WIDTH + margin), (0, HEIGHT))


def observed_view(problem: Problem, chances: Array | None = None) -> View:
    """The data. An unseen pair is a dashed line with a ring, which its chance of a tie fills."""
    if (view := _OBSERVED.get(problem)) is None:
        view = _OBSERVED[problem] = graph_view(problem, problem.start, True)
    if not len(problem.unseen):
        return view
    (layout, names, _), pairs = _drawing(problem), _some(problem.unseen, MOST_UNSEEN)
    start, end = layout.places[pairs.T]
    rings = start + (0.65 if problem.directed else 0.5) * (end - start)
    fills = np.zeros(len(pairs)) if chances is None else _some(chances, MOST_UNSEEN).round(2)
    hints = [
        f"{names[i]} {'→' if problem.directed else '–'} {names[j]}\nnot observed"
        + f"\nprobability of a tie: {fill:.2f}" * (chances is not None)
        for (i, j), fill in zip(pairs.tolist(), fills.tolist(), strict=True)
    ]
    unseen = {"unseen": (*start.T, *end.T), "chances": (*rings.T, fills, hints)}
    return replace(view, layers=unseen | view.layers)


def place_of(point: Array) -> tuple[float, float]:
    """Where a point of a stroke lies in the data's view."""
    return point[0] * WIDTH, (1 - point[1]) * HEIGHT


def node_at(problem: Problem, place: tuple[float, float]) -> int | None:
    """The node whose name or dot is nearest to a place, if it is within a finger's reach."""
    layout = _drawing(problem).layout
    offsets = abs(layout.places - place)
    gaps = np.hypot(*(offsets - layout.halves).clip(0).T) + 1e-3 * np.hypot(*offsets.T)
    return int(gaps.argmin()) if gaps.min() < _REACH else None


def node_place(problem: Problem, node: int) -> tuple[float, float]:
    """Where a node is drawn."""
    x, y = _drawing(problem).layout.places[node]
    return x, y


def cliff(problem: Problem, grid: Array, log_z: Array) -> Layer:
    """Where half of the pairs are tied. The slope of log Z along edges is the expected ties."""
    if "edges" not in problem.names or problem.independent:
        return ()
    k, nodes = problem.names.index("edges"), len(problem.data)
    if k:
        grid, log_z = grid.swapaxes(0, 1), log_z.T
    excess = np.gradient(log_z, grid[0, :, k], axis=1) - nodes * (nodes - 1) / 4
    line = [
        [np.interp(0, slopes, values) for values in points.T]
        for points, slopes in zip(grid, excess, strict=True)
        if slopes[1] < 0 < slopes[-2]
    ]
    return tuple(np.transpose(line)) if len(line) > 1 else ()


def _some(rows: Array, most: int) -> Array:
    return rows if len(rows) <= most else rows[np.arange(most) * len(rows) // most]


def _barbs(start: Array, end: Array, halves: Array, length: float) -> Layer:
    """Two strokes for each tie, which meet where it reaches its receiver's name or dot."""
    span = np.hypot(*(end - start).T)[:, None] + 1e-9
    way = (end - start) / span
    short = ((halves + 0.5) / (abs(way) + 1e-9)).min(axis=1, keepdims=True)
    tips = end - np.minimum(short, 0.6 * span) * way
    back, aside = tips - length * way, 0.4 * length * way[:, ::-1] * [1, -1]
    return *np.vstack([tips, tips]).T, *np.vstack([back + aside, back - aside]).T


def _drawing(problem: Problem) -> _Drawing:
    if (found := _DRAWINGS.get(problem)) is None:
        names = [_cut(label, _LONGEST_NAME) for label in problem.labels]
        reading = problem.origin and problem.origin.reading
        ties = reading.unedited[1] if reading and reading.unedited else problem.start
        layout = lay_out(ties, tuple(names))  # so that an edit moves no node
        found = _DRAWINGS[problem] = _Drawing(layout, names, _hints(problem))
    return found


def _hints(problem: Problem) -> list[str]:
    """For each node, its name and its attributes, a line each."""
    sent, received = (np.bincount(ends, minlength=len(problem.labels)) for ends in problem.start.T)
    counts = {"ties in the data": sent + received}
    if problem.directed:
        counts = {"ties sent": sent, "ties received": received}
    facts = {**{name: each.tolist() for name, each in counts.items()}, **problem.attributes}
    columns, hints = [*facts.items()][: _MOST_ATTRIBUTES + len(counts)], []
    for node, label in enumerate(problem.labels):
        lines = [label, *(f"{name}: {_plain(column[node])}" for name, column in columns)]
        hints.append("\n".join(_cut(line, _LONGEST_HINT) for line in lines))
    return hints


def _plain(value: object) -> str:
    return (
        "missing" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)
    )


def _cut(text: str, most: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= most else text[: most - 1] + "…"
