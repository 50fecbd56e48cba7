"""Both sweeps over a graph's ties, and every term's change statistic, against counting afresh."""

import numpy as np
import pytest
from compiling import design_on
from enumeration import (
    ALL_TERMS,
    EVERY_TERM,
    PAPER_TERMS,
    all_graphs,
    graph_statistics,
    statistics_of_all_graphs,
)
from frequencies import LIMIT, worst_z
from hypothesis import given
from hypothesis import strategies as st

from wl_explorer.core.compiled.repeat import repeat
from wl_explorer.families.network import conditionals, graph, kernels, small
from wl_explorer.families.network.limits import count_terms
from wl_explorer.families.network.specification import bound
from wl_explorer.families.network.statistics import adjacency_of, all_pairs, ties_of
from wl_explorer.families.network.terms import TERMS
from wl_explorer.methods.common.diagnostics import standard_errors

THETA = np.array([-0.5, 0.3, -0.6, 0.7, -0.3, 0.5, 0.3, 0.4])
NO_TIES = np.zeros((0, 2), np.int32)


def random_graph(rng, nodes, density, directed):
    bits = (rng.random((nodes, nodes)) < density) & ~np.eye(nodes, dtype=bool)
    return bits if directed else np.triu(bits) | np.triu(bits).T


def recount(adjacency, terms, directed):
    return np.array([*graph_statistics(adjacency, terms, directed).values()], float)


def test_the_recount_knows_every_term():
    assert {bound(term)[0] for terms in EVERY_TERM.values() for term in terms} == TERMS.keys()


@given(st.integers(0, 10**6), st.sampled_from([4, 6, 9, 135]), st.booleans(), st.floats(0, 1))
def test_every_terms_count_and_change_match_a_recount(seed, nodes, directed, density):
    rng, terms = np.random.default_rng(seed), EVERY_TERM[directed]
    adjacency = random_graph(rng, nodes, density ** (1 + nodes // 50), directed)
    design, ties = design_on(nodes, terms, directed), ties_of(adjacency, directed)
    assert count_terms(design, ties) == pytest.approx(recount(adjacency, terms, directed))
    i, j = rng.choice(nodes, 2, replace=False)
    counts = []
    for value in False, True:
        adjacency[i, j], adjacency[j, i] = value, adjacency[j, i] if directed else value
        counts.append(recount(adjacency, terms, directed))
    change = conditionals.changes(design, ties, np.array([[i, j]]))[0]
    assert change == pytest.approx(counts[1] - counts[0], abs=1e-6)


@pytest.mark.parametrize("nodes", [4, 64, 65, 130])
@pytest.mark.parametrize(
    ("module", "directed", "terms"),
    [
        (small, False, ALL_TERMS),
        (kernels, False, EVERY_TERM[False]),
        (kernels, True, EVERY_TERM[True]),
    ],
)
def test_a_sweep_reports_the_statistics_of_the_graph_that_it_leaves(nodes, module, directed, terms):
    rng, design = np.random.default_rng(0), design_on(nodes, terms, directed)
    ties = ties_of(random_graph(rng, nodes, 0.1, directed), directed)
    state = (
        small.new_graph(design, ties, rng)
        if module is small
        else graph.new_graph(design, ties, ties, rng)
    )
    theta = np.append(-2.5 * (nodes > 4), -0.02 * rng.random(len(terms) - 1))
    reported = repeat(module.tie_sweep, state, theta, rng, 3, len(terms))[-1]
    left = adjacency_of((small if module is small else graph).ties_in(state), nodes, directed)
    assert reported == pytest.approx(recount(left, terms, directed), rel=1e-11)
    assert left.any()
    assert not left.diagonal().any()


def tie_z(terms, theta, used, directed=False, skipping=None):
    """``skipping`` is the most that q's log odds may be. Without it, the small sweep is tried."""
    rng, design = np.random.default_rng(0), design_on(4, terms, directed)
    if skipping is None:
        state, sweep, ties_in = (
            small.new_graph(design, NO_TIES, rng),
            small.tie_sweep,
            small.ties_in,
        )
    else:
        state, sweep, ties_in = (
            graph.new_graph(design, None, NO_TIES, rng),
            kernels.tie_sweep,
            graph.ties_in,
        )
        state.reals[graph.WEIGHTS, -1] = skipping
    out, used = np.zeros(len(terms)), np.array(used, float)

    def draw():
        sweep(state, used, rng, out)
        return adjacency_of(ties_in(state), 4, directed)

    weights = statistics_of_all_graphs(4, terms, directed) @ theta
    return worst_z(draw, all_graphs(4, directed), weights, 12_000, 60)


@pytest.mark.parametrize("skipping", [None, -1.5, np.inf])
@pytest.mark.parametrize(
    ("terms", "theta"),
    [
        (PAPER_TERMS, THETA[:4]),
        (ALL_TERMS, THETA),
        (("gwesp:0.7",), [0.4]),
        (("nodecov:size",), [0.5]),
    ],
)
def test_a_sweep_visits_graphs_as_often_as_it_should(terms, theta, skipping):
    assert tie_z(terms, theta, theta, skipping=skipping) < LIMIT


@pytest.mark.parametrize("skipping", [-3, np.inf])
@pytest.mark.parametrize(
    ("terms", "theta"),
    [
        (("edges", "mutual", "isolates"), [-2.6, 2, 0.3]),
        (("edges", "gwesp:0.7", "ctriple", "gwdsp:0.4", "gwodegree:1"), [-2, 1.2, 0.5, -0.3, -0.2]),
    ],
)
def test_the_same_with_directions(terms, theta, skipping):
    assert tie_z(terms, theta, theta, True, skipping) < LIMIT
    assert tie_z(terms, theta, np.add(theta, 0.7 * np.eye(len(theta))[1]), True, skipping) > LIMIT


@pytest.mark.parametrize("term", range(8))
def test_a_sweep_with_one_wrong_term_is_caught(term):
    wrong = 0.8 if ALL_TERMS[term].startswith("gwdegree") else 0.4  # whose changes are small
    assert tie_z(ALL_TERMS, THETA, THETA + wrong * np.eye(8)[term]) > LIMIT


def test_on_a_larger_graph_the_two_sweeps_agree():
    """There most pairs are skipped, and a row's bits fill several words."""
    terms = ["edges", "gwesp:0.7", "gwdegree:0.3", "nodematch:side"]
    rng, design, theta = np.random.default_rng(0), design_on(140, terms), [-5.3, 0.7, 0.3, 0.6]
    series = [
        repeat(sweep, state, theta, rng, 3000, 4)[100:]
        for sweep, state in [
            (small.tie_sweep, small.new_graph(design, NO_TIES, rng)),
            (kernels.tie_sweep, graph.new_graph(design, None, NO_TIES, rng)),
        ]
    ]
    gap = series[0].mean(axis=0) - series[1].mean(axis=0)
    assert (abs(gap) < 4 * np.hypot(*map(standard_errors, series))).all()


@pytest.mark.parametrize("directed", [False, True])
def test_pairs_counted_by_class_are_the_pairs_counted_one_by_one(directed):
    terms = ["edges", "gwesp:0.7", "isolates", "nodemix:side:a:b", *["mutual", "istar2"] * directed]
    adjacency = random_graph(np.random.default_rng(0), 210, 0.01, directed)
    design, ties = design_on(210, terms, directed), ties_of(adjacency, directed)
    ends = np.column_stack(all_pairs(210, directed))
    hidden = np.flatnonzero(~adjacency[*ends.T])[::500]
    seen = np.delete(ends, hidden, axis=0)
    rows = np.column_stack([conditionals.changes(design, ties, seen), adjacency[*seen.T]])
    found = conditionals.conditionals(design, ties, ends[hidden])
    ours = np.column_stack([found.changes, found.on])
    assert found.counts.sum() == len(rows)
    assert ours.T * found.counts @ ours == pytest.approx(rows.T @ rows)
