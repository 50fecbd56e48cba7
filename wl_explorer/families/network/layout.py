"""Where a graph's nodes go, so that its structure shows and no tie crosses a node or a name.

Places are in pixels of the smallest plot that the page gives a graph. A larger plot spreads the
nodes and keeps the size of their names, so whatever is clear here is clear there too.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components, shortest_path

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.families.network.large_layout import packed
from wl_explorer.families.network.statistics import adjacency_of

WIDTH, HEIGHT = 360.0, 200.0
_NAME_HEIGHT, _DOT, _SMALL_DOT = 15.0, 9.0, 6.0
_MOST_NAMES, MOST_DOTS = 26, 40
LARGE = 200  # nodes; more are laid out a component at a time
_MOST_TIDIED = 250  # ties; more cannot be kept clear of the nodes
_CLEARANCE = 2.0
_HEADING = 14.0  # above the isolates
_TRIES = 48


class Layout(NamedTuple):
    """Nodes with no tie stand to the right of ``border``."""

    places: Array  # a row of (x, y) for each node
    halves: Array  # half the width and the height of each node's name, or of its dot
    named: bool
    border: float


def lay_out(ties: Array, names: tuple[str, ...]) -> Layout:
    """For a list of ties: with names if they can all be kept clear, and otherwise with dots."""
    return _lay_out(ties.astype(np.int32).tobytes(), names)


def clashes(layout: Layout, ties: Array) -> int:
    """How many times a tie passes through another node, or two nodes overlap."""
    places, halves, count = layout.places, layout.halves, 0
    first, second = np.nonzero(np.triu(ties))
    for node, (place, half) in enumerate(zip(places, halves, strict=True)):
        others = (first != node) & (second != node)
        count += (_gaps(places[first[others]], places[second[others]], place, half) < 0).sum()
        count += ((abs(places[:node] - place) - halves[:node] - half).max(axis=1) < 0).sum()
    return int(count)


@lru_cache(maxsize=32)
def _lay_out(listed: bytes, names: tuple[str, ...]) -> Layout:
    nodes, pairs = len(names), np.frombuffer(listed, np.int32).reshape(-1, 2)
    if nodes > LARGE:
        return _large(pairs, nodes)
    ties = adjacency_of(pairs, nodes, False)
    if nodes <= _MOST_NAMES and ties.sum() <= 5 * nodes:
        halves = np.array([(_text_width(name) / 2, _NAME_HEIGHT / 2) for name in names])
        for seed in range(3):
            layout = _arranged(ties, halves, True, seed)
            if layout.border > 0 and not clashes(layout, ties):
                return layout
    dot = _DOT if nodes <= MOST_DOTS else _SMALL_DOT
    return _arranged(ties, np.full((nodes, 2), dot / 2), False, 0)


def _large(pairs: Array, nodes: int) -> Layout:
    """The isolates fill a grid at the right, with a quarter of the width at most."""
    tied, ends = np.unique(pairs, return_inverse=True)
    alone, places, border = np.setdiff1d(np.arange(nodes), tied), np.zeros((nodes, 2)), WIDTH
    if len(alone):
        width = np.clip(0.5 * WIDTH * len(alone) / nodes, 44, WIDTH / 4)
        room, border = np.array([width - 6, HEIGHT - _HEADING - 2]), WIDTH - width
        columns = math.ceil(math.sqrt(len(alone) * room[0] / room[1]))
        row, column = np.divmod(np.arange(len(alone)), columns)
        shares = np.column_stack([(column + 0.5) / columns, 1 - (row + 0.5) / (row[-1] + 1)])
        places[alone] = [border + 4, 2] + shares * room
    if len(tied):
        spread = packed(ends.reshape(-1, 2), len(tied), border / HEIGHT)
        places[tied] = 3 + spread * [border - 6, HEIGHT - 6]
    return Layout(places, np.full((nodes, 2), 1.0), False, border)


def _text_width(name: str) -> float:
    """At least that of the name in its box, in 11 px Helvetica."""
    wide = {**dict.fromkeys("fijlrtI.,:;'! ", 3.7), **dict.fromkeys("mwMW@%…", 11.2)}
    return 7 + sum(
        wide.get(c, 11.2 if ord(c) > 0x24F else 8.6 if c.isupper() else 6.2) for c in name
    )


def _arranged(ties: Array, halves: Array, named: bool, seed: int) -> Layout:
    tied, places = ties.any(axis=1), np.zeros((len(ties), 2))
    places[~tied], border = _apart(halves[~tied])
    if tied.any():
        corner = np.array([max(border, WIDTH / 3), HEIGHT])
        inner, halves_of_tied = ties[np.ix_(tied, tied)], halves[tied]
        spread = _spread(inner)
        ends = halves_of_tied.max(axis=0) + 1
        places[tied] = ends + spread * (corner - 2 * ends)
        if inner.sum() / 2 <= _MOST_TIDIED:
            rng = np.random.default_rng(seed)
            places[tied] = _tidied(inner, places[tied], halves_of_tied, corner, rng)
    return Layout(places, halves, named, border)


def _apart(halves: Array) -> tuple[Array, float]:
    """Columns at the right. Each is bowed, so that a tie between two nodes misses the others."""
    if not len(halves):
        return halves, WIDTH
    width, height = 2 * halves.max(axis=0) + 2
    columns = math.ceil(len(halves) / ((HEIGHT - _HEADING) // height))
    rows, bow = math.ceil(len(halves) / columns), 18
    column, row = np.divmod(np.arange(len(halves)), rows)
    down = (row + 0.5) / rows
    border = WIDTH - max(columns * width + bow, 44) - 4
    x = border + 4 + (column + 0.5) * width + bow * 4 * down * (1 - down)
    return np.column_stack([x, (HEIGHT - _HEADING) * (1 - down)]), border


def _spread(ties: Array) -> Array:
    """Kamada and Kawai's layout in the unit square, with its longest way across."""
    import networkx as nx  # slow to import, and only a network needs it

    steps = shortest_path(ties, directed=False, unweighted=True)
    if connected_components(ties)[0] > 1:
        steps[np.isinf(steps)] = 0.7 * steps[np.isfinite(steps)].max() + 1.5
    far = {i: dict(enumerate(row)) for i, row in enumerate(steps)}
    points = np.array([*nx.kamada_kawai_layout(nx.empty_graph(len(ties)), dist=far).values()])
    points = points @ np.linalg.svd(points - points.mean(axis=0))[2].T
    points -= (points.max(axis=0) + points.min(axis=0)) / 2
    return 0.5 + points / np.maximum(np.ptp(points, axis=0), 0.2)


def _tidied(
    ties: Array, homes: Array, halves: Array, corner: Array, rng: np.random.Generator
) -> Array:
    """Move one node at a time to the best of some nearby places: clear, and close to its home."""
    places, pairs = homes.copy(), np.argwhere(np.triu(ties))
    rounds = (40, 40, 25, 25, 15, 15, 8, 8) if len(ties) <= MOST_DOTS else (12, 6)
    for reach in rounds:
        moved = False
        for node in rng.permutation(len(places)):
            around = places, halves, node, pairs[(pairs != node).all(axis=1)], ties[node]
            if not _crowding(places[[node]], *around)[0]:
                continue
            tries = places[node] + reach * rng.normal(size=(_TRIES, 2))
            tries = np.vstack(
                [places[node], tries.clip(halves[node] + 1, corner - halves[node] - 1)]
            )
            costs = _crowding(tries, *around) + ((tries - homes[node]) ** 2).sum(axis=1) / 2000
            places[node], moved = tries[costs.argmin()], True
        if not moved:
            break
    return places


def _crowding(
    tries: Array, places: Array, halves: Array, node: int, ties: Array, partners: Array
) -> Array:
    """For each place that a node might take, how far it and its ties run into other things."""
    others, spots = np.arange(len(places)) != node, tries[:, None]
    beside = (abs(spots - places[others]) - halves[others] - halves[node]).max(axis=2)
    under = _gaps(places[ties[:, 0]], places[ties[:, 1]], spots, halves[node])
    over = _gaps(spots[:, None], places[partners][:, None], places[others], halves[others])
    over[:, np.flatnonzero(partners)[:, None] == np.flatnonzero(others)] = np.inf
    room = beside - 9 * partners[others], under, over.reshape(len(tries), -1)  # to see each tie
    depths = np.maximum(_CLEARANCE - np.hstack(room), 0)
    return (depths + 3 * (depths > 0)).sum(axis=1)


def _gaps(start: Array, end: Array, centre: Array, half: Array) -> Array:
    """The room between line segments and boxes, which is negative where they cross."""
    way, offset = end - start, centre - (start + end) / 2
    normal = way[..., ::-1] * [1, -1] / (np.hypot(way[..., :1], way[..., 1:]) + 1e-9)
    across = abs((normal * offset).sum(axis=-1)) - (abs(normal) * half).sum(axis=-1)
    return np.maximum(across, (abs(offset) - half - abs(way) / 2).max(axis=-1))
