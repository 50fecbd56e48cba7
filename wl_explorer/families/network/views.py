"""A graph, drawn on the layout of the observed one."""

from functools import lru_cache

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.problem import Problem
from wl_explorer.core.view import Layer, View
from wl_explorer.families.network.layout import HEIGHT, MOST_DOTS, WIDTH, lay_out

_LONGEST_NAME, _LONGEST_HINT, _MOST_ATTRIBUTES = 14, 60, 12


def graph_view(problem: Problem, ties: Array, in_full: bool) -> View:
    """The data are drawn ``in_full``: with any names that fit, and a heading over the isolates."""
    short = tuple(_cut(label, _LONGEST_NAME) for label in problem.labels)
    layout = lay_out(problem.data | problem.data.T, short)
    (x, y), (i, j), hints = layout.places.T, ties.T, _hints(problem)
    small, layers = len(x) > MOST_DOTS, dict[str, Layer]()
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
