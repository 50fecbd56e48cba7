"""The Monte Carlo error of the posterior means, with the error in log Z included.

A θ chain can mix perfectly on the wrong target, so its own error is only one of three parts:

- chain: sd / √ESS.
- log Z: each sample's influence on the means, through the pooled log Z, is summed over batches in
  time order. The batches' spread gives the error, whatever the walker's autocorrelation.
- kernel: the paper's estimator also carries the error left in c, and a bias that grows with h.
  Reweighting the draws from it to the pooled estimate measures both.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.methods.common.diagnostics import effective_sizes
from wl_explorer.methods.wang_landau.estimate import Estimate
from wl_explorer.methods.wang_landau.influence import influences

_BATCHES = 24
_PROBES = 400


@dataclass(frozen=True)
class Precision:
    """Each array has an entry for each parameter."""

    sd: Array
    ess: Array
    log_z_error: Array
    kernel_shift: Array
    kernel_stretch: Array  # the relative error in the sd
    uncovered: float  # the share of draws at which the estimate rests on a handful of samples
    probes: Array  # the evenly spaced draws of θ that were examined

    @property
    def noise(self) -> Array:
        """The part of the error that a longer run shrinks."""
        return np.hypot(self.sd / np.sqrt(self.ess), self.log_z_error)

    @property
    def mcse(self) -> Array:
        """The whole error."""
        return np.hypot(self.noise, self.kernel_shift)

    def in_sds(self, error: Array) -> float:
        """The worst parameter's error, in posterior standard deviations."""
        return float((abs(error) / self.sd).max()) if self.sd.all() else math.inf


def measure(draws: Array, estimate: Estimate, early_share: float) -> Precision:
    """``early_share`` is the share of the samples that was in hand at the first of the draws."""
    probes = draws[np.linspace(0, len(draws) - 1, min(len(draws), _PROBES)).astype(int)]
    theta, centred = probes[:, : len(estimate.names)], probes - probes.mean(axis=0)

    variance = log_z_variance(estimate, theta, centred) * _running_penalty(early_share)

    weights = softmax(
        estimate.at(theta) - estimate.pooled_at(theta) if estimate.h else 0 * theta[:, 0]
    )
    shift = weights @ centred
    spread = np.sqrt(weights @ (centred - shift) ** 2)
    return Precision(
        sd=draws.std(axis=0, ddof=1),
        ess=effective_sizes(draws),
        log_z_error=np.sqrt(variance),
        kernel_shift=shift,
        kernel_stretch=centred.std(axis=0) / np.maximum(spread, 1e-12) - 1,
        uncovered=1 - float(estimate.covers(theta).mean()),
        probes=theta,
    )


def log_z_variance(estimate: Estimate, theta: Array, values: Array) -> Array:
    """The variance of the mean over θ of each column of ``values`` times the pooled log Z."""
    batches = min(_BATCHES, len(estimate.samples))
    edges = np.linspace(0, len(estimate.samples), batches + 1).astype(int)
    shifts = np.add.reduceat(
        influences(estimate.samples, estimate.pooled, theta, values), edges[:-1]
    )
    return batches**2 / max(batches - 1, 1) * shifts.var(axis=0)


def _running_penalty(share: float) -> float:
    """The variance of a running mean's time average, over that of its last value: 1 to 2.

    Early draws saw an estimate that had fewer samples behind it than there are now.
    """
    share = min(max(share, 1e-6), 0.999)
    return 2 * (1 - share + share * math.log(share)) / (1 - share) ** 2
