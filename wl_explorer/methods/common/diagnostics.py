"""What a chain's own draws say of its precision."""

from functools import cache
from typing import Any

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.methods.common.stopwatch import not_counted

FEWEST_DRAWS = 10


@cache
def arviz() -> Any:
    """arviz-stats' array functions. They take a second to import, so they wait until needed."""
    with not_counted():
        from arviz_stats.base import array_stats

    return array_stats


def effective_sizes(draws: Array) -> Array:
    """Each column's effective sample size for its mean. A column that never moved has 1."""
    return np.array(
        [
            float(arviz().ess(column[None], method="mean"))
            if len(column) >= FEWEST_DRAWS and np.ptp(column) > 0
            else 1.0
            for column in draws.T
        ]
    )


def evenly_long(chains: list[Array]) -> Array:
    """Chains in one array, with the longer ones thinned evenly to the length of the shortest."""
    length = min(map(len, chains))
    return np.array([chain[np.arange(length) * len(chain) // length] for chain in chains])


def standard_errors(series: Array) -> Array:
    """The Monte Carlo error of each column's mean."""
    return series.std(axis=0, ddof=1) / np.sqrt(effective_sizes(series))


def autocorrelation(draws: Array, lags: int) -> Array:
    """One parameter's autocorrelation at lags 0 to ``lags``, as far as the draws reach."""
    if len(draws) < FEWEST_DRAWS or np.ptp(draws) == 0:
        return np.ones(min(len(draws), lags + 1))
    return arviz().autocorr(draws)[: lags + 1]
