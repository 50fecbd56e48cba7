"""Whether a user's sweep samples the distribution that the model's E describes.

Take states from two values of θ, and let U = E(x, θ₂) − E(x, θ₁). Whatever Z is, the log odds that
a state came from the second are U plus a constant. So a logistic regression on U has slope 1.
"""

import numpy as np

from wl_explorer.core.compiled.energy import energies, scores
from wl_explorer.core.compiled.repeat import repeat
from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.exact.maximum import logistic_maximum
from wl_explorer.core.problem import Problem
from wl_explorer.core.seeds import stream
from wl_explorer.methods.common.diagnostics import effective_sizes

_SWEEPS, _BURN_IN = 3000, 300
_LEAST_ESS, _SUSPICIOUS = 30, 0.25


def sweep_faults(problem: Problem, centre: Array, seed: int) -> list[str]:
    """A fault for each component of θ, moved about ``centre``, whose slope is clearly not 1."""
    rng, faults = stream(seed, "sweep check"), []

    def states(theta: Array, sweeps: int) -> Array:
        state, width = problem.new_state(rng), len(problem.observed)
        return repeat(problem.sweep, state, theta, rng, _BURN_IN + sweeps, width)[_BURN_IN:]

    centre = centre.clip(problem.lower, problem.upper)
    spreads = scores(problem.energy, centre, states(centre, _BURN_IN)).std(axis=0)

    def slope_between(ends: Array, sweeps: int) -> tuple[float, float]:
        gaps = [np.diff(energies(problem.energy, ends, states(t, sweeps)), axis=0)[0] for t in ends]
        ess, joined = effective_sizes(np.transpose(gaps)).min(), np.concatenate(gaps)
        design = np.column_stack([joined - joined.mean(), np.ones(len(joined))])
        if not (found := logistic_maximum(design, np.arange(len(joined)) >= sweeps)):
            return 1.0, np.inf
        error = np.sqrt(found.covariance[0, 0] * max(sweeps / ess, 1))
        return found.theta[0], error if ess >= _LEAST_ESS else np.inf

    for name, step in zip(problem.names, np.diag(0.75 / (spreads + 1e-12)), strict=True):
        ends = np.clip([centre - step, centre + step], problem.lower, problem.upper)
        slope, error = slope_between(ends, _SWEEPS)
        if _SUSPICIOUS < abs(slope - 1) <= 5 * error:  # a longer look may settle it
            slope, error = slope_between(ends, 8 * _SWEEPS)
        if abs(slope - 1) > max(5 * error, 0.1):
            faults.append(
                f"The sweep does not fit E: it answers to {name} {slope:.2f} ± {error:.2f} "
                "times as strongly as E says. Look for a lost factor or sign in sweep, "
                "statistics or energy."
            )
    return faults
