"""GML. networkx refuses repeated ties and igraph's NaN, and misreads 1e-05, so it is not used."""

import html
import re
from typing import NamedTuple

from wl_explorer.core.errors import InputError
from wl_explorer.readers.graphs.keyed import Edge, Node, assemble
from wl_explorer.readers.graphs.ties import ARC, EDGE, Ties
from wl_explorer.readers.source import quoted
from wl_explorer.readers.text import Text, tidy

_START = re.compile(r'(?im)(?:^|["\d] )[ \t]*(graph)\s*\[')
_TOKEN = re.compile(r'#.*|"[^"]*"|“[^“”]*”|[\[\]"]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.:-]*")
_ENTITY = re.compile(r"&#?\w{1,10};")


class _Block(NamedTuple):
    key: str
    place: str
    values: dict[str, str]
    blocks: list["_Block"]


def is_gml(text: Text) -> bool:
    return bool(_START.search(text.body[:5000]))


def read_gml(text: Text) -> list[Ties]:
    return [_network(text.name, block) for block in _parse(text).blocks if block.key == "graph"]


def _network(name: str, graph: _Block) -> Ties:
    directed = graph.values.get("directed", "0").lower() not in ("0", "false")
    nodes, edges = [], []
    for key, place, values, _ in graph.blocks:
        if key == "node":
            nodes.append(Node(place, values.pop("id", ""), values))
        elif key == "edge":
            ends = values.get("source", ""), values.get("target", "")
            edges.append(Edge(place, *ends, values, ARC if directed else EDGE))
    tied = {end for edge in edges for end in (edge.source, edge.target)}
    boxes = {node.id for node in nodes if node.data.pop("isGroup", "0") != "0"} - tied
    nodes = [node for node in nodes if node.id not in boxes]
    title = graph.values.get("name") or graph.values.get("label", "")
    network = assemble(name, nodes, edges, labelled=True)
    said = [f"Boxes that group nodes in the drawing were left out: {len(boxes)}."] * bool(boxes)
    return network._replace(relation=title, notices=[*network.notices, *said])


def _parse(text: Text) -> _Block:
    """Keys, each followed by a value or a block in brackets."""
    start = _START.search(text.body)
    position = start.start(1) if start else 0
    line = text.body.count("\n", 0, position) + 1
    stack, key = [_Block("", text.name, {}, [])], ""
    for match in _TOKEN.finditer(text.body, position):
        token = match[0]
        line += text.body.count("\n", position, match.start())
        position, place = match.start(), f"{text.name}, line {line}"
        if token[0] == "#":
            continue
        if not key and token == "]" and len(stack) > 1:
            stack.pop()
        elif not key and _KEY.fullmatch(token):
            key = token
        elif not key or token in ("]", '"') or len(stack) > 50:
            raise InputError(
                f"{place}: GML has no place for {quoted(token)} here. Check the quotes and "
                "brackets, or export the file again."
            )
        elif token == "[":
            stack[-1].blocks.append(_Block(key.lower(), place, {}, []))
            stack.append(stack[-1].blocks[-1])
            key = ""
        else:
            if key.lower() in ("id", "source", "target", "directed"):
                key = key.lower()
                if key in stack[-1].values:
                    raise InputError(f"{place}: {key} is given twice. Check the brackets above.")
            value = _ENTITY.sub(lambda entity: html.unescape(entity[0]), token.strip('"“”'))
            stack[-1].values[key] = tidy(value)
            key = ""
    if len(stack) > 1:
        raise InputError(
            f"{stack[-1].place}: this bracket is never closed. The file may be cut short, so "
            "export it again."
        )
    if stray := [block for block in stack[0].blocks if block.key in ("node", "edge")]:
        raise InputError(
            f"{stray[0].place}: this lies outside the graph. Check the brackets above."
        )
    return stack[0]
