"""The algorithm's parts, against the paper's formulas written out directly."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import comb, logsumexp, softmax

import wl_explorer as wl
from wl_explorer.core.compiled.energy import LINEAR
from wl_explorer.core.compiled.jit import call_with_kernels
from wl_explorer.core.compiled.workspace import Workspace, kernel_type, stay
from wl_explorer.core.priors import box
from wl_explorer.methods.common.chain import ChainState
from wl_explorer.methods.common.diagnostics import standard_errors
from wl_explorer.methods.common.random_walk import decide, new_walk, propose, with_leaps
from wl_explorer.methods.common.record import append, new_record
from wl_explorer.methods.common.terms import log_z, one_group
from wl_explorer.methods.wang_landau.estimators import Floor, kernel_terms, pool
from wl_explorer.methods.wang_landau.influence import influences
from wl_explorer.methods.wang_landau.loop import NOTES, Schedule, is_flat, move_theta_only
from wl_explorer.methods.wang_landau.samples import Samples


@pytest.fixture
def made_up():
    """Samples of a two-dimensional model. Particle 3 has none."""
    rng = np.random.default_rng(0)
    particles, owner = rng.normal(0, 0.3, (4, 2)), rng.integers(3, size=500)
    statistics = rng.integers(6, size=(500, 2)).astype(float)
    samples = Samples.of(
        np.column_stack([owner, owner, statistics]), particles, rng.normal(size=4), LINEAR
    )
    return samples, statistics


@pytest.mark.parametrize("h", [0.001, 0.3, 10])
def test_the_kernel_estimate_is_the_papers_equation(made_up, h):
    samples, statistics = made_up
    theta, sampled = samples.particles[3], samples.particles[:3]  # on the empty particle
    kappa = softmax(-((theta - sampled) ** 2).sum(axis=1) / (2 * h**2))
    means = [np.exp(statistics[samples.owner == i] @ (theta - sampled[i])).mean() for i in range(3)]
    expected = np.log(kappa @ (np.exp(samples.c[:3]) * means))
    assert log_z(kernel_terms(samples, np.eye(2), h), theta[None]) == pytest.approx(expected)


def test_the_pooled_estimate_solves_its_equations(made_up):
    samples, statistics = made_up
    pooled, sampled = pool(samples), samples.particles[:3]
    assert log_z(pooled.terms, sampled) == pytest.approx(pooled.f[:3], abs=1e-3)
    theta = np.array([0.5, -0.2])
    mixture = logsumexp(statistics @ sampled.T - pooled.f[:3], b=samples.visits[:3], axis=1)
    weights = np.exp(statistics @ theta - mixture)
    assert log_z(pooled.terms, theta[None]) == pytest.approx(np.log(weights.sum()))
    assert pooled.support(theta[None]) == pytest.approx(weights.sum() ** 2 / (weights**2).sum())


def test_the_floor_takes_over_only_where_an_unseen_state_dominates(made_up):
    terms = pool(made_up[0]).terms
    floor = Floor(np.array([[100.0, 100.0]]), np.zeros(1), np.zeros(2), true_log_z=20.0)
    points = np.array([[0.0, 0.0], [1.0, 1.0]])
    before, after = log_z(terms, points), log_z(floor.under(terms), points)
    assert after[0] == before[0]
    assert 178 < after[1] - after[0] <= 200 - 20


def test_the_floors_scale_is_the_true_one():
    model = wl.Network(nodes=7, true_theta=[-0.5, 0.1, -0.1, 0.4])
    floor = wl.fit(model, draws=10, precision=None).log_z.floor
    assert floor.true_log_z == pytest.approx(model.exact_log_z(floor.theta), abs=0.5)


@pytest.mark.parametrize("update", ["rao-blackwell", "one-component"])
def test_one_update_of_c(update):
    sampler = wl.WangLandau(wl.Ising(rows=4, cols=4), d=5, gamma0=0.7, update=update)
    before = sampler.snapshot()
    sampler.step()
    after = sampler.snapshot()
    chances = softmax(after.particles @ after.statistics - before.c)
    expected = chances if update == "rao-blackwell" else np.eye(5)[after.current]
    assert after.c - before.c == pytest.approx(0.7 * expected)


def test_gamma_halves_at_each_flat_histogram_and_then_decays():
    sampler = wl.WangLandau(wl.Ising(rows=4, cols=4), d=3, estimator="kernel")
    rises, c = [], sampler.snapshot().c.sum()
    while not sampler.active_run.theta or sampler.active_run.theta.steps < 10:
        sampler.step()
        rises.append(sampler.active_run.walker.c.sum() - c)  # the chances sum to 1, so this is γ
        c += rises[-1]
    starts = sampler.active_run.stage_starts
    stairs = np.repeat(0.5 ** np.arange(10), np.diff(starts))
    decay = 0.001 / np.arange(1, len(rises) - starts[-1] + 1) ** 0.7
    assert rises == pytest.approx(np.append(stairs, decay), abs=1e-10)


@pytest.mark.parametrize(
    ("visits", "flat"),
    [([120, 80, 100], True), ([121, 90, 89], False), ([79, 110, 111], False), ([1, 1, 1], False)],
)
def test_flatness_compares_shares(visits, flat):
    assert is_flat(np.array(visits)) == flat


@pytest.mark.parametrize(("gaussian", "leaps"), [(False, 0.0), (True, 0.0), (True, 0.75)])
def test_proposals_leave_a_flat_prior_flat_up_to_its_edges(gaussian, leaps):
    rng = np.random.default_rng(0)
    walk = new_walk(np.ones(1), 0.4, box(np.zeros(1), np.full(1, 2.0)), LINEAR, gaussian)
    walk = with_leaps(walk, np.array([[0.2], [0.9]]), leaps)
    draws = []
    for _ in range(20_000):
        decide(walk, propose(walk, rng), rng)
        draws.append(walk.theta[0])
    shares = np.array([np.histogram(b, 10, (0, 2))[0] / 400 for b in np.reshape(draws, (50, -1))])
    assert (abs(shares.mean(axis=0) - 0.1) < 4 * shares.std(axis=0) / np.sqrt(50)).all()


def test_a_wrong_sketch_of_z_guides_proposals_and_leaves_the_posterior_alone():
    """Ten coins, of which seven fell heads. The sketch's coins are loaded, which moves it 1 sd."""
    rng, heads, observed = np.random.default_rng(0), np.arange(11.0), np.array([7.0])
    terms, sketch = (
        one_group(heads[:, None], np.log(comb(10, heads)) + load * heads, LINEAR, 1)
        for load in (0, 0.7)
    )
    walk = new_walk(np.zeros(1), 1.0, box(np.full(1, -4.0), np.full(1, 4.0)), LINEAR, True)
    walk = with_leaps(walk, np.array([[0.0], [1.5]]), 0.75)
    chain = ChainState(walk, Workspace(), observed, log_z(terms, walk.theta[None]), new_record(1))
    arguments = chain, terms, sketch, np.zeros(len(NOTES)), Schedule(0, 30_000, 0.0, 0, 1, 1, True)
    call_with_kernels(move_theta_only, kernel_type(), stay, *arguments, rng)

    grid = np.linspace(-4, 4, 4001)
    exact = softmax(7 * grid - 10 * np.logaddexp(0, grid)) @ np.column_stack([grid, grid**2])
    moments = chain.draws.rows[:, 1:] ** [1, 2]
    assert (abs(moments.mean(axis=0) - exact) < 4 * standard_errors(moments)).all()


@given(st.integers(1, 2000))
def test_a_record_keeps_evenly_spaced_rows_from_the_whole_run(length):
    record = new_record(2, capacity=16)
    for time in range(1, length + 1):
        append(record, time, np.array([2.0 * time]), np.array([3.0 * time]))
    stride = int(record.rows[0, 0])
    assert record.rows.tolist() == [[t, 2 * t, 3 * t] for t in range(stride, length + 1, stride)]
    assert len(record.rows) >= min(length, 8)


def test_the_influences_predict_what_leaving_samples_out_does():
    sampler = wl.WangLandau(wl.Ising(rows=24, cols=24), precision=None)
    theta = sampler.run().draws.to_numpy()[::40]
    estimate, centred = sampler.result().log_z, theta - theta.mean()
    samples = estimate.samples
    predicted, refitted = [], []
    influence = influences(samples, estimate.pooled, theta, centred)
    for batch in np.array_split(np.arange(len(samples)), 20):
        rows = np.column_stack([samples.owner, samples.owner, samples.distinct[samples.value]])
        rest = Samples.of(np.delete(rows, batch, axis=0), samples.particles, samples.c, LINEAR)
        refitted.append(softmax(estimate.at(theta) - log_z(pool(rest).terms, theta)) @ centred)
        predicted.append(-influence[batch].sum(axis=0) * 20 / 19)
    assert np.std(np.subtract(predicted, refitted)) < 0.15 * np.std(refitted)
