"""What a study's runs add up to. Each figure comes with its own standard error."""

import math

import numpy as np
import pandas as pd

_NONE = math.nan, math.nan
_MEASURES = ("bias", "rmse", "coverage", "mcse_ratio", "seconds")
_COLUMNS = (
    *("method", "parameter", "runs", "failed"),
    *(f"{measure}{suffix}" for measure in _MEASURES for suffix in ("", "_se")),
    "rank_p",
)


def summarise(runs: pd.DataFrame, vary: str, methods: list[str]) -> pd.DataFrame:
    """A row for each method and parameter that has any run."""
    rows = [
        (method, parameter, *_figures(group, vary))
        for method in methods
        for parameter, group in runs[runs.method == method].groupby("parameter", sort=False)
    ]
    return pd.DataFrame(rows, columns=list(_COLUMNS))


def as_text(summary: pd.DataFrame) -> pd.DataFrame:
    """The summary for reading: each figure beside its error, and no column that is empty."""
    table = summary[["method", "parameter", "runs", "failed"]].astype(str)
    for measure in _MEASURES:
        if summary[measure].notna().any():
            pairs = zip(summary[measure], summary[f"{measure}_se"], strict=True)
            table[measure] = [_with_error(*pair, measure) for pair in pairs]
    if summary.rank_p.notna().any():
        table["rank_p"] = ["–" if math.isnan(p) else f"{p:.2f}" for p in summary.rank_p]
    return table


def _with_error(value: float, error: float, measure: str) -> str:
    if math.isnan(value):
        return "–"
    if measure == "coverage":
        return f"{value:.1%} ± {error:.1%}"
    if not error > 1e-9 * abs(value):  # none, or only rounding
        return f"{value:.3g}"
    digits = min(max(1 - math.floor(math.log10(error)), 0), 3 if measure == "seconds" else 6)
    return f"{value:.{digits}f} ± {error:.{digits}f}"


def _figures(runs: pd.DataFrame, vary: str) -> tuple[float, ...]:
    good = runs[runs.converged]
    errors = (good.estimate - good.truth).dropna()
    return (
        len(runs),
        len(runs) - len(good),
        *_mean(errors),
        *_root_mean_square(errors),
        *(_NONE if vary == "seed" else _coverage(runs)),
        *(_mcse_ratio(good) if vary == "seed" else _NONE),
        *_mean(runs.seconds.dropna()),
        _uniformity(good["rank"].dropna()) if vary == "prior" else math.nan,
    )


def _mean(values: pd.Series) -> tuple[float, float]:
    return (values.mean(), values.sem()) if len(values) else _NONE


def _root_mean_square(values: pd.Series) -> tuple[float, float]:
    square, error = _mean(values**2)
    return math.sqrt(square), error / (2 * math.sqrt(square)) if square else 0.0


def _coverage(runs: pd.DataFrame) -> tuple[float, float]:
    """A failed run counts as a miss. The error is Agresti and Coull's, which is never zero."""
    if runs.truth.isna().any():
        return _NONE
    hits = (runs.converged & (runs.lower <= runs.truth) & (runs.truth <= runs.upper)).sum()
    shrunk = (hits + 2) / (len(runs) + 4)
    return hits / len(runs), math.sqrt(shrunk * (1 - shrunk) / (len(runs) + 4))


def _mcse_ratio(good: pd.DataFrame) -> tuple[float, float]:
    """The real error over the reported one: about the exact answer, or else about the mean."""
    if len(good) < 2 or not (reported := _root_mean_square(good.mcse)[0]) > 0:
        return _NONE
    errors = good.estimate - good.truth
    if errors.isna().any():
        errors = (good.estimate - good.estimate.mean()) * np.sqrt(len(good) / (len(good) - 1))
    real, error = _root_mean_square(errors)
    return real / reported, error / reported


def _uniformity(ranks: pd.Series) -> float:
    """Kolmogorov and Smirnov's p-value. Right posteriors rank a θ from the prior uniformly."""
    from scipy.stats import kstest  # slow to import

    return float(kstest(ranks, "uniform").pvalue) if len(ranks) else math.nan
