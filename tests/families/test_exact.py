"""Exact log Z and exact posteriors, against independent answers."""

import numpy as np
import pytest
from compiling import design_on
from enumeration import ALL_TERMS, PAPER_TERMS, all_lattices, energy, statistics_of_all_graphs
from scipy import integrate
from scipy.special import digamma, logsumexp, polygamma, softmax

import wl_explorer as wl
from wl_explorer.core.exact.posterior import marginals
from wl_explorer.families.ising.exact import ising_log_z
from wl_explorer.families.network.degeneracy import cliques
from wl_explorer.families.network.dyads import all_graphs as dyads_log_z
from wl_explorer.families.network.exact import census, enumerated_log_z

KAC_WARD = {  # at θ = 0.1, 0.4, 0.44, 0.6 and 1
    (4, 4): [11.21105538, 13.18657342, 13.66755238, 16.15934947, 24.81764441],
    (10, 10): [70.22135876, 85.62373665, 89.61840474, 111.49825986, 180.90632339],
    (16, 48): [539.75571837, 667.79095469, 702.26523102, 896.44491595, 1473.36548505],
    (64, 64): [2879.78331418, 3586.68035151, 3781.62360122, 4889.70074405, 8066.85404006],
}


@pytest.mark.parametrize(("shape", "expected"), KAC_WARD.items())
def test_ising_matches_the_kac_ward_determinant(shape, expected):
    found = wl.Ising(rows=shape[0], cols=shape[1]).exact_log_z([0.1, 0.4, 0.44, 0.6, 1.0])
    assert found == pytest.approx(expected, abs=1e-6, rel=0)


@pytest.mark.parametrize("shape", [(2, 2), (2, 7), (5, 3), (4, 4)])
def test_ising_matches_brute_force(shape):
    energies = energy(all_lattices(*shape))
    for theta in 0, 1e-9, 9e-5, 2e-4, 0.05, 0.3, 0.4407, 0.8, 1, -0.4:
        assert ising_log_z(*shape, theta) == pytest.approx(logsumexp(theta * energies), abs=1e-9)


@pytest.mark.parametrize("theta", [0.001, 0.3, 0.55, 1.0])
def test_the_largest_lattice_has_onsagers_free_energy(theta):
    """A mixed second difference cancels the edges and the corners."""
    z = [ising_log_z(rows, cols, theta) for rows, cols in [(256, 256), (255, 256), (255, 255)]]
    k = 2 * np.sinh(2 * theta) / np.cosh(2 * theta) ** 2
    area = integrate.quad(lambda a: np.log((1 + np.sqrt(1 - (k * np.sin(a)) ** 2)) / 2), 0, np.pi)
    onsager = np.log(2 * np.cosh(2 * theta)) + area[0] / (2 * np.pi)
    assert z[0] - 2 * z[1] + z[2] == pytest.approx(onsager, abs=1e-6)


def test_the_posterior_of_a_lattice_with_energy_4522():
    def log_density(points):
        return np.array([4522 * t - ising_log_z(64, 64, t) for t in points[:, 0]])

    (found,) = marginals(log_density, np.zeros(1), np.ones(1))
    expected = [0.40535, 0.00681, 0.39182, 0.41852]
    assert [found.mean, found.sd, found.q025, found.q975] == pytest.approx(expected, abs=2e-5)


@pytest.mark.parametrize(
    "terms", [ALL_TERMS[:6], ("triangle", "kstar2"), ("edges",), ("edges", *ALL_TERMS[6:])]
)
def test_network_matches_brute_force(terms):
    theta = np.random.default_rng(0).normal(size=(5, len(terms)))
    expected = logsumexp(theta @ statistics_of_all_graphs(5, terms).T, axis=1)
    design = design_on(5, terms)
    assert (dyads_log_z(design) or enumerated_log_z(design))(theta) == pytest.approx(
        expected, abs=1e-10
    )


def test_the_census_of_seven_nodes_has_the_moments_of_a_fair_coin():
    statistics, counts = census(7, design_on(7, PAPER_TERMS).terms)
    assert counts.sum() == 2**21
    assert counts @ statistics / 2**21 == pytest.approx([21 / 2, 105 / 4, 140 / 8, 35 / 8])


def test_cliques_bound_z_from_below_and_reach_it_where_the_graph_is_complete():
    statistics, log_counts = cliques(design_on(5, ALL_TERMS))
    theta = np.vstack([np.random.default_rng(0).normal(size=(200, 8)), [3] * 6 + [0, 0]])
    log_z = logsumexp(theta @ statistics_of_all_graphs(5, ALL_TERMS).T, axis=1)
    slack = log_z - logsumexp(theta @ statistics.T + log_counts, axis=1)
    assert slack.min() > -1e-9
    assert slack[-1] < 1e-9


def test_edges_alone_give_the_logit_of_a_beta_variable():
    found = wl.Network(terms=["edges"]).exact_posterior()["edges"]
    assert found.mean == pytest.approx(digamma(15) - digamma(105), abs=1e-5)
    assert found.sd == pytest.approx(np.sqrt(polygamma(1, 15) + polygamma(1, 105)), abs=1e-5)


def test_a_two_term_posterior_matches_a_fine_grid():
    ties = np.zeros((5, 5), int)
    ties[[0, 0, 1, 2, 3], [1, 2, 2, 3, 4]] = 1
    model = wl.Network(data=ties + ties.T, terms=["edges", "triangle"])
    grid = np.stack(np.meshgrid(*[np.linspace(-25, 25, 401)] * 2), axis=-1).reshape(-1, 2)
    weights = softmax(grid @ [5, 1] - model.exact_log_z(grid))
    for values, found in zip(grid.T, model.exact_posterior().values(), strict=True):
        mean = weights @ values
        assert found.mean == pytest.approx(mean, abs=0.01 * found.sd)
        assert found.sd == pytest.approx(np.sqrt(weights @ (values - mean) ** 2), rel=0.01)


@pytest.mark.parametrize("model", [wl.Network(), wl.NoisyImage(rows=4, cols=4)])
def test_there_is_no_exact_posterior_elsewhere(model):
    with pytest.raises(wl.InputError, match="No exact answer"):
        model.exact_posterior()
