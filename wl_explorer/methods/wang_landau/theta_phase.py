"""The second half of a run: the θ chain, its burn-in, and the feeding of the estimate of Z."""

from collections.abc import Callable

import numpy as np

from wl_explorer.kernels.workspace import Array, Workspace, copy_configuration
from wl_explorer.methods.diagnostics import FEWEST_DRAWS
from wl_explorer.methods.random_walk import ACCEPTED, STEPS, fit_shape, new_walk
from wl_explorer.methods.record import new_record
from wl_explorer.methods.wang_landau.estimate import Estimate
from wl_explorer.methods.wang_landau.loop import ThetaChain
from wl_explorer.methods.wang_landau.pilot import Pilot
from wl_explorer.methods.wang_landau.settings import Settings
from wl_explorer.methods.wang_landau.terms import new_scratch, one_group
from wl_explorer.models.base import Problem

# The estimate is renewed after this many θ steps, or a quarter of those made if that is more. New
# samples change it less and less, and the renewals' cost per step stays bounded.
_SHORTEST_RENEWAL = 200


def idle_chain(problem: Problem) -> ThetaChain:
    """A chain of the right type for the compiled loop to ignore while it learns c."""
    walk = new_walk(problem.lower, 1.0, problem.lower, problem.upper, gaussian=False)
    terms = one_group(problem.observed[None], np.zeros(1))
    return ThetaChain(
        walk, terms, np.zeros(1), Workspace(), np.zeros(1), new_record(0, 0), np.zeros(1)
    )


class ThetaPhase:
    """One θ chain, and the steps at which it needs attention."""

    def __init__(
        self,
        pilot: Pilot,
        settings: Settings,
        start: Array,
        scale: float,
        estimate: Estimate,
        rng: np.random.Generator,
    ) -> None:
        problem = pilot.problem
        self.latent, self.burn_in, self.thin = problem.latent, settings.burn_in, settings.thin
        self.target = settings.burn_in + settings.draws
        self.burnt_in_at = 0  # the iteration
        self._accepted_in_burn_in = 0.0
        gaussian, size = settings.proposal == "gaussian", len(problem.all_names)
        self.chain = idle_chain(problem)._replace(
            walk=new_walk(start, scale, problem.lower, problem.upper, gaussian),
            hidden=self.latent.new_state(rng) if self.latent else Workspace(),
            observed=np.append(pilot.observed, np.zeros(size - len(start))),
            draws=new_record(size),
        )
        if self.latent:  # the raw data's statistics could drag θ away from the particles
            copy_configuration(pilot.data, self.chain.hidden)
        self._feed(estimate)

    @property
    def steps(self) -> int:
        """θ steps made, burn-in included."""
        return int(self.chain.walk.tuning[STEPS])

    @property
    def acceptance_rate(self) -> float | None:
        """The share of proposals accepted since the burn-in."""
        accepted = self.chain.walk.tuning[ACCEPTED] - self._accepted_in_burn_in
        return float(accepted / (self.steps - self.burn_in)) if self.steps > self.burn_in else None

    def kept_draws(self) -> Array:
        """A copy of the draws after the burn-in: none until there are enough to summarise."""
        rows = self.chain.draws.rows
        kept = rows[rows[:, 0] > self.burn_in, 1:]
        return kept if len(kept) >= FEWEST_DRAWS else kept[:0]

    def latent_average(self) -> Array | None:
        """The latent variables' posterior mean so far."""
        return self.latent.average(self.chain.hidden) if self.latent else None

    def next_event(self, iteration: int) -> int:
        """The iteration at which the loop must next hand back control."""
        step = min(s for s in (self.burn_in, self._renewal, self.target) if s > self.steps)
        return (iteration // self.thin + step - self.steps) * self.thin

    def attend(self, iteration: int, estimate: Callable[[], Estimate]) -> None:
        """Do whatever is due at this iteration."""
        if iteration % self.thin:
            return
        if self.steps == self.burn_in:
            self.burnt_in_at = iteration
            self._accepted_in_burn_in = self.chain.walk.tuning[ACCEPTED]
            if self.latent:
                self.latent.forget(self.chain.hidden)
        if self.steps == self._renewal:
            walk, rows = self.chain.walk, self.chain.draws.rows
            fit_shape(walk, rows[len(rows) // 4 :, 1 : 1 + len(walk.theta)])
            self._feed(estimate())

    def _feed(self, estimate: Estimate) -> None:
        self.estimate = estimate
        self.chain = self.chain._replace(
            terms=estimate.terms,
            log_z=estimate.at(self.chain.walk.theta[None]),
            scratch=new_scratch(estimate.terms),
        )
        self._renewal = self.steps + max(_SHORTEST_RENEWAL, self.steps // 4)
