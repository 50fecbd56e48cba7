"""log Z(θ₁) − log Z(θ₀), by a ladder of θ between the two whose neighbouring rungs overlap.

With δ the difference in E between two rungs, their ratio of Z is the mean of exp(δ/2) at one over
the mean of exp(−δ/2) at the other (Meng and Wong 1996). The ladder is climbed down and then up
again. If the chain lags behind, as at a first-order transition, the two disagree.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from wl_explorer.core.compiled.energy import energies
from wl_explorer.core.compiled.repeat import repeat
from wl_explorer.core.compiled.workspace import Array, Kernel, Workspace
from wl_explorer.core.problem import Problem
from wl_explorer.core.turns import give_way
from wl_explorer.methods.common.diagnostics import standard_errors

_SPACING = 1.0  # of the rungs, in sds of E
_TRIAL, _FEWEST, _FIRST = 40, 60, 400  # sweeps at a rung
_LEAST_RUNGS, _MOST_RUNGS = 4, 2000


class Bridge(NamedTuple):
    """The difference, its Monte Carlo error, and whether the two climbs disagreed."""

    estimate: float
    mcse: float
    lagged: bool = False


def bridge(
    problem: Problem,
    kernel: Kernel,
    state: Workspace,
    ends: tuple[Array, Array],
    goal: float,
    budget: float,
    rng: np.random.Generator,
) -> Bridge:
    """``state`` suits the second of the ``ends``. It stops at the ``goal`` or the budget."""
    if np.array_equal(*ends):
        return Bridge(0.0, 0.0)

    def simulate(theta: Array, sweeps: int) -> Array:
        give_way()
        series = repeat(kernel, state, theta, rng, sweeps, len(problem.observed))
        return series[min(sweeps // 8, 200) :]

    def climb(rungs: Array, sweeps: int) -> Array:
        """From the first rung to the last: the change in log Z, and its variance."""
        total = np.zeros(2)
        for k, theta in enumerate(rungs):
            near = rungs[[max(k - 1, 0), k, min(k + 1, len(rungs) - 1)]]
            values = energies(problem.energy, near, simulate(theta, sweeps))
            halves = (values[[0, 2]] - values[1]) / 2
            means = logsumexp(halves, axis=1, keepdims=True) - math.log(halves.shape[1])
            back, on = np.exp(halves - means)
            total += means[1, 0] - means[0, 0], standard_errors((on - back)[:, None])[0] ** 2
        return total

    places, (start, end) = [1.0], ends
    while places[-1] > 0:
        here, step = start + places[-1] * (end - start), 1 / _MOST_RUNGS
        both = np.array([here, here - step * (end - start)])
        spread = np.diff(energies(problem.energy, both, simulate(here, _TRIAL)), axis=0).std()
        widest = min(2 * (places[-2] - places[-1]) if places[1:] else 1, 1 / _LEAST_RUNGS)
        places.append(
            max(places[-1] - np.clip(step * _SPACING / (spread + 1e-12), step, widest), 0)
        )
    rungs = start + np.array(places[::-1])[:, None] * (end - start)

    climbs, lengths = [], []
    left = budget / (2 * len(rungs))
    sweeps = int(np.clip(left / 4, _FEWEST, _FIRST))
    while True:
        (up, up_variance), (down, down_variance) = climb(rungs, sweeps), climb(rungs[::-1], sweeps)
        climbs.append([up, -down, up_variance + down_variance])
        lengths.append(sweeps)
        shares = np.array(lengths) / sum(lengths)
        ups, downs, variances = np.transpose(climbs)
        error, gap = math.sqrt(shares**2 @ variances) / 2, abs(shares @ (ups - downs)) / 2
        wanted = sum(lengths) * (1.2 * (error / goal) ** 2 - 1)
        sweeps = int(min(wanted, left - sum(lengths), 2**18))
        if error <= goal or sweeps < max(_FEWEST, sum(lengths) / 10):
            lagged = gap > 4 * error
            return Bridge(shares @ (ups + downs) / 2, gap if lagged else error, lagged)
