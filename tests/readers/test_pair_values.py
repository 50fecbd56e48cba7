"""A number for each pair of nodes."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from wl_explorer import InputError
from wl_explorer.readers.graphs.pair_values import read_pair_values
from wl_explorer.readers.source import Upload

NAMES = ["Cy", "Al", "Bo"]
VALUES = np.array([[0, -1.5, 0], [-1.5, 0, 1200], [0, 1200, 0]])
FRAME = pd.DataFrame(VALUES, NAMES, NAMES)


def read(source, labels=NAMES, directed=False):
    source = Upload("data", source.encode()) if isinstance(source, str) else source
    return read_pair_values(source, labels, directed)


@pytest.mark.parametrize(
    "source",
    [
        VALUES,
        VALUES + 7 * np.eye(3),
        np.where(np.tri(3), VALUES, np.nan),
        sparse.coo_array(VALUES),
        FRAME.iloc[[2, 0, 1], ::-1],
        FRAME.sort_index().to_csv(sep=";", decimal=","),
        FRAME.to_csv(header=False, index=False),
        ',Al,Bo,Cy\nAl,,"1,200",-1.5\nBo,"1,200",,\nCy,-1.5,,\n',
        "from,to,weight\nAl,Bo,1200\nAl,Cy,-1.5\nBo,Al,1200\nAl,Al,NA\n",
        'a,b,km\nAl,Bo,"1,200"\nAl,Cy,-1.5\n',
        "from;to;note;km\nAl;Bo;far;1200\nAl;Cy;near;-1,5\n",
        "Al Bo 1200\nCy Al -1.5\n",
        [("Al", "Bo", 1200), ("Cy", "Al", -1.5)],
        nx.from_pandas_adjacency(FRAME.sort_index().sort_index(axis=1)),
        '*Vertices 3\n1 "Al"\n2 "Bo"\n3 "Cy"\n*Edges\n1 2 1200\n1 3 -1.5\n',
        "dl n=3 format=lowerhalf\nlabels:\nAL,BO,CY\ndata:\n0\n1200 0\n-1.5 0 0\n",
    ],
)
def test_one_covariate_in_many_forms(source):
    matrix, _ = read(source)
    assert (matrix.tolist(), matrix.dtype) == (VALUES.tolist(), np.float64)


def test_values_have_a_direction_only_in_a_directed_network():
    assert read("to,from,km\nAl,Cy,2\n", directed=True)[0].tolist()[:2] == [[0, 2, 0], [0, 0, 0]]
    assert np.array_equal(read(np.triu(VALUES), directed=True)[0], np.triu(VALUES))
    assert np.array_equal(read(nx.from_pandas_adjacency(FRAME), directed=True)[0], VALUES)


def test_a_pair_with_no_value_is_one():
    matrix, notices = read([("Al", "Cy")])
    assert matrix.tolist() == [[0, 1, 0], [1, 0, 0], [0, 0, 0]]
    assert "has the value 1" in notices[-1]


def test_numbers_are_names_only_where_they_are_given():
    labels = ["3", "1", "2"]
    matrix, notices = read(VALUES, labels)
    assert np.array_equal(matrix, VALUES)
    assert "by position" in notices[0]
    named = pd.DataFrame(VALUES, [3, 1, 2], [3, 1, 2]).sort_index().sort_index(axis=1)
    for source in named, named.to_csv(), "i,j,d\n1.0,2,1200\n3,1,-1.5\n":
        assert np.array_equal(read(source, labels)[0], VALUES)


@pytest.mark.parametrize("diagonal", [0, np.nan])
def test_the_first_row_of_distances_is_not_taken_for_names(diagonal):
    distances = np.abs(np.subtract.outer(range(5), range(5)))
    given = np.where(np.eye(5), diagonal, distances)
    for source in given, pd.DataFrame(given).to_csv(header=False, index=False, na_rep="NA"):
        assert np.array_equal(read(source, [*"abcde"])[0], distances)


def test_rounding_is_no_asymmetry():
    matrix, _ = read(VALUES * (1 + 1e-14 * np.tri(3)))
    assert np.array_equal(matrix, matrix.T)
    assert matrix == pytest.approx(VALUES)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("from,to,km\nAl,Bo,1\nAl,BO,2\n", "line 3: 'BO' is not a node.*Is it 'Bo'"),
        (np.zeros((4, 4)), "has 4 nodes and no names to match, and the network has 3"),
        (FRAME.replace(1200, np.nan), "value for 'Al' and 'Bo' is missing"),
        ("from,to,km\nAl,Bo,1\nAl,Cy,\n", "value for 'Al' and 'Cy' is missing"),
        ("from,to,km\nAl,Bo,1\nBo,Al,0\n", "two values"),
        (np.triu(VALUES), "not symmetric: 'Cy' and 'Al' have -1.5 one way and 0 the other"),
        ("from,to,km\nAl,Bo,1\nAl,Cy,2km\n", "line 3, column 3: '2km' is not a finite number"),
        ('from,to,km\nAl,Bo,"1,200"\n', "decimals or thousands"),
        ("from,to,km,cost\nAl,Bo,1,2\n", "several columns: 'km', 'cost'"),
        ("from,to,km\n,Al,1\n,Bo,2\n", "lists no pair"),
        (np.full((4, 4), np.inf), "not a finite number"),
    ],
)
def test_bad_values_name_their_cause(source, cause):
    with pytest.raises(InputError, match=cause):
        read(source)
