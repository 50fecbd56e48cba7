"""A number for each pair of a network's nodes, such as a distance: the covariate of edgecov."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.readers.graphs.beside import places_in, read_beside
from wl_explorer.readers.graphs.ties import ARC, EDGE, moved, without_unseen_half
from wl_explorer.readers.source import listed, quoted


def read_pair_values(source: Any, labels: Sequence[str], directed: bool) -> tuple[Array, list[str]]:
    """A matrix in the order of ``labels``, with a zero diagonal, and notices.

    ``source`` is anything that ``read_network`` takes. Its nodes are matched by name, or by
    position if it has no names. A pair that it does not list is 0, and one listed with no value
    is 1. The row is the sender, and the matrix is symmetric unless ``directed``.
    """
    beside = read_beside(source, labels, directed, valued=True)
    name, ties, notices = beside.name, beside.ties, list[str]()
    if not directed:
        ties, notices = without_unseen_half(ties, len(beside.labels))
    ties = moved(ties[ties["source"] != ties["target"]], places_in(labels, beside))
    if beside.mentions is not None and not len(ties):
        raise InputError(f"{name} lists no pair of nodes. Give two nodes and a value in each row.")
    mirrored = ties["kind"] == EDGE if directed else ties["kind"] != ARC
    i = np.concatenate([ties["source"], ties["target"][mirrored]])
    j = np.concatenate([ties["target"], ties["source"][mirrored]])
    values = np.concatenate([ties["weight"], ties["weight"][mirrored]])

    def pair(k: Any) -> str:
        return f"{quoted(labels[i[k]])} {'to' if directed else 'and'} {quoted(labels[j[k]])}"

    for k in np.flatnonzero(np.isnan(values))[:1]:
        raise InputError(f"{name}: the value for {pair(k)} is missing. Put a number in its place.")
    matrix = np.zeros((len(labels), len(labels)))
    matrix[i, j] = values
    for k in _differences(values, matrix[i, j])[:1]:
        raise InputError(
            f"{name} gives {pair(k)} two values, {values[k]:.12g} and {matrix[i[k], j[k]]:.12g}. "
            "Keep one."
        )
    if not directed:
        for k in _differences(values, matrix[j, i])[:1]:
            raise InputError(
                f"{name} is not symmetric: {pair(k)} have {values[k]:.12g} one way and "
                f"{matrix[j[k], i[k]]:.12g} the other. An undirected network needs one value for "
                "each pair, so make them equal, or read the network as directed."
            )
        matrix[i, j] = matrix[j, i] = np.maximum(matrix[i, j], matrix[j, i])  # if rounding differs
    elif mirrored.any():
        notices.append("Values with no direction apply both ways.")
    if len(values) and (values == 1).all():
        notices.append(f"Every pair in {name} has the value 1, and all others have 0.")
    named = {*beside.labels}
    if beside.mentions is None and (absent := [label for label in labels if label not in named]):
        notices.append(f"Not in {name}, so their pairs have the value 0: {listed(absent)}.")
    return matrix, [*beside.notices, *notices]


def _differences(values: Array, others: Array) -> Array:
    """The places where they differ by more than rounding."""
    unequal = np.flatnonzero(values != others)
    return unequal[~np.isclose(values[unequal], others[unequal], rtol=1e-9, atol=0)]
