"""What every method offers, so that one engine, one page and one command can drive any of them."""

import numbers
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, ClassVar

import param

from wl_explorer.errors import InputError
from wl_explorer.methods.interrupts import interrupt_deferred
from wl_explorer.methods.result import Result
from wl_explorer.methods.run import Progress, Run
from wl_explorer.methods.stopwatch import Stopwatch
from wl_explorer.methods.verdict import UNFINISHED
from wl_explorer.models.base import Model, Problem, require_model, values_now
from wl_explorer.seeds import LARGEST_SEED

EXACT, ASYMPTOTICALLY_EXACT, APPROXIMATE = "exact", "asymptotically exact", "approximate"


class Method(param.Parameterized):
    """A way to infer θ that advances in steps. ``run`` only steps it until it has finished.

    Changing a setting, or the model, restarts the run.
    """

    key: ClassVar[str]  # its name in wl.fit and on the command line
    exactness: ClassVar[str]
    _run_class: ClassVar[Any]  # makes a Run from a problem and the settings

    model: Any = param.ClassSelector(class_=Model, allow_None=False, instantiate=False)
    seed = param.Integer(
        1, bounds=(0, LARGEST_SEED), label="Sampler seed", doc="The same seed gives the same draws."
    )
    max_iterations = param.Integer(
        None, bounds=(1, None), doc="The budget. By default, about a minute's worth."
    )

    def __init__(self, model: Model, **settings: Any) -> None:
        require_model(model)
        for name in settings.keys() - set(self.param):
            raise InputError(
                f"{self.key} has no setting {name!r}. It has: {', '.join(self._setting_names())}."
            )
        super().__init__(model=model, **settings)
        self._run: Any = None
        self._stopwatch = Stopwatch()

    @property
    def iteration(self) -> int:
        """Iterations made so far."""
        return self._current().iteration

    @property
    def finished(self) -> bool:
        """Whether the run has reached its verdict."""
        return self._current().faults is not None

    def step(self, iterations: int = 1) -> int:
        """Advance by ``iterations``, but not past the verdict. Return how many were made."""
        if not isinstance(iterations, numbers.Integral) or iterations < 0:
            raise InputError(f"iterations must be a whole number, 0 or more, not {iterations!r}.")
        made = 0
        while made < iterations and (run := self._current()).faults is None:
            with interrupt_deferred():
                made += self._advance(run, min(int(iterations) - made, run.iterations_in(0.1)))
        return made

    def run(self, progress: Callable[[Progress], Any] | None = None) -> Result:
        """Step to the end, calling ``progress`` now and then, and return the result."""
        while not self.finished:
            self.step(self._iterations_in(0.1))
            if progress:
                progress(self._current().progress())
        return self.result()

    def result(self) -> Result:
        """The answer so far. It does not count as converged until the run has finished."""
        run = self._current()
        with self._stopwatch.running():
            findings = run.findings()
        return Result(
            method=self.key,
            exactness=self._exactness(run.problem),
            seed=int(run.settings.seed),
            converged=run.faults == [],
            warnings=[UNFINISHED] if run.faults is None else list(run.faults),
            notices=[*run.problem.notices, *run.notices()],
            seconds=self._stopwatch.seconds,
            sweeps=run.sweeps,
            _problem=run.problem,
            **findings,
        )

    def reset(self) -> None:
        """Go back to the start. The same settings will give the same draws again."""
        self._run = None

    def extend(self) -> None:
        """Let a finished run go on, with a fresh budget."""
        if self.finished:
            self._current().extend()

    @classmethod
    def _objection(cls, problem: Problem) -> str | None:
        """Why the method does not apply to a problem, if it does not."""
        return None

    @classmethod
    def _exactness(cls, problem: Problem) -> str:
        """Nothing is exact once latent variables have to be sampled."""
        return ASYMPTOTICALLY_EXACT if problem.latent and cls.exactness == EXACT else cls.exactness

    @classmethod
    def _setting_names(cls) -> list[str]:
        return [name for name in cls.param if name not in ("name", "model")]

    def _check(self) -> None:
        """Refuse now, without running, what the first step would refuse."""
        if objection := self._objection(self.model._problem()):
            raise InputError(objection)

    def _settings(self) -> Any:
        """A fixed copy of the settings."""
        return SimpleNamespace(**values_now(self, self._setting_names()))

    def _current(self) -> Any:
        """The run that the model and the settings call for now."""
        problem, settings, run = self.model._problem(), self._settings(), self._run
        if run is not None and run.problem is problem:
            if run.settings == settings:
                return run
            with self._stopwatch.running():
                if run.adopt(settings):
                    return run
        self._check()
        self._stopwatch = Stopwatch()
        with self._stopwatch.running():
            run = self._run = type(self)._run_class(problem, settings)
        return run

    def _advance(self, run: Run, iterations: int) -> int:
        try:
            with self._stopwatch.running():
                return run.advance(iterations)
        except Exception:
            self._run = None  # it may be half way through a step, and must not be resumed
            raise

    def _iterations_in(self, seconds: float) -> int:
        return self._current().iterations_in(seconds)

    def _snapshot(self) -> Any:
        """A copy of all that the live view shows, which later steps leave alone."""
        return self._current().answer()
