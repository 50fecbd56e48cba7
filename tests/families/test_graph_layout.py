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
    layout = lay_out(problem.start, problem.labels)
    assert layout.named
    assert crossed(layout, problem.data) == set()
    assert list(layout.places[:, 0] > layout.border) == list(~problem.data.any(axis=1))
    data, walker = (
        graph_view(problem, problem.start, True),
        graph_view(problem, np.argwhere(np.triu(~problem.data, 1)), False),
    )
    assert np.array_equal(data.layers["names"][:2], walker.layers["nodes"][:2])
    assert "Medici\nties in the data: 5\nwealth: 103\npriorates: 53" in data.layers["names"][-1]


def test_a_large_graph_has_short_ties_and_its_components_apart():
    parts = [nx.grid_2d_graph(20, 20), nx.cycle_graph(60), *[nx.path_graph(3)] * 40]
    graph = nx.disjoint_union_all(parts)
    ties = np.array(graph.edges)
    places = lay_out(ties, tuple(map(str, graph))).places
    assert np.hypot(*(places[ties[:, 0]] - places[ties[:, 1]]).T).max() < WIDTH / 15
    for members in map(list, nx.connected_components(graph)):
        inside = (places[members].min(axis=0) <= places) & (places <= places[members].max(axis=0))
        assert inside.all(axis=1).sum() == len(members)


def test_an_arrow_points_at_the_receiver():
    problem = wl.Network(data=nx.DiGraph([(0, 1), (2, 1)]), directed=True, terms="edges").problem()
    layers = graph_view(problem, np.array([[2, 1]]), False).layers
    _, receiver, sender = layers["nodes"][0] + 1j * layers["nodes"][1]
    x0, y0, x1, y1 = layers["arrows"]
    tips, tails = ((x + 1j * y - sender) / (receiver - sender) for x, y in ((x0, y0), (x1, y1)))
    assert 0.8 < tails.real.max() < tips.real.min() < 1
    assert [*tips.imag, tails.imag.sum()] == pytest.approx([0, 0, 0], abs=1e-6)


@given(st.integers(2, 24), st.floats(0, 2.6), st.integers(0, 1000), st.integers(1, 14))
def test_in_a_small_sparse_graph_no_tie_passes_through_a_node(nodes, degree, seed, letters):
    ties = nx.to_numpy_array(nx.gnp_random_graph(nodes, degree / nodes, seed), dtype=bool)
    layout = lay_out(np.argwhere(ties), tuple(f"{node:n>{letters}}" for node in range(nodes)))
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
        nx.empty_graph(300),
        nx.star_graph(300),
        nx.gnm_random_graph(2000, 1100, 1),
    ],
    ids=["empty", "complete", "star", "mostly isolates", "large empty", "large star", "large"],
)
def test_any_graph_fits_with_its_isolates_apart(graph):
    ties = nx.to_numpy_array(graph, dtype=bool)
    layout = lay_out(np.argwhere(ties), tuple(map(str, graph)))
    assert ((layout.places > 0) & (layout.places < [WIDTH, HEIGHT])).all()
    assert list(layout.places[:, 0] > layout.border) == list(~ties.any(axis=1))
