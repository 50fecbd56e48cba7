"""Several models of the same data, side by side."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.special import softmax

from wl_explorer.core.errors import InputError
from wl_explorer.core.problem import Problem
from wl_explorer.methods.common.result import Result
from wl_explorer.methods.evidence.evidence import evidence


def compare_models(results: Mapping[str, Result], precision: float | None = None) -> pd.DataFrame:
    """Each model's log evidence, its log Bayes factor against the best, and its probability."""
    if not (
        isinstance(results, Mapping)
        and results
        and all(isinstance(r, Result) for r in results.values())
    ):
        raise InputError("compare_models needs a dict, from each model's name to its fit's result.")
    first, *rest = results
    for name in rest:
        if not same_data(results[first].problem, results[name].problem):
            raise InputError(
                f"The data of {first!r} and {name!r} differ. A Bayes factor compares models of the "
                "same data, with the same nodes, directions and unseen pairs."
            )
    found = [evidence(result, precision) for result in results.values()]
    values = np.array([each.estimate for each in found])
    columns = {
        "log_evidence": values,
        "mcse": [each.mcse for each in found],
        "log_bayes_factor": values - values.max(),
        "probability": softmax(values),
        "converged": [each.converged for each in found],
        "notice": [" ".join(each.notices) for each in found],
    }
    return pd.DataFrame(columns, pd.Index(list(results), name="model"))


def same_data(one: Problem, other: Problem) -> bool:
    """Whether they are, whatever the order of the nodes or the codes of the colours."""
    if one.data.shape != other.data.shape or one.directed != other.directed:
        return False
    if one.own_code or other.own_code:
        return np.array_equal(one.data, other.data) and not len(one.unseen) + len(other.unseen)
    by_name = sorted(one.labels) == sorted(other.labels)
    return one.is_listed == other.is_listed and np.array_equal(
        _codes(one, by_name), _codes(other, by_name)
    )


def _codes(problem: Problem, by_name: bool) -> np.ndarray:
    if not problem.is_listed:
        return pd.factorize(problem.data.ravel())[0]
    codes = problem.data.astype(np.int8)
    codes[*problem.unseen.T] = 2
    order = np.argsort(problem.labels) if by_name else np.arange(len(codes))
    return (codes if problem.directed else np.maximum(codes, codes.T))[np.ix_(order, order)]
