"""GEXF, the format of Gephi."""

import io
from xml.etree.ElementTree import Element, tostring

from wl_explorer.readers.graphs.keyed import check_ends, from_networkx
from wl_explorer.readers.graphs.ties import Ties, read_weight
from wl_explorer.readers.source import guarded

_KEPT = {"graph", "attributes", "attribute", "default", "attvalues", "attvalue"}
_KEPT |= {"nodes", "node", "edges", "edge"}


def read_gexf(name: str, root: Element) -> Ties:
    """From XML that has been parsed safely. networkx is shown only what a network needs.

    It refuses a whole file for another version, one NA among numbers, or mixed directions.
    """
    from networkx import read_gexf

    kinds = {each.get("type") or each.get("defaultedgetype") for each in root.iter()}
    timed = any(each.get("mode") == "dynamic" for each in root.iter())
    for element in [*root.iter()]:
        element[:] = [child for child in element if child.tag in _KEPT]
        for key in "mode", "type", "start", "end", "pid":
            element.attrib.pop(key, None)
        if element.tag == "attribute":
            element.set("type", "string")
        if element.tag == "edge":
            element.attrib.pop("id", None)  # or ties that share one would become one
            element.set("weight", str(read_weight(name, element.get("weight", "1"))))
        if element.tag == "graph":
            element.set("defaultedgetype", "directed" if "directed" in kinds else "undirected")
    root.attrib = {"xmlns": "http://www.gexf.net/1.2draft", "version": "1.2"}
    ends = [edge.get(end, "") for edge in root.iter("edge") for end in ("source", "target")]
    check_ends(name, [node.get("id", "") for node in root.iter("node")], ends)
    with guarded(name, "Export it again as GEXF or GraphML."):
        graph = read_gexf(io.BytesIO(tostring(root)))
    for _, data in graph.nodes(data=True):
        data.update(graph.graph.get("node_default", {}) | data)
    network = from_networkx(graph, name, labelled=True)
    said = ["The network changes over time. Every tie that it ever has counts."] * timed
    return network._replace(notices=[*network.notices, *said])
