"""The posterior on a box, by quadrature, when log Z is known."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.interpolate import CubicSpline
from scipy.special import logsumexp

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.exact.maximum import Maximum
from wl_explorer.core.one_core import one_core

LogDensity = Callable[[Array], Array]  # one value for each row of θ

_LEVELS = (np.arange(10_000) + 0.5) / 10_000
_NEGLIGIBLE = 20.0  # a fall in the log density beyond which there is no mass to count


@dataclass(frozen=True)
class Marginal:
    """One parameter's posterior: its density on a grid, and the usual summaries."""

    grid: Array
    density: Array
    mean: float
    sd: float
    q025: float
    q975: float
    error: float  # of the mean, at most
    points: Array  # equally weighted values. Those of all the marginals line up as joint draws.
    log_mass: tuple[float, float]  # the log of the whole density's integral, and its error


@one_core()
def marginals(
    log_density: LogDensity,
    lower: Array,
    upper: Array,
    guess: Maximum | None = None,
    slow: bool = False,
) -> list[Marginal]:
    """Each component's marginal. ``log_density`` has one peak, as in an exponential family."""
    if len(lower) == 1:
        return [_on_a_line(log_density, lower[0], upper[0])]
    points, weights, log_mass = _weighted_points(log_density, lower, upper, guess, slow)
    return [_from_points(column, weights, log_mass) for column in points.T]


def _on_a_line(log_density: LogDensity, low: float, high: float) -> Marginal:
    while True:  # zoom in until the mass fills the grid
        nodes = np.linspace(low, high, 25)
        values = log_density(nodes[:, None])
        inside = np.flatnonzero(values > values.max() - _NEGLIGIBLE)
        low, high = nodes[max(inside[0] - 1, 0)], nodes[min(inside[-1] + 1, len(nodes) - 1)]
        if len(inside) >= 12:
            break
    nodes = np.linspace(low, high, 65)
    grid = np.linspace(low, high, 2001)
    values = CubicSpline(nodes, log_density(nodes[:, None]))(grid)
    density = np.exp(values - values.max())
    below = cumulative_trapezoid(density, grid, initial=0.0)
    density /= below[-1]
    mean = float(np.trapezoid(grid * density, grid))
    sd = float(np.sqrt(np.trapezoid((grid - mean) ** 2 * density, grid)))
    q025, q975 = np.interp([0.025, 0.975], below / below[-1], grid)
    points = np.interp(_LEVELS, below / below[-1], grid)
    log_mass = float(values.max() + np.log(below[-1])), 0.0
    return Marginal(grid, density, mean, sd, q025, q975, 0.0, points, log_mass)


def _weighted_points(
    log_density: LogDensity, lower: Array, upper: Array, guess: Maximum | None, slow: bool
) -> tuple[Array, Array, tuple[float, float]]:
    """Sobol points from a heavy-tailed proposal that is fitted to the density step by step."""
    from scipy.stats import qmc, t  # slow to import, and needed nowhere else

    centre, root = (lower + upper) / 2, np.diag((upper - lower) / 4)
    if guess and ((lower < guess.theta) & (guess.theta < upper)).all():
        centre, root = guess.theta, np.linalg.cholesky(guess.covariance)
    settled = 0
    for attempt in range(60):
        last = settled == 3 or attempt == 59
        cube = qmc.Sobol(len(lower), rng=attempt).random_base2(
            (min(10 + len(lower), 14) if last else 9) if slow else 17 if last else 12
        )
        standard = t.ppf(cube.clip(1e-12), 5)
        points = centre + standard @ root.T
        allowed = ((points > lower) & (points < upper)).all(axis=1)
        points = points[allowed]
        logs = log_density(points) - t.logpdf(standard[allowed], 5).sum(axis=1)
        # Temper the weights until enough points share them to fit a covariance.
        for power in 0.7 ** np.arange(60):
            weights = np.exp(power * (logs - logs.max()))
            weights /= weights.sum()
            if last or 1 / (weights**2).sum() > 100:
                break
        if last:
            break
        settled += power == 1
        centre, root = weights @ points, np.linalg.cholesky(np.cov(points.T, aweights=weights))
    log_mass = logsumexp(logs) - np.log(len(cube)) + np.log(np.diag(root)).sum()
    return (
        points,
        weights,
        (float(log_mass), float(max(weights @ weights - 1 / len(cube), 0) ** 0.5)),
    )


def _from_points(values: Array, weights: Array, log_mass: tuple[float, float]) -> Marginal:
    mean = float(weights @ values)
    low, q025, q975, high = np.quantile(
        values, [0.0005, 0.025, 0.975, 0.9995], weights=weights, method="inverted_cdf"
    )
    density, edges = np.histogram(values, 50, (low, high), weights=weights, density=True)
    sd = float(np.sqrt(weights @ (values - mean) ** 2))
    error = float(np.linalg.norm(weights * (values - mean)))
    points = values[np.searchsorted(np.cumsum(weights), _LEVELS)]
    return Marginal(
        (edges[1:] + edges[:-1]) / 2, density, mean, sd, q025, q975, error, points, log_mass
    )
