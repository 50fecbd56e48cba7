"""What a run is shown against: the exact answers, or else a separate run's.

Nothing here is seen by the run, or draws from its random numbers.
"""

from collections.abc import Callable, Hashable
from functools import partial
from itertools import count, islice
from typing import Any, NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import ndtri

from wl_explorer.core.compiled.repeat import repeat
from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.exact.maximum import Maximum
from wl_explorer.core.exact.posterior import Marginal
from wl_explorer.core.memo import Memo
from wl_explorer.core.problem import Problem
from wl_explorer.core.seeds import stream
from wl_explorer.core.turns import give_way
from wl_explorer.methods.common.pilot import Pilot
from wl_explorer.methods.common.terms import log_z
from wl_explorer.methods.wang_landau.check import second_opinion
from wl_explorer.methods.wang_landau.verdict import too_many_dimensions
from wl_explorer.plots.log_z_views import exact_slices, slice_points
from wl_explorer.plots.maps import Maps, exact_maps, has_maps
from wl_explorer.plots.race_views import Known, exact_answers, exact_posterior
from wl_explorer.plots.unseen import seen_energy

_CLOUD = 400
_PROBES = Memo(64)
_NODES, _BATCH, _MOST_BATCHES = 21, 150, 24


class Probes(NamedTuple):
    """Where log Z is evaluated for the plots: at the particles, and then at points between them.

    For a scalar θ those are on a line. For a vector they are a cloud, whose points are
    weighted to give the posterior.
    """

    points: Array
    between: slice  # the rows that are not particles
    log_density: Array | None = None  # that the cloud was drawn from


class Reference(NamedTuple):
    """As much as is ready."""

    log_z: Array | None = None  # at the probes
    posterior: dict[str, Marginal] | None = None
    numerator: Array | None = None  # see ``log_numerator``
    slices: Array | None = None  # the exact log Z along each component of a vector θ
    pending: bool = False  # log Z is on its way
    answers: Known | None = None  # in place of the rest, for a θ that is too long to be learnt
    maximum: Maximum | None = None  # where the posterior is slow to come
    maps: Maps | None = None


class Need(NamedTuple):
    """One answer: how to find it, and a key that changes whenever the answer would."""

    key: Hashable
    find: Callable[[], Any]


def needs(problem: Problem, particles: Array, maps: bool = False) -> dict[str, Need]:
    """The fields of a Reference that apply to this run. Its ``maps`` come only if asked for."""
    if too_many_dimensions(problem):
        return {"answers": Need(problem.key, partial(exact_answers, problem))}
    where = particles.tobytes(), problem.lower.tobytes(), problem.upper.tobytes()
    of_data = problem.key, where
    same_z = problem.z_key if problem.own_code else problem.z_identity or problem.z_key
    of_z = (same_z, where) if same_z else of_data
    wanted = {"log_z": Need(of_z, partial(true_log_z, problem, particles))}
    if problem.latent:
        find = log_numerator if problem.is_noisy else _unseen_numerator
        wanted["numerator"] = Need(of_data, partial(find, problem, particles))
    if problem.integrable:
        wanted["posterior"] = Need(problem.key, partial(exact_posterior, problem))
        if len(problem.names) > 1:
            wanted["slices"] = Need(of_z, partial(exact_slices, problem, particles))
    if problem.integrable and problem.slow_log_z:
        wanted["maximum"] = Need(problem.key, problem.maximise)
    if maps and has_maps(problem):
        wanted["maps"] = Need(of_data, partial(exact_maps, problem, particles))
    return wanted


def probes(problem: Problem, particles: Array) -> Probes:
    """They depend on the particles and the prior's limits alone."""
    key = particles.tobytes(), problem.lower.tobytes(), problem.upper.tobytes()
    if (found := _PROBES.get(key)) is None:
        between = slice(len(particles), None)
        if len(problem.names) == 1:
            found = Probes(np.vstack([particles, *slice_points(problem, particles)]), between)
        else:
            cloud, log_density = _cloud(particles)
            inside = ((problem.lower <= cloud) & (cloud <= problem.upper)).all(axis=1)
            found = Probes(np.vstack([particles, cloud[inside]]), between, log_density[inside])
        _PROBES.put(key, found)
    return found


def _cloud(particles: Array) -> tuple[Array, Array]:
    """Evenly spread points of a normal among the particles, and their log density.

    Multiples of the roots of primes (Richtmyer's sequence) give smoother curves than random ones.
    """
    size = particles.shape[1]
    centre, spread = particles.mean(axis=0), particles.var(axis=0) + 1e-18
    slack = 1e-6 if len(particles) > 2 * size else 0.1
    root = 0.8 * np.linalg.cholesky(np.cov(particles.T) + slack * np.diag(spread))
    primes = islice((n for n in count(2) if all(n % k for k in range(2, n))), size)
    white = ndtri(np.outer(np.arange(1, _CLOUD + 1), np.sqrt([*primes])) % 1)
    return centre + white @ root.T, -(white**2).sum(axis=1) / 2


def true_log_z(problem: Problem, particles: Array) -> Array | None:
    """log Z at the probes: exact, or else from a separate run, if that succeeds."""
    points = probes(problem, particles).points
    if problem.exact_log_z is None:
        terms = None if problem.own_code else second_opinion(problem, particles)
        if terms is None:
            return None
        reaches = abs(particles - problem.easy_theta).max(axis=1).min() < 0.05
        if reaches and problem.easy_log_z is not None:
            return (
                log_z(terms, points) - log_z(terms, problem.easy_theta[None]) + problem.easy_log_z
            )
        return log_z(terms, points)
    values = []
    for some in np.array_split(points, 16):
        give_way()
        values.append(problem.exact_log_z(some))
    return np.concatenate(values)


def _unseen_numerator(problem: Problem, particles: Array) -> Array:
    where = probes(problem, particles)
    points = where.points[where.between]
    return seen_energy(problem, particles, points) + problem.prior.log_density(points)


def log_numerator(problem: Problem, particles: Array) -> Array | None:
    """For a noisy image, the log posterior of θ without its −log Z, on the probes' line.

    Its slope is the mean E of the hidden lattice, given θ and the data. That is sampled at some
    θ, for longer where the posterior lies. None if the noise leaves it too uncertain to draw.
    """
    assert problem.latent
    line = slice_points(problem, particles)[0, :, 0]
    nodes, rng = np.linspace(line[0], line[-1], _NODES), stream(0, "numerator")
    exact = _rough_log_z(problem, nodes, line)  # only to find the peak
    states = [problem.latent.new_state(rng) for _ in nodes]
    means: list[list[float]] = [[] for _ in nodes]
    wanted, error, width = np.ones(_NODES, bool), np.inf, len(problem.all_names)
    for batch in range(_MOST_BATCHES):
        for k in np.flatnonzero(wanted):
            give_way()
            seen = repeat(problem.latent.step, states[k], nodes[[k]], rng, _BATCH, width)[:, 0]
            means[k] += [*seen.reshape(3, -1).mean(axis=1)]
        later = [np.array(each[max(len(each) // 5, 1) :]) for each in means]
        values = CubicSpline(nodes, [each.mean() for each in later]).antiderivative()(line)
        weights = np.exp(values - exact - (values - exact).max())
        low, high = line[weights > 1e-3][[0, -1]]
        wanted = abs(nodes - nodes.clip(low, high)) < 1.5 * (nodes[1] - nodes[0])
        sd = np.sqrt(np.cov(line, aweights=weights, ddof=0))
        slope_errors = [later[k].std() / np.sqrt(len(later[k]) - 1) for k in np.flatnonzero(wanted)]
        error = sd * np.mean(slope_errors)  # of the posterior's mean, in sds
        if batch > 1 and error < 0.05:
            break
    return values if error < 0.3 else None


def _rough_log_z(problem: Problem, nodes: Array, line: Array) -> Array:
    if problem.exact_log_z:
        return CubicSpline(nodes, problem.exact_log_z(nodes[:, None]))(line)
    pilot = Pilot(problem, stream(0, "rough log Z"))
    return CubicSpline(nodes, [pilot.slope(node)[0] for node in nodes[:, None]]).antiderivative()(
        line
    )


def reference_now(problem: Problem, particles: Array) -> Reference:
    """All of it, however long that takes."""
    return Reference(**{name: need.find() for name, need in needs(problem, particles).items()})
