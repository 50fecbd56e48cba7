"""Networks whose nodes have ids and attributes: GML, GraphML, GEXF, JSON and networkx graphs."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.readers.graphs.attributes import read_records
from wl_explorer.readers.graphs.ties import ARC, EDGE, Tie, Ties, check_size, read_weight, tie_array
from wl_explorer.readers.source import quoted
from wl_explorer.readers.tables.cells import as_cell


class Node(NamedTuple):
    """A node, and its place in the file for messages."""

    place: str
    id: str
    data: dict[str, str]


class Edge(NamedTuple):
    """A tie between two ids, and its place in the file for messages."""

    place: str
    source: str
    target: str
    data: dict[str, str]
    kind: int


def assemble(name: str, nodes: Sequence[Node], edges: Sequence[Edge], labelled: bool) -> Ties:
    """If ``labelled``, a label or name stands for the id."""
    ties = link(name, nodes, edges)
    key = _label_key(nodes) if labelled else None
    labels = [node.data.get(key or "") or node.id for node in nodes]
    attributes, notices = read_records(
        [{k: value for k, value in node.data.items() if k != key} for node in nodes]
    )
    return Ties(name, labels, ties, notices, "", attributes, [n.id for n in nodes] if key else ())


def link(name: str, nodes: Sequence[Node], edges: Sequence[Edge]) -> Array:
    """The ties as places among ``nodes``.

    networkx would merge nodes that share an id, make up others, and lose the order of a tie's ends.
    """
    check_size(name, len(nodes))
    places: dict[str, int] = {}
    for k, node in enumerate(nodes):
        if not node.id or places.setdefault(node.id, k) != k:
            fault = f"two nodes have the id {quoted(node.id)}" if node.id else "a node has no id"
            raise InputError(f"{node.place}: {fault}. Give each node its own.")
    ties = []
    for edge in edges:
        for end in edge.source, edge.target:
            if end not in places:
                raise InputError(
                    f"{edge.place}: a tie names the node {quoted(end)}, which is not declared. "
                    "Add the node, or correct the tie."
                )
        ends = places[edge.source], places[edge.target]
        ties.append(Tie(*ends, _weight(edge.place, edge.data), edge.kind))
    return tie_array(ties)


def from_networkx(graph: Any, name: str = "The graph", labelled: bool = False) -> Ties:
    check_size(name, len(graph))
    ids = {node: str(k) for k, node in enumerate(graph)}
    nodes = [Node(name, ids[node], as_cells(data)) for node, data in graph.nodes(data=True)]
    kind = ARC if graph.is_directed() else EDGE
    edges = [Edge(name, ids[u], ids[v], as_cells(d), kind) for u, v, d in graph.edges(data=True)]
    network, own = assemble(name, nodes, edges, labelled), [as_cell(n) or repr(n) for n in graph]
    if not network.ids:
        return network._replace(labels=own)
    key = _label_key(nodes) or ""
    labels = [node.data.get(key) or name for node, name in zip(nodes, own, strict=True)]
    return network._replace(labels=labels, ids=own)


def as_cells(data: dict[Any, Any]) -> dict[str, str]:
    return {str(key): as_cell(value) for key, value in data.items()}


def _weight(place: str, data: dict[str, str]) -> float:
    cells = {key.lower(): cell for key, cell in data.items()}
    return read_weight(place, cells.get("weight", cells.get("value", "1")))


def _label_key(nodes: Sequence[Node]) -> str | None:
    """The attribute that tells most nodes apart. In machine learning, a label is a class."""
    keys = dict.fromkeys(key for node in nodes for key in node.data)
    named = [key for word in ("label", "name") for key in keys if key.lower() == word]
    for key in sorted(named, key=lambda key: all(n.data.get(key) == n.id for n in nodes)):
        values = [node.data[key] for node in nodes if node.data.get(key)]
        if len(set(values)) * 2 > len(values):
            return key
    return None
