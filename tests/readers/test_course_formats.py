"""Files from R and MATLAB, GEXF, node-link JSON, Matrix Market, and packed files."""

import bz2
import gzip
import io
import json
import lzma
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.io import mmwrite, savemat

from wl_explorer import InputError
from wl_explorer.readers.graphs.network import SeveralRelations, read_network
from wl_explorer.readers.pictures.pixels import read_pixels
from wl_explorer.readers.source import LARGEST_FILE, Upload
from wl_explorer.readers.workspaces import objects

R_FILES = Path(__file__).with_name("r_files")
NAMES = ["Al", "Bo", "Zoë", "Cy"]
GRAPH = nx.path_graph(NAMES[:3])
GRAPH.add_node("Cy")
nx.set_node_attributes(GRAPH, {"Al": 7, "Zoë": 9, "Cy": 8}, "age")
MATRIX = nx.to_numpy_array(GRAPH)
AGES = 7, None, 9, 8


def saved(write, *arguments, **options):
    write(stream := io.BytesIO(), *arguments, **options)
    return stream.getvalue()


def read(content, **choices):
    content = content.encode() if isinstance(content, str) else content
    return read_network(Upload("data", content), **choices)


def check(graph, named=True):
    order = [graph.labels.index(name) for name in NAMES] if named else [0, 1, 2, 3]
    assert np.array_equal(graph.adjacency[np.ix_(order, order)], MATRIX)


@pytest.mark.parametrize("name", ["igraph.rds", "statnet.rds", "tables.RData"])
def test_r_networks_bring_their_attributes(name):
    check(graph := read_network(R_FILES / name))
    assert graph.attributes["age"] == AGES
    assert name == "statnet.rds" or graph.attributes["side"] == ("x", "y", "x", None)


def test_a_workspace_offers_each_network(monkeypatch):
    with pytest.raises(SeveralRelations) as caught:
        read_network(path := R_FILES / "class.RData")
    sound = ["ties", "statnet", "graph", "sparse", "waves[May]"]
    assert sorted(caught.value.relations) == sorted([*sound, "unseen", "waves[June]"])
    for name in sound:
        check(read_network(path, relation=name))
    check(graph := read_network(path, relation="unseen"))
    assert graph.unseen.tolist() == [[2, 3]]


def test_a_table_of_nodes_and_an_image_may_come_from_r():
    assert read("from,to\nAl,Bo\n", nodes=R_FILES / "tables.RData").attributes["age"] == AGES
    values = read_pixels(R_FILES / "image.rds").values
    assert np.array_equal(values, [[1.5, -2, 0], [3, np.nan, 7]], equal_nan=True)


def test_a_small_file_that_stands_for_a_huge_object_is_stopped(monkeypatch):
    monkeypatch.setattr(objects, "_MOST_MEMORY", 300 * 2**20)
    with pytest.raises(InputError, match="holds too much"):
        read_network(R_FILES / "long.rds")


def test_matlab_files():
    variables = {"Problem": {"A": sparse.csc_array(MATRIX), "title": "ours"}, "year": 2020}
    check(read(saved(savemat, variables, do_compression=True)), named=False)
    both = saved(savemat, {"work": MATRIX > 0, "play": np.eye(4), "facts": np.ones((4, 7))})
    with pytest.raises(SeveralRelations, match="2 relations: 'work', 'play'"):
        read(both)
    check(read(both, relation="work"), named=False)
    with pytest.raises(InputError, match="several matrices: 'work', 'play'"):
        read_pixels(Upload("data", both))
    assert np.array_equal(read_pixels(Upload("data", saved(savemat, {"x": MATRIX}))).values, MATRIX)


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
@pytest.mark.parametrize("form", [np.asarray, sparse.coo_array])
def test_matrix_market(form, symmetry):
    content = saved(mmwrite, form(MATRIX), symmetry=symmetry)
    for each in content, content[1:]:
        check(read(each), named=False)
    assert np.array_equal(read_pixels(Upload("data", content)).values, MATRIX)


GEXF = """<gexf xmlns="http://gexf.net/1.3" xmlns:viz="http://gexf.net/1.3/viz" version="1.3">
<graph><attributes class="node"><attribute id="0" title="age" type="integer">
<default>8</default></attribute></attributes><nodes>
<node id="0" label="Al"><attvalues><attvalue for="0" value="7"/></attvalues>
<viz:size value="2"/></node>
<node id="1" label="Bo"><attvalues><attvalue for="0" value="NA"/></attvalues></node>
<node id="2" label="Zoë"><attvalues><attvalue for="0" value="9"/></attvalues></node>
<node id="3" label="Cy"/></nodes><edges><edge source="0" target="1" type="directed"/>
<edge source="1" target="2" type="undirected" weight="2"/><edge source="0" target="3" weight="0"/>
</edges></graph></gexf>"""
BY_PLACE = {
    "nodes": [{"name": name, "age": age} for name, age in zip(NAMES, AGES, strict=True)],
    "links": [{"source": 0, "target": 1}, {"source": 2, "target": 1, "value": 3}],
}


@pytest.mark.parametrize(
    "content",
    [
        GEXF,
        saved(lambda file: nx.write_gexf(GRAPH, file)),
        json.dumps(nx.node_link_data(GRAPH, edges="links")),
        json.dumps(nx.node_link_data(nx.MultiDiGraph(GRAPH), edges="edges")),
        json.dumps(BY_PLACE),
        json.dumps(BY_PLACE).replace('"name"', '"id"'),
    ],
)
def test_gexf_and_json(content):
    check(graph := read(content))
    assert graph.attributes == {"age": AGES}


@pytest.mark.parametrize("library", [gzip, bz2, lzma])
def test_a_packed_file_is_unpacked_within_the_limit(library):
    check(read(library.compress(GEXF.encode())))
    with pytest.raises(InputError, match="cut short"):
        read(library.compress(GEXF.encode())[:-20])
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        read(library.compress(bytes(LARGEST_FILE + 1)))


def test_pajek_codes_and_yed_boxes():
    project = "*Vertices 3\n*Arcslist\n-1 -2 3\n*Vector age\n*Vertices 3\n4\n9999998.0\n999999\n"
    assert read(project).attributes == {"age": (4, None, None)}
    assert read(project).adjacency.sum(axis=0).tolist() == [2, 1, 1]
    nodes = "node [ id 1 isGroup 1 ] node [ id 2 gid 1 ] node [ id 3 ]"
    assert read(f"graph [ {nodes} edge [ source 2 target 3 ] ]").labels == ("2", "3")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (GEXF.replace('target="3"', 'target="9"'), "'9', which is not declared"),
        ('<!DOCTYPE g [<!ENTITY a "b">]>' + GEXF, "XML entities"),
        (json.dumps(BY_PLACE).replace('"source": 2', '"source": 4'), "not declared"),
        ('{"nodes": [{"id": 1}, {"id": 1}], "links": []}', "two nodes have the id"),
        ('{"people": []}', "not a node-link network"),
        ('{"nodes": [\n1,', "line 2: the JSON is broken"),
        (saved(mmwrite, np.ones((2, 5))), "two-mode"),
        ("%%MatrixMarket matrix coordinate pattern general\n99999 99999 1\n1 2\n", "99999 nodes"),
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n", "cut short"),
        (b"MATLAB 7.3 MAT-file" + bytes(600), "format 7.3"),
        (saved(savemat, {"x": np.zeros((1700, 1700))}, do_compression=True), "unpacks to more"),
        (gzip.decompress((R_FILES / "class.RData").read_bytes())[:900], "cut short"),
    ],
    ids=range(12),
)
def test_bad_files_name_their_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)
