"""One fit of a study, as it is sent to a worker and as it comes back."""

from typing import Any, NamedTuple

import numpy as np

from wl_explorer.core.turns import give_way
from wl_explorer.families.model import Model
from wl_explorer.methods.common.answer import MAXIMUM_COLUMNS, POSTERIOR_COLUMNS
from wl_explorer.methods.common.result import Result
from wl_explorer.methods.registry import METHODS

_ANSWER = ("estimate", "spread", "lower", "upper")
COLUMNS = (
    *("repeat", "method", "parameter", "truth", *_ANSWER, "mcse", "rank"),
    *("converged", "seconds", "sweeps", "data_seed", "seed", "warning"),
)


class Trial(NamedTuple):
    """All that a worker needs."""

    repeat: int
    label: str
    method: str
    settings: dict[str, Any]  # the seed among them
    model: Model
    changes: dict[str, Any]  # to the model's settings
    truth: dict[str, float] | None  # in place of the model's own


def perform(trial: Trial) -> list[dict[str, Any]]:
    """A row for each parameter. A fit that fails or raises an error gives its rows too."""
    model = trial.model.copied(**trial.changes)
    problem = model.problem()
    truth = problem.truth if trial.truth is None else trial.truth
    shared = dict.fromkeys(COLUMNS, np.nan) | {
        "repeat": trial.repeat,
        "method": trial.label,
        "data_seed": model.seed,
        "seed": trial.settings["seed"],
    }
    result = None
    try:
        result = METHODS[trial.method](model, **trial.settings).run_once(lambda _: give_way())
        shared |= {"converged": result.converged, "warning": " ".join(result.warnings)}
        shared |= {"seconds": result.seconds, "sweeps": result.sweeps}
    except Exception as error:
        shared |= {"converged": False, "warning": f"{type(error).__name__}: {error}"}
    truths = {name: truth.get(name, np.nan) for name in problem.all_names}
    return [
        shared | {"parameter": name, "truth": value} | _figures(result, name, value)
        for name, value in truths.items()
    ]


def _figures(result: Result | None, name: str, truth: float) -> dict[str, float]:
    if result is None or name not in (table := result.summary()).index:
        return {}
    bayesian = "mean" in table
    values = table.loc[name, list(POSTERIOR_COLUMNS if bayesian else MAXIMUM_COLUMNS)]
    figures = dict(zip(_ANSWER, values, strict=True), mcse=result.mcse[name])
    if bayesian and not np.isnan(truth):
        figures["rank"] = (result.draws[name] < truth).mean()
    return figures
