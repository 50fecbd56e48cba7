"""Directions, from every format."""

import io
import json
from itertools import permutations
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.io import mmwrite, savemat

from wl_explorer.readers.graphs.network import read_network
from wl_explorer.readers.source import Upload

R_FILES = Path(__file__).with_name("r_files")
NAMES = ["Al", "Bo", "Cy", "Di"]
ARCS = [("Bo", "Al"), ("Bo", "Cy"), ("Cy", "Bo"), ("Di", "Al")]
MATRIX = np.array([[(i, j) in ARCS for j in NAMES] for i in NAMES], int)
FRAME = pd.DataFrame(MATRIX, NAMES, NAMES)
GRAPH = nx.from_pandas_adjacency(FRAME, nx.DiGraph)
NUMBERS = "\n".join(" ".join(map(str, row)) for row in MATRIX)
LINKS = {
    "nodes": [{"id": name} for name in NAMES],
    "links": [{"source": i, "target": j} for i, j in ARCS],
}


def read(source, **choices):
    source = source.encode() if isinstance(source, str) else source
    return read_network(Upload("data", source) if isinstance(source, bytes) else source, **choices)


def saved(write):
    write(stream := io.BytesIO())
    return stream.getvalue()


def rows(header, form):
    return "\n".join([header, *(form.format(*arc) for arc in ARCS)])


SOURCES = {
    "list": rows("source,target", "{},{}"),
    "no header": rows("", "{} {}"),
    "to first": rows("to,from", "{1},{0}"),
    "receiver first": rows("receiver,sender", "{1},{0}"),
    "longer names": rows("to_pupil,from_pupil", "{1},{0}"),
    "every pair": "i,j,likes\n"
    + "\n".join(f"{i},{j},{int((i, j) in ARCS)}" for i, j in permutations(NAMES, 2)),
    "survey": "who,pal1,pal2\nAl,,\nBo,Al,Cy\nCy,Bo,\nDi,Al,\n",
    "matrix": FRAME.to_csv(),
    "shuffled columns": FRAME[["Cy", "Al", "Di", "Bo"]].to_csv(),
    "bare matrix": NUMBERS,
    "pajek arcs": "*Vertices 4\n*Arcs\n2 1\n2 3\n3 2\n4 1\n",
    "pajek mixed": "*Vertices 4\n*Arcslist\n2 1\n4 1\n*Edges\n3 2\n",
    "pajek matrix": f"*Vertices 4\n*Matrix\n{NUMBERS}",
    "ucinet matrix": f"dl n=4\ndata:\n{NUMBERS}",
    "ucinet list": "dl n=4 format=nodelist1\ndata:\n2 1 3\n3 2\n4 1\n",
    "gml": saved(lambda file: nx.write_gml(GRAPH, file)),
    "graphml": saved(lambda file: nx.write_graphml(GRAPH, file)),
    "gexf": saved(lambda file: nx.write_gexf(GRAPH, file)),
    "gexf mixed": '<gexf><graph defaultedgetype="directed"><nodes>'
    + "".join(f'<node id="{name}"/>' for name in NAMES)
    + '</nodes><edges><edge source="Bo" target="Al"/><edge source="Di" target="Al"/>'
    '<edge source="Cy" target="Bo" type="undirected"/></edges></graph></gexf>',
    "json": json.dumps(LINKS | {"directed": True}),
    "json that does not say": json.dumps(LINKS),
    "matrix market": saved(lambda file: mmwrite(file, sparse.coo_array(MATRIX))),
    "matlab": saved(lambda file: savemat(file, {"A": sparse.csc_array(MATRIX * 1.0)})),
    "networkx": GRAPH,
    "frame": FRAME,
    "frame of ties": pd.DataFrame(ARCS, columns=["from", "to"])[["to", "from"]],
    "pairs": ARCS,
    "array": MATRIX,
    "sparse": sparse.csc_matrix(MATRIX),
}


@pytest.mark.parametrize("form", SOURCES)
def test_arcs_are_kept_or_merged(form):
    assert np.array_equal(read(SOURCES[form], directed=True).adjacency, MATRIX)
    merged = read(SOURCES[form])
    assert np.array_equal(merged.adjacency, MATRIX | MATRIX.T)
    assert "--directed" in " ".join(merged.notices)
    assert (merged.unseen.shape, merged.unseen.dtype) == ((0, 2), np.int32)


@pytest.mark.parametrize(
    "source",
    [
        MATRIX | MATRIX.T,
        GRAPH.to_undirected(),
        json.dumps(LINKS | {"directed": False}),
        "*Vertices 4\n*Edges\n2 1\n2 3\n4 1\n",
        "dl n=4 format=lowerhalf\ndata:\n0\n1 0\n0 1 0\n1 0 0 0\n",
    ],
)
def test_a_tie_with_no_direction_gives_both_arcs(source):
    graph = read(source, directed=True)
    assert np.array_equal(graph.adjacency, MATRIX | MATRIX.T)
    assert "Ties with no direction were read as an arc each way: 3." in graph.notices
    assert "--directed" not in " ".join(read(source).notices)


@pytest.mark.parametrize("name", ["arcs", "graph", "statnet", "sparse", "headed"])
def test_arcs_and_unseen_arcs_from_r(name):
    graph = read_network(R_FILES / "directed.RData", relation=name, directed=True)
    assert graph.labels == ("Al", "Bo", "Zoë", "Cy")
    assert np.argwhere(graph.adjacency).tolist() == [[1, 0], [1, 2], [2, 1]]
    assert graph.unseen.tolist() == ([] if name == "graph" else [[3, 0], [3, 1], [3, 2]])


def test_an_undirected_network_from_r_gives_both_arcs():
    graph = read_network(R_FILES / "statnet.rds", directed=True)
    assert np.argwhere(graph.adjacency).tolist() == [[0, 1], [1, 0], [1, 2], [2, 1]]


def test_chosen_columns_set_the_direction():
    graph = read(rows("a,b", "{},{}"), columns="b,a", directed=True)
    assert np.array_equal(graph.adjacency, MATRIX.T)
    assert "Each arc runs from 'b' to 'a'." in graph.notices


def test_a_reversed_arc_is_no_repeat_and_a_receiver_is_not_alone():
    graph = read(rows("from,to", "{},{}") + "\nDi,Al", directed=True)
    assert graph.notices[1:] == ("Repeated ties were counted once: 1.",)


def test_one_arc_of_every_pair_is_not_every_pair():
    text = "from,to,weight\na,b,1\na,c,0\nb,c,NA\n"
    assert read(text).unseen.tolist() == [[1, 2]]
    assert np.argwhere(read(text, directed=True).adjacency).tolist() == [[0, 1], [1, 2]]
