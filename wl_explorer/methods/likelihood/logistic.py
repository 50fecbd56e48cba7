"""The maximum of Besag's pseudo-likelihood, the product of each site's chance given the rest.

A site is on with log odds θ · (the change in S when it turns on). Z cancels from every factor, and
what is left is a logistic regression.
"""

import numpy as np
from scipy.special import expit

from wl_explorer.exact.maximum import Local, Maximum, newton
from wl_explorer.kernels.workspace import Array
from wl_explorer.models.base import Problem


def maximise_pseudo_likelihood(problem: Problem) -> Maximum | None:
    """None if the changes separate the sites that are on from those that are off."""
    changes, on = problem.conditionals()

    def local(theta: Array) -> Local:
        log_odds = changes @ theta
        chances = expit(log_odds)
        return Local(
            on @ log_odds - np.logaddexp(0.0, log_odds).sum(),
            (on - chances) @ changes,
            changes.T * (chances * expit(-log_odds)) @ changes,
        )

    return newton(local, np.zeros(len(problem.names)))
