"""The evidence of a fitted model: p(data) = ∫ exp(E(data, θ) − log Z(θ)) μ(θ) dθ.

A run knows log Z near the posterior, up to a constant. A bridge from the posterior's centre to a θ
where Z is known supplies the constant. Where data are unseen, exp E(data, θ) is a sum over them,
which is found in the same way by a chain that is held to what was seen.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from wl_explorer.core.compiled.repeat import repeat
from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.console import printable
from wl_explorer.core.errors import InputError
from wl_explorer.core.problem import Problem
from wl_explorer.core.seeds import stream
from wl_explorer.methods.common.result import Result
from wl_explorer.methods.common.stopwatch import Stopwatch
from wl_explorer.methods.evidence.bridge import Bridge, bridge
from wl_explorer.methods.evidence.integral import log_integral
from wl_explorer.methods.wang_landau.estimate import Estimate
from wl_explorer.methods.wang_landau.precision import log_z_variance
from wl_explorer.methods.wang_landau.samples import Samples

METHODS = ("wang-landau", "exact")
_GOAL = 0.015  # for a bridge's error, if the budget allows
_NANOSECONDS = 5e7  # of nominal time for a bridge, beyond the fit's own number of sweeps
_PROBES, _HELD_POINTS, _HELD_SWEEPS = 300, 20, 600
_FOUND: WeakKeyDictionary[Result, "Evidence"] = WeakKeyDictionary()
WIDE_PRIOR = (
    "A Bayes factor depends on the prior's width, and the default prior is very wide: each further "
    "term costs about 5 in log evidence. Choose a prior that you believe, such as normal:0,10."
)


@dataclass(frozen=True, repr=False)
class Evidence:
    """The log evidence of a model. Trust it only if ``converged``."""

    estimate: float
    mcse: float  # its Monte Carlo error, with that of log Z and of its constant
    converged: bool
    notices: list[str]
    seconds: float

    def __repr__(self) -> str:
        head = f"Log evidence: {self.estimate:,.2f} ± {self.mcse:.2g}"
        return printable("\n".join([head, *(f"Note: {notice}" for notice in self.notices)]))


def check_evidence(problem: Problem, method: str) -> None:
    """Refuse now what ``evidence`` would refuse after the fit."""
    if problem.is_noisy:
        raise InputError(
            "The evidence of a noisy image is not defined here: the prior of its noise is improper "
            "or scaled to the data."
        )
    if method not in METHODS:
        raise InputError(
            f"The evidence needs log Z, which {method} does not give. Use wang-landau."
        )
    if not (problem.anchor or problem.exact_log_z or problem.easy_log_z is not None):
        raise InputError(
            "The evidence needs log Z with its constant, and nothing fixes that for this model. "
            "Give CustomModel one θ where it is known, as known_z=(theta, log_z)."
        )


def evidence(result: Result, precision: float | None = None) -> Evidence:
    """The log evidence (or marginal likelihood) of a fitted model."""
    if not isinstance(result, Result):
        raise InputError(f"The evidence needs a fit's result, not a {type(result).__name__}.")
    if precision is not None and not (
        isinstance(precision, int | float) and 0.001 <= precision <= 10
    ):
        raise InputError(f"precision must be from 0.001 to 10, not {precision!r}.")
    problem = result.problem
    check_evidence(problem, result.method)
    if not len(result.draws):
        raise InputError(f"This run has no draws, and so no evidence. {' '.join(result.warnings)}")
    if precision is None and result in _FOUND:
        return _FOUND[result]
    stopwatch = Stopwatch()
    with stopwatch.running():
        if isinstance(result.log_z, Estimate):
            value, error, lagged = _from_samples(result, result.log_z, precision)
        else:
            assert problem.exact_posterior
            (value, error), lagged = problem.exact_posterior[problem.names[0]].log_mass, False
    notices = {
        "The fit has not converged, so neither has its evidence.": not result.converged,
        "The bridge gave one value on its way out and another on its way back, as across a "
        "first-order transition. The error is half of their difference.": lagged,
        f"For a smaller error than {error:.2g}, give evidence a precision.": error > 0.05
        and not precision,
        "Terms at ±∞ are taken as known, and have no prior.": bool(problem.pinned),
        WIDE_PRIOR: problem.default_limits,
    }
    said = [notice for notice, holds in notices.items() if holds]
    value -= problem.prior.log_mass()
    found = Evidence(
        float(value), float(error), result.converged and not lagged, said, stopwatch.seconds
    )
    return _FOUND.setdefault(result, found) if precision is None else found


def _from_samples(result: Result, estimate: Estimate, precision: float | None) -> Bridge:
    problem, draws, rng = result.problem, result.draws.to_numpy(), stream(result.seed, "evidence")
    centre, probes = draws.mean(axis=0), draws[:: max(len(draws) // _PROBES, 1)]
    anchor = problem.anchor_near(centre)
    assert anchor
    goal = 0.7 * precision if precision else _GOAL
    budget = math.inf if precision else result.sweeps + _NANOSECONDS / problem.sweep_cost
    ends, state = (anchor.theta, centre), problem.new_state(rng)
    bridges = [bridge(problem, problem.sweep, state, ends, goal, budget, rng)]
    variance = _variance_about(estimate, centre, probes)
    constant = anchor.log_z + bridges[0].estimate - estimate.pooled_at(centre[None])[0]

    numerator: Callable[[Array], Array] = problem.energy_at
    if (latent := problem.latent) and latent.exact:
        numerator = latent.exact
    elif latent:
        held = _held(problem, probes, rng)
        bridges.append(bridge(problem, latent.step, latent.new_state(rng), ends, goal, budget, rng))
        numerator, variance = held.at, variance + _variance_about(held, centre, probes)
        constant -= anchor.log_seen + bridges[1].estimate - held.at(centre[None])[0]

    def log_density(points: Array) -> Array:
        return numerator(points) - estimate.pooled_at(points) + problem.prior.log_density(points)

    value, error = log_integral(log_density, draws, problem.prior, rng)
    error = math.hypot(error, variance**0.5, *(each.mcse for each in bridges))
    return Bridge(value - constant, error, any(each.lagged for each in bridges))


def _variance_about(estimate: Estimate, centre: Array, probes: Array) -> float:
    """Of the error in log Z over the posterior, less that at its centre."""
    weights = np.append(np.ones(len(probes)), -len(probes)) * (len(probes) + 1) / len(probes)
    return float(log_z_variance(estimate, np.vstack([probes, centre]), weights[:, None])[0])


def _held(problem: Problem, probes: Array, rng: np.random.Generator) -> Estimate:
    """The log of the sum over the unseen data, up to a constant, from chains at some draws."""
    assert problem.latent
    points, state = probes[:: max(len(probes) // _HELD_POINTS, 1)], problem.latent.new_state(rng)
    size, step = probes.shape[1], problem.latent.step
    series = np.array(
        [repeat(step, state, theta, rng, _HELD_SWEEPS, size)[30:] for theta in points]
    )
    owners = np.tile(np.arange(len(points)), series.shape[1])  # so that each batch has them all
    rows = np.column_stack([owners, owners, series.swapaxes(0, 1).reshape(-1, size)])
    samples = Samples.of(rows, points, points @ series.mean(axis=(0, 1)), problem.energy)
    return Estimate(problem.names, samples, np.eye(size), None, None)
