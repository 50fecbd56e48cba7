"""Where the particles θ⁽¹⁾, …, θ⁽ᵈ⁾ go."""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_triangular
from scipy.spatial import KDTree

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.methods.common.pilot import LEAST_SAFE_SHARE, Pilot
from wl_explorer.methods.common.random_walk import unit_root

PLACEMENTS = ("pilot", "prior", "grid", "normal")
WIDENING = 1.3  # of the pilot's draws, so that the particles reach into the tails


@dataclass(frozen=True)
class Placement:
    """The particles, in order of their first component."""

    points: Array
    whitener: Array  # makes their cloud round and keeps its volume, so h is in θ's own units
    spacing: float  # the mean whitened distance from a particle to its nearest neighbour
    degenerate: bool  # nearly every θ that the pilot found is ruled by a trap


def place(how: str, d: int, pilot: Pilot) -> Placement:
    """Place ``d`` particles. A grid in several dimensions uses as many as make it complete."""
    (lower, upper), rng = pilot.problem.prior.bulk(), pilot.rng
    degenerate = False
    if how == "prior":
        points = pilot.problem.prior.draw(d, rng)
    elif how == "grid":
        points = _grid(d, lower, upper)
    elif how == "normal":
        points = _normal(d, lower, upper, rng)
    elif len(lower) == 1:
        points = np.linspace(*pilot.interval(), d)[:, None]
    else:
        points, degenerate = _from_draws(d, pilot)

    return placed(np.ascontiguousarray(points[np.argsort(points[:, 0], kind="stable")]), degenerate)


def placed(points: Array, degenerate: bool) -> Placement:
    """What follows from where the particles are."""
    whitener = _whitener(points)
    white = points @ whitener.T
    spacing = max(float(KDTree(white).query(white, k=2)[0][:, 1].mean()), 1e-9)
    return Placement(points, whitener, spacing, degenerate)


def _whitener(points: Array) -> Array:
    """The map that makes the cloud round, or the identity if it has too few points for a shape."""
    identity = np.eye(points.shape[1])
    if len(points) <= 2 * len(identity):
        return identity
    return solve_triangular(unit_root(np.cov(points.T)), identity, lower=True)


def _grid(d: int, lower: Array, upper: Array) -> Array:
    side = int(d ** (1 / len(lower)) + 1e-9)
    if side < 2:
        raise InputError(f"A grid in {len(lower)} dimensions needs d of {2 ** len(lower)} or more.")
    cells = np.array(list(itertools.product(range(side), repeat=len(lower))))
    return lower + (upper - lower) * (cells + 0.5) / side


def _normal(d: int, lower: Array, upper: Array, rng: np.random.Generator) -> Array:
    """The paper's variance of 5 about the prior's centre, or less where the prior is narrow."""
    sd = np.minimum(np.sqrt(5), (upper - lower) / 4)
    points = np.empty((0, len(lower)))
    while len(points) < d:
        more = rng.normal((lower + upper) / 2, sd, (d, len(lower)))
        points = np.vstack([points, more[((lower < more) & (more < upper)).all(axis=1)]])
    return points[:d]


def _outliers_first(points: Array, count: int) -> Array:
    """Lead with points that are each the farthest from those before: chance leaves tails bare."""
    if not count or len(points) <= max(count, 2 * points.shape[1]):
        return points
    white = points @ _whitener(points).T
    leaders, distances = [0], np.full(len(points), np.inf)
    while len(leaders) < count:
        distances = np.minimum(distances, np.linalg.norm(white - white[leaders[-1]], axis=1))
        leaders.append(int(distances.argmax()))
    return np.vstack([points[leaders], np.delete(points, leaders, axis=0)])


def _from_draws(d: int, pilot: Pilot) -> tuple[Array, bool]:
    """Pilot draws, less those at which the walker could be trapped: one would stall the run."""
    problem, draws = pilot.problem, np.unique(pilot.draws(brief=True), axis=0)
    centre = draws.mean(axis=0)
    candidates = np.clip(centre + WIDENING * (draws - centre), problem.lower, problem.upper)
    candidates = _outliers_first(pilot.rng.permutation(candidates), 0 if problem.costly else d // 3)
    if problem.traps is None:
        return candidates[:d], False
    safe = []
    for tried, theta in enumerate(candidates, 1):
        if pilot.is_safe(theta):
            safe.append(theta)
        if len(safe) == d or (tried >= 50 and len(safe) < LEAST_SAFE_SHARE * tried):
            break
    if len(safe) < max(2, LEAST_SAFE_SHARE * tried):
        return np.resize(candidates, (d, len(centre))), True
    return np.array(safe), False
