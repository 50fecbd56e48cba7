"""Goodness of fit."""

from collections import Counter

import networkx as nx
import numpy as np
import pytest
from scipy.stats import betabinom

import wl_explorer as wl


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
