"""The base of the Bayesian samplers' runs, which begin with a pilot."""

from typing import Any, Self

from wl_explorer.core.problem import Problem
from wl_explorer.core.seeds import stream
from wl_explorer.methods.common.pilot import Pilot
from wl_explorer.methods.common.run import Run
from wl_explorer.methods.common.store import Store


class PilotedRun(Run):
    """Given a ``saved`` run, a subclass reads what the pilot found, and does not run it again."""

    def __init__(self, problem: Problem, settings: Any, saved: Store | None = None) -> None:
        super().__init__(problem, settings)
        self.pilot = Pilot(problem, stream(settings.seed, "pilot"))
        self.rng = stream(settings.seed, "sampler")

    @classmethod
    def restored(cls, problem: Problem, settings: Any, store: Store) -> Self:
        run = cls(problem, settings, store)
        run.keep(store)
        return run
