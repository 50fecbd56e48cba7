"""The second half of a run: the θ chain, its burn-in, and the feeding of the estimate of Z."""

from collections.abc import Callable

import numpy as np

from wl_explorer.core.compiled.workspace import Array, Workspace
from wl_explorer.core.problem import Problem
from wl_explorer.methods.common.chain import Chain, ChainState
from wl_explorer.methods.common.pilot import Pilot
from wl_explorer.methods.common.random_walk import LEAP_SHARE, fit_shape, new_walk, with_leaps
from wl_explorer.methods.common.record import new_record
from wl_explorer.methods.common.store import Store
from wl_explorer.methods.common.terms import Terms, one_group
from wl_explorer.methods.wang_landau.estimate import Estimate
from wl_explorer.methods.wang_landau.scout import no_sketch, sketch_of
from wl_explorer.methods.wang_landau.settings import Settings

# The proposal is refitted after this many θ steps, or half of those made if that is more. The
# estimate is renewed then too, if the samples have grown enough to change it.
_SHORTEST_RENEWAL = 500
_GROWTH = 1.15


def idle_chain(problem: Problem) -> tuple[ChainState, Terms, Terms]:
    """Arguments of the right types for the compiled loop to ignore while it learns c."""
    walk = new_walk(problem.lower, 1.0, problem.prior, problem.energy, gaussian=False)
    state = ChainState(walk, Workspace(), np.zeros(1), np.zeros(1), new_record(0, 0))
    terms = one_group(problem.observed[None], np.zeros(1), problem.energy, len(problem.names))
    return state, terms, no_sketch(terms)


class ThetaPhase(Chain):
    """One θ chain, and the iterations at which it needs attention."""

    most_extra = 16
    _renewal: int  # the step at which the estimate is next renewed

    def __init__(
        self,
        pilot: Pilot,
        settings: Settings,
        start: Array,
        scale: float,
        estimate: Estimate,
        rng: np.random.Generator,
    ) -> None:
        problem, gaussian = pilot.problem, settings.proposal != "uniform"
        walk = new_walk(start, scale, problem.prior, problem.energy, gaussian)
        if gaussian:  # as the particles' cloud is shaped, until there are draws to go by
            walk.shape[:] = np.tril(np.linalg.inv(estimate.whitener))
        if settings.proposal == "mixed":
            walk = with_leaps(walk, estimate.samples.particles, LEAP_SHARE)
        super().__init__(
            problem, walk, pilot.data, pilot.observed, settings.draws, settings.burn_in, rng
        )
        self.thin = settings.thin
        self.burnt_in_at = 0  # the iteration
        self.resting_until = 0  # the iteration up to which only the walker moves
        self._fed_with = 0  # so many iterations' samples
        self.feed(estimate)

    def keep(self, store: Store) -> None:
        super().keep(store)
        self.burnt_in_at = store.whole("burnt_in_at", self.burnt_in_at)
        self._renewal = store.whole("renewal", self._renewal, self.steps + 1)
        self.resting_until = store.later("resting_until", self.resting_until)
        self._fed_with = store.later("fed_with", self._fed_with)

    def next_event(self, iteration: int) -> int:
        """The iteration at which the loop must next hand back control."""
        if iteration < self.resting_until:
            return self.resting_until
        step = min(s for s in (self.burn_in, self._renewal, self.target) if s > self.steps)
        return (iteration // self.thin + step - self.steps) * self.thin

    def attend(self, iteration: int, gathered: int, estimate: Callable[[], Estimate]) -> None:
        """Do whatever is due after a step, when the samples span ``gathered`` iterations."""
        if self.steps == self.burn_in:
            self.burnt_in_at = iteration
            self.end_burn_in()
        if self.steps == self._renewal:
            walk, rows = self.state.walk, self.state.draws.rows
            fit_shape(walk, rows[len(rows) // 4 :, 1 : 1 + len(walk.theta)])
            stale = gathered > _GROWTH * self._fed_with
            self.feed(*((estimate(), gathered) if stale else (self.estimate, self._fed_with)))

    def feed(self, estimate: Estimate, gathered: int = 0) -> None:
        """Have θ go on with this estimate of Z."""
        self.estimate, self._fed_with = estimate, gathered
        scouts = self.state.walk.leap_share and estimate.h is None
        terms = estimate.terms
        self.sketch = sketch_of(terms, estimate.pooled.counts) if scouts else no_sketch(terms)
        self.state.carried[:] = estimate.at(self.state.walk.theta[None])
        self._renewal = self.steps + max(_SHORTEST_RENEWAL, self.steps // 2)
