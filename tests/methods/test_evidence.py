"""The evidence against exact values, and one Z for other data."""

import json
import math
from dataclasses import replace

import numba
import numpy as np
import pytest
from compiling import design_on
from enumeration import all_graphs, graph_statistics, statistics_of_all_graphs
from scipy.special import betaln, gammaln, logsumexp

import wl_explorer as wl
from wl_explorer.cli import main
from wl_explorer.families.network.degeneracy import dense_graphs
from wl_explorer.families.network.degrees import degree_log_z

PRIOR = wl.Normal(0, 1.5)


def agrees(found, right):
    return found.converged and found.mcse < 0.05 and abs(found.estimate - right) < 4 * found.mcse


def test_edges_alone_have_the_evidence_of_a_beta_function():
    model, right = wl.Network(terms="edges"), betaln(15, 105) - math.log(100)
    assert wl.evidence(wl.fit(model, "exact")).estimate == pytest.approx(right, abs=1e-4)
    found = wl.evidence(wl.fit(model))
    assert agrees(found, right)
    assert "depends on the prior's width" in found.notices[-1]


@pytest.mark.parametrize(
    ("terms", "right"), [("edges,kstar2", -55.55), ("edges,kstar2,kstar3", -57.15)]
)
def test_the_florentine_families_by_a_bridge(terms, right):
    assert agrees(wl.evidence(wl.fit(wl.Network(terms=terms))), right)


@pytest.mark.parametrize("known", [True, False])
def test_a_potts_lattice_with_its_exact_constant_and_by_a_bridge_from_zero(known):
    model = wl.Potts(rows=6, cols=12, true_theta=1.2)
    right, result = wl.evidence(wl.fit(model, "exact")).estimate, wl.fit(model)
    if not known:
        result = replace(result, problem=replace(result.problem, exact_log_z=None))
    assert agrees(wl.evidence(result), right)


@pytest.mark.slow
def test_unseen_pairs_are_summed_over():
    arcs = np.array([[0, 1, 1, 0], [1, 0, np.nan, 0], [0, np.nan, 0, 1], [np.nan, 0, 0, 0]])
    terms, grid = ["edges", "gwesp:0.7"], np.mgrid[-7:7:71j, -7:7:71j].reshape(2, -1).T
    statistics = statistics_of_all_graphs(4, terms, True)
    agree = ((all_graphs(4, True) == arcs) | np.isnan(arcs)).all(axis=(1, 2))
    logs = logsumexp(grid @ statistics[agree].T, axis=1) - logsumexp(grid @ statistics.T, axis=1)
    right = logsumexp(logs - (grid**2).sum(axis=1) / 4.5) + math.log(0.2**2 / (4.5 * math.pi))
    model = wl.Network(data=arcs, directed=True, terms=terms, prior=PRIOR)
    assert agrees(wl.evidence(wl.fit(model)), right)


@numba.njit
def curie_weiss_sweep(x, theta, rng):
    total = x.sum()
    for k in range(x.size):
        total -= x[k]
        x[k] = (
            1 if rng.random() < 1 / (1 + np.exp(-2 * (theta[0] + theta[1] * total / 100))) else -1
        )
        total += x[k]


@numba.njit
def curie_weiss_statistics(x):
    return np.array([1.0 * x.sum(), x.sum() ** 2 / 200])


def curie_weiss(up, **more):
    spins, prior = np.where(np.arange(100) < up, 1, -1), wl.Uniform([-0.5, 0], [0.5, 2.5])
    return wl.CustomModel(spins, curie_weiss_statistics, curie_weiss_sweep, prior, **more)


@pytest.mark.slow
def test_a_model_of_your_own_needs_one_known_z():
    k = np.arange(101)
    statistics = np.array([2 * k - 100, (2 * k - 100) ** 2 / 200])
    grid = (np.mgrid[:200, :200].reshape(2, -1).T + 0.5) / 200 * [1, 2.5] - [0.5, 0]
    log_z = logsumexp(grid @ statistics + gammaln(101) - gammaln(k + 1) - gammaln(101 - k), axis=1)
    right = logsumexp(grid @ statistics[:, 60] - log_z) - math.log(len(grid))
    assert agrees(wl.evidence(wl.fit(curie_weiss(60, known_z=([0, 0], 100 * math.log(2))))), right)
    with pytest.raises(wl.InputError, match="known_z"):
        wl.evidence(wl.fit(curie_weiss(60), max_iterations=10))
    with pytest.raises(wl.InputError, match="known_z is a θ with 2"):
        curie_weiss(60, known_z=(0, 1))


@pytest.mark.slow
def test_the_reported_error_is_the_real_one():
    model = wl.Network(nodes=7, terms="edges,triangle", true_theta=[-0.8, 0.4], prior=PRIOR)
    right = wl.evidence(wl.fit(model, "exact")).estimate
    found = [wl.evidence(wl.fit(model, seed=seed)) for seed in range(40)]
    ratio = np.sqrt(np.mean([((each.estimate - right) / each.mcse) ** 2 for each in found]))
    assert abs(ratio - 1) < 3 / math.sqrt(80)


def test_models_are_compared_only_on_the_same_data():
    ties, order = wl.Network().adjacency, np.random.default_rng(0).permutation(16)
    names = np.array(wl.Network().problem().labels)[order]
    moved = wl.Network(data=ties[np.ix_(order, order)], labels=names, terms="edges", prior=PRIOR)
    fits = {"wide": wl.fit(wl.Network(terms="edges"), "exact"), "narrow": wl.fit(moved, "exact")}
    table = wl.compare_models(fits)
    assert list(table.log_evidence) == [wl.evidence(fit).estimate for fit in fits.values()]
    assert table.log_bayes_factor["wide"] == pytest.approx(
        np.log(table.probability["wide"] / table.probability["narrow"])
    )
    assert ["width" in notice for notice in table.notice] == [True, False]
    other = wl.fit(wl.Network(terms="edges", true_theta=[-1]), "exact")
    with pytest.raises(wl.InputError, match="'wide' and 'other' differ"):
        wl.compare_models(fits | {"other": other})


def test_the_command_adds_it_or_refuses_before_fitting(capsys):
    assert (
        main(
            ["fit", "network", "--terms", "edges", "--prior", "normal:0,10", "--evidence", "--json"]
        )
        == 0
    )
    found = json.loads(capsys.readouterr().out)["log_evidence"]
    assert abs(found["estimate"] + 48.816) < 4 * found["mcse"]
    assert (
        main(["fit", "image", "--evidence"])
        == main(["fit", "ising", "--method", "abc", "--evidence"])
        == 2
    )


def test_the_recursion_over_degrees_agrees_with_enumeration_at_any_theta():
    terms, theta = ["edges", "kstar2", "degree1"], np.random.default_rng(0).normal(size=(60, 3))
    theta *= np.geomspace(0.1, 500, 60)[:, None]
    for nodes in 4, 5:
        tables = np.array([term.values for term in design_on(nodes, terms).terms])
        right = logsumexp(theta @ statistics_of_all_graphs(nodes, terms).T, axis=1)
        assert degree_log_z(tables, theta) == pytest.approx(right, abs=1e-8)
    points = [[-2.3, 0.07, 0], [-2.3, 0.2, 0], [-4.7, 1.45, -0.8], [-4, 1, -0.2]]
    found = wl.Network(terms="edges,kstar2,kstar3").exact_log_z(points)
    assert found == pytest.approx([12.68886980, 64.96027525, 4.32691474, 91.03788710], abs=1e-7)


@pytest.mark.slow
def test_the_florentine_families_have_an_exact_posterior():
    found = wl.Network(terms="edges,kstar2").exact_posterior().values()
    for each, (mean, sd) in zip(found, [(-2.27, 0.48), (0.070, 0.104)], strict=True):
        assert (each.mean, each.sd) == pytest.approx((mean, sd), abs=0.03 * sd)


@pytest.mark.parametrize("directed", [False, True])
def test_dense_graphs_have_their_true_means(directed):
    terms = ["edges", "triangle", "gwesp:0.7", "gwdsp:0.4", "isolates", "nodecov:size"]
    terms += ["mutual", "istar2"] if directed else ["kstar2"]
    design, graphs = design_on(4, terms, directed), all_graphs(4, directed)
    statistics = np.array([[*graph_statistics(g, terms, directed).values()] for g in graphs], float)
    means, ties = dense_graphs(design)[0][0], statistics[:, 0]
    chance = means[0] / design.pairs
    assert means == pytest.approx(chance**ties * (1 - chance) ** (design.pairs - ties) @ statistics)


@pytest.mark.parametrize(
    ("make", "flagged"),
    [
        (lambda: wl.Network(terms="edges,kstar2"), True),
        (lambda: curie_weiss(95), True),
        (lambda: wl.Ising(rows=16, cols=16, true_theta=0.5), False),
    ],
)
@pytest.mark.parametrize("method", ["double-metropolis", "abc"])
def test_an_auxiliary_chain_is_tested_from_a_distant_start(make, flagged, method):
    draws = 20_000 if method == "abc" else 4000  # abc may accept only one proposal in a hundred
    result = wl.fit(make(), method, draws=draws, precision=None)
    assert any("distant start" in notice for notice in result.notices) == flagged


@pytest.fixture(scope="module")
def learnt():
    return wl.fit(wl.Ising(rows=12, cols=12), particles="grid", d=30, start="zero")


@pytest.mark.parametrize("theta", [0.1, 0.3, 0.5])
@pytest.mark.slow
def test_one_z_serves_other_data_with_no_further_sweep(learnt, theta):
    model = wl.Ising(rows=12, cols=12, true_theta=theta, seed=5)
    result, exact = wl.fit(model, learnt=learnt), model.exact_posterior()["theta"]
    assert (result.converged, result.sweeps) == (True, 0)
    assert abs(result.mean["theta"] - exact.mean) < 4 * result.mcse["theta"]
    assert result.mcse["theta"] > result.sd["theta"] / np.sqrt(result.ess["theta"])


def test_a_saved_z_serves_another_prior_and_that_run_is_saved_too(tmp_path):
    wl.save(wl.fit(wl.Network(terms="edges,nodecov:wealth")), tmp_path / "first")
    model = wl.Network(terms="edges,nodecov:wealth", prior=wl.Uniform([-2.5, -1], [0, 1]))
    result = wl.fit(model, learnt=tmp_path / "first")
    exact = [each.mean for each in model.exact_posterior().values()]
    assert result.converged
    assert (abs(result.mean - exact) < 4 * result.mcse).all()
    sampler = wl.WangLandau(model, learnt=wl.load(tmp_path / "first"))
    sampler.step(1234)
    wl.save(sampler, tmp_path / "second")
    assert wl.load(tmp_path / "second").run().draws.equals(result.draws)


def test_data_that_leave_the_particles_behind_are_not_converged():
    first = wl.fit(wl.Ising(rows=32, cols=32))
    result = wl.fit(wl.Ising(rows=32, cols=32, true_theta=0.05), learnt=first)
    assert not result.converged
    assert "left the particles behind" in result.warnings[0]


@pytest.mark.parametrize(
    ("model", "settings", "cause"),
    [
        (wl.Ising(rows=12, cols=13), {}, "another model"),
        (wl.Potts(rows=12, cols=12, colours=2), {}, "another model"),
        (wl.Ising(rows=12, cols=12), {"d": 5}, "d was settled"),
        (wl.Ising(rows=12, cols=12), {"chains": 2}, "one chain"),
        (wl.Ising(rows=12, cols=12), {"method": "exchange"}, "no setting 'learnt'"),
        (wl.Ising(rows=12, cols=12), {"learnt": 3}, "must be a wang-landau run"),
    ],
)
def test_a_z_that_does_not_fit_is_refused(learnt, model, settings, cause):
    with pytest.raises(wl.InputError, match=cause):
        wl.fit(model, **{"learnt": learnt} | settings)


def test_a_sampler_carries_its_z_over_to_an_edited_graph():
    sampler = wl.WangLandau(wl.Network(terms="edges,gwesp:0.2"))
    before, ties = sampler.run(), wl.Network().adjacency.copy()
    ties[0, 1] = ties[1, 0] = True
    edited = wl.Network(data=ties, terms="edges,gwesp:0.2")
    assert sampler.carry_over(edited)
    result, afresh = sampler.run(), wl.fit(edited)
    assert result.particles.equals(before.particles)
    assert (abs(result.mean - afresh.mean) < 4 * np.hypot(result.mcse, afresh.mcse)).all()
    assert not sampler.carry_over(wl.Network(data=ties, terms="edges,gwesp:0.3"))
