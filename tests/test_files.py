"""The CSV readers."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from wl_explorer import InputError
from wl_explorer.io.edge_list import read_edge_list
from wl_explorer.io.matrix import read_matrix


@pytest.fixture(scope="module")
def write(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")

    def write(content, name="data.csv"):
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return folder / name

    return write


@given(
    arrays(float, st.tuples(st.integers(2, 3), st.integers(2, 3)), elements=st.floats(-1e9, 1e9))
)
def test_a_matrix_comes_back_exactly(write, matrix):
    text = "\n".join(",".join(map(repr, row)) for row in matrix.tolist())
    assert np.array_equal(read_matrix(write(text)), matrix)


@pytest.mark.parametrize(
    "content",
    [
        "\ufeff1.5,-2\r\n3,4\r\n",
        "1.5,-2\r3,4\r",
        "1.5,-2\n3,4\n".encode("utf-16"),
        "1,5;-2\n3;4\n",
        "1.5\t−2\n3\t4\n",
        '\n 1.5 , "-2",\n,,\n3,4,\n\n',
        "sep=;\n1,5;-2\n3;4\n",
    ],
)
def test_matrices_as_people_save_them(write, content):
    assert read_matrix(write(content)).tolist() == [[1.5, -2], [3, 4]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("a,b\n1,2\n", "line 1, column 1: 'a' is not a finite number. A matrix has no header"),
        ("1,2\n\n3,nan\n", "line 3, column 2: 'nan'"),
        ("1,2,3\n3,,4\n", "line 2, column 2: the value is missing"),
        ("1,2\n3,4,5\n", "line 2: 3 values, where the first row has 2"),
        ("0,1,2,3\n5,1,7,2\n", "like a header or an index"),
        (b"\x89PNG\r\n\x1a\n\0\0", "not a text table"),
        (b"1,2\n\xe9,3\n", "line 2: not UTF-8"),
    ],
)
def test_bad_matrices_name_their_cause(write, content, cause):
    with pytest.raises(InputError, match=cause):
        read_matrix(write(content))


def test_an_edge_list_is_reduced_to_a_simple_graph_with_notices(write):
    graph = read_edge_list(write("Source,TARGET,weight\nb,a,1\na,b,2\nc,c,1\nb,NA,1\n"))
    assert graph.labels == ["NA", "a", "b", "c"]
    assert np.argwhere(np.triu(graph.adjacency)).tolist() == [[0, 2], [1, 2]]
    said = " ".join(graph.notices)
    for part in "--nodes", "itself were dropped: 1", "counted once: 1", "'weight'":
        assert part in said


def test_a_node_table_brings_in_isolates(write):
    nodes = write("id,name\n1,Zoë\n2,Al\n3,Bo\n", "nodes.csv")
    graph = read_edge_list(write("source,target\nAl,Zoe\u0308\n"), nodes)
    assert graph.labels == ["Zoë", "Al", "Bo"]
    assert graph.adjacency.sum(axis=0).tolist() == [1, 1, 0]
    assert graph.notices == ["Nodes with no tie: 'Bo'."]


def test_names_that_look_alike_are_pointed_out(write):
    graph = read_edge_list(write("source,target\nMedici,Pazzi\nmedici.,Pucci\n"))
    assert "These count as different nodes: 'Medici', 'medici.'." in graph.notices


@pytest.mark.parametrize(
    ("edges", "nodes", "cause"),
    [
        ("a,b\nb,c\n", None, "header source,target"),
        ("source,target\n", None, "names 0 nodes"),
        ("source,target\na,b\nc\n", None, "line 3: a node's name is missing"),
        ("source,target\na,b,c\n", None, "line 2: more values"),
        ("source,target\na,b\n", "name\na\nc\n", "line 2: 'b' is not a node"),
        ("source,target\na,b\n", "name\na\nb\na\n", "'a' is listed 2 times"),
        ("source,target\na,b\n", "a\nb\n", "column called name"),
    ],
)
def test_bad_edge_lists_name_their_cause(write, edges, nodes, cause):
    with pytest.raises(InputError, match=cause):
        read_edge_list(write(edges), nodes and write(nodes, "nodes.csv"))
