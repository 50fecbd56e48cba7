"""What every method offers, so that one engine, one page and one command can drive any of them."""

import numbers
import time
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, ClassVar, Self

import numpy as np
import param

from wl_explorer.core.errors import InputError
from wl_explorer.core.one_core import one_core
from wl_explorer.core.problem import Problem
from wl_explorer.core.seeds import LARGEST_SEED
from wl_explorer.core.view import Look
from wl_explorer.families.model import Model, require_model, values_now
from wl_explorer.methods.common.interrupts import interrupt_deferred
from wl_explorer.methods.common.kept import KeptRun, Turn
from wl_explorer.methods.common.result import Result
from wl_explorer.methods.common.run import Progress, Run
from wl_explorer.methods.common.stopwatch import Stopwatch
from wl_explorer.methods.common.store import Store
from wl_explorer.methods.common.unseen import unseen_average
from wl_explorer.methods.common.verdict import UNFINISHED, held_by_the_prior
from wl_explorer.methods.common.watching import OPENINGS, WORTH_KEEPING, is_watched

EXACT, ASYMPTOTICALLY_EXACT, APPROXIMATE = "exact", "asymptotically exact", "approximate"
_FIRST_SLOWNESS = 10_000.0


class Method(param.Parameterized):
    """A way to infer θ that advances in steps. ``run`` only steps it until it has finished.

    Changing a setting, or the model, restarts the run.
    """

    key: ClassVar[str]  # its name in wl.fit and on the command line
    look: ClassVar[Look]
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
                f"{self.key} has no setting {name!r}. It has: {', '.join(self.setting_names())}."
            )
        super().__init__(model=model, **settings)
        self.active_run: Any = None
        self.stopwatch = Stopwatch()
        self._first_settings: dict[str, Any] = {}
        self._turns: list[Turn] = []
        self.kept_z = False  # the run began on other data
        self.slowness = 1.0  # real time over nominal time

    @property
    def iteration(self) -> int:
        """Iterations made so far."""
        return self.current_run().iteration

    @property
    def finished(self) -> bool:
        """Whether the run has reached its verdict."""
        return self.current_run().faults is not None

    def step(self, iterations: int = 1) -> int:
        """Advance the run, but not past its verdict.

        The draws depend on the seed alone, and not on how the run is divided into steps. After
        Ctrl-C the run can go on.

        Parameters
        ----------
        iterations : int
            How many iterations to make, at most.

        Returns
        -------
        int
            How many were made.

        Examples
        --------
        >>> sampler = wl.WangLandau(wl.Ising(rows=8, cols=8))
        >>> sampler.step(60) + sampler.step(40)
        100
        >>> sampler.iteration, sampler.finished
        (100, False)
        """
        if not isinstance(iterations, numbers.Integral) or iterations < 0:
            raise InputError(f"iterations must be a whole number, 0 or more, not {iterations!r}.")
        made = 0
        while (run := self.current_run()).faults is None and made < iterations:
            with interrupt_deferred():
                most = run.iterations_in(0.1 / self.slowness)
                made += self.advance_run(run, min(int(iterations) - made, most))
        return made

    def run(self, progress: Callable[[Progress], Any] | None = None) -> Result:
        """Step until the run reaches its verdict.

        Parameters
        ----------
        progress : callable, optional
            Called about ten times a second, with an object that has ``fraction`` and ``message``.

        Returns
        -------
        Result
            The answer, with its verdict.

        Examples
        --------
        >>> wl.WangLandau(wl.Ising(rows=8, cols=8)).run().converged
        True
        """
        while not self.finished:
            self.step(self.iterations_in(0.1))
            if progress:
                progress(self.current_run().progress())
        return self.result()

    def result(self) -> Result:
        """Give the answer so far, without advancing the run.

        Returns
        -------
        Result
            It does not count as converged until the run has finished.

        Examples
        --------
        >>> sampler = wl.WangLandau(wl.Ising(rows=8, cols=8))
        >>> sampler.step(100)
        100
        >>> sampler.result().converged
        False
        """
        run = self.current_run()
        with self.stopwatch.running():
            findings, notices = run.findings(), run.notices()
        latent, average = run.problem.latent, findings.get("latent_average")
        if latent and "latent_average" not in findings and len(findings["_table"]):
            answer = run.answer()
            findings["latent_average"] = unseen_average(run.problem, answer, run.settings.seed)
        return Result(
            method=self.key,
            exactness=self.exactness_for(run.problem),
            seed=int(run.settings.seed),
            converged=run.faults == [],
            warnings=[UNFINISHED] if run.faults is None else list(run.faults),
            notices=[
                *run.problem.notices,
                *notices,
                *(latent.remarks(average) if latent and average is not None else ()),
                *held_by_the_prior(run.problem, run.answer()),
            ],
            seconds=self.stopwatch.seconds,
            sweeps=run.sweeps,
            problem=run.problem,
            kept=self.kept_run(run),
            **findings,
        )

    def reset(self) -> None:
        """Go back to iteration 0. The same settings will give the same draws again.

        Examples
        --------
        >>> sampler = wl.WangLandau(wl.Ising(rows=8, cols=8))
        >>> sampler.step(100)
        100
        >>> sampler.reset()
        >>> sampler.iteration
        0
        """
        self.active_run = None

    def extend(self) -> None:
        """Let a finished run go on: for about as long again, or for another budget if it ran out.

        It makes no iterations itself, so call ``run`` or ``step`` afterwards.

        Examples
        --------
        >>> sampler = wl.WangLandau(wl.Ising(rows=8, cols=8), max_iterations=100)
        >>> sampler.run().converged
        False
        >>> sampler.extend()
        >>> sampler.step(50)
        50
        """
        if (run := self.current_run()).faults is not None:
            run.extend()
            self._turns.append(Turn(run.iteration, {}))

    def run_once(self, progress: Callable[[Progress], Any] | None = None) -> Result:
        """Run, and free the run. A Param object waits for a garbage collection, which is rare."""
        try:
            return self.run(progress)
        finally:
            self.reset()

    @classmethod
    def resumed(cls, model: Model, kept: KeptRun) -> Self:
        """The method, where a kept run of this model stood."""
        method = cls(model, **kept.now)
        method.check()
        problem, settings = model.problem(), method._settings()
        with one_core():
            run = cls._run_type(problem, settings).restored(problem, settings, Store(kept.entries))
        method._adopt_run(run, kept.settings)
        method._turns, method.stopwatch.seconds = list(kept.turns), kept.seconds
        method.kept_z = kept.kept_z
        return method

    @classmethod
    def _run_type(cls, problem: Problem, settings: Any) -> type[Run]:
        return cls._run_class

    @classmethod
    def objection(cls, problem: Problem) -> str | None:
        """Why the method does not apply to a problem, if it does not."""
        return None

    @classmethod
    def exactness_for(cls, problem: Problem) -> str:
        """Nothing is exact once a hidden image has to be sampled."""
        return (
            ASYMPTOTICALLY_EXACT if problem.is_noisy and cls.exactness == EXACT else cls.exactness
        )

    @classmethod
    def setting_names(cls) -> list[str]:
        return [name for name in cls.param if name not in ("name", "model")]

    def check(self) -> None:
        """Refuse now, without running, what the first step would refuse."""
        problem = self.model.problem()
        if objection := problem.objection or self.objection(problem):
            raise InputError(objection)

    def _settings(self) -> Any:
        """A fixed copy of the settings."""
        return SimpleNamespace(**values_now(self, self.setting_names()))

    def current_run(self) -> Any:
        """The run that the model and the settings call for now."""
        problem, settings, run = self.model.problem(), self._settings(), self.active_run
        if run is not None and run.problem is not problem and is_watched():
            with self.stopwatch.running():
                self.kept_z = run.take_over(problem, settings)
        if run is not None and run.problem is problem:
            if run.settings == settings:
                return run
            with self.stopwatch.running():
                if run.adopt(settings):
                    changed = {k: v for k, v in vars(settings).items() if k in run.adopted}
                    self._turns.append(Turn(run.iteration, changed))
                    return run
        self.check()
        run = self._open(problem, settings)
        self._adopt_run(run, values_now(self, self.setting_names()) | vars(settings))
        return run

    def _open(self, problem: Problem, settings: Any) -> Run:
        """A new run. Live views with the same data and settings share one long pilot."""
        kind, self.stopwatch = self._run_type(problem, settings), Stopwatch()
        shared = is_watched() and problem.z_key is not None
        key: Any = kind, problem.key, repr(settings)
        if shared and (opening := OPENINGS.get(key)):
            entries, self.stopwatch.seconds = opening
            return kind.restored(problem, settings, Store(entries))
        with self.stopwatch.running():
            run = kind(problem, settings)
        if shared and self.stopwatch.seconds > WORTH_KEEPING:
            run.keep(store := Store())
            OPENINGS.put(key, (store.entries, self.stopwatch.seconds))
        return run

    def _adopt_run(self, run: Run, first_settings: dict[str, Any]) -> None:
        self.active_run, self._first_settings, self._turns = run, first_settings, []
        self.kept_z = False
        self.slowness = _FIRST_SLOWNESS if run.problem.own_code else 1.0

    def kept_run(self, run: Run) -> KeptRun:
        store = Store()
        run.keep(store)
        history = self._first_settings, tuple(self._turns), self.stopwatch.seconds
        return KeptRun(run.problem, self.key, *history, store.entries, self.kept_z)

    def advance_run(self, run: Run, iterations: int, one_leg: bool = False) -> int:
        began, cost = time.perf_counter(), run.iteration_cost
        try:
            with self.stopwatch.running():
                made = run.advance(iterations, one_leg)
        except Exception:
            self.active_run = None  # it may be half way through a step, and must not be resumed
            raise
        if made and run.problem.own_code:  # only a clock can size a user's chunks
            measured = 1e9 * (time.perf_counter() - began) / (made * cost)
            self.slowness = float(np.clip(measured, self.slowness / 4, _FIRST_SLOWNESS))
        return made

    def iterations_in(self, seconds: float) -> int:
        return self.current_run().iterations_in(seconds / self.slowness)

    def snapshot(self) -> Any:
        """A copy of all that the live view shows, which later steps leave alone."""
        return self.current_run().answer()
