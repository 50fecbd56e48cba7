"""GEXF, the format of Gephi."""

import io
from xml.etree.ElementTree import Element, tostring

from wl_explorer.readers.graphs.keyed import Edge, Node, from_networkx, link
from wl_explorer.readers.graphs.ties import ARC, EDGE, Ties, moved
from wl_explorer.readers.source import guarded

_KEPT = {"graph", "attributes", "attribute", "default", "attvalues", "attvalue"}
_KEPT |= {"nodes", "node"}


def read_gexf(name: str, root: Element) -> Ties:
    """From XML that has been parsed safely. networkx is shown only the nodes.

    It refuses a whole file for another version, one NA among numbers, or mixed directions.
    """
    from networkx import read_gexf

    usual = next((graph.get("defaultedgetype") for graph in root.iter("graph")), None)
    edges = [
        Edge(
            name,
            edge.get("source", ""),
            edge.get("target", ""),
            {"weight": edge.get("weight", "1")},
            ARC if edge.get("type", usual) == "directed" else EDGE,
        )
        for edge in root.iter("edge")
    ]
    timed = any(each.get("mode") == "dynamic" for each in root.iter())
    for element in [*root.iter()]:
        element[:] = [child for child in element if child.tag in _KEPT]
        for key in "mode", "type", "start", "end", "pid":
            element.attrib.pop(key, None)
        if element.tag == "attribute":
            element.set("type", "string")
    root.attrib = {"xmlns": "http://www.gexf.net/1.2draft", "version": "1.2"}
    nodes = [Node(name, node.get("id", ""), {}) for node in root.iter("node")]
    ties = link(name, nodes, edges)
    with guarded(name, "Export it again as GEXF or GraphML."):
        graph = read_gexf(io.BytesIO(tostring(root)))
        places = {key: k for k, key in enumerate(graph)}  # networkx puts nested nodes first
        ties = moved(ties, [places[node.id] for node in nodes])
    for _, data in graph.nodes(data=True):
        data.update(graph.graph.get("node_default", {}) | data)
    network = from_networkx(graph, name, labelled=True)
    said = ["The network changes over time. Every tie that it ever has counts."] * timed
    return network._replace(ties=ties).noting(*said)
