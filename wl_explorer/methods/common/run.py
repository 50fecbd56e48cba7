"""The state of one run of any method, under settings that stay fixed."""

from typing import Any, NamedTuple, Self

from wl_explorer.core.problem import Problem
from wl_explorer.methods.common.answer import Answer
from wl_explorer.methods.common.budget import Budget
from wl_explorer.methods.common.store import Store
from wl_explorer.methods.common.sweep_check import sweep_faults
from wl_explorer.methods.common.verdict import cut_off, degenerate


class Progress(NamedTuple):
    """Where a run stands."""

    fraction: float
    message: str


class Run:
    """A run stops for attention at iterations of its own choice, so chunking changes no draw."""

    adopted: tuple[str, ...] = ()  # the settings that may change without a restart

    def __init__(self, problem: Problem, settings: Any) -> None:
        self.problem, self.settings = problem, settings
        self.iteration = 0
        self.faults: list[str] | None = None  # None until the verdict, and empty if converged
        self.budget = Budget(problem, settings.max_iterations)

    @classmethod
    def restored(cls, problem: Problem, settings: Any, store: Store) -> Self:
        """The run that a store holds."""
        run = cls(problem, settings)
        run.keep(store)
        return run

    def keep(self, store: Store) -> None:
        """Save or restore all that the next draw depends on."""
        self.iteration = store.whole("iteration", self.iteration)
        self.faults = store.texts("faults", self.faults)
        self.budget.keep(store)
        if self.faults is None and self.budget.exhausted:
            store.refuse("budget")

    def advance(self, iterations: int, one_leg: bool = False) -> int:
        """Make up to this many iterations. Return how many were made.

        With ``one_leg`` it returns as soon as the run has stopped for attention.
        """
        start = self.iteration
        while self.faults is None and self.iteration < start + iterations:
            cost, before = self.iteration_cost, self.iteration
            self._advance_toward(
                min(start + iterations, before + self.budget.iterations_left(cost))
            )
            self.budget.spend(self.iteration - before, cost)
            if self.faults is None and self.budget.exhausted:
                self._give_up()
            if self.faults is not None:
                self.faults = self._faults_of_the_model() + self.faults
            if one_leg:
                break
        return self.iteration - start

    def iterations_in(self, seconds: float) -> int:
        """Roughly how many iterations fit in this time."""
        return max(1, int(seconds * 1e9 / self.iteration_cost))

    def progress(self) -> Progress:
        """One line on what is happening, and the share of the work that is done."""
        if self.faults is None:
            return self._under_way()
        return Progress(1.0, "Not converged" if self.faults else "Converged")

    def adopt(self, settings: Any) -> bool:
        """Go on under other settings, if that is possible. Return whether it was."""
        return False

    def take_over(self, problem: Problem, settings: Any) -> bool:
        """Go on with other data, if what was learnt holds for them. Return whether it does."""
        return False

    def extend(self) -> None:
        """Go on past the verdict, if more work could change it."""

    def notices(self) -> list[str]:
        """What should be known about the answer, converged or not."""
        return []

    @property
    def iteration_cost(self) -> int:
        """Nominal nanoseconds for the next iteration."""
        return round(self.problem.sweep_cost)

    @property
    def sweeps(self) -> int:
        """Sweeps made, those of any pilot included."""
        return self.iteration

    def answer(self) -> Answer | None:
        """The estimate so far, if there is one. It must be cheap, and change nothing."""
        raise NotImplementedError

    def findings(self) -> dict[str, Any]:
        """The fields of a Result that depend on the method."""
        raise NotImplementedError

    def _faults_of_the_model(self) -> list[str]:
        """Those that the answer brings to light, whichever method gave it."""
        problem, answer = self.problem, self.answer()
        if answer and self.faults and (causes := problem.hindrance(answer.centre)):
            return causes
        if answer and not self.faults and problem.traps and problem.traps.rules_out(answer.centre):
            return [degenerate(problem.traps)]
        if answer and problem.own_code and self.sweeps:
            return sweep_faults(problem, answer.centre, self.settings.seed) + cut_off(
                problem, answer
            )
        return cut_off(problem, answer)

    def reopen(self) -> None:
        """Take back the verdict, and grant a fresh budget."""
        self.faults = None
        self.budget = Budget(self.problem, self.settings.max_iterations)

    def _advance_toward(self, stop: int) -> None:
        """Iterate to ``stop``, or to the first earlier point that needs attention, and give it."""
        raise NotImplementedError

    def _give_up(self) -> None:
        """Give the verdict, since the budget is spent."""
        raise NotImplementedError

    def _under_way(self) -> Progress:
        raise NotImplementedError
