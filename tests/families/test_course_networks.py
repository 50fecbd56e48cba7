"""Directed networks, unseen pairs, large graphs and troublesome models, from fit to saved run."""

import json

import numpy as np
import pandas as pd
import pytest
from enumeration import all_graphs, distances, statistics_of_all_graphs
from scipy.special import logit, logsumexp, softmax

import wl_explorer as wl
from wl_explorer.cli import main
from wl_explorer.methods.registry import METHODS

ARCS = np.array([[0, 1, 1, 0], [1, 0, np.nan, 0], [0, np.nan, 0, 1], [np.nan, 0, 0, 0]])
PRIOR = wl.Normal(0, 1.5)


def by_enumeration(terms):
    """The posterior's means and sds, and the unseen pairs' chances."""
    graphs, statistics = all_graphs(4, True), statistics_of_all_graphs(4, terms, True)
    agree = ((graphs == ARCS) | np.isnan(ARCS)).all(axis=(1, 2))
    distinct, counts = np.unique(statistics, axis=0, return_counts=True)
    grid = np.mgrid[-7:7:90j, -7:7:90j].reshape(2, -1).T
    joint = grid @ statistics[agree].T - logsumexp(grid @ distinct.T, b=counts, axis=1)[:, None]
    joint = softmax(joint - (grid**2).sum(axis=1)[:, None] / 4.5)
    mean = joint.sum(axis=1) @ grid
    chances = joint.sum(axis=0) @ graphs[agree][:, np.isnan(ARCS)]
    return mean, np.sqrt(joint.sum(axis=1) @ (grid - mean) ** 2), chances


@pytest.mark.parametrize(
    ("second", "method"),
    [("mutual", "exact"), ("gwesp:0.7", "wang-landau"), ("mutual", "double-metropolis")],
)
def test_unseen_pairs_give_the_posterior_of_enumeration(second, method):
    result = wl.fit(
        wl.Network(data=ARCS, directed=True, terms=["edges", second], prior=PRIOR), method
    )
    mean, sd, chances = by_enumeration(["edges", second])
    assert result.converged
    assert (abs(result.mean - mean) < 4 * result.mcse).all()
    assert list(result.sd) == pytest.approx(sd, rel=0.1)
    error = 0.25 / np.sqrt(min(result.ess.min(), 400) if method != "exact" else 400)
    assert list(result.tie_probabilities.probability) == pytest.approx(chances, abs=4 * error)
    assert result.pixel_probabilities is None


def half_seen():
    """A third of the pairs are unseen, so that to take them as absent would be far off."""
    truth = wl.Network(nodes=24, directed=True, true_theta=[-2, 2.5]).adjacency
    hidden = np.random.default_rng(0).random(truth.shape) < 0.33
    return wl.Network(data=np.where(hidden, np.nan, truth), directed=True)


@pytest.mark.parametrize("method", ["mcmc-mle", "younes"])
def test_point_estimators_treat_them_as_unobserved(method):
    exact, result = wl.fit(half_seen(), "exact"), wl.fit(half_seen(), method)
    assert result.converged
    assert (abs(result.estimate - exact.estimate) < 4 * result.mcse).all()
    assert list(result.se) == pytest.approx(list(exact.se), rel=0.1)
    assert len(result.tie_probabilities) == len(half_seen().missing)


@pytest.mark.parametrize("method", ["wang-landau", "mcmc-mle", "younes", "double-metropolis"])
def test_a_run_with_unseen_pairs_and_a_covariate_resumes_draw_for_draw(method, tmp_path):
    model = wl.Network(
        data=half_seen().adjacency,
        missing=[("1", "2"), ("5", "3")],
        covariates={"far/ö": distances(24, True)},
        directed=True,
        terms="edges + edgecov('far/ö')",
    )
    run = METHODS[method](model, max_iterations=7000 if method[0] != "d" else 500)
    run.step(6000 if method[0] != "d" else 350)
    wl.save(run, tmp_path / "run.wlrun")
    one, other = run.run(), wl.load(tmp_path / "run.wlrun").run()
    assert one.summary().equals(other.summary())
    assert one.to_dict().get("tie_probabilities") == other.to_dict().get("tie_probabilities")


def school(nodes=1500, **attributes):
    ties = wl.Network(nodes=nodes, terms="edges,gwesp:0.25", true_theta=[-7.2, 1.8]).adjacency
    return {"data": ties, "attributes": {"year": np.arange(nodes) % 3, **attributes}}


@pytest.fixture(scope="module")
def large():
    return school(income=np.random.default_rng(0).uniform(1e6, 9e6, 1500))


@pytest.mark.slow
def test_a_large_simulated_graph_gives_back_its_theta_whatever_a_covariates_units(large):
    result = wl.fit(
        wl.Network(terms="edges,gwesp:0.25,nodecov:income", **large), "mcmc-mle", precision=0.1
    )
    assert result.converged
    assert (abs(result.estimate - [-7.2, 1.8, 0]) < 4 * result.se).all()
    assert result.se.iloc[2] < 1e-7


@pytest.mark.parametrize("method", ["wang-landau", "double-metropolis", "mcmc-mle", "younes"])
def test_a_large_degenerate_model_is_named_before_the_first_iteration(large, method):
    result = wl.fit(wl.Network(terms="edges,triangle", **large), method)
    assert "degenerate" in result.warnings[0]
    assert "edges,gwesp:0.2" in result.warnings[0]
    assert result.sweeps < 10_000


def in_groups():
    """Group a has no tie at all, c has none within it, and the two of d are tied."""
    group = np.array([*"aa", *"b" * 10, *"ccc", *"dd", *"e" * 6])
    ties = np.triu(np.random.default_rng(0).random((23, 23)) < 0.3, 1)
    ties[:2], ties[12:15, 12:15], ties[15, 16] = False, False, True
    return ties | ties.T, group


@pytest.mark.parametrize("method", ["exact", "pseudo-likelihood", "mcmc-mle", "younes"])
def test_a_level_with_no_ties_is_named_and_the_rest_are_estimated(method):
    ties, group = in_groups()
    result = wl.fit(
        wl.Network(data=ties, attributes={"g": group}, terms="edges,nodematch:g:diff"), method
    )
    between = logit(ties[group[:, None] != group].mean())
    within = [
        logit(ties[np.ix_(group == g, group == g)].sum() / n) for g, n in [("b", 90), ("e", 30)]
    ]
    finite = ["edges", "nodematch:g:b", "nodematch:g:e"]
    assert result.converged
    errors = abs(result.estimate[finite] - [between, *(within - between)])
    assert (errors < 4 * result.mcse[finite] * (method != "exact") + 1e-5).all()
    assert list(result.estimate.drop(finite)) == [-np.inf, -np.inf, np.inf]
    assert "nodematch:g:c has no ties" in " ".join(result.notices)
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["parameters"].keys() == {
        *result.estimate.index
    }


def test_a_baseline_with_no_ties_gives_way():
    ties, group = in_groups()
    result = wl.fit(
        wl.Network(data=ties, attributes={"g": group}, terms="edges,nodefactor:g"), "exact"
    )
    assert result.estimate["nodefactor:g:a"] == -np.inf
    assert np.isfinite(result.estimate.drop("nodefactor:g:a")).all()
    assert "nodefactor:g:b takes its place" in " ".join(result.notices)


def test_with_many_parameters_wang_landau_names_another_method_at_once():
    ties = wl.Network(nodes=60, terms="edges", true_theta=[-1]).adjacency
    model = wl.Network(data=ties, attributes={"g": np.arange(60) % 12}, terms="edges,nodefactor:g")
    sampler = wl.WangLandau(model)
    assert sampler.finished
    assert "Use the method exact" in sampler.result().warnings[0]


def test_too_many_nodes_or_ties_are_refused():
    with pytest.raises(ValueError, match="5000"):
        wl.Network(nodes=5001, terms="edges", true_theta=[-9])
    with pytest.raises(wl.InputError, match="over 100,000 ties"):
        wl.Network(nodes=3000, terms="edges", true_theta=[0]).problem()


@pytest.mark.slow
def test_the_command_takes_directions_unseen_pairs_and_a_covariates_file(
    tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    arcs = np.argwhere(half_seen().adjacency) + 1
    pd.DataFrame(arcs, columns=["from", "to"]).to_csv("arcs.csv", index=False)
    (tmp_path / "unseen.csv").write_text("from,to\n1,2\n2,1\n")
    (tmp_path / "near.csv").write_text(
        "from,to,value\n" + "".join(f"{k},{k + 1},1.5\n" for k in range(1, 24))
    )
    options = [
        "--directed",
        "--missing",
        "unseen.csv",
        "--terms",
        'edges + mutual + edgecov("near.csv")',
    ]
    assert (
        main(
            [
                "fit",
                "network",
                "arcs.csv",
                *options,
                "--method",
                "exact",
                "--json",
                "--export",
                "out",
            ]
        )
        == 0
    )
    report = json.loads(capsys.readouterr().out)
    seen = arcs[~np.isin(arcs, [1, 2]).all(axis=1)]
    assert report["data"]["statistics"]["edges"] == len(seen)
    assert report["data"]["statistics"]["edgecov:near.csv"] == 1.5 * (np.diff(seen) == 1).sum()
    assert pd.read_csv("out/tie_probabilities.csv").source.tolist() == [1, 2]
