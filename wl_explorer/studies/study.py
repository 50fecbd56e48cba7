"""Repeated experiments: chosen methods on many data sets, or on many seeds."""

import numbers
from collections.abc import Mapping, Sequence
from typing import Any, Self

import pandas as pd

from wl_explorer.core.console import printable
from wl_explorer.core.errors import InputError
from wl_explorer.core.pool import Share
from wl_explorer.core.problem import Problem
from wl_explorer.core.seeds import LARGEST_SEED, stream
from wl_explorer.families.model import Model, require_model
from wl_explorer.methods.common.result import without_nan
from wl_explorer.methods.likelihood.base import PointMethod
from wl_explorer.methods.registry import METHODS, method_named
from wl_explorer.studies.batch import Batch
from wl_explorer.studies.display import study_html
from wl_explorer.studies.progress_bar import Show
from wl_explorer.studies.summary import as_text, summarise
from wl_explorer.studies.trial import COLUMNS, Trial, perform

VARIED = ("data", "prior", "seed")
MOST_REPEATS = 100_000

Methods = str | Sequence[str] | Mapping[str, Mapping[str, Any]]


class Study:
    """The runs of a repeated experiment, under way or over. `study` makes one.

    Every table covers the runs that have finished so far.

    Attributes
    ----------
    notices : list of str
        What was assumed in order to simulate the data.

    Examples
    --------
    >>> model = wl.Ising(rows=8, cols=8)
    >>> study = wl.study(model, "pseudo-likelihood", repeats=3, workers=1, progress=False)
    >>> study.complete, len(study.runs)
    (True, 3)
    """

    def __init__(
        self,
        model: Model,
        methods: Methods,
        repeats: int,
        vary: str,
        seed: int,
        workers: int | Share | None,
        scheduler: str | None,
    ) -> None:
        require_model(model)
        if vary not in VARIED:
            raise InputError(f"vary must be one of {', '.join(VARIED)}, not {vary!r}.")
        require_whole("repeats", repeats, 1, MOST_REPEATS)
        require_whole("seed", seed, 0, LARGEST_SEED)
        model, self.notices = (model.copied(), []) if vary == "seed" else model.simulator()
        problem = self.problem = model.problem()
        if vary == "prior" and ("theta" not in problem.truth):
            raise InputError(
                "θ can be drawn from the prior only for a lattice, clean or noisy. A shape "
                "has no θ, and a network's prior gives little but empty and complete graphs."
            )
        chosen = _checked(methods, model)
        self.vary, self.seed = vary, int(seed)
        self.looks = {
            label: "single-shot" if own.get("single_shot") else key
            for label, (key, own) in chosen.items()
        }
        truths = {
            label: _exact_answer(problem, key) if vary == "seed" else None
            for label, (key, _) in chosen.items()
        }
        trials = []
        for repeat in range(1, repeats + 1):
            rng = stream(seed, f"repeat {repeat}")  # so that a longer study extends a shorter one
            data_seed, own_seed = rng.integers(2**31, size=2).tolist()
            changes: dict[str, Any] = {} if vary == "seed" else {"seed": data_seed}
            if vary == "prior":
                changes["true_theta"] = float(rng.uniform(problem.lower[0], problem.upper[0]))
            trials += [
                Trial(repeat, label, key, own | {"seed": own_seed}, model, changes, truths[label])
                for label, (key, own) in chosen.items()
            ]
        self.batch = Batch(perform, trials, workers, scheduler)

    @property
    def done(self) -> bool:
        """Whether the study has ended, complete or not."""
        return self.batch.done

    @property
    def complete(self) -> bool:
        """Whether every run has finished."""
        return len(self.batch.outcomes) == self.batch.total

    @property
    def warnings(self) -> list[str]:
        """Why the study is not complete. The list is empty if it is."""
        if self.complete:
            return []
        cause = self.batch.breakdown or ("It was cancelled." if self.done else "It is under way.")
        return [f"Only {self.tally} have finished. {cause}"]

    @property
    def runs(self) -> pd.DataFrame:
        """A row for each repeat, method and parameter, failed runs included."""
        rows = [row for outcome in self.batch.in_order() for row in outcome]
        return pd.DataFrame(rows, columns=list(COLUMNS)).astype({"converged": bool})

    def summary(self) -> pd.DataFrame:
        """Summarise the runs that have finished.

        Returns
        -------
        pandas.DataFrame
            A row for each method and parameter: ``runs``, ``failed``, ``bias``, ``rmse``,
            ``coverage``, ``mcse_ratio``, ``seconds`` and ``rank_p``. Columns that end in "_se" are
            standard errors.

        Examples
        --------
        >>> model = wl.Ising(rows=8, cols=8)
        >>> study = wl.study(model, "pseudo-likelihood", repeats=3, workers=1, progress=False)
        >>> study.summary()["runs"].tolist()
        [3]
        """
        return summarise(self.runs, self.vary, list(self.looks))

    def cancel(self) -> None:
        """Stop the study, and keep the runs that have finished.

        Examples
        --------
        >>> model = wl.Ising(rows=8, cols=8)
        >>> study = wl.study(model, "pseudo-likelihood", repeats=3, workers=1, wait=False)
        >>> study.cancel()
        >>> study.done
        True
        """
        self.batch.cancel()
        self.batch.wait("runs")

    def wait(self, progress: Show | bool = True) -> Self:
        """Block until the study ends. Ctrl-C cancels it, and keeps the runs that have finished.

        Parameters
        ----------
        progress : bool or callable
            A bar on stderr, nothing, or a function of an object with ``fraction`` and ``message``.

        Returns
        -------
        Study
            This study.

        Examples
        --------
        >>> model = wl.Ising(rows=8, cols=8)
        >>> study = wl.study(model, "pseudo-likelihood", repeats=3, workers=1, wait=False)
        >>> study.wait(progress=False).complete
        True
        """
        try:
            self.batch.wait("runs", progress)
        except KeyboardInterrupt:
            self.cancel()
        return self

    def to_dict(self) -> dict[str, Any]:
        """Give the report that ``wl-explorer study --json`` prints.

        Returns
        -------
        dict
            The verdict, the summary and the runs, with None in place of NaN.

        Examples
        --------
        >>> model = wl.Ising(rows=8, cols=8)
        >>> study = wl.study(model, "pseudo-likelihood", repeats=3, workers=1, progress=False)
        >>> len(study.to_dict()["runs"])
        3
        """
        return {
            "model": self.problem.kind,
            "vary": self.vary,
            "seed": self.seed,
            "complete": self.complete,
            "warnings": self.warnings,
            "notices": list(self.notices),
            "summary": without_nan(self.summary()).to_dict("records"),
            "runs": without_nan(self.runs).to_dict("records"),
        }

    @property
    def tally(self) -> str:
        return f"{len(self.batch.outcomes):,} of {self.batch.total:,} runs"

    def __repr__(self) -> str:
        varied = {"data": "new data", "prior": "θ from the prior", "seed": "new seeds"}[self.vary]
        lines = [f"{self.problem.kind}, {varied}: {self.tally}"]
        if len(summary := self.summary()):
            lines += ["", as_text(summary).to_string(index=False)]
        notes = [f"Warning: {w}" for w in self.warnings] + [f"Note: {n}" for n in self.notices]
        if summary.failed.any():
            notes.append(
                "Note: Failed runs count as misses in coverage, and are not in bias or rmse. "
                "The table of runs gives their causes."
            )
        return printable("\n".join(lines + [""] * bool(notes) + notes))

    def _repr_html_(self) -> str:
        return study_html(self)


def require_whole(name: str, value: Any, least: int, most: int) -> None:
    """Refuse anything but a whole number in this range."""
    if not isinstance(value, numbers.Integral) or not least <= int(value) <= most:
        raise InputError(f"{name} must be a whole number from {least} to {most:,}, not {value!r}.")


def _checked(methods: Methods, model: Model) -> dict[str, tuple[str, dict[str, Any]]]:
    """Each label's method and settings, refused now if they would fail in every run."""
    if isinstance(methods, str):
        methods = [name.strip() for name in methods.split(",")]
    if not isinstance(methods, Mapping):
        methods = {method_named(name).key: {} for name in methods}
    if not methods:
        raise InputError("A study needs at least one method.")
    chosen = {}
    for label, given in methods.items():
        settings = dict(given)
        method = method_named(settings.pop("method", label))
        if "seed" in settings:
            raise InputError("A study gives each run its own seed. Set the study's seed instead.")
        method(model, **settings).check()
        chosen[str(label)] = method.key, settings
    return chosen


def _exact_answer(problem: Problem, method: str) -> dict[str, float]:
    """What a method would find with no Monte Carlo error and no approximation, if that is known."""
    if issubclass(METHODS[method], PointMethod):
        maximum = problem.exact_maximum
        return dict(zip(problem.names, maximum.theta.tolist(), strict=True)) if maximum else {}
    return {name: marginal.mean for name, marginal in (problem.exact_posterior or {}).items()}
