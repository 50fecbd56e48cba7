"""The terms and priors of a network model, against recounts and published fits."""

import contextlib

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from enumeration import statistics_of_all_graphs
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import logsumexp, softmax

import wl_explorer as wl
from wl_explorer.families.network.florentine import ATTRIBUTES, FAMILIES

KARATE = nx.karate_club_graph()


def marriages(**settings):
    table = pd.DataFrame({"name": FAMILIES, "Wealth": ATTRIBUTES["wealth"]})
    ties = nx.to_pandas_edgelist(nx.florentine_families_graph())
    return wl.Network(data=ties, nodes=table, terms="edges,nodecov:wealth", **settings)


def test_the_statistics_are_those_of_r_ergm():
    terms = "edges + kstar2 + kstar3 + triangle + gwesp:0.5 + gwdegree:0.5"
    found = [wl.Network(data=data, terms=terms).statistics.values() for data in (KARATE, None)]
    assert list(found[0]) == pytest.approx([78, 528, 1764, 45, 82.92857702, 51.70089630])
    assert list(found[1]) == pytest.approx([15, 36, 24, 5, 13.18040802, 15.34429684])


@pytest.mark.parametrize("method", ["mcmc-mle", "younes"])
def test_karate_gives_ergms_maximum(method):
    result = wl.fit(wl.Network(data=KARATE, terms="edges,gwesp:0.2"), method)
    assert result.converged
    assert (abs(result.estimate - [-3.25, 1.08]) < 0.15 * np.array([0.32, 0.25])).all()


@pytest.mark.parametrize("method", ["mcmc-mle", "pseudo-likelihood", "exact"])
def test_marriages_give_ergms_maximum(method):
    result = wl.fit(marriages(), method)
    assert (abs(result.estimate - [-2.594929, 0.010546]) < 4 * result.mcse + 1e-6).all()
    assert list(result.se) == pytest.approx([0.536056, 0.004674], rel=0.05)


@pytest.mark.parametrize("method", ["wang-landau", "exchange", "exact"])
def test_marriages_give_the_posterior_of_quadrature(method):
    result, sd = wl.fit(marriages(), method), np.array([0.5480, 0.004796])
    assert result.converged
    assert (abs(result.mean - [-2.6477, 0.010723]) < 4 * result.mcse + 1e-3 * sd).all()
    assert list(result.sd) == pytest.approx(sd, rel=0.1)


@pytest.mark.slow
def test_wang_landau_on_karate_agrees_with_a_long_double_metropolis_run():
    model = wl.Network(data=KARATE, terms="edges,gwesp:0.2")
    ours, long = (
        wl.fit(model),
        wl.fit(model, "double-metropolis", auxiliary_sweeps=100),
    )
    assert (ours.converged, long.converged) == (True, True)
    assert (abs(ours.mean - long.mean) < 4 * np.hypot(ours.mcse, long.mcse)).all()
    assert (abs(ours.mean - long.mean) < 0.2 * long.sd).all()
    assert list(ours.sd) == pytest.approx(list(long.sd), rel=0.1)


@pytest.mark.slow
@pytest.mark.parametrize("scale", [1e-4, 1e9])
def test_an_attributes_units_only_rescale_its_coefficient(scale):
    wealth = {"wealth": np.array(ATTRIBUTES["wealth"]) * scale}
    settings = {"terms": "edges,nodecov:wealth", "prior": wl.Uniform(-1000, 1000)}
    exact = wl.Network(**settings).exact_posterior()["nodecov:wealth"]
    result = wl.fit(wl.Network(data=wl.Network().adjacency, attributes=wealth, **settings))
    assert result.converged
    error = result.mean.iloc[1] * scale - exact.mean
    assert abs(error) < 4 * np.hypot(result.mcse.iloc[1] * scale, exact.error)


@pytest.mark.parametrize("method", ["wang-landau", "double-metropolis", "exact"])
def test_a_normal_prior_matches_enumeration(method):
    terms, path = ["edges", "gwesp:0.7"], nx.to_numpy_array(nx.path_graph(5))
    model = wl.Network(data=path, terms=terms, prior=wl.Normal([1, -0.5], [0.7, 1.5]))
    distinct, counts = np.unique(statistics_of_all_graphs(5, terms), axis=0, return_counts=True)
    grid = np.mgrid[-4:5:200j, -9:5:200j].reshape(2, -1).T
    logs = 4 * grid[:, 0] - logsumexp(grid @ distinct.T, b=counts, axis=1)
    weights = softmax(logs - (((grid - [1, -0.5]) / [0.7, 1.5]) ** 2).sum(axis=1) / 2)
    mean, result = weights @ grid, wl.fit(model, method)
    assert result.converged, result.warnings
    assert (abs(result.mean - mean) < 4 * result.mcse).all()
    assert list(result.sd) == pytest.approx(np.sqrt(weights @ (grid - mean) ** 2), rel=0.1)


def test_particles_can_come_from_a_normal_prior():
    model = wl.Network(terms="edges", prior="normal:-2,0.5")
    particles = wl.WangLandau(model, particles="prior", d=400).result().particles["edges"]
    assert abs(particles.mean() + 2) < 4 * 0.5 / 20
    assert abs(particles.std() - 0.5) < 4 * 0.5 / np.sqrt(800)


@pytest.mark.parametrize("method", ["wang-landau", "double-metropolis", "mcmc-mle", "younes"])
def test_a_degenerate_model_and_a_statistic_at_its_limit_get_a_suggestion(method):
    degenerate = wl.fit(wl.Network(data=KARATE, terms="edges,triangle"), method)
    assert not degenerate.converged
    assert "degenerate" in degenerate.warnings[0]
    assert "edges,gwesp:0.2" in degenerate.warnings[0]
    tree = wl.fit(wl.Network(data=nx.balanced_tree(2, 3), terms="edges,triangle"), method)
    assert not tree.converged
    assert "triangle" in tree.warnings[0]
    assert "Drop the term" in tree.warnings[0]


def test_a_posterior_that_the_default_limit_sets_says_so():
    tiny = {"wealth": np.array(ATTRIBUTES["wealth"]) * 1e-5}
    model = wl.Network(data=wl.Network().adjacency, attributes=tiny, terms="edges,nodecov:wealth")
    assert "limit of ±50" in wl.fit(model, "exact").notices[-1]


def test_a_normal_prior_that_had_to_be_cut_off_is_a_fault():
    def sweep(x, theta, rng):
        return rng.normal(theta[0], 1, x.shape)

    known = {"log_z": lambda theta: 500 * theta[0] ** 2}
    model = wl.CustomModel(np.full(1000, 20.0), np.sum, sweep, wl.Normal(0, 1), **known)
    assert "Widen the prior" in wl.fit(model, "exact").warnings[0]


CLASS = {
    "data": nx.to_numpy_array(nx.circular_ladder_graph(4)),
    "attributes": {"year": [9, 10, 11, 9, 10, 11, 9, 10], "a+b (c)": list("bAbAbbAA")},
    "prior": wl.Normal(),
}


@pytest.mark.parametrize(
    ("in_r", "with_colons", "names"),
    [
        ("net ~ edges+kstar(2:3) + triangles", "edges,kstar:2,kstar3+triangle", None),
        ("gwesp(0.5, fixed=TRUE) + gwdsp(fixed=T, decay=1)", "gwesp:0.5,gwdsp:1", None),
        ("degree(c(1, 3)) + absdiff(~year)", "degree1 + degree:3 + absdiff:year", None),
        ('nodematch("year", diff = TRUE)', "nodematch:year:diff", "9 10 11"),
        ("nodematch('year', T, levels=I(11))", "nodematch:year:11", "11"),
        ("nodefactor(year)", "nodefactor:year", "10 11"),
        ("nodefactor('year', levels=-(2:3))", "nodefactor:year:9", "9"),
        ("nodemix(`a+b (c)`)", "nodemix:a+b (c)", "A:b b:b"),
    ],
)
def test_both_spellings_give_the_same_names(in_r, with_colons, names):
    one, other = (wl.Network(terms=terms, **CLASS) for terms in (in_r, with_colons))
    assert [*one.statistics.items()] == [*other.statistics.items()]
    assert one.copied().statistics == one.statistics
    if names:
        assert [name.split(":", 2)[2] for name in one.statistics] == names.split()


@given(
    st.lists(
        st.sampled_from(
            [*"(),+:-=~'\" 1c.I", "kstar", "gwesp", "nodemix", "year", "T", "levels", "1e9"]
        )
    )
)
def test_any_text_gives_terms_or_a_clear_error(pieces):
    with contextlib.suppress(wl.InputError):
        assert "edges" in wl.Network(terms="edges + " + "".join(pieces), **CLASS).statistics


NAMED = {"data": np.eye(4, k=1), "labels": list("abcd")}


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"terms": "gwesp"}, "as in gwesp:0.5"),
        ({"terms": "gwdegree:-1"}, "from 0 to 10"),
        ({"terms": "gwesp:nan"}, "from 0 to 10"),
        ({"terms": "gwesp:0.5,gwesp:.5"}, "counts the same as gwesp:0.5"),
        ({"terms": "edges + gwesp(0.5)"}, "Curved models"),
        ({"terms": "gwesp(0.5, fixed=FALSE)"}, "Curved models"),
        ({"terms": "gwesp(0.5, T, type='ITP')"}, "outgoing two-paths"),
        ({"terms": "edges + nodemach('wealth')"}, "nearest known ones are: nodematch"),
        ({"terms": "edges + mutual"}, "--directed"),
        ({"terms": "kstar(2)", "directed": True, **NAMED}, "istar or ostar"),
        ({"terms": "edges + nodecov(log(wealth))"}, "no other R code"),
        ({"terms": "__import__('os').system('x')"}, "cannot be read"),
        ({"terms": "nodecov('wealth'"}, "ends too soon"),
        ({"terms": "nodecov('wealth', form='sum')"}, "only these arguments here: attr"),
        ({"terms": "kstar(0)"}, "whole number from 1"),
        ({"terms": "degree(0:30)"}, "at most 30 parameters"),
        ({"terms": "nodefactor('wealth', levels=99)"}, "by place from 1 to 14"),
        ({"terms": "edgecov('absent')"}, "covariates="),
        ({"directed": True}, "needs data, or true_theta"),
        ({"missing": [(0, 1)]}, "needs data"),
        ({"terms": "edges:2"}, "Unknown term"),
        ({"terms": "nodecov:age"}, "They have: wealth, priorates"),
        ({"terms": "nodecov:x", **NAMED}, "table of nodes"),
        ({"terms": "nodecov:x", "attributes": {"x": [1, None, 2, np.nan]}, **NAMED}, "'b', 'd'"),
        ({"terms": "nodecov:x", "attributes": {"x": [1, 2, "n", 3]}, **NAMED}, "'c' has 'n'"),
        ({"terms": "nodematch:x", "attributes": {"x": "uuuu"}, **NAMED}, "same value"),
        ({"terms": "nodematch:x", "attributes": {"x": "uvwx"}, **NAMED}, "always 0"),
        ({"attributes": {"x": [1, 2]}, **NAMED}, "each of the 4 nodes"),
        ({"prior": "cauchy:0,1"}, "normal:MEAN,SD"),
        ({"prior": "normal:0,0"}, "positive sd"),
        ({"prior": "uniform:1,x"}, "finite number"),
        ({"prior": "uniform:1,1"}, "low must be below"),
        ({"prior": wl.Normal([0, 0], 1)}, "2 components, and θ has 4"),
        ({"relation": "x"}, "needs data"),
    ],
)
def test_bad_terms_and_priors_name_their_cause(settings, cause):
    with pytest.raises(wl.InputError, match=cause):
        wl.Network(**settings)
