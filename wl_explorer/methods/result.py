"""The answer that a fit gives, with its verdict."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from wl_explorer.kernels.workspace import Array
from wl_explorer.models.base import Problem

COLUMNS = ("mean", "sd", "q025", "q975", "ess", "mcse")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """Posterior draws and what follows from them. Trust them only if ``converged``.

    A run that ended before it had draws to keep gives tables with no rows.
    """

    method: str
    seed: int
    converged: bool
    warnings: list[str]  # why it has not converged, each with a remedy
    draws: pd.DataFrame  # after burn-in, a column for each parameter
    ess: pd.Series
    mcse: pd.Series  # of the mean, with the error in log Z included
    acceptance_rate: float | None
    log_z: Callable[[Any], Any]  # up to an additive constant
    particles: pd.DataFrame
    pixel_probabilities: Array | None  # of being +1, for a noisy image
    seconds: float
    sweeps: int
    _problem: Problem

    @property
    def notices(self) -> list[str]:
        """What was done to the data, or should be known about them."""
        return list(self._problem.notices)

    @property
    def mean(self) -> pd.Series:
        """Posterior means."""
        return self.draws.mean().dropna()

    @property
    def sd(self) -> pd.Series:
        """Posterior standard deviations."""
        return self.draws.std().dropna()

    @property
    def covariance(self) -> pd.DataFrame:
        """The posterior covariance matrix."""
        return self.draws.cov() if len(self.draws) else self.draws.copy()

    @property
    def denoised(self) -> Array | None:
        """For a noisy image, each pixel's more probable value."""
        chances = self.pixel_probabilities
        return None if chances is None else np.where(chances > 0.5, 1, -1)

    def quantiles(self, levels: float | Sequence[float] = (0.025, 0.5, 0.975)) -> pd.DataFrame:
        """Posterior quantiles, a row for each level."""
        return self.draws.quantile(np.atleast_1d(levels)).dropna()

    def summary(self) -> pd.DataFrame:
        """A row for each parameter: mean, sd, 95% interval, ESS and Monte Carlo error."""
        columns = [self.mean, self.sd, *self.draws.quantile([0.025, 0.975]).values]
        table = pd.DataFrame(
            dict(zip(COLUMNS, [*columns, self.ess, self.mcse], strict=True)),
            index=self.draws.columns,
        )
        return table.dropna().rename_axis("parameter")

    def to_dict(self) -> dict[str, Any]:
        """The report that ``wl-explorer fit --json`` prints. It holds None, never NaN."""
        rows: Mapping[Any, Any] = self.summary().to_dict("index")
        return {
            "model": self._problem.kind,
            "method": self.method,
            "seed": self.seed,
            "converged": self.converged,
            "warnings": list(self.warnings),
            "notices": self.notices,
            "seconds": self.seconds,
            "sweeps": self.sweeps,
            "acceptance_rate": self.acceptance_rate,
            "data": dict(self._problem.description),
            "parameters": {name: rows.get(name, dict.fromkeys(COLUMNS)) for name in self.draws},
        }

    def __repr__(self) -> str:
        verdict = "converged" if self.converged else "not converged"
        lines = [
            f"{self._problem.kind}, {self.method}: {verdict} "
            f"({self.sweeps:,} sweeps, {self.seconds:.1f} s)"
        ]
        if len(self.draws):
            formats = {"ess": "{:.0f}".format, "mcse": "{:.2g}".format}
            table = self.summary().rename_axis(None)
            lines += ["", table.to_string(float_format="{:#.4g}".format, formatters=formats)]
        notes = [f"Warning: {w}" for w in self.warnings] + [f"Note: {n}" for n in self.notices]
        return "\n".join(lines + [""] * bool(notes) + notes)

    def _repr_html_(self) -> str:
        return f'<pre style="white-space: pre-wrap; word-break: normal">{escape(repr(self))}</pre>'
