"""Views of lattices, images and graphs."""

from functools import lru_cache

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.problem import Problem
from wl_explorer.core.view import Layer, View
from wl_explorer.families.network.layout import HEIGHT, MOST_DOTS, WIDTH, lay_out

_LONGEST_NAME, _LONGEST_HINT, _MOST_ATTRIBUTES = 14, 60, 12


def no_picture(shape: tuple[int, ...], note: str) -> View:
    """The place of a picture that is still to come."""
    return View({"picture": ()}, (0, shape[1]), (0, shape[0]), note=note)


def picture(values: Array, reach: float = 1.0) -> View:
    """A matrix, shaded from −reach to +reach, with its first row at the top. NaN is shade 0."""
    rows, cols = values.shape
    shades = np.nan_to_num(np.clip((values[::-1] / reach + 1) * 127.5, 1, 255)).astype(np.uint8)
    return View({"picture": ([shades], [cols], [rows])}, (0, cols), (0, rows))


@lru_cache(maxsize=64)
def observed(problem: Problem) -> View:
    """The data."""
    if problem.kind == "image":
        return picture(problem.data, reach=float(np.nanquantile(abs(problem.data), 0.95)) or 1.0)
    return (
        _graph(problem, problem.data, True)
        if problem.kind == "network"
        else state(problem, problem.data)
    )


def state(problem: Problem, configuration: Array) -> View:
    """A lattice, or a graph on the observed graph's layout."""
    if problem.kind == "custom":
        return _any_array(configuration, problem.data)
    return (
        _graph(problem, configuration, False)
        if problem.kind == "network"
        else picture(configuration)
    )


def _graph(problem: Problem, ties: Array, in_full: bool) -> View:
    """The data are drawn ``in_full``: with any names that fit, and a heading over the isolates."""
    short = tuple(_cut(label, _LONGEST_NAME) for label in problem.labels)
    layout = lay_out(problem.data, short)
    (x, y), (i, j), hints = layout.places.T, np.nonzero(np.triu(ties)), _hints(problem)
    small, layers = len(ties) > MOST_DOTS, dict[str, Layer]()
    layers["fine ties" if small else "ties"] = x[i], y[i], x[j], y[j]
    if in_full and layout.named:
        layers["names"] = x, y, list(short), ["center"] * len(x), hints
    else:
        layers["small nodes" if small else "nodes"] = x, y, hints
    if in_full and layout.border < WIDTH:
        layers["border"] = [layout.border + 1] * 2, [0, HEIGHT]
        layers["words"] = [(layout.border + WIDTH) / 2], [HEIGHT - 6], ["no tie"], ["center"]
    margin = 0 if in_full else 8  # the walker's plot is narrower, and would cut its outer dots
    return View(layers, (-margin, WIDTH + margin), (0, HEIGHT))


@lru_cache(maxsize=32)
def _hints(problem: Problem) -> list[str]:
    """For each node, its name and its attributes, a line each."""
    facts = {"ties in the data": problem.data.sum(axis=1).tolist(), **problem.attributes}
    hints = []
    for node, label in enumerate(problem.labels):
        values = [(name, column[node]) for name, column in facts.items()][: _MOST_ATTRIBUTES + 1]
        lines = [label, *(f"{name}: {_plain(value)}" for name, value in values)]
        hints.append("\n".join(_cut(line, _LONGEST_HINT) for line in lines))
    return hints


def _plain(value: object) -> str:
    return (
        "missing" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)
    )


def _cut(text: str, most: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= most else text[: most - 1] + "…"


def _any_array(values: Array, data: Array) -> View:
    """A user's configuration, shaded over the data's range. A long row is folded like text."""
    low, high = float(data.min()), float(data.max())
    shades = (values.astype(float) - (low + high) / 2) / ((high - low) / 2 or 1.0)
    if shades.ndim == 1:
        widths = [w for w in range(1, len(shades) + 1) if len(shades) % w == 0]
        shades = shades.reshape(-1, next(w for w in widths if w * w >= len(shades)))
    return picture(shades.reshape(-1, shades.shape[-1]))
