"""The cases on which each exercise is tried, and the hints. Reading on will spoil some."""

import itertools

import networkx as nx
import numpy as np
from scipy import stats

EXERCISES = {}  # by the function's name: its notebook, and its trial

_SQUARE = np.repeat([-4, 0, 4], [2, 12, 2])  # S of each 2 × 2 lattice


class NotYet(Exception):
    """An answer is wrong. The message says where, and gives a hint."""


def _exercise(notebook):
    def register(trial):
        EXERCISES[trial.__name__] = notebook, trial

    return register


def _expect(got, right, case, hint, within=1e-6):
    got, right = np.asarray(got, float), np.asarray(right, float)
    if got.shape != right.shape:
        wanted = f"{right.size} numbers" if right.ndim else "one number"
        raise NotYet(f"The answer should be {wanted}, and yours has the shape {got.shape}.")
    if not np.allclose(got, right, rtol=0, atol=within):
        raise NotYet(f"{case}, you get {got.round(4)} and not {right.round(4)}.\n  Hint: {hint}")


def _square_log_z(theta):
    return np.log(12 + 4 * np.cosh(4 * theta))


@_exercise(1)
def log_acceptance(answer):
    hint = "Take the log posterior at the proposal, less that at θ. Z is in the denominator."
    for theta, proposed, observed in (0.2, 0.5, 4), (0.9, 0.1, -4), (0.3, 0.6, 0):
        old, new = (t * observed - _square_log_z(t) for t in (theta, proposed))
        case = f"On a 2 × 2 lattice with S = {observed}, from {theta} to {proposed}"
        _expect(answer(theta, proposed, observed, _square_log_z), new - old, case, hint)


@_exercise(1)
def expected_s(answer):
    hint = "Weigh each state by exp(θ S), and divide by the sum of the weights."
    for theta in 0.3, 0.0, 1.0:
        slope = (_square_log_z(theta + 1e-5) - _square_log_z(theta - 1e-5)) / 2e-5
        _expect(answer(theta, _SQUARE.copy()), slope, f"On a 2 × 2 lattice at θ = {theta}", hint)


@_exercise(1)
def row_log_z(answer):
    hint = "Choose the first spin, and then whether each of the n − 1 bonds agrees or differs."
    for theta, n in (0.5, 2), (0.0, 5), (0.8, 9):
        rows = np.array(list(itertools.product([-1, 1], repeat=n)))
        right = np.log(np.exp(theta * (rows[:, 1:] * rows[:, :-1]).sum(axis=1)).sum())
        _expect(answer(theta, n), right, f"For {n} spins at θ = {theta}", hint)


@_exercise(2)
def effective_size(answer):
    hint = (
        "You are given the logs of the weights. Square the sum, and divide by the sum of squares."
    )
    _expect(answer(np.zeros(50)), 50, "For 50 equal weights", hint)
    _expect(answer(np.log([1, 1, 2, 4])), 64 / 22, "For the weights 1, 1, 2 and 4", hint)
    hint = "exp overflows. Scaling the weights changes nothing, so subtract the largest log first."
    _expect(answer(np.log([1, 3]) + 2000), 1.6, "For two logs near 2,000", hint)


@_exercise(2)
def has_maximum(answer):
    hint = "Can reweighting make the sample's mean equal the observed S? Every weight is positive."
    for observed, right in (13, 1), (20, 0), (3, 0), (16, 0), (10, 0), (15, 1):
        case = f"For the sample 12, 10, 16, 12 and an observed {observed} (1 is True)"
        _expect(answer(np.array([12, 10, 16, 12]), observed), right, case, hint)


@_exercise(2)
def stepping_stones(answer):
    hint = "Each step, from thetas[k] to thetas[k + 1], uses samples[k]. Add up the steps' logs."
    for powers in [0, 1], [0, 1, 3]:
        # At θ = k log(2) / 4 the weights are powers of 2, so a sample can be in exact proportion.
        thetas = np.array(powers) * np.log(2) / 4
        samples = [np.repeat(_SQUARE, 2 ** (k * (_SQUARE // 4 + 1))) for k in powers[:-1]]
        right = _square_log_z(thetas[-1]) - _square_log_z(thetas[0])
        _expect(answer(thetas, samples), right, f"With {len(thetas)} values of θ", hint)


@_exercise(3)
def visit_shares(answer):
    hint = "Sum exp(θ S(x) − c) over x, for one particle. Then make the shares add up to 1."
    log_z = np.log([1.0, 2.0, 5.0])
    _expect(answer(np.zeros(3), log_z), [1 / 8, 2 / 8, 5 / 8], "For c = 0 and Z = 1, 2, 5", hint)
    _expect(answer(log_z + 7, log_z), [1 / 3] * 3, "For c = log Z + 7", hint)
    hint = "exp overflows. Subtract the largest log first, or use softmax."
    _expect(answer(np.zeros(2), np.log([1, 3]) + 5000), [0.25, 0.75], "For a large log Z", hint)


@_exercise(3)
def first_guess(answer):
    hint = "Each step adds its width times the average of the slopes at its two ends. Start at 0."
    for thetas in np.array([0.0, 0.5, 1.0]), np.array([0.2, 0.3, 0.7, 0.8]):
        case = f"For the particles {thetas} and a mean S of 10 θ"
        _expect(answer(thetas, 10 * thetas), 5 * (thetas**2 - thetas[0] ** 2), case, hint)


@_exercise(4)
def chance_of_plus(answer):
    hint = "Write the weight of +1 and the weight of −1. The log of their ratio has a factor of 2."
    for around, y, theta, sigma in (2, 0.0, 0.4, 1.0), (0, 0.3, 0.4, 0.5), (4, -1.2, 0.3, 0.8):
        minus, plus = (np.exp(theta * around * x) * stats.norm.pdf(y, x, sigma) for x in (-1, 1))
        case = f"For around = {around}, y = {y}, θ = {theta} and σ = {sigma}"
        _expect(answer(around, y, theta, sigma), plus / (plus + minus), case, hint)


@_exercise(4)
def expected_mistakes(answer):
    hint = "A pixel is given its likelier colour, and is wrong with the chance of the other one."
    for chances, right in ([[0.9, 0.2], [0.5, 1.0]], 0.8), ([[0.0, 0.3, 0.6]], 0.7):
        _expect(answer(np.array(chances)), right, f"For the probabilities {chances}", hint)


@_exercise(5)
def changes(answer):
    def count(ties):
        network, degrees = nx.from_numpy_array(ties), ties.sum(axis=1)
        stars = [(degrees * (degrees - 1) // 2).sum(), sum(nx.triangles(network).values()) // 3]
        return np.array([network.number_of_edges(), *stars])

    hint = "The new tie forms a 2-star with each tie at i or at j, and closes each path i–k–j."
    ties = nx.to_numpy_array(nx.Graph([(0, 1), (1, 2), (2, 3), (3, 0), (3, 4), (4, 5)]), dtype=int)
    for i, j in (0, 2), (1, 5), (2, 4):
        more = ties.copy()
        more[i, j] = more[j, i] = 1
        case = f"Adding {i}–{j} to the square 0–1–2–3 with the tail 3–4–5"
        _expect(answer(ties.copy(), i, j), count(more) - count(ties), case, hint)


@_exercise(5)
def tipping_point(answer):
    hint = "The empty graph has θ · S = 0. In the complete graph every node has degree n − 1."
    for n, theta_edges in (4, -1.0), (16, -2.5), (100, -3.0):
        ties, stars = n * (n - 1) / 2, n * (n - 1) * (n - 2) / 2
        case = f"For {n} nodes and θ₁ = {theta_edges}"
        _expect(answer(n, theta_edges), -theta_edges * ties / stars, case, hint)


@_exercise(6)
def exchange_log_ratio(answer):
    hint = "After the swap the data have the proposal and the simulated state has the old θ."
    for theta, proposed, observed, simulated in (0.2, 0.5, 4, 0), (0.7, 0.3, -4, 4):
        after, before = proposed * observed + theta * simulated, theta * observed
        case = f"From {theta} to {proposed}, with S = {observed} observed and {simulated} simulated"
        right = after - before - proposed * simulated
        _expect(answer(theta, proposed, observed, simulated), right, case, hint)


@_exercise(6)
def roll(answer):
    hint = "Face k needs the weight exp(θ k), for k from 1 to 6. A proposal must be symmetric."
    faces, rng = np.arange(1, 7), np.random.default_rng(0)
    for theta in 0.3, -0.5:
        dice = np.full(4000, 3)
        for _ in range(100):
            dice = np.asarray(answer(dice, np.array([theta]), rng))
        if dice.shape != (4000,):
            raise NotYet("Return an array with one face for each die in x.")
        weights, shares = np.exp(theta * faces), (dice[:, None] == faces).mean(axis=0)
        case = f"As the faces' shares among 4,000 dice after 100 sweeps at θ = {theta}"
        _expect(shares, weights / weights.sum(), case, hint, within=0.035)  # 4.5 standard errors


@_exercise(7)
def log_evidence(answer):
    hint = "Average the likelihood, exp(θ S − log Z), over the cells, and then take the log."
    for thetas, observed in (np.array([0.25, 0.75]), 4), (np.arange(0.1, 2, 0.2), 0):
        log_z = _square_log_z(thetas)
        right = np.log(np.exp(thetas * observed - log_z).mean())
        case = f"On a 2 × 2 lattice with S = {observed}, and {len(thetas)} cells"
        _expect(answer(thetas, log_z, observed), right, case, hint)
    hint = "exp underflows. Subtract the largest log first, or use logsumexp."
    got = answer(np.array([0.25, 0.75]), 2000 - np.log([1, 3]), 0)
    _expect(got, np.log(2) - 2000, "For a log Z near 2,000", hint)


@_exercise(7)
def savage_dickey(answer):
    hint = "At 0, N(m, s²) has the log density −log s − m² / 2s², plus a constant. Prior on top."
    for mean, sd, width in (0.0, 0.5, 3.0), (1.2, 0.4, 3.0), (-2.0, 1.5, 100.0):
        right = stats.norm.logpdf(0, 0, width) - stats.norm.logpdf(0, mean, sd)
        case = f"For a mean of {mean}, an sd of {sd} and a width of {width}"
        _expect(answer(mean, sd, width), right, case, hint)


@_exercise(7)
def log_mirror_odds(answer):
    hint = "Flipping every spin turns m into −m. Which parts of the probability stay the same?"
    for up, a, b in (95, -0.1, 1.8), (60, 0.3, 0.5), (20, 0.2, 2.0):
        ours, mirror = (
            stats.binom.logpmf(k, 100, 0.5) + a * (2 * k - 100) + b * (2 * k - 100) ** 2 / 200
            for k in (up, 100 - up)
        )
        _expect(answer(up, a, b), ours - mirror, f"For {up} up, a = {a} and b = {b}", hint)
