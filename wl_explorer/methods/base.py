"""What every method offers, so that one engine, one page and one command can drive any of them."""

import numbers
import time
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, ClassVar, Self

import numpy as np
import param

from wl_explorer.errors import InputError
from wl_explorer.methods.interrupts import interrupt_deferred
from wl_explorer.methods.kept import KeptRun, Turn
from wl_explorer.methods.result import Result
from wl_explorer.methods.run import Progress, Run
from wl_explorer.methods.stopwatch import Stopwatch
from wl_explorer.methods.store import Store
from wl_explorer.methods.verdict import UNFINISHED, held_by_the_prior
from wl_explorer.methods.watching import OPENINGS, WORTH_KEEPING, is_watched
from wl_explorer.models.base import Model, require_model, values_now
from wl_explorer.models.problem import Problem
from wl_explorer.one_core import one_core
from wl_explorer.seeds import LARGEST_SEED

EXACT, ASYMPTOTICALLY_EXACT, APPROXIMATE = "exact", "asymptotically exact", "approximate"
_FIRST_SLOWNESS = 10_000.0


class Method(param.Parameterized):
    """A way to infer θ that advances in steps. ``run`` only steps it until it has finished.

    Changing a setting, or the model, restarts the run.
    """

    key: ClassVar[str]  # its name in wl.fit and on the command line
    exactness: ClassVar[str]
    _run_class: ClassVar[type[Run]]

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
        self._first_settings: dict[str, Any] = {}
        self._turns: list[Turn] = []
        self._kept_z = False  # the run began on other data
        self._slowness = 1.0  # real time over nominal time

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
        while (run := self._current()).faults is None and made < iterations:
            with interrupt_deferred():
                most = run.iterations_in(0.1 / self._slowness)
                made += self._advance(run, min(int(iterations) - made, most))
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
            notices=[
                *run.problem.notices,
                *run.notices(),
                *held_by_the_prior(run.problem, run.answer()),
            ],
            seconds=self._stopwatch.seconds,
            sweeps=run.sweeps,
            _problem=run.problem,
            _kept=self._keep(run),
            **findings,
        )

    def reset(self) -> None:
        """Go back to the start. The same settings will give the same draws again."""
        self._run = None

    def extend(self) -> None:
        """Let a finished run go on, with a fresh budget."""
        if (run := self._current()).faults is not None:
            run.extend()
            self._turns.append(Turn(run.iteration, {}))

    def _run_once(self, progress: Callable[[Progress], Any] | None = None) -> Result:
        """Run, and free the run. A Param object waits for a garbage collection, which is rare."""
        try:
            return self.run(progress)
        finally:
            self.reset()

    @classmethod
    def _resumed(cls, model: Model, kept: KeptRun) -> Self:
        """The method, where a kept run of this model stood."""
        now = dict(kept.settings)
        for turn in kept.turns:
            now |= turn.settings
        method = cls(model, **now)
        method._check()
        problem, settings = model._problem(), method._settings()
        with one_core():
            run = cls._run_type(problem, settings).restored(problem, settings, Store(kept.entries))
        method._adopt_run(run, kept.settings)
        method._turns, method._stopwatch.seconds = list(kept.turns), kept.seconds
        method._kept_z = kept.kept_z
        return method

    @classmethod
    def _run_type(cls, problem: Problem, settings: Any) -> type[Run]:
        return cls._run_class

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
        problem = self.model._problem()
        if objection := problem.objection or self._objection(problem):
            raise InputError(objection)

    def _settings(self) -> Any:
        """A fixed copy of the settings."""
        return SimpleNamespace(**values_now(self, self._setting_names()))

    def _current(self) -> Any:
        """The run that the model and the settings call for now."""
        problem, settings, run = self.model._problem(), self._settings(), self._run
        if run is not None and run.problem is not problem and is_watched():
            with self._stopwatch.running():
                self._kept_z = run.take_over(problem, settings)
        if run is not None and run.problem is problem:
            if run.settings == settings:
                return run
            with self._stopwatch.running():
                if run.adopt(settings):
                    changed = {k: v for k, v in vars(settings).items() if k in run.adopted}
                    self._turns.append(Turn(run.iteration, changed))
                    return run
        self._check()
        run = self._open(problem, settings)
        self._adopt_run(run, values_now(self, self._setting_names()) | vars(settings))
        return run

    def _open(self, problem: Problem, settings: Any) -> Run:
        """A new run. Live views with the same data and settings share one long pilot."""
        kind, self._stopwatch = self._run_type(problem, settings), Stopwatch()
        shared = is_watched() and problem.z_key is not None
        key: Any = kind, problem.key, repr(settings)
        if shared and (opening := OPENINGS.get(key)):
            entries, self._stopwatch.seconds = opening
            return kind.restored(problem, settings, Store(entries))
        with self._stopwatch.running():
            run = kind(problem, settings)
        if shared and self._stopwatch.seconds > WORTH_KEEPING:
            run.keep(store := Store())
            OPENINGS.put(key, (store.entries, self._stopwatch.seconds))
        return run

    def _adopt_run(self, run: Run, first_settings: dict[str, Any]) -> None:
        self._run, self._first_settings, self._turns = run, first_settings, []
        self._kept_z = False
        self._slowness = _FIRST_SLOWNESS if run.problem.kind == "custom" else 1.0

    def _keep(self, run: Run) -> KeptRun:
        store = Store()
        run.keep(store)
        history = self._first_settings, tuple(self._turns), self._stopwatch.seconds
        return KeptRun(run.problem, self.key, *history, store.entries, self._kept_z)

    def _advance(self, run: Run, iterations: int, one_leg: bool = False) -> int:
        began, cost = time.perf_counter(), run.iteration_cost
        try:
            with self._stopwatch.running():
                made = run.advance(iterations, one_leg)
        except Exception:
            self._run = None  # it may be half way through a step, and must not be resumed
            raise
        if made and run.problem.kind == "custom":  # only a clock can size a user's chunks
            measured = 1e9 * (time.perf_counter() - began) / (made * cost)
            self._slowness = float(np.clip(measured, self._slowness / 4, _FIRST_SLOWNESS))
        return made

    def _iterations_in(self, seconds: float) -> int:
        return self._current().iterations_in(seconds / self._slowness)

    def _snapshot(self) -> Any:
        """A copy of all that the live view shows, which later steps leave alone."""
        return self._current().answer()
