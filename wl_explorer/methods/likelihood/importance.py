"""The likelihood as one sample at θ₀ sees it (Geyer and Thompson 1992).

    log Z(θ) − log Z(θ₀) ≈ log mean exp((θ − θ₀) · Sₖ)

The estimated likelihood is greatest where the weighted mean of the Sₖ equals the observed s. A
weighted mean cannot leave the sample's convex hull, so if s is outside it there is no maximum.
"""

from functools import cached_property

import numpy as np
from scipy.special import logsumexp, softmax

from wl_explorer.exact.maximum import Local, Maximum, newton
from wl_explorer.kernels.workspace import Array
from wl_explorer.methods.diagnostics import effective_sizes, standard_errors
from wl_explorer.methods.terms import Terms, distinct_rows, log_z, one_group, support


class Sample:
    """The statistics of successive states of a chain at ``theta0``."""

    def __init__(self, theta0: Array, series: Array) -> None:
        self.theta0, self.series = theta0, series
        self.distinct, which = distinct_rows(series)
        self.counts = np.bincount(which).astype(float)

    @cached_property
    def _terms(self) -> Terms:
        shares = self.counts / len(self.series)
        return one_group(self.distinct, np.log(shares) - self.distinct @ self.theta0)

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
        normal = np.exp(-np.var(self.series @ (theta - self.theta0)))
        share = min(self.support(theta[None])[0] / len(self.series), normal)
        return float(share * min(effective_sizes(self.series).min(), len(self.series)))

    def maximum(self, observed: Array) -> Maximum | None:
        """The maximum of the estimated likelihood, if ``observed`` is inside the convex hull."""
        gaps, log_counts = self.distinct - observed, np.log(self.counts)

        def local(theta: Array) -> Local:
            logs = log_counts + gaps @ (theta - self.theta0)
            total = logsumexp(logs)
            weights = np.exp(logs - total)
            mean = weights @ gaps
            centred = gaps - mean
            return Local(-total, -mean, centred.T * weights @ centred)

        return newton(local, self.theta0)

    def mcse(self, maximum: Maximum, observed: Array) -> Array:
        """The maximum's Monte Carlo error: that of the weighted mean, carried to θ."""
        gaps = self.series - observed
        weights = len(gaps) * softmax(gaps @ (maximum.theta - self.theta0))
        return standard_errors(weights[:, None] * gaps @ maximum.covariance)
