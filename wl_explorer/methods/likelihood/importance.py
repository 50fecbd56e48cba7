"""The likelihood as one sample at θ₀ sees it (Geyer and Thompson 1992).

    log Z(θ) − log Z(θ₀) ≈ log mean exp((θ − θ₀) · Sₖ)

The estimated likelihood is greatest where the weighted mean of the Sₖ equals the observed s. A
weighted mean cannot leave the sample's convex hull, so if s is outside it there is no maximum.

Where E is not linear, its gradient in θ takes the place of S, and the steps are Fisher's scoring.
"""

from functools import cached_property

import numpy as np
from scipy.special import logsumexp, softmax

from wl_explorer.core.compiled.energy import LINEAR, energies, scores
from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.exact.maximum import Local, Maximum, newton
from wl_explorer.core.problem import Problem
from wl_explorer.methods.common.diagnostics import effective_sizes, standard_errors
from wl_explorer.methods.common.terms import Terms, distinct_rows, log_z, one_group, support


class Sample:
    """The statistics of successive states of a chain at ``theta0``."""

    def __init__(self, problem: Problem, theta0: Array, series: Array) -> None:
        self.problem, self.theta0, self.series = problem, theta0, series
        self.distinct, self._which = distinct_rows(series)
        self.counts = np.bincount(self._which).astype(float)

    def _energies(self, theta: Array) -> Array:
        return energies(self.problem.energy, theta[None], self.distinct)[0]

    @cached_property
    def _terms(self) -> Terms:
        log_weights = np.log(self.counts / len(self.series)) - self._energies(self.theta0)
        return one_group(self.distinct, log_weights, self.problem.energy, len(self.theta0))

    def _log_ratios(self, theta: Array) -> Array:
        """The log of each state's importance weight."""
        return (self._energies(theta) - self._energies(self.theta0))[self._which]

    def at(self, points: Array) -> Array:
        """log Z(θ) − log Z(θ₀) at each row."""
        return log_z(self._terms, points)

    def support(self, points: Array) -> Array:
        """The weights' effective sample size at each row."""
        return support(self._terms, self.counts, points)

    def independent_support(self, theta: Array) -> float:
        """A cautious count of the independent samples that the estimate at one θ is worth.

        It allows for autocorrelation. A sample that has missed its heaviest weights looks better
        than it is, so it gets no more than normal statistics would: a share of exp(−Var(δ · S)).
        """
        normal = np.exp(-np.var(self._log_ratios(theta)))
        share = min(self.support(theta[None])[0] / len(self.series), normal)
        return float(share * min(effective_sizes(self.series).min(), len(self.series)))

    def maximum(self, share: float = 1.0) -> Maximum | None:
        """The maximum of the estimated likelihood, if the data are inside the convex hull.

        With a ``share`` below 1, the data give way to a point that far from the sample's mean.
        """
        problem, log_weights = self.problem, self._terms.log_weights
        states = np.vstack([self.distinct, problem.observed])
        aim = np.append((1 - share) * self.counts / len(self.series), share)

        def local(theta: Array) -> Local:
            if (
                problem.energy != LINEAR
                and (theta != theta.clip(problem.lower, problem.upper)).any()
            ):
                return Local(-np.inf, 0 * theta, np.zeros((len(theta), len(theta))))
            values = energies(problem.energy, theta[None], states)[0]
            slopes = scores(problem.energy, theta, states)
            logs = log_weights + values[:-1]
            total = logsumexp(logs)
            weights = np.exp(logs - total)
            mean = weights @ slopes[:-1]
            centred = slopes[:-1] - mean
            return Local(aim @ values - total, aim @ slopes - mean, centred.T * weights @ centred)

        return newton(local, self.theta0)

    def mcse(self, maximum: Maximum) -> Array:
        """The maximum's Monte Carlo error: that of the weighted mean, carried to θ."""
        states = np.vstack([self.distinct, self.problem.observed])
        slopes = scores(self.problem.energy, maximum.theta, states)
        gaps = slopes[self._which] - slopes[-1]
        weights = len(gaps) * softmax(self._log_ratios(maximum.theta))
        return standard_errors(weights[:, None] * gaps @ maximum.covariance)
