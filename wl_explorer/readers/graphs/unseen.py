"""A list or a matrix of the pairs whose tie was not observed."""

from typing import Any

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.readers.graphs.beside import places_in, read_beside
from wl_explorer.readers.graphs.edge_list import natural
from wl_explorer.readers.graphs.ties import Ties, moved
from wl_explorer.readers.source import listed


def read_unseen(source: Any, network: Ties, directed: bool, growing: bool) -> tuple[Ties, Array]:
    """The network, with any nodes that it gains if it is ``growing``, and its unseen ties."""
    beside = read_beside(source, network.labels, directed, valued=False)
    network = network.noting(*(f"In the unseen pairs: {notice}" for notice in beside.notices))
    if growing and (new := sorted({*beside.labels} - {*network.labels}, key=natural)):
        network = network.on_nodes(sorted([*network.labels, *new], key=natural))
        network = network.noting(f"Named only in the unseen pairs, and added: {listed(new)}.")
    marked = beside.ties[~(beside.ties["weight"] <= 0)]
    return network, moved(marked, places_in(network.labels, beside))
