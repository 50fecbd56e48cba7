"""JSON with a list of nodes and a list of links, as networkx, D3 and their kin write it."""

import json
import re
from typing import Any

from wl_explorer.core.errors import InputError
from wl_explorer.readers.graphs.keyed import Edge, Node, as_cells, from_networkx, link
from wl_explorer.readers.graphs.ties import ARC, EDGE, ROW, Ties, check_size
from wl_explorer.readers.source import guarded
from wl_explorer.readers.tables.cells import as_cell
from wl_explorer.readers.text import Text

_FIX = 'Give an object with a list of "nodes", and "links" that each have a source and a target.'


def is_json(text: Text) -> bool:
    return bool(re.match(r'\s*\{\s*"', text.body))


def read_node_link(text: Text) -> list[Ties]:
    from networkx import node_link_graph

    with guarded(text.name, _FIX):
        whole = _parse(text)
        for wrapper in "graph", "elements":  # of the JSON Graph Format, and of Cytoscape
            if "nodes" not in whole and isinstance(whole.get(wrapper), dict):
                whole = whole | whole[wrapper]
        links = whole.get("links", whole.get("edges"))
        if not isinstance(whole.get("nodes"), list) or not isinstance(links, list):
            raise InputError(f"{text.name} is JSON, but not a node-link network. {_FIX}")
        check_size(text.name, len(whole["nodes"]))
        nodes, links = [*map(_flat, whole["nodes"])], [*map(_flat, links)]
        ends = [
            [as_cell(each.pop(end, each.pop(other, None))) for each in links]
            for end, other in (("source", "from"), ("target", "to"))
        ]
        ids = _ids(nodes, {*ends[0], *ends[1]})
        declared = whole.get("directed")
        kind = ARC if declared is True else EDGE if declared is False else ROW
        edges = [
            Edge(text.name, i, j, as_cells(data), kind)
            for data, i, j in zip(links, *ends, strict=True)
        ]
        ties = link(text.name, [Node(text.name, key, {}) for key in ids], edges)
        nodes = [node | {"id": key} for node, key in zip(nodes, ids, strict=True)]
        graph = node_link_graph({"nodes": nodes, "edges": []}, edges="edges")
    made_up = all(re.fullmatch(r"[nv_]?\d+", key) for key in ids)
    return [from_networkx(graph, text.name, labelled=made_up)._replace(ties=ties)]


def _parse(text: Text) -> Any:
    try:
        return json.loads(text.body)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{text.name}, line {error.lineno}: the JSON is broken ({error.msg}). Correct it, or "
            "export the file again."
        ) from None


def _flat(item: Any) -> dict[str, Any]:
    """Its single values, with those that some programs keep one level down."""
    item = item if isinstance(item, dict) else {"id": item}
    for key in "data", "attributes", "metadata":
        item = item[key] | item if isinstance(item.get(key), dict) else item
    return {
        key: value["id"] if isinstance(value, dict) else value
        for key, value in item.items()
        if not isinstance(value, dict) or (key in ("source", "target") and "id" in value)
    }


def _ids(nodes: list[dict[str, Any]], ends: set[str]) -> list[str]:
    """Links name their ends by an id or a name, or in older files by a place in the list."""
    columns: dict[str, list[str]] = {
        key: [as_cell(node.get(key)) for node in nodes]
        for key in ("id", "key", "name", "label")
        if key in nodes[0]
    }
    places = [*map(str, range(len(nodes)))]
    fitting = [key for key, cells in columns.items() if ends <= {*cells}]
    numbered = any(map(str.isdigit, columns.get("id", ())))
    if not fitting and ends <= {*places} and not numbered:
        for node in nodes:
            node |= {"name": node.pop("id")} if "id" in node and "name" not in node else {}
        return places
    key = (fitting or [*columns] or [""])[0]
    for node in nodes:
        node.pop(key, None)
    return columns.get(key, places)
