"""The likelihood as one sample at θ₀ sees it (Geyer and Thompson 1992).

    log Z(θ) − log Z(θ₀) ≈ log mean exp((θ − θ₀) · Sₖ)

The estimated likelihood is greatest where the weighted mean of the Sₖ equals the observed s. A
weighted mean cannot leave the sample's convex hull, so if s is outside it there is no maximum.

Where some data are unseen, a second sample, held to what was seen, is weighted in the same way, and
its mean takes the place of s.

Where E is not linear, its gradient in θ takes the place of S, and the steps are Fisher's scoring.
"""

from functools import cached_property

import numpy as np
from scipy.special import softmax

from wl_explorer.core.compiled.energy import LINEAR, energies, scores
from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.distinct import distinct_rows
from wl_explorer.core.exact.maximum import Local, Maximum, newton
from wl_explorer.core.problem import Problem
from wl_explorer.methods.common.diagnostics import effective_sizes, standard_errors
from wl_explorer.methods.common.terms import Terms, log_z, one_group, support


class Sample:
    """The statistics of successive states of a chain at ``theta0``, and then any held chain's."""

    def __init__(self, problem: Problem, theta0: Array, series: Array) -> None:
        series, held = np.hsplit(series, [len(problem.observed)])
        self.problem, self.theta0, self.series = problem, theta0, series
        self.held = Sample(problem, theta0, held) if held.size else None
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
        own = support(self._terms, self.counts, points)
        return np.minimum(own, self.held.support(points)) if self.held else own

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
        problem = self.problem

        def local(theta: Array) -> Local:
            inside = (theta == theta.clip(problem.lower, problem.upper)).all()
            if problem.energy != LINEAR and not inside:
                return Local(-np.inf, 0 * theta, np.zeros((len(theta), len(theta))))
            own, mean = self._log_z_near(theta)
            return mean.plus(self._seen_near(theta).plus(mean, -1), share).plus(own, -1)

        return newton(local, self.theta0)

    def _log_z_near(self, theta: Array) -> tuple[Local, Local]:
        """The estimate of log Z, and the unweighted mean of E."""
        values, slopes = self._energies(theta), scores(self.problem.energy, theta, self.distinct)
        logs, shares = self._terms.log_weights + values, self.counts / len(self.series)
        weights = np.exp(logs - (top := logs.max()))
        mean = weights @ slopes / (total := weights.sum())
        centred = slopes - mean
        spread = centred.T * (weights / total) @ centred
        return Local(top + np.log(total), mean, -spread), Local(
            shares @ values, shares @ slopes, 0 * spread
        )

    def _seen_near(self, theta: Array) -> Local:
        """The log of the likelihood's numerator."""
        if self.held:
            return self.held._log_z_near(theta)[0]
        slope = scores(self.problem.energy, theta, self.problem.observed[None])[0]
        return Local(self.problem.energy_at(theta[None])[0], slope, np.zeros((len(theta),) * 2))

    def mcse(self, maximum: Maximum) -> Array:
        """The maximum's Monte Carlo error: that of the weighted means, carried to θ."""
        slopes = scores(self.problem.energy, maximum.theta, self.distinct)[self._which]
        weights = softmax(self._log_ratios(maximum.theta))
        gaps = len(weights) * weights[:, None] * (slopes - weights @ slopes)
        own = standard_errors(gaps @ maximum.covariance)
        return np.hypot(own, self.held.mcse(maximum)) if self.held else own
