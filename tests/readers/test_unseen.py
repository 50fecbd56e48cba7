"""Pairs whose tie was not observed."""

import io
from itertools import permutations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.io import savemat

from wl_explorer import InputError
from wl_explorer.readers.graphs.network import read_network
from wl_explorer.readers.source import Upload

NA = np.nan
NAMES = ["Al", "Bo", "Cy", "Di"]
VALUES = np.array([[0, 1, 0, 1], [NA, NA, NA, NA], [1, 0, 0, 0], [0, 1, NA, 0]])  # Bo was away
FRAME = pd.DataFrame(VALUES, NAMES, NAMES)
NUMBERS = FRAME.to_csv(sep=" ", na_rep="NA", header=False, index=False)
PATH = "from,to\nAl,Bo\nBo,Cy\nCy,Di\n"


def read(source, **choices):
    def upload(content):
        content = content.encode() if isinstance(content, str) else content
        return Upload("data", content) if isinstance(content, bytes) else content

    return read_network(upload(source), **{key: upload(each) for key, each in choices.items()})


def pairs(graph, places):
    return " ".join(f"{graph.labels[i]}-{graph.labels[j]}" for i, j in places)


def matlab(values):
    savemat(stream := io.BytesIO(), {"A": values})
    return stream.getvalue()


SOURCES = {
    "array": VALUES,
    "masked": np.ma.masked_invalid(VALUES),
    "lists": np.where(np.isnan(VALUES), None, VALUES).tolist(),
    "sparse": sparse.csr_array(VALUES),
    "frame": FRAME,
    "nullable frame": FRAME.astype("Int64"),
    "frame with no index": FRAME.reset_index(drop=True),
    "frame with no names": pd.DataFrame(VALUES),
    "text": FRAME.to_csv(na_rep="NA"),
    "text with a header": FRAME.to_csv(na_rep="NaN", index=False),
    "bare text": NUMBERS,
    "pajek": f"*Vertices 4\n*Matrix\n{NUMBERS}",
    "ucinet": f"dl n=4\ndata:\n{NUMBERS}",
    "matlab": matlab(VALUES),
    "every pair": "from,to,tie\n"
    + "\n".join(f"{i},{j},{FRAME.loc[i, j]}" for i, j in permutations(NAMES, 2)),
}


@pytest.mark.parametrize("form", SOURCES)
def test_a_missing_cell_is_an_unseen_pair(form):
    graph = read(SOURCES[form], directed=True)
    assert np.array_equal(graph.adjacency, VALUES == 1)
    assert graph.unseen.tolist() == [[1, 0], [1, 2], [1, 3], [3, 2]]
    assert "Unseen pairs, whose tie was not observed: 4." in graph.notices
    merged = read(SOURCES[form])
    assert np.array_equal(merged.adjacency, (VALUES == 1) | (VALUES.T == 1))
    assert (merged.unseen.tolist(), merged.unseen.dtype) == ([[1, 2], [2, 3]], np.int32)


@given(st.integers(0, 10**6), st.integers(4, 7), st.booleans())
def test_any_matrix_comes_back_from_an_array_or_text(seed, size, symmetric):
    values = np.random.default_rng(seed).choice([0, 1, NA], (size, size))
    values = np.triu(values) + np.triu(values, 1).T if symmetric else values
    np.fill_diagonal(values, 0)
    values[0, 1] = values[1, 0] = 0
    tied, gaps = values == 1, np.isnan(values)
    for source in values, pd.DataFrame(values).to_csv(na_rep="NA", header=False, index=False):
        graph, merged = read(source, directed=True), read(source)
        assert np.array_equal(graph.adjacency, tied)
        assert np.array_equal(graph.unseen, np.argwhere(gaps))
        assert np.array_equal(merged.adjacency, tied | tied.T)
        assert np.array_equal(merged.unseen, np.argwhere(np.triu(gaps | gaps.T) & ~tied & ~tied.T))


def test_blanks_and_missing_weights_are_not_unseen():
    assert not read(FRAME.to_csv()).unseen.size
    graph = read("from,to,weight\nAl,Bo,NA\nBo,Cy,2\nCy,Di,0\n")
    assert (graph.adjacency[0, 1], graph.unseen.size) == (True, 0)


@pytest.mark.parametrize("turn", [np.asarray, np.transpose])
def test_a_missing_triangle_is_a_triangular_matrix(turn):
    graph = read(turn([[0, NA, NA, NA], [1, 0, NA, NA], [0, NA, 0, NA], [0, 0, 1, 0]]))
    assert pairs(graph, np.argwhere(graph.adjacency)) == "1-2 2-1 3-4 4-3"
    assert pairs(graph, graph.unseen) == "2-3"


MARKS = np.zeros((4, 4), int)
MARKS[3, 0] = MARKS[0, 2] = 1


@pytest.mark.parametrize(
    "missing",
    [
        "source,target\nDi,Al\nAl,Cy\nDi,Al\nBo,Bo\n",
        "Di Al\nAl Cy\n",
        "to,from\nAl,Di\nCy,Al\n",
        "Asked,About\nDi,Al\nAl,Cy\n",
        [("Di", "Al"), ("Al", "Cy")],
        pd.DataFrame({"a": ["Di", "Al"], "b": ["Al", "Cy"]}),
        MARKS,
        MARKS > 0,
        pd.DataFrame(MARKS, NAMES, NAMES).iloc[::-1, [2, 0, 1, 3]],
        nx.DiGraph([("Di", "Al"), ("Al", "Cy")]),
    ],
)
def test_unseen_pairs_may_be_given_apart(missing):
    graph = read(PATH, missing=missing, directed=True)
    assert pairs(graph, graph.unseen) == "Al-Cy Di-Al"
    for source in PATH, read(PATH):
        assert pairs(graph, read(source, missing=missing).unseen) == "Al-Cy Al-Di"


@pytest.mark.parametrize("missing", [[], np.empty((0, 2)), "source,target\n", np.zeros((4, 4))])
def test_no_pair_need_be_unseen(missing):
    assert read(PATH, missing=missing).unseen.shape == (0, 2)


@pytest.mark.parametrize("missing", ["i,j\n1.0,0\n0,1e+00\n", [[0, 1], [1, 0]], "n0,n1\nn1,n0\n"])
def test_numbers_match_however_they_are_written(missing):
    graph = read("0 2\n1 2\n", missing=missing, directed=True)
    assert pairs(graph, graph.unseen) == "0-1 1-0"


def test_a_tie_that_is_listed_as_unseen_is_unseen():
    for pair in ("Al", "Bo"), ("Bo", "Al"):
        graph = read(PATH, missing=[pair])
        assert (graph.adjacency[:2, :2].any(), graph.unseen.tolist()) == (False, [[0, 1]])
        assert "both as a tie and as unseen count as unseen: 1" in " ".join(graph.notices)
    # Among arcs, the one that was seen settles the pair.
    graph = read(PATH + "Di,Cy\n", missing=[("Bo", "Al"), ("Bo", "Cy")])
    assert (graph.adjacency[0, 1], pairs(graph, graph.unseen)) == (True, "Bo-Cy")


def test_a_list_of_ties_gains_the_nodes_that_only_unseen_pairs_name():
    graph = read("from,to\n1,3\n3,10\n", missing="from,to\n2,1\n2,3.0\n", directed=True)
    assert graph.labels == ("1", "2", "3", "10")
    assert pairs(graph, np.argwhere(graph.adjacency)) == "1-3 3-10"
    assert pairs(graph, graph.unseen) == "2-1 2-3"
    assert "Named only in the unseen pairs, and added: '2'." in graph.notices


@pytest.mark.parametrize(
    ("source", "choices", "cause"),
    [
        (
            PATH,
            {"nodes": "name\nAl\nBo\nCy\nDi", "missing": "from,to\nAl,DI"},
            "line 2.*Is it 'Di'",
        ),
        (FRAME, {"missing": [("Al", "Ed")]}, "'Ed' is not a node"),
        (PATH, {"missing": np.zeros((5, 5))}, "has 5 nodes and no names to match"),
        (PATH, {"missing": "Al\nBo\nCy\n"}, "source and target"),
        (PATH, {"missing": np.ones((4, 4))}, "every pair is unseen"),
        (np.full((3, 3), NA), {}, "every pair is unseen"),
        ("0,1,0\n1,0,\n0,1,0\n", {}, "line 2, column 3: the value is missing"),
    ],
)
def test_bad_unseen_pairs_name_their_cause(source, choices, cause):
    with pytest.raises(InputError, match=cause):
        read(source, **choices)
