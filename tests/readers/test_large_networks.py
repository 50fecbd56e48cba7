"""Networks of hundreds and thousands of nodes."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from wl_explorer import InputError
from wl_explorer.readers.graphs.network import NODES, read_network
from wl_explorer.readers.graphs.ties import unique_labels
from wl_explorer.readers.source import Upload


def upload(text):
    return Upload("data", text.encode())


def ring(size):
    return upload("from,to\n" + "".join(f"p{k},p{(k + 1) % size}\n" for k in range(size)))


def test_a_list_is_read_up_to_the_limit():
    size = NODES[1]
    nodes = pd.DataFrame({"name": [f"p{k}" for k in range(size)], "k": range(size)})[::-1]
    graph = read_network(ring(size), nodes, directed=True, missing=[("p0", "p2")])
    assert graph.attributes["k"] == tuple(range(size))[::-1]
    assert np.array_equal(graph.adjacency.argmax(axis=1), (np.arange(size) - 1) % size)
    assert graph.unseen.tolist() == [[size - 1, size - 3]]
    with pytest.raises(InputError, match="5001 nodes, and a network has 2 to 5000"):
        read_network(ring(size + 1))


def test_a_wide_matrix_is_not_taken_for_a_survey():
    matrix = np.eye(400, k=1, dtype=int)
    numbers = pd.RangeIndex(1, 401, name="id")
    frame = pd.DataFrame(matrix, numbers, [f"V{k}" for k in numbers])
    for source in upload(frame.to_csv()), frame, frame.iloc[:, ::-1]:
        assert np.array_equal(read_network(source, directed=True).adjacency, matrix)


def test_a_person_may_name_hundreds():
    star = nx.star_graph(400)
    assert read_network(upload("\n".join(nx.generate_adjlist(star)))).adjacency[0, 1:].all()
    picks = pd.DataFrame({j: f"p{k}" for j, k in enumerate(star[node])} for node in star)
    picks = picks.add_prefix("pick")
    picks.insert(0, "who", [f"p{k}" for k in star])
    graph = read_network(upload(picks.to_csv(index=False)), directed=True)
    assert graph.adjacency.sum() == 800


def test_copies_of_a_name_avoid_the_names_in_use():
    assert unique_labels(["a", "a", "a (2)", "a"])[0] == ("a", "a (3)", "a (2)", "a (4)")
