"""The answer that a fit gives, with its verdict."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.console import printable
from wl_explorer.core.errors import InputError
from wl_explorer.core.problem import Problem
from wl_explorer.methods.common.answer import MAXIMUM_COLUMNS, POSTERIOR_COLUMNS, Answer
from wl_explorer.methods.common.diagnostics import evenly_long
from wl_explorer.methods.common.display import result_html
from wl_explorer.methods.common.kept import KeptRun

_FORMATS: dict[Any, Any] = {
    "ess": "{:.0f}".format,
    "mcse": "{:.2g}".format,
    "rhat": "{:.3f}".format,
}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """A posterior or a point estimate, with a verdict. Trust it only if ``converged``.

    `fit` returns one, and so do a method's ``run`` and ``result``. A run that ended with no answer
    gives tables with no rows. Asking for a column that the method lacks, such as the ``mean`` of a
    point estimator, raises AttributeError.

    Attributes
    ----------
    converged : bool
        Whether the run finished and passed every check.
    warnings : list of str
        Why it has not converged, each cause with a remedy.
    notices : list of str
        What should be known about the data or the answer.
    exactness : str
        "exact", "asymptotically exact" or "approximate". An approximate method converges to its own
        answer, which need not be the right one.
    draws : pandas.DataFrame
        The draws after the burn-in, with a column for each parameter. Empty for a point estimator.
    covariance : pandas.DataFrame
        Of the posterior, or of the point estimate.
    acceptance_rate : float or None
        Of the chain for θ, after the burn-in.
    log_z : callable or None
        log Z at one θ or an array of them: Wang–Landau's estimate, up to a constant, or the true
        one from "exact". The estimate warns outside the region that its samples cover.
    particles : pandas.DataFrame
        The values of θ at which Wang–Landau simulated.
    method : str
        The method's name.
    seed : int
        The method's seed.
    sweeps : int
        Sweeps of the data made, the pilot's included.
    seconds : float
        CPU time, without imports and compilation.

    Examples
    --------
    >>> result = wl.fit(wl.Network(terms="edges"), "exact")
    >>> result.converged, result.exactness
    (True, 'exact')
    >>> print(result.mean["edges"].round(1))
    -2.0
    """

    method: str
    exactness: str  # exact, asymptotically exact or approximate
    seed: int
    converged: bool
    warnings: list[str]  # why it has not converged, each with a remedy
    notices: list[str]  # what should be known about the data or the answer
    seconds: float
    sweeps: int
    draws: pd.DataFrame  # after burn-in, a column for each parameter
    covariance: pd.DataFrame  # of the posterior, or else of the estimate
    acceptance_rate: float | None = None
    log_z: Callable[[Any], Any] | None = None  # up to an additive constant
    particles: pd.DataFrame = field(default_factory=pd.DataFrame)
    latent_average: Array | None = None
    _table: pd.DataFrame
    problem: Problem
    kept: KeptRun | None  # None if it joins several chains

    @property
    def mean(self) -> pd.Series:
        """Posterior means."""
        return self._column("mean")

    @property
    def sd(self) -> pd.Series:
        """Posterior standard deviations."""
        return self._column("sd")

    @property
    def ess(self) -> pd.Series:
        """Effective sample sizes of the draws."""
        return self._column("ess")

    @property
    def rhat(self) -> pd.Series:
        """Rank-normalised split R-hat, for a fit with several chains."""
        return self._column("rhat")

    @property
    def estimate(self) -> pd.Series:
        """Point estimates."""
        return self._column("estimate")

    @property
    def se(self) -> pd.Series:
        """Standard errors of the point estimates."""
        return self._column("se")

    @property
    def mcse(self) -> pd.Series:
        """Monte Carlo errors of the means or the point estimates."""
        return self._column("mcse")

    @property
    def pixel_probabilities(self) -> Array | None:
        """Each pixel's probability of being +1, or else of each class in turn."""
        return self.latent_average if self.problem.is_noisy else None

    @property
    def tie_probabilities(self) -> pd.DataFrame | None:
        """For each unseen pair of a network, its ``source``, ``target`` and ``probability``."""
        if self.latent_average is None or self.problem.is_noisy:
            return None
        return self.problem.unseen_table(self.latent_average)

    @property
    def denoised(self) -> Array | None:
        """Each pixel's most probable value: ±1 in a noisy image, or else its class, from 1."""
        if (chances := self.pixel_probabilities) is None:
            return None
        return np.where(chances > 0.5, 1, -1) if chances.ndim == 2 else chances.argmax(axis=2) + 1

    @property
    def uncertainty(self) -> Array | None:
        """For each pixel, the probability that ``denoised`` is wrong."""
        if (chances := self.pixel_probabilities) is None:
            return None
        return np.minimum(chances, 1 - chances) if chances.ndim == 2 else 1 - chances.max(axis=2)

    def quantiles(self, levels: float | Sequence[float] = (0.025, 0.5, 0.975)) -> pd.DataFrame:
        """Give quantiles of the posterior.

        Parameters
        ----------
        levels : float or list of float
            Probabilities, from 0 to 1.

        Returns
        -------
        pandas.DataFrame
            A row for each level and a column for each parameter. Empty for a point estimator.

        Examples
        --------
        >>> wl.fit(wl.Network(terms="edges"), "exact").quantiles([0.25, 0.75]).round(1)
              edges
        0.25   -2.2
        0.75   -1.8
        """
        return self.draws.quantile(np.atleast_1d(levels)).dropna()

    def summary(self) -> pd.DataFrame:
        """Tabulate each parameter's estimate, spread, 95% interval and Monte Carlo error.

        Returns
        -------
        pandas.DataFrame
            A row for each parameter. A posterior has ``mean``, ``sd``, ``q025``, ``q975``, ``ess``
            and ``mcse``, and ``rhat`` with several chains. A point estimate has ``estimate``,
            ``se``, ``ci025``, ``ci975`` and ``mcse``. A network's term that the data pin at −∞ or
            +∞ has that value, and NaN in its other columns.

        Examples
        --------
        >>> result = wl.fit(wl.Network(terms="edges"), "pseudo-likelihood")
        >>> result.summary().loc["edges", ["estimate", "se"]].round(2).tolist()
        [-1.95, 0.28]
        """
        table, pinned = self._table.copy(), self.problem.pinned
        if len(table) and pinned:
            table = table.reindex(self.problem.reported_names)
            for column in {"mean", "estimate"} & {*table}:
                table.loc[list(pinned), column] = list(pinned.values())
        return table

    def to_dict(self) -> dict[str, Any]:
        """Give the report that ``wl-explorer fit --json`` prints.

        Returns
        -------
        dict
            The verdict, the data's description and the summary, with None in place of NaN and ±∞.

        Examples
        --------
        >>> wl.fit(wl.Network(terms="edges"), "exact").to_dict()["data"]
        {'nodes': 16, 'statistics': {'edges': 15}}
        """
        table = self.summary().reindex(self.problem.reported_names)
        rows: Mapping[Any, Any] = without_nan(table).to_dict("index")
        unseen = self.tie_probabilities
        return {
            "model": self.problem.kind,
            "method": self.method,
            "exactness": self.exactness,
            "seed": self.seed,
            "converged": self.converged,
            "warnings": list(self.warnings),
            "notices": list(self.notices),
            "seconds": self.seconds,
            "sweeps": self.sweeps,
            "acceptance_rate": self.acceptance_rate,
            "data": dict(self.problem.description),
            "parameters": rows,
        } | ({} if unseen is None else {"tie_probabilities": unseen.to_dict("records")})

    def to_arviz(self) -> Any:
        """Convert the draws for ArviZ.

        Returns
        -------
        xarray.DataTree
            With the groups ``posterior`` and ``observed_data``.

        Raises
        ------
        InputError
            If the result has no draws.

        Examples
        --------
        >>> tree = wl.fit(wl.Network(terms="edges"), "exact").to_arviz()
        >>> tree["posterior"]["edges"].dims
        ('chain', 'draw')
        """
        from arviz_base import from_dict  # slow to import

        if not len(self.draws):
            raise InputError(f"This {self.method} result has no draws to give to ArviZ.")
        several = self.draws.index.nlevels > 1
        parts = [part for _, part in self.draws.groupby("chain")] if several else [self.draws]
        chains = evenly_long([part.to_numpy() for part in parts])
        # A slash would name a group.
        posterior = {n.replace("/", "∕"): chains[:, :, k] for k, n in enumerate(self.draws.columns)}
        tree = from_dict({"posterior": posterior, "observed_data": {"data": self.problem.data}})
        verdict = {"converged": int(self.converged), "warnings": " ".join(self.warnings)}
        tree["posterior"].attrs.update(
            inference_library="wl_explorer", method=self.method, **verdict
        )
        return tree

    def _column(self, name: str) -> pd.Series:
        if name not in self._table:
            raise AttributeError(
                f"{self.method} gives no {name}. Its summary has: {', '.join(self._table)}."
            )
        return self.summary()[name].dropna().rename_axis(None)

    def __repr__(self) -> str:
        verdict = "converged" if self.converged else "not converged"
        lines = [
            f"{self.problem.kind}, {self.method}: {verdict} "
            f"({self.exactness}; {self.sweeps:,} sweeps, {self.seconds:.1f} s)"
        ]
        if len(self._table):
            table = self.summary().dropna(axis=1, how="all").rename_axis(None)
            lines += [
                "",
                table.to_string(float_format="{:#.4g}".format, formatters=_FORMATS, na_rep=""),
            ]
        notes = [f"Warning: {w}" for w in self.warnings] + [f"Note: {n}" for n in self.notices]
        return printable("\n".join(lines + [""] * bool(notes) + notes))

    def _repr_html_(self) -> str:
        return result_html(self, _FORMATS)


def posterior_fields(
    problem: Problem, answer: Answer | None, ess: Any, mcse: Any
) -> dict[str, Any]:
    """A Result's tables, for a posterior."""
    names = list(problem.all_names)
    draws = pd.DataFrame(answer.draws if answer else None, columns=names, dtype=float)
    columns = answer.columns() | {"ess": ess, "mcse": mcse} if answer else {}
    return {
        "draws": draws,
        "covariance": draws.cov() if answer else draws.copy(),
        "_table": _table(names, columns, [*POSTERIOR_COLUMNS, "ess", "mcse"]),
    }


def maximum_fields(
    problem: Problem, answer: Answer | None, covariance: Any = None, mcse: Any = None
) -> dict[str, Any]:
    """A Result's tables, for a point estimate."""
    names = list(problem.names)
    nothing = pd.DataFrame(columns=names, dtype=float)
    columns = answer.columns() | {"mcse": mcse} if answer else {}
    return {
        "draws": nothing,
        "covariance": pd.DataFrame(covariance, names, names) if answer else nothing.copy(),
        "_table": _table(names, columns, [*MAXIMUM_COLUMNS, "mcse"]),
    }


def without_nan(table: pd.DataFrame) -> pd.DataFrame:
    """The same table with None for what is missing, as strict JSON wants."""
    return table.astype(object).where(table.notna() & ~table.isin([-np.inf, np.inf]), None)


def _table(names: list[str], columns: dict[str, Any], order: list[str]) -> pd.DataFrame:
    index = pd.Index(names if columns else [], name="parameter")
    return pd.DataFrame(columns, index, order, dtype=float)
