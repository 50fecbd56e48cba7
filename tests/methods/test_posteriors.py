"""Whole fits, against exact or independent answers."""

import numpy as np
import pytest
from enumeration import all_lattices, energy
from scipy.interpolate import CubicSpline
from scipy.special import expit, gamma, logsumexp, softmax

import wl_explorer as wl

SEEDS = range(1, 11)
# From long exchange and Wang–Landau runs whose means agree within 0.02: see docs/method.md.
FLORENTINE_MEAN = np.array([-4.33, 1.23, -0.84, 1.20])
FLORENTINE_SD = np.array([1.09, 0.61, 0.40, 0.60])


def check_against_exact(model, result, sds=0.1):
    """Within 4 of its own standard errors, and within the accuracy that the docs promise."""
    assert result.converged, result.warnings
    for name, exact in model.exact_posterior().items():
        error = abs(result.mean[name] - exact.mean)
        assert error < 4 * result.mcse[name]
        assert error < sds * exact.sd
        assert result.sd[name] == pytest.approx(exact.sd, rel=sds)


@pytest.mark.slow
@pytest.mark.parametrize("theta", [0.2, 0.4, 0.44, 0.7])
@pytest.mark.parametrize("shape", [(16, 48), (64, 64)], ids=str)
def test_the_default_ising_fit_on_ten_seeds(shape, theta):
    for seed in SEEDS:
        model = wl.Ising(rows=shape[0], cols=shape[1], true_theta=theta, seed=seed)
        check_against_exact(model, wl.fit(model, seed=seed))


@pytest.mark.parametrize(
    "model",
    [
        *(wl.Ising(true_theta=theta) for theta in (0, 0.2, 0.4, 0.44, 0.7, 1)),
        wl.Ising(rows=2, cols=2),
        wl.Ising(rows=256, cols=2, true_theta=0.8),
        wl.Ising(data=np.ones((20, 30))),
        wl.Ising(data=np.indices((20, 20)).sum(axis=0) % 2),
        wl.Network(terms=["edges"]),
        wl.Network(terms=["edges", "kstar2"], nodes=6, true_theta=[0.2, -0.1]),
        wl.Network(nodes=7, true_theta=[-0.5, 0.1, -0.1, 0.4]),
    ],
)
def test_the_default_fit_across_the_range_of_data(model):
    check_against_exact(model, wl.fit(model))


@pytest.mark.parametrize(
    "settings",
    [
        {"estimator": "kernel"},
        {"d": 100, "h": 0.01, "gamma0": 1.0},
        {"update": "one-component"},
        {"proposal": "gaussian"},
        {"proposal": "uniform"},
        {"particles": "grid", "d": 30},
        {"particles": "prior", "d": 60, "start": "zero"},
        {"particles": "normal", "d": 60},
    ],
    ids=str,
)
def test_every_option_gives_the_posterior(settings):
    model = wl.Ising(rows=16, cols=16)
    result = wl.fit(model, **settings)
    check_against_exact(model, result)
    if "proposal" in settings:  # the default's leaps are accepted far more often
        assert result.acceptance_rate == pytest.approx(0.3, abs=0.02)


def test_independent_leaps_leave_the_posterior_as_it_is():
    model = wl.Ising(rows=4, cols=4, true_theta=0.1)  # skewed, and cut off by the prior
    check_against_exact(model, wl.fit(model, proposal="mixed", draws=200_000), sds=0.03)


@pytest.mark.slow
def test_the_papers_recipe_on_the_papers_lattice():
    """Its random particles leave a gap on some seeds. Most must converge, and those be right."""
    converged = 0
    for seed in SEEDS:
        model = wl.Ising(seed=seed)
        result = wl.fit(model, preset="paper", seed=seed)
        if result.converged:
            converged += 1
            check_against_exact(model, result, sds=0.15)
            assert (len(result.particles), len(result.draws)) == (100, 8001)
    assert converged > len(SEEDS) / 2


@pytest.mark.slow
def test_the_reported_error_is_the_real_one_where_log_z_dominates_it():
    """Few samples and many draws: an error from the θ chain alone would be far too small."""
    model = wl.Ising(rows=48, cols=48, true_theta=0.44)
    settings = {
        "gamma0": 0.002,
        "final_sweeps": 1,
        "draws": 4000,
        "burn_in": 500,
        "precision": None,
    }
    results = [wl.fit(model, seed=seed, **settings) for seed in range(200)]
    errors = np.array([r.mean["theta"] - model.exact_posterior()["theta"].mean for r in results])
    reported = np.mean([r.mcse["theta"] ** 2 for r in results])
    chain_only = np.mean([r.sd["theta"] ** 2 / r.ess["theta"] for r in results])
    slack = 4 / np.sqrt(2 * 200)  # four standard errors of the log of an sd from 200 values
    assert abs(np.log(np.mean(errors**2) / reported) / 2) < slack
    assert np.log(np.mean(errors**2) / chain_only) / 2 > slack


def test_log_z_can_be_reused_and_warns_outside_its_samples():
    model = wl.Ising(rows=16, cols=16)
    grid = np.linspace(0.3, 0.5, 9)
    found = np.array([wl.fit(model, seed=seed).log_z(grid) for seed in range(8)])
    errors = np.diff(found - model.exact_log_z(grid))
    assert (abs(errors.mean(axis=0)) < 5 * errors.std(axis=0, ddof=1) / np.sqrt(8)).all()
    log_z = wl.fit(wl.Ising()).log_z
    assert isinstance(log_z(0.4), float)
    with pytest.warns(UserWarning, match="do not cover"):
        log_z(0.9)


@pytest.mark.parametrize(
    "seed", [1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in SEEDS[1:])]
)
def test_the_florentine_posterior(seed):
    result = wl.fit(wl.Network(), seed=seed)
    assert result.converged, result.warnings
    error = abs(result.mean - FLORENTINE_MEAN)
    assert (error < 4 * result.mcse + 0.02).all()
    assert (error < 0.15 * FLORENTINE_SD).all()
    assert result.sd.to_numpy() == pytest.approx(FLORENTINE_SD, rel=0.15)


@pytest.mark.parametrize("gaps", [[], [0, 5, 6]])
def test_a_tiny_image_matches_enumeration(gaps, tmp_path):
    model = wl.NoisyImage(rows=3, cols=4, sigma=0.7)
    if gaps:
        noisy = model.noisy.copy()
        noisy.flat[gaps] = np.nan
        model = wl.NoisyImage(data=noisy)
    states, grid = all_lattices(3, 4), (np.arange(200) + 0.5) / 200
    logs = np.outer(energy(states), grid)
    squares = np.nansum((model.noisy - states) ** 2, axis=(1, 2))
    half = (12 - len(gaps)) / 2
    joint = softmax(logs - logsumexp(logs, axis=0) - half * np.log(squares)[:, None])
    result = wl.fit(model)
    assert result.converged
    assert abs(result.mean["theta"] - joint.sum(axis=0) @ grid) < 4 * result.mcse["theta"]
    sigma = joint.sum(axis=1) @ np.sqrt(squares / 2) * gamma(half - 0.5) / gamma(half)
    assert abs(result.mean["sigma"] - sigma) < 4 * result.mcse["sigma"]
    white = np.tensordot(joint.sum(axis=1), states == 1, 1)
    assert abs(result.pixel_probabilities - white).max() < 4 * 0.5 / np.sqrt(result.ess.min())
    wl.export(result, tmp_path)
    again = wl.load(tmp_path / "run.wlrun").result()
    assert np.array_equal(again.pixel_probabilities, result.pixel_probabilities)


def test_a_very_noisy_image_starts_where_the_particles_are():
    """Cut at zero, this image looks far less ordered than it is."""
    result = wl.fit(wl.NoisyImage(true_theta=0.7, sigma=1.5))
    assert result.converged, result.warnings
    assert abs(result.mean["theta"] - 0.7) < 4 * result.sd["theta"]


def gibbs_with_exact_z(model, sweeps):
    """The same posterior in plain NumPy."""
    rng, y = np.random.default_rng(0), model.noisy
    nodes, grid = np.linspace(0.3, 0.5, 41), np.linspace(0.3, 0.5, 1001)
    log_z, x = CubicSpline(nodes, model.exact_log_z(nodes))(grid), np.sign(y)
    colour, draws, white = np.indices(y.shape).sum(axis=0) % 2, [], 0
    for _ in range(sweeps):
        theta = rng.choice(grid, p=softmax(grid * energy(x) - log_z))
        variance = ((y - x) ** 2).sum() / rng.chisquare(y.size)
        for turn in 0, 1:
            p = np.pad(x, 1)
            field = p[2:, 1:-1] + p[:-2, 1:-1] + p[1:-1, 2:] + p[1:-1, :-2]
            up = rng.random(y.shape) < expit(2 * (theta * field + y / variance))
            x = np.where(colour == turn, 2 * up - 1, x)
        draws.append((theta, np.sqrt(variance)))
        white += x > 0
    return np.array(draws[100:]), white / sweeps


def test_the_papers_image_matches_gibbs_sampling_with_the_exact_z():
    model = wl.NoisyImage()
    result, (draws, white) = wl.fit(model), gibbs_with_exact_z(model, 4100)
    assert result.converged
    error = np.hypot(result.mcse, draws.reshape(40, -1, 2).mean(axis=1).std(axis=0) / np.sqrt(40))
    assert (abs(result.mean - draws.mean(axis=0)) < 4 * error).all()
    assert result.sd.to_numpy() == pytest.approx(draws.std(axis=0), rel=4 / np.sqrt(2 * 1000))
    assert (result.denoised == np.sign(white - 0.5))[abs(white - 0.5) > 0.05].all()
    wrong = np.mean(result.denoised != model.true_image)
    assert wrong < 0.8 * np.mean(np.sign(model.noisy) != model.true_image)
