"""GML, GraphML, Pajek and UCINET DL; round trips; and damaged files of every kind."""

import io
import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from PIL import Image

from wl_explorer import InputError
from wl_explorer.readers.graphs.network import SeveralRelations, read_network
from wl_explorer.readers.pictures.grid import read_clean
from wl_explorer.readers.source import Upload

NAMES = ["Ash", "NA", "007", "Zoë Li", "a, b", "Yew & Co", "Fir"]
VERTICES = '*Vertices 4\n1 "a" 0.1 0.2\n2 b\n3 "c"\n4 "d"\n'
NODES = '<node id="a"/><node id="b"/><node id="c"/><node id="d"/>'


def read(content, relation=None, nodes=None):
    content = content.encode() if isinstance(content, str) else content
    return read_network(Upload("network.txt", content), nodes, relation)


def saved(write):
    write(stream := io.BytesIO())
    return stream.getvalue()


def as_dl(graph):
    rows = "\n".join(" ".join(map(str, row)) for row in nx.to_numpy_array(graph, dtype=int))
    labels = ",".join(f'"{name}"' for name in graph)
    return f"dl n={len(graph)}\nlabels:\n{labels}\ndata:\n{rows}\n".encode()


WRITERS = {
    "gml": lambda g: saved(lambda file: nx.write_gml(g, file)),
    "graphml": lambda g: saved(lambda file: nx.write_graphml(g, file)),
    "pajek": lambda g: saved(lambda file: nx.write_pajek(g, file)),
    "dl": as_dl,
    "matrix": lambda g: saved(nx.to_pandas_adjacency(g).to_csv),
    "xlsx": lambda g: saved(nx.to_pandas_adjacency(g).to_excel),
    "npy": lambda g: saved(lambda file: np.save(file, nx.to_numpy_array(g))),
    "edges": lambda g: saved(nx.to_pandas_edgelist(g).to_csv),
}


@pytest.mark.parametrize("kind", WRITERS)
@given(ties=st.integers(3, 7).flatmap(lambda n: arrays(bool, (n, n))))
def test_a_network_comes_back(kind, ties):
    adjacency = np.triu(ties, 1) | np.triu(ties, 1).T
    names = NAMES[: len(ties)]
    original = nx.from_numpy_array(adjacency.astype(int), nodelist=names)
    nodes = pd.DataFrame({"name": names}) if kind in ("edges", "npy") else None
    graph = read(WRITERS[kind](original), nodes=nodes)
    assert list(graph.labels) == names
    assert np.array_equal(graph.adjacency, adjacency)


@pytest.mark.parametrize(
    "content",
    [
        VERTICES + "*Arcs\n*Edges\n1 2 1 c Blue\n2 3\n3 4 0\n",
        "% note\n*network x\n" + VERTICES + "*arcs\n2 1 c Red\n*edges\n3 2 2.5\n",
        VERTICES + "*Edgeslist\n2 1 3\n",
        VERTICES + "*Arcslist\n1 2\n3 2\n4\n",
        VERTICES + "*Matrix\n0 1 0 0\n1 0 1 0\n0 1 0 0\n0 0 0 0\n",
        "DL N = 4\nLABELS:\na,b,c,d\nDATA:\n0 1 0 0 1 0 1 0\n0 1 0 0 0 0 0 0",
        "dl n 4 format=lowerhalf\nlabels:\na b c d\ndata:\n0\n1 0\n0 1 0\n0 0 0 0",
        "dl n=4, format=upperhalf, diagonal=absent\nlabels:\na b c d\ndata:\n1 0 0\n1 0\n0",
        "dl n=4 diagonal absent\nlabels:\na b c d\ndata:\n1 0 0\n1 1 0\n0 1 0\n0 0 0",
        "dl n=4\nlabels embedded\ndata:\nd c b a\na 0 0 1 0\nb 0 1 0 1\nc 0 0 1 0\nd 0 0 0 0",
        "dl n=4\nlabels:\na,b,c,d\nformat=edgelist1\ndata:\n1 2 3\n3 2\n1 4 0",
        "dl n=4 format=edgelist1\nlabels embedded:\ndata:\na b\nB c\nd",
        "dl n=4 format=nodelist1\nlabels:\na,b,c,d\nlabels embedded\ndata:\nb a c",
        'Creator "x"\ngraph\n[ directed 1 # note\nnode [ id 5 name "a" graphics [ x 1 ] ]\n'
        'node [ id 6 name "b" ] node [ id 7 name "c" ] node [ id 8 name "d" ]\n'
        "edge [ source 5 target 6 ] edge [ source 5 target 6 ]\n"
        "edge [ source 7 target 6 weight 1e-05 ] edge [ source 7 target 8 value 0 ] ]",
        f'<graphml><graph edgedefault="undirected">{NODES}<edge source="a" target="b"/>'
        '<edge source="c" target="b" directed="true"/></graph></graphml>',
    ],
)
def test_a_path_and_an_isolate(content):
    graph = read(content)
    assert graph.labels == ("a", "b", "c", "d")
    assert np.argwhere(np.triu(graph.adjacency)).tolist() == [[0, 1], [1, 2]]


@pytest.mark.parametrize(
    "content",
    [
        VERTICES + '*Edges :1 "Work"\n1 2\n*Arcs :2 "Play"\n1 3\n*Edges :2\n1 4\n',
        VERTICES + '*Arcs :1 "Work"\n*Arcs :2 "Play"\n*Arcs\n1: 1 2\n2: 1 3\n2: 1 4\n',
        f"*Network Work\n{VERTICES}*Edges\n1 2\n*Network Play\n{VERTICES}*Edges\n1 3\n1 4\n",
        "dl n=3 nm=2 format=lh\nmatrix labels:\nWork,Play\ndata:\n0 1 0 0 0 0\n0 1 0 1 0 0",
        "dl n=3 nm=2 format=el1\nlevel labels:\nWork\nPlay\ndata:\n1 2\n!\n1 2\n1 3\n!",
        f'<graphml><graph id="Work">{NODES}<edge source="a" target="b"/></graph><graph id="Play">'
        f'{NODES}<edge source="a" target="b"/><edge source="a" target="c"/></graph></graphml>',
    ],
)
def test_several_relations(content):
    with pytest.raises(SeveralRelations) as caught:
        read(content)
    assert caught.value.relations == ["Work", "Play"]
    assert [read(content, choice).adjacency.sum() // 2 for choice in ("1", "play")] == [1, 2]


def test_attributes_come_with_the_network():
    original = nx.path_graph("abc")
    nx.set_node_attributes(original, {"a": 1e-5, "b": float("nan"), "c": 3.0}, "Size")
    nx.set_node_attributes(original, {"a": "x", "b": "é"}, "side")
    expected = {"Size": (1e-5, None, 3), "side": ("x", "é", None)}
    assert read_network(original).attributes == expected
    for kind in "gml", "graphml":
        assert read(WRITERS[kind](original)).attributes == expected
    project = VERTICES + "*Edges\n1 2\n*Partition side.clu\n*Vertices 4\n1\n1\n2\n2\n"
    assert read(project).attributes == {"side": (1, 1, 2, 2)}
    keys = '<key id="k" for="node" attr.name="age"><default>7</default></key>'
    nodes = '<node id="a"/><node id="b"><data key="k">NA</data></node>'
    assert read(f"<graphml>{keys}<graph>{nodes}</graph></graphml>").attributes == {"age": (7, None)}


def test_nodes_that_share_a_label_stay_apart():
    graph = read('*Vertices 3\n1 "a"\n2 "a"\n*Edges\n1 2\n')
    assert graph.labels == ("a", "a (2)", "3")
    assert graph.adjacency.sum(axis=0).tolist() == [1, 1, 0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("*Vertices 999999999\n*Edges\n", "999999999 nodes"),
        (VERTICES + "*Edges\n0 1\n", "line 7: '0' is not a node's number"),
        (VERTICES + "*Matrix\n0 1 0\n", "line 6: the matrix has 3 values"),
        (VERTICES, "may be cut short"),
        ("dl n=999999999\ndata:\n", "999999999 nodes"),
        ("dl nr=2 nc=3\ndata:\n0 1 0 1 0 1", "two modes"),
        ("dl n=2\ndata:\n0 1 1 0\n0 1 1 0", "8 values after DATA"),
        ("dl n=2 format=el1\ndata:\n1 3", "line 3: '3' is not one of the 2 nodes"),
        ("graph [\nnode [ id 1 ]\nnode [ id 1 ] ]", "line 3: two nodes have the id '1'"),
        ("graph [ node [ id 1 ] node [ id 2 ]", "never closed"),
        ('<!DOCTYPE g [<!ENTITY a "b">]><graphml>&a;</graphml>', "XML entities"),
        (f'<graphml><graph>{NODES}<edge source="a" target="z"/></graph></graphml>', "'z'"),
        ("<graphml>\n<graph>", "line 2: the XML is broken"),
        ("<svg/>", "no GraphML graph"),
    ],
)
def test_bad_files_name_their_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", [*WRITERS, "PNG", "JPEG", "TIFF", "GIF", "BMP", "WEBP", "PPM"])
def test_a_damaged_file_is_read_or_refused_by_name(kind):
    if kind in WRITERS:
        whole, reader = WRITERS[kind](nx.path_graph(NAMES)), read_network
    else:
        picture = Image.fromarray(255 * np.eye(8, dtype=np.uint8))
        whole, reader = saved(lambda file: picture.save(file, kind)), read_clean
    rng, refusals = random.Random(0), []
    for attempt in range(60):
        content = bytearray(whole[: rng.randrange(len(whole))] if attempt % 2 else whole)
        if content:
            content[rng.randrange(len(content))] = rng.randrange(256)
        try:
            values = reader(Upload("damaged", bytes(content)))[0]
        except InputError as error:
            refusals.append(str(error))
        else:
            assert np.isin(values, (-1, 0, 1)).all()
    assert {message[:7] for message in refusals} == {"damaged"}
