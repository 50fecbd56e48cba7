"""An estimate with its interval, in the one form that lets any two methods be compared."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.exact.posterior import Marginal
from wl_explorer.methods.common.diagnostics import FEWEST_DRAWS

Z_95 = 1.959963984540054
POSTERIOR_COLUMNS = ("mean", "sd", "q025", "q975")
MAXIMUM_COLUMNS = ("estimate", "se", "ci025", "ci975")


@dataclass(frozen=True, eq=False)
class Answer:
    """A posterior mean and credible interval, or an estimate and confidence interval, at 95%."""

    centre: Array
    spread: Array
    lower: Array
    upper: Array
    draws: Array | None = None  # of a posterior

    @classmethod
    def of_draws(cls, draws: Array) -> Self | None:
        """A posterior, if there are draws enough to summarise."""
        if len(draws) < FEWEST_DRAWS:
            return None
        lower, upper = np.quantile(draws, [0.025, 0.975], axis=0)
        return cls(draws.mean(axis=0), draws.std(axis=0, ddof=1), lower, upper, draws)

    @classmethod
    def of_marginals(cls, marginals: list[Marginal]) -> Self:
        """An exact posterior."""
        mean, sd, lower, upper = np.array([(m.mean, m.sd, m.q025, m.q975) for m in marginals]).T
        return cls(mean, sd, lower, upper, np.transpose([m.points for m in marginals]))

    @classmethod
    def of_maximum(cls, theta: Array, covariance: Array) -> Self:
        """A point estimate, with Wald's interval."""
        se = np.sqrt(np.diag(covariance))
        return cls(theta, se, theta - Z_95 * se, theta + Z_95 * se)

    @property
    def bayesian(self) -> bool:
        """Whether it is a posterior."""
        return self.draws is not None

    def columns(self) -> dict[str, Array]:
        """Its four columns of a summary."""
        names = POSTERIOR_COLUMNS if self.bayesian else MAXIMUM_COLUMNS
        return dict(zip(names, (self.centre, self.spread, self.lower, self.upper), strict=True))
