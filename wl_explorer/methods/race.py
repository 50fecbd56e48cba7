"""Several methods on the same data, kept level in sweeps, behind the interface of one.

Each runs to its own verdict, but for single-shot MCMC-MLE. It has no natural end, and makes exactly
as many sweeps as Wang–Landau does, pilot included.
"""

import math
from copy import copy
from dataclasses import dataclass
from typing import Any

import numpy as np
import param

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.problem import Problem
from wl_explorer.core.view import Look
from wl_explorer.families.model import Model, values_now
from wl_explorer.methods.auxiliary.samplers import Abc, DoubleMetropolis
from wl_explorer.methods.common.answer import Answer
from wl_explorer.methods.common.base import Method
from wl_explorer.methods.common.run import Progress
from wl_explorer.methods.exact import Exact
from wl_explorer.methods.likelihood.base import PointMethod
from wl_explorer.methods.likelihood.importance import Sample
from wl_explorer.methods.likelihood.mcmc_mle import McmcMle
from wl_explorer.methods.registry import METHODS
from wl_explorer.methods.wang_landau.sampler import WangLandau
from wl_explorer.methods.wang_landau.snapshot import Snapshot

LEADER, SINGLE_SHOT = "wang-landau", "single-shot"
SINGLE_SHOT_LOOK = Look(
    "MCMC-MLE, one shot", "#C2549B", (9, 3), "Maximises the likelihood as one sample at θ₀ sees it."
)
RIVALS = [key for key in METHODS if key != LEADER]
_TOO_SLOW = "The exact answers are slow here, so they are worked out apart and drawn when ready."
_ENDLESS = 10**15
_FIRST_SWEEPS = 4000  # made at once after θ₀ moves, so that no frame is left without its curve
_CHECKPOINT_GROWTH = 1.2


@dataclass(frozen=True, eq=False)
class Standing:
    """One method at one moment."""

    key: str
    exactness: str
    bayesian: bool
    objection: str | None = None  # why it does not apply
    answer: Answer | None = None
    converged: bool | None = None  # None before its verdict
    trouble: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()
    sweeps: int = 0
    seconds: float = 0.0
    history: tuple[tuple[float, Array], ...] = ()  # of (CPU seconds, estimate)

    @property
    def doubts(self) -> list[str]:
        """The notices that its auxiliary chain failed the test from a distant start."""
        return [notice for notice in self.notices if "distant start" in notice]


@dataclass(frozen=True, eq=False)
class RaceSnapshot:
    """Every method at one moment."""

    problem: Problem
    standings: dict[str, Standing]
    leader: Snapshot
    theta0: Array | None  # None where MCMC-MLE does not apply
    sample: Sample | None
    progress: Progress
    finished: bool
    iteration: int  # the most that any method has made, so zero until the race has begun


class _Entrant:
    """A method, and how its estimate has moved with its CPU time."""

    def __init__(self, key: str, method: Method) -> None:
        self.key, self.method = key, method
        self.run: Any = None

    def refresh(self, settings: dict[str, Any]) -> bool:
        """Take on the settings that apply. Return whether that started a new run."""
        self.method.param.update({k: v for k, v in settings.items() if k in self.method.param})
        previous, self.run = self.run, self.method.current_run()
        if self.run is not previous:
            self._history: list[tuple[float, Array]] = []
            self._checkpoint = 100
            self._standing: tuple[Any, Standing] | None = None
        return self.run is not previous

    def catch_up(self, sweeps: int) -> None:
        """Step until it has made this many sweeps in all, or has its verdict."""
        run = self.run
        while run.faults is None and run.sweeps < sweeps:
            each = max(round(run.iteration_cost / run.problem.sweep_cost), 1)
            wanted = min(math.ceil((sweeps - run.sweeps) / each), self._checkpoint - run.iteration)
            self.method.advance_run(run, wanted)
            if run.iteration == self._checkpoint:
                self._checkpoint = int(self._checkpoint * _CHECKPOINT_GROWTH)
                self._history += self._now(run.answer())

    def standing(self) -> Standing:
        """Where it stands. A method that has not moved is not summarised again."""
        run = self.run
        moment = run.iteration, run.faults
        if self._standing is None or self._standing[0] != moment:
            answer = run.answer()
            hints = (
                run.collapse() if self.key == SINGLE_SHOT and run.sweeps >= _FIRST_SWEEPS else ()
            )
            standing = Standing(
                key=self.key,
                exactness=self.method.exactness_for(run.problem),
                bayesian=not isinstance(self.method, PointMethod),
                answer=answer,
                converged=None if run.faults is None else not run.faults,
                trouble=tuple(run.faults or hints),
                notices=tuple(run.notices()),
                sweeps=run.sweeps,
                seconds=self.method.stopwatch.seconds,
                history=tuple(self._history + self._now(answer)),
            )
            self._standing = moment, standing
        return self._standing[1]

    def _now(self, answer: Answer | None) -> list[tuple[float, Array]]:
        if answer is None or (
            self._history and np.array_equal(self._history[-1][1], answer.centre)
        ):
            return []
        return [(self.method.stopwatch.seconds, answer.centre)]


class Race(param.Parameterized):
    """An iteration of the race is one sweep by each method that is not ahead."""

    model: Any = param.ClassSelector(class_=Model, allow_None=False, instantiate=False)
    rivals = param.ListSelector([], objects=RIVALS, label="Also run")
    theta0 = param.Dict({}, doc="By component. Unless all are given, MCMC-MLE's own default.")
    seed = copy(Method.param.seed)
    d = param.Integer(20, bounds=WangLandau.param.d.bounds, softbounds=(2, 400), label="d")
    tolerance = copy(Abc.param.tolerance)
    auxiliary_sweeps = copy(DoubleMetropolis.param.auxiliary_sweeps)

    def __init__(self, model: Model, **settings: Any) -> None:
        super().__init__(model=model, **{"d": WangLandau(model).d} | settings)
        self.entrants: dict[str, _Entrant] = {}
        self._objections: dict[str, str | None] = {}  # for every method entered, in order

    @property
    def finished(self) -> bool:
        """Whether every method has its verdict."""
        return not self._unfinished()

    def step(self, iterations: int) -> int:
        """Advance the methods that have made the fewest sweeps by this many."""
        if runners := self._unfinished():
            goal = min(entrant.run.sweeps for entrant in runners) + iterations
            for entrant in runners:
                if entrant.key == SINGLE_SHOT:
                    self._pace_single_shot(goal)
                else:
                    entrant.catch_up(goal)
        return iterations

    def reset(self) -> None:
        """Go back to the start."""
        self._retain({})

    def extend(self) -> None:
        """Let every method go on past its verdict."""
        for entrant in self.current_run().values():
            entrant.method.extend()
        if shot := self.entrants.get(SINGLE_SHOT):
            shot.run.aim_for(_ENDLESS)

    def iterations_in(self, seconds: float) -> int:
        cost = self.model.problem().sweep_cost * max(len(self.entrants), 1)
        slowness = max((e.method.slowness for e in self._unfinished()), default=1.0)
        return max(1, int(seconds * 1e9 / (cost * slowness)))

    def _unfinished(self) -> list[_Entrant]:
        return [entrant for entrant in self.current_run().values() if entrant.run.faults is None]

    def _pace_single_shot(self, goal: int) -> None:
        leader, shot = self.entrants[LEADER].run, self.entrants[SINGLE_SHOT]
        if leader.faults is not None:
            shot.run.aim_for(leader.sweeps)
            shot.catch_up(goal)
        else:  # the leader's iterations may take it a few sweeps past the goal
            shot.catch_up(leader.sweeps if leader.sweeps < goal + 10 else goal)

    def current_run(self) -> dict[str, _Entrant]:
        """The entrants that the settings call for. One restarts only if its own have changed."""
        model, problem = self.model, self.model.problem()
        settings = values_now(self, ["seed", "d", "tolerance", "auxiliary_sweeps"])
        theta0 = [self.theta0.get(name) for name in problem.names]
        settings["theta0"] = None if None in theta0 else theta0
        if (leader := self.entrants.get(LEADER)) and leader.run.problem is not problem:
            self.reset()  # a preset depends on the number of components
        keys = [LEADER, SINGLE_SHOT, *(key for key in RIVALS if key in self.rivals)]
        self._objections = {key: _objection(key, problem) for key in keys}
        entrants = {}
        for key in (key for key in keys if not self._objections[key]):
            entrant = entrants[key] = self.entrants.get(key) or _enter(key, model)
            if entrant.refresh(settings) and key == LEADER:
                # The single shot's sweeps were matched to another run's.
                self._retain({k: e for k, e in self.entrants.items() if k != SINGLE_SHOT})
        self._retain(entrants)
        return entrants

    def _retain(self, entrants: dict[str, _Entrant]) -> None:
        """Free the others' runs now, since their methods wait for a garbage collection."""
        for key in self.entrants.keys() - entrants.keys():
            self.entrants[key].method.reset()
        self.entrants = entrants

    def snapshot(self) -> RaceSnapshot:
        entrants = self.current_run()
        leader, shot = entrants[LEADER], entrants.get(SINGLE_SHOT)
        if shot and leader.run.iteration and not shot.run.iteration:
            self._pace_single_shot(_FIRST_SWEEPS)
        standings = {
            key: Standing(key, _class(key).exactness, False, why)
            if why
            else entrants[key].standing()
            for key, why in self._objections.items()
        }
        shares = [e.run.progress().fraction for e in entrants.values() if e is not shot]
        return RaceSnapshot(
            problem=leader.run.problem,
            standings=standings,
            leader=leader.method.snapshot(),
            theta0=shot.run.theta if shot else None,
            sample=shot.run.sample() if shot else None,
            progress=Progress(float(np.mean(shares)), leader.run.progress().message),
            finished=all(entrant.run.faults is not None for entrant in entrants.values()),
            iteration=max(entrant.run.iteration for entrant in entrants.values()),
        )


def _class(key: str) -> type[Method]:
    return McmcMle if key == SINGLE_SHOT else METHODS[key]


def _objection(key: str, problem: Problem) -> str | None:
    """A slow quadrature is one step of many seconds, for which all the others would wait."""
    if key == Exact.key and problem.slow_log_z and problem.integrable:
        return _TOO_SLOW
    return _class(key).objection(problem)


def _enter(key: str, model: Model) -> _Entrant:
    endless = {"single_shot": True, "samples": _ENDLESS, "max_iterations": _ENDLESS}
    return _Entrant(key, _class(key)(model, **(endless if key == SINGLE_SHOT else {})))
