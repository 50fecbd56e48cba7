"""Networks among the objects of a file from R or MATLAB."""

import numpy as np
from scipy.sparse import coo_array

from wl_explorer.core.errors import InputError
from wl_explorer.readers.graphs.adjacency import from_matrix, read_adjacency
from wl_explorer.readers.graphs.keyed import Edge, Node, assemble
from wl_explorer.readers.graphs.layout import Hints
from wl_explorer.readers.graphs.network_table import from_array, from_table, is_plain_matrix
from wl_explorer.readers.graphs.ties import ARC, EDGE, Ties, check_size, tie_array
from wl_explorer.readers.tables.arrays import as_numbers
from wl_explorer.readers.tables.cells import as_cell
from wl_explorer.readers.workspaces.objects import Saved


def from_objects(objects: list[Saved], hints: Hints) -> list[Ties]:
    """Each object is a relation. One that is no network, such as a table of nodes, is optional."""
    found = []
    for each in objects:
        try:
            networks = _networks(each, hints)
        except InputError as fault:
            empty = Ties(each.place, [], tie_array([]))
            networks = [empty._replace(optional=not _is_meant(each), objection=fault)]
        for network in networks:
            alone = not network.optional and sum(not other.optional for other in networks) == 1
            names = [each.name, "" if alone else network.relation]
            if len(objects) == 1 and not alone:
                names = [network.relation or each.name]
            found.append(network._replace(relation=": ".join(filter(None, names))))
    return found


def _networks(saved: Saved, hints: Hints) -> list[Ties]:
    fields = saved.fields
    rows = fields.get("row_names") or []
    columns = [*(fields.get("columns") or fields.get("column_names") or ())]
    if saved.kind == "graph":
        return [_graph(saved)]
    if saved.kind == "sparse":
        check_size(saved.place, fields["shape"][0])
        if not (rows or columns) or (len({*fields["shape"]}) == 1 and not hints.columns):
            entries = np.array(fields["x"], float), (fields["i"], fields["j"])
            return [from_matrix(saved.place, coo_array(entries, fields["shape"]), rows, columns)]
    values = saved.array()
    if saved.kind == "frame" or rows or columns:
        numbers = as_numbers(values) if values.ndim == 2 and not hints.columns else None
        if numbers is not None and is_plain_matrix(numbers, columns):
            return [from_matrix(saved.place, numbers, rows, columns)]
        table = saved.table()
        matrix = None if hints.columns else read_adjacency(table, hints)
        return [matrix] if matrix else from_table(table, hints)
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
    unseen, kind = fields["edges"].pop("na", None), ARC if fields["directed"] else EDGE
    columns = fields["nodes"]
    names = columns.pop("vertex.names" if "vertex.names" in columns else "name", None)
    nodes = [Node(place, str(k + 1), _row(columns, k)) for k in range(fields["size"])]
    edges = [
        Edge(place, str(i + 1), str(j + 1), _row(fields["edges"], k), kind)
        for k, (i, j) in enumerate(fields["ends"])
    ]
    network = assemble(place, nodes, edges, labelled=not names)
    if unseen:
        network.ties["unseen"] = [*map(bool, unseen)]
    if not names:
        return network
    return network._replace(labels=[as_cell(name) or str(k) for k, name in enumerate(names, 1)])


def _row(columns: dict[str, list[object]], k: int) -> dict[str, str]:
    return {name: as_cell(values[k]) for name, values in columns.items()}
