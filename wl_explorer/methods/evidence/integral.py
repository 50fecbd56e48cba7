"""The log of an unnormalised posterior's integral, from its draws, by bridge sampling.

The other end of the bridge is a t distribution fitted to the draws (Meng and Wong 1996). Its
weights are bounded, so a θ at which log Z is far too small does little harm.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.linalg import solve_triangular
from scipy.special import expit, gammaln

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.priors import Prior
from wl_explorer.methods.common.diagnostics import standard_errors
from wl_explorer.methods.common.random_walk import root_of

_POINTS, _TAILS = 2000, 8


def log_integral(
    log_density: Callable[[Array], Array], draws: Array, prior: Prior, rng: np.random.Generator
) -> tuple[float, float]:
    """Over the prior's box, and its Monte Carlo error."""
    size, centre, root = draws.shape[1], draws.mean(axis=0), root_of(np.cov(draws.T))
    stretch = np.sqrt(_TAILS / rng.chisquare(_TAILS, (_POINTS, 1)))
    proposed = centre + stretch * rng.normal(size=(_POINTS, size)) @ root.T
    constant = (
        gammaln((_TAILS + size) / 2) - gammaln(_TAILS / 2) - size / 2 * math.log(_TAILS * math.pi)
    )

    def log_ratios(points: Array) -> Array:
        squares = (solve_triangular(root, (points - centre).T, lower=True) ** 2).sum(axis=0)
        log_t = (
            constant
            - np.log(np.diag(root)).sum()
            - (_TAILS + size) / 2 * np.log1p(squares / _TAILS)
        )
        inside = ((prior.lower <= points) & (points <= prior.upper)).all(axis=1)
        values = np.full(len(points), -np.inf)
        values[inside] = log_density(points[inside])
        return values - log_t

    ours, theirs = log_ratios(draws[:: max(len(draws) // _POINTS, 1)]), log_ratios(proposed)
    estimate = float(np.median(ours))
    for _ in range(50):
        above, below = expit(theirs - estimate), expit(estimate - ours)
        estimate += math.log(above.mean() / below.mean())
    errors = (
        above.std() / math.sqrt(_POINTS) / above.mean(),
        standard_errors(below[:, None])[0] / below.mean(),
    )
    return estimate, math.hypot(*errors)
