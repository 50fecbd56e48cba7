"""Where a graph's nodes are drawn."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import wl_explorer as wl
from wl_explorer.families.network.layout import HEIGHT, WIDTH, lay_out
from wl_explorer.families.network.views import graph_view


def crossed(layout, ties):
    """The nodes that another pair's tie passes through, found by walking along each tie."""
    found = set()
    for i, j in np.argwhere(np.triu(ties)):
        points = np.linspace(layout.places[i], layout.places[j], 400)[:, None]
        inside = (abs(points - layout.places) < layout.halves).all(axis=2).any(axis=0)
        found |= set(np.flatnonzero(inside)) - {i, j}
    return found


def test_the_florentine_families_are_named_clear_and_apart():
    problem = wl.Network().problem()
    layout = lay_out(problem.data, problem.labels)
    assert layout.named
    assert crossed(layout, problem.data) == set()
    assert list(layout.places[:, 0] > layout.border) == list(~problem.data.any(axis=1))
    data, walker = (
        graph_view(problem, problem.data, True),
        graph_view(problem, ~problem.data, False),
    )
    assert np.array_equal(data.layers["names"][:2], walker.layers["nodes"][:2])
    assert "Medici\nties in the data: 5\nwealth: 103\npriorates: 53" in data.layers["names"][-1]


@given(st.integers(2, 24), st.floats(0, 2.6), st.integers(0, 1000), st.integers(1, 14))
def test_in_a_small_sparse_graph_no_tie_passes_through_a_node(nodes, degree, seed, letters):
    ties = nx.to_numpy_array(nx.gnp_random_graph(nodes, degree / nodes, seed), dtype=bool)
    layout = lay_out(ties, tuple(f"{node:n>{letters}}" for node in range(nodes)))
    assert crossed(layout, ties) == set()
    assert (layout.places - layout.halves >= 0).all()
    assert (layout.places + layout.halves <= [WIDTH, HEIGHT]).all()


@pytest.mark.parametrize(
    "graph",
    [
        nx.empty_graph(200),
        nx.complete_graph(30),
        nx.star_graph(60),
        nx.gnm_random_graph(200, 40, 1),
    ],
    ids=["empty", "complete", "star", "mostly isolates"],
)
def test_any_graph_fits_with_its_isolates_apart(graph):
    ties = nx.to_numpy_array(graph, dtype=bool)
    layout = lay_out(ties, tuple(map(str, graph)))
    assert ((layout.places > 0) & (layout.places < [WIDTH, HEIGHT])).all()
    assert list(layout.places[:, 0] > layout.border) == list(~ties.any(axis=1))
