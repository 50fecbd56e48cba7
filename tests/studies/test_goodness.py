"""Goodness of fit."""

from collections import Counter

import networkx as nx
import numpy as np
import pytest
from scipy.stats import betabinom

import wl_explorer as wl
from wl_explorer.families.network.goodness import histograms


def test_the_observed_counts_are_those_of_networkx():
    graph = nx.disjoint_union(nx.karate_club_graph(), nx.path_graph(2))
    table = wl.goodness_of_fit(wl.fit(wl.Network(data=graph, terms="edges"), "exact"), 20)
    lengths = dict(nx.shortest_path_length(graph))
    expected = {
        "degree": [degree for _, degree in graph.degree],
        "shared partners": [len(nx.common_neighbors(graph, *tie)) for tie in graph.edges],
        "distance": [lengths[i].get(j, np.inf) for i in graph for j in range(i)],
    }
    for measure, values in expected.items():
        observed = table.loc[measure, "observed"]
        assert observed[observed > 0].to_dict() == Counter(values)
    assert table.loc[("shared partners", 0), "p"] == 0  # chance alone makes too few triangles


def test_directed_counts_follow_the_directions_across_blocks_of_nodes():
    graph = nx.gnm_random_graph(1100, 1000, 1, directed=True)
    graph.add_edges_from([(1, 2), (1, 1090), (1090, 2), (1, 3), (3, 2), (2, 1)])
    lengths = [d for _, row in nx.shortest_path_length(graph) for d in row.values() if d]
    expected = [
        [degree for _, degree in graph.in_degree],
        [degree for _, degree in graph.out_degree],
        [len({*graph.succ[i]} & {*graph.pred[j]}) for i, j in graph.edges],
        lengths + [1100] * (1100 * 1099 - len(lengths)),
    ]
    counts = histograms(np.array(graph.edges), 1100, True)
    assert np.array_equal(counts, [np.bincount(values, minlength=1101) for values in expected])


def test_unseen_pairs_are_filled_in_and_not_taken_as_absent():
    ties = nx.to_numpy_array(nx.gnp_random_graph(20, 0.4, 1, directed=True))
    ties[:8] = np.nan
    np.fill_diagonal(ties, 0)
    result = wl.fit(wl.Network(data=ties, directed=True, terms="edges"), "exact")
    table = wl.goodness_of_fit(result).loc["out-degree"]
    expected = np.nansum(ties) + result.tie_probabilities["probability"].sum()
    assert abs(table.index @ table.observed - expected) < 4 * 8 / 200**0.5  # a filling's sd is 8
    assert table.p[0] > 0.5


def test_the_simulated_degrees_are_beta_binomial():
    """With edges alone and a flat prior on θ, a tie's chance has the posterior Beta(15, 105)."""
    table = wl.goodness_of_fit(wl.fit(wl.Network(terms="edges"), "exact"), 3000).loc["degree"]
    chances = betabinom.pmf(table.index, 15, 15, 105)
    # No count out of 16 nodes can vary more than if all 16 were alike.
    errors = np.minimum(16 * np.sqrt(chances * (1 - chances)), table.q975 - table.q025) / 3000**0.5
    assert (abs(table["mean"] - 16 * chances) < 2 * errors).all()


def test_it_needs_a_network_with_an_answer():
    with pytest.raises(wl.InputError, match="fitting a network"):
        wl.goodness_of_fit(wl.fit(wl.Ising(rows=4, cols=4), "exact"))
    with pytest.raises(wl.InputError, match="no answer"):
        wl.goodness_of_fit(wl.McmcMle(wl.Network()).result())
