"""A simple graph, and the reduction of a file's ties to one.

Here an ordered pair of nodes is one number, source × nodes + target, and a set of pairs is a sorted
array of those. So the work follows the number of ties.
"""

from typing import NamedTuple

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.readers.graphs.ties import (
    ARC,
    EDGE,
    ROW,
    Column,
    Ties,
    matrix_ties,
    without_unseen_half,
)

_OPTION = "--directed, directed=True in Python, or Directed on the page"


class Graph(NamedTuple):
    """A simple graph, and what had to be done to make it one."""

    adjacency: Array  # the row is the sender; False where a pair is unseen
    labels: tuple[str, ...]
    attributes: dict[str, Column]
    notices: tuple[str, ...] = ()
    relations: tuple[str, ...] = ()  # all that could have been chosen
    unseen: Array = np.empty((0, 2), np.int32)  # sorted pairs; source < target unless directed


def as_ties(graph: Graph) -> Ties:
    """A graph that has been read already, as a reader would give it."""
    matrix = graph.adjacency.astype(np.float32)
    matrix[tuple(graph.unseen.T)] = np.nan
    return Ties(
        "The graph", graph.labels, matrix_ties(matrix), graph.notices, attributes=graph.attributes
    )


def simplify(network: Ties, missing: Array, directed: bool) -> tuple[Array, Array, list[str]]:
    """The adjacency matrix, the unseen pairs, and notices of all that a simple graph cannot hold.

    ``missing`` are more ties, all of them unseen.
    """
    nodes, ties, notices = len(network.labels), network.ties, list[str]()
    if not directed:
        ties, notices = without_unseen_half(ties, nodes)
    gaps = np.concatenate([ties[ties["unseen"]], missing])
    hidden = _arcs(gaps[gaps["source"] != gaps["target"]], nodes)
    seen, rows = ties[~ties["unseen"]], ties[ties["kind"] == ROW]
    present = seen[~(seen["weight"] <= 0)]
    kept = present[present["source"] != present["target"]]
    named = _arcs(kept, nodes)
    if directed:
        tied, unseen = named[~np.isin(named, hidden)], hidden
        overruled = len(named) - len(tied)
        if edges := len(_arcs(kept[kept["kind"] == EDGE], nodes)) // 2:
            notices.append(f"Ties with no direction were read as an arc each way: {edges}.")
    else:
        named = _both_ways(named, nodes)
        tied, said = _merged(kept, rows, hidden, nodes)
        unseen = np.setdiff1d(_both_ways(hidden, nodes), tied, assume_unique=True)
        overruled, notices = (len(named) - len(tied)) // 2, notices + said
    if len(unseen) == nodes * (nodes - 1):
        raise InputError(
            f"{network.name}: every pair is unseen, so there is nothing to fit. Mark only the "
            "pairs that were not observed."
        )
    adjacency = np.zeros((nodes, nodes), np.bool_)
    adjacency.put(tied, True)
    pairs = np.column_stack(np.divmod(unseen, nodes)).astype(np.int32)
    pairs = pairs if directed else pairs[pairs[:, 0] < pairs[:, 1]]
    adjacency.flags.writeable = pairs.flags.writeable = False
    if ((kept["weight"] != 1) & (kept["weight"] > 0)).any():
        notices.append("Weights were dropped: every positive weight counts as one tie.")
    ordered = (kept["kind"] == ARC) | ((kept["kind"] == ROW) & directed)
    edges = len(_both_ways(_arcs(kept[~ordered], nodes), nodes)) // 2
    repeats = len(kept) - len(_arcs(kept[ordered], nodes)) - edges
    counts = {
        "Ties of weight zero were read as no tie": (seen["weight"] == 0).sum(),
        "Ties of negative weight were read as no tie": (seen["weight"] < 0).sum(),
        "Ties with a missing weight were kept": np.isnan(kept["weight"]).sum(),
        "Ties from a node to itself were dropped": len(present) - len(kept),
        f"Repeated {'' if directed else 'or reversed '}ties were counted once": repeats,
        "Pairs that are given both as a tie and as unseen count as unseen": overruled,
        "Unseen pairs, whose tie was not observed": len(pairs),
    }
    return adjacency, pairs, notices + [f"{what}: {n}." for what, n in counts.items() if n]


def _merged(ties: Array, rows: Array, hidden: Array, nodes: int) -> tuple[Array, list[str]]:
    """Both arcs of each pair that has an arc which is seen to be present."""
    named, notices = _arcs(ties, nodes), []
    arcs = _arcs(ties[ties["kind"] == ARC], nodes)
    if len(arcs):
        notices.append(
            "Directions were dropped: two nodes are tied if either names the other. "
            f"One-way ties: {_one_way(arcs, nodes)} of {len(_both_ways(named, nodes)) // 2}. "
            f"Keep them with {_OPTION}."
        )
    listed = _arcs(rows[rows["source"] != rows["target"]], nodes)
    if twice := (len(listed) - _one_way(listed, nodes)) // 2:
        notices.append(
            f"Pairs listed in both orders: {twice}. If the rows have a direction, keep it with "
            f"{_OPTION}."
        )
        if _one_way(named, nodes):  # then the order within a row means something
            arcs = named
    # A tie with no direction is unseen whichever way round it was marked.
    shown = np.where(
        np.isin(named, arcs), ~np.isin(named, hidden), ~np.isin(named, _both_ways(hidden, nodes))
    )
    return _both_ways(named[shown], nodes), notices


def _arcs(ties: Array, nodes: int) -> Array:
    """The distinct ordered pairs. A tie with no direction gives two."""
    arcs = ties["source"] * nodes + ties["target"]
    return _union(arcs, _reversed(arcs[ties["kind"] == EDGE], nodes))


def _reversed(arcs: Array, nodes: int) -> Array:
    return arcs % nodes * nodes + arcs // nodes


def _both_ways(arcs: Array, nodes: int) -> Array:
    return _union(arcs, _reversed(arcs, nodes))


def _one_way(arcs: Array, nodes: int) -> int:
    return len(_both_ways(arcs, nodes)) - len(arcs)


def _union(*sets: Array) -> Array:
    """As ``np.union1d``, whose hashing is many times slower than a sort."""
    arcs = np.sort(np.concatenate(sets))
    return arcs[np.diff(arcs, prepend=-1) > 0]
