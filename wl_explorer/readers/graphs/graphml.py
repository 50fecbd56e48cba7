"""GraphML. networkx refuses mixed directions and NA, and skips nested nodes, so it is not used."""

import re
from xml.etree.ElementTree import Element, ParseError

from wl_explorer.core.errors import InputError
from wl_explorer.readers.graphs.gexf import read_gexf
from wl_explorer.readers.graphs.keyed import Edge, Node, assemble
from wl_explorer.readers.graphs.ties import ARC, EDGE, ROW, Ties
from wl_explorer.readers.source import quoted
from wl_explorer.readers.text import Text, tidy

_KINDS = {"directed": ARC, "true": ARC, "1": ARC, "undirected": EDGE, "false": EDGE, "0": EDGE}


def is_xml(text: Text) -> bool:
    return bool(re.match(r"\s*<(\?xml|!|graphml|gexf|html|svg)", text.body))


def read_xml(text: Text) -> list[Ties]:
    """One network for each graph in the file, which may be GEXF instead."""
    root = _parse(text)
    if root.tag == "gexf":
        return [read_gexf(text.name, root)]
    if root.tag != "graphml" or root.find("graph") is None:
        raise InputError(
            f"{text.name} is XML ({quoted(root.tag)}) with no GraphML graph in it. Export the "
            "network as GraphML, GEXF or GML."
        )
    if root.find(".//hyperedge") is not None:
        raise InputError(f"{text.name} has hyperedges. Turn them into ties between pairs of nodes.")
    keys = root.findall("key")
    names = {key.get("id", ""): key.get("attr.name", key.get("id", "")) for key in keys}
    defaults = {
        kind: {
            names[key.get("id", "")]: value
            for key in keys
            if key.get("for", "all") in (kind, "all")
            and (value := tidy(key.findtext("default", "")))
        }
        for kind in ("node", "edge", "graph")
    }

    def data(element: Element) -> dict[str, str]:
        values = dict(defaults[element.tag])
        for item in element.findall("data"):
            if (drawn := item.find(".//NodeLabel")) is not None:  # yEd
                values.setdefault("label", tidy(drawn.text or ""))
            elif not len(item) and (value := tidy(item.text or "")):
                values[names.get(item.get("key", ""), item.get("key", ""))] = value
        return values

    networks = []
    for graph in root.findall("graph"):
        usual = _KINDS.get(graph.get("edgedefault", ""), ROW)
        edges = [
            Edge(
                f"{text.name}, edge {k}",
                tidy(edge.get("source", "")),
                tidy(edge.get("target", "")),
                data(edge),
                _KINDS.get(edge.get("directed", ""), usual),
            )
            for k, edge in enumerate(graph.iter("edge"), 1)
        ]
        tied = {end for edge in edges for end in (edge.source, edge.target)}
        # A node that only holds other nodes is a box in a drawing.
        nodes = [
            Node(f"{text.name}, node {k}", tidy(node.get("id", "")), data(node))
            for k, node in enumerate(graph.iter("node"), 1)
            if node.find("graph") is None or node.get("id") in tied
        ]
        made_up = all(re.fullmatch(r"[nv_:\d]*\d", node.id) for node in nodes)
        network = assemble(text.name, nodes, edges, labelled=made_up)
        if graph.find(".//graph") is not None:
            network = network._replace(notices=[*network.notices, "Nested graphs were flattened."])
        networks.append(network._replace(relation=data(graph).get("name") or graph.get("id", "")))
    return networks


def _parse(text: Text) -> Element:
    from defusedxml import DefusedXmlException, ElementTree

    body = text.body.lstrip()
    try:
        root = ElementTree.fromstring(body)
    except DefusedXmlException:
        raise InputError(
            f"{text.name} declares XML entities, which are not read. Export it without them."
        ) from None
    except ParseError as error:
        line = error.position[0] + text.body.count("\n", 0, len(text.body) - len(body))
        raise InputError(
            f"{text.name}, line {line}: the XML is broken ({str(error).partition(':')[0]}). "
            "Correct it, or export the file again."
        ) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root
