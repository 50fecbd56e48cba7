"""Networks among the objects of a file from R or MATLAB."""

from wl_explorer.core.errors import InputError
from wl_explorer.readers.graphs.adjacency import read_adjacency
from wl_explorer.readers.graphs.keyed import Edge, Node, assemble
from wl_explorer.readers.graphs.layout import Hints
from wl_explorer.readers.graphs.network_table import from_array, from_matrix, from_table
from wl_explorer.readers.graphs.ties import Ties, check_size
from wl_explorer.readers.tables.cells import as_cell
from wl_explorer.readers.workspaces.objects import Saved


def from_objects(objects: list[Saved], hints: Hints) -> list[Ties]:
    """Each object is a relation. One that is no network, such as a table of nodes, is optional."""
    found = []
    for each in objects:
        try:
            networks = _networks(each, hints)
        except InputError as fault:
            networks = [Ties(each.place, [], [], optional=not _is_meant(each), objection=fault)]
        for network in networks:
            alone = not network.optional and sum(not other.optional for other in networks) == 1
            names = [each.name, "" if alone else network.relation]
            if len(objects) == 1 and not alone:
                names = [network.relation or each.name]
            found.append(network._replace(relation=": ".join(filter(None, names))))
    return found


def _networks(saved: Saved, hints: Hints) -> list[Ties]:
    fields = saved.fields
    named = fields.get("row_names") or fields.get("column_names")
    if saved.kind == "graph":
        return [_graph(saved)]
    if saved.kind == "sparse":
        check_size(saved.place, fields["shape"][0])
        if not named:
            return [from_matrix(saved.place, saved.array())]
    if saved.kind == "frame" or named:
        table = saved.table()
        matrix = None if hints.columns else read_adjacency(table)
        return [matrix] if matrix else from_table(table, hints)
    values = saved.array()
    if values.dtype.kind == "f" and values.shape[0] != values.shape[1] > 3 and not hints.columns:
        return [from_matrix(saved.place, values)]
    return from_array(saved.place, values, hints)


def _is_meant(saved: Saved) -> bool:
    """Whether it is surely meant as a network, so that its fault must not pass unseen."""
    rows = saved.fields.get("rows")
    return saved.kind in ("graph", "sparse") or bool(rows and 2 < len(rows) == len(rows[0]))


def _graph(saved: Saved) -> Ties:
    """From statnet or igraph."""
    place, fields = saved.place, saved.fields
    check_size(place, fields["size"])
    if unseen := sum(map(bool, fields["edges"].pop("na", ()))):
        raise InputError(
            f"{place} has {unseen} pair(s) marked as missing, and unobserved ties are not "
            "supported. Set each to 0 or 1."
        )
    columns = fields["nodes"]
    names = columns.pop("vertex.names" if "vertex.names" in columns else "name", None)
    nodes = [Node(place, str(k + 1), _row(columns, k)) for k in range(fields["size"])]
    edges = [
        Edge(place, str(i + 1), str(j + 1), _row(fields["edges"], k), fields["directed"])
        for k, (i, j) in enumerate(fields["ends"])
    ]
    network = assemble(place, nodes, edges, labelled=not names)
    if not names:
        return network
    return network._replace(labels=[as_cell(name) or str(k) for k, name in enumerate(names, 1)])


def _row(columns: dict[str, list[object]], k: int) -> dict[str, str]:
    return {name: as_cell(values[k]) for name, values in columns.items()}
