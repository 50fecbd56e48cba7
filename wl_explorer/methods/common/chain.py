"""A Metropolis chain for θ, apart from how it gets its ratio: burn-in, draws and their number."""

from bisect import bisect_right
from typing import Any, NamedTuple

import numpy as np

from wl_explorer.core.compiled.jit import inner_jit
from wl_explorer.core.compiled.workspace import Array, Kernel, Workspace, copy_configuration
from wl_explorer.core.problem import Problem
from wl_explorer.methods.common.answer import Answer
from wl_explorer.methods.common.diagnostics import FEWEST_DRAWS
from wl_explorer.methods.common.random_walk import ACCEPTED, STEPS, Walk
from wl_explorer.methods.common.record import Record, append, new_record
from wl_explorer.methods.common.result import posterior_fields
from wl_explorer.methods.common.store import Store


class ChainState(NamedTuple):
    """What the compiled loops move."""

    walk: Walk
    data: Workspace  # the data, or the latent variables that stand for them
    observed: Array  # their statistics, and then the other parameters
    carried: Array  # the current θ's term of the ratio, such as its log Z, as its one entry
    draws: Record


@inner_jit
def end_step(state: ChainState, latent_step: Kernel, rng: np.random.Generator) -> None:
    """Redraw any latent variables given θ, and record the draw."""
    walk = state.walk
    latent_step(state.data, walk.theta, rng, state.observed)
    others = state.draws.table.shape[1] - 1 - walk.theta.size
    rest = state.observed[state.observed.size - others :]
    append(state.draws, int(walk.tuning[STEPS]), walk.theta, rest)


def live_draws(rows: Array, burn_in: int) -> Array:
    """Of a record's rows, the draws after the burn-in or, while that lasts, its later half."""
    last = rows[-1, 0] if len(rows) else 0
    start = burn_in if last >= burn_in + FEWEST_DRAWS else last // 2
    return rows[bisect_right(rows[:, 0], start) :, 1:].copy()


class Chain:
    """``data`` and ``observed`` come from a pilot, which has already moved any latent variables."""

    most_extra = 8  # times the draws asked for, in pursuit of the precision

    def __init__(
        self,
        problem: Problem,
        walk: Walk,
        data: Workspace,
        observed: Array,
        draws: int,
        burn_in: int,
        rng: np.random.Generator,
    ) -> None:
        self.problem, self.latent, self.burn_in = problem, problem.latent, burn_in
        self.target, self._most = burn_in + draws, burn_in + self.most_extra * draws
        self._accepted_in_burn_in = 0.0
        size = len(problem.all_names)
        observed = np.append(observed, np.zeros(size - len(problem.names)))
        own = (self.latent or problem).new_state(rng)
        copy_configuration(data, own)
        self.state = ChainState(walk, own, observed, np.zeros(1), new_record(size))

    @property
    def steps(self) -> int:
        """θ steps made, burn-in included."""
        return int(self.state.walk.tuning[STEPS])

    @property
    def acceptance_rate(self) -> float | None:
        """The share of proposals accepted since the burn-in."""
        accepted = self.state.walk.tuning[ACCEPTED] - self._accepted_in_burn_in
        return float(accepted / (self.steps - self.burn_in)) if self.steps > self.burn_in else None

    @property
    def status(self) -> str:
        """Where it stands, in words."""
        if self.steps < self.burn_in:
            return f"Sampling θ: burn-in, step {self.steps:,} of {self.burn_in:,}"
        return f"Sampling θ: draw {self.steps - self.burn_in:,} of {self.target - self.burn_in:,}"

    def end_burn_in(self) -> None:
        """Start the running totals again."""
        self._accepted_in_burn_in = self.state.walk.tuning[ACCEPTED]
        if self.latent:
            self.latent.set_totals(self.state.data, 0 * self.latent.totals(self.state.data)[0], 0)

    def lengthen(self, shortfall: float) -> bool:
        """Aim further if the variance is ``shortfall`` times too large. Return whether it did."""
        if shortfall <= 1 or self.steps >= self._most:
            return False
        self.target = min(int(self.steps * min(1.2 * shortfall, 2.5)) + 1, self._most)
        return True

    def double(self) -> None:
        """Aim for as many steps again."""
        self.target = max(self.target, 2 * self.steps)

    def kept_draws(self) -> Array:
        """A copy of the draws after the burn-in: none until there are enough to summarise."""
        rows = self.state.draws.rows
        kept = rows[rows[:, 0] > self.burn_in, 1:]
        return kept if len(kept) >= FEWEST_DRAWS else kept[:0]

    def latent_average(self) -> Array | None:
        """The latent variables' posterior mean so far."""
        if self.latent is None:
            return None
        totals, count = self.latent.totals(self.state.data)
        return totals / count if count else None

    def keep(self, store: Store) -> None:
        """Save or restore it."""
        walk, data, observed, carried, draws = self.state
        for name in "theta", "shape", "centre", "roots":
            store.fill(name, getattr(walk, name))
        store.fill("tuning", walk.tuning[: ACCEPTED + 1])
        store.state("data", data, self.problem)
        store.fill("observed", observed)
        store.fill("carried", carried)
        store.record("draws", draws)
        self.target = store.whole("target", self.target, self.steps)
        self._accepted_in_burn_in = store.number("accepted_in_burn_in", self._accepted_in_burn_in)
        if self.latent:
            totals, count = self.latent.totals(data)
            store.fill("totals", totals)
            self.latent.set_totals(data, totals, store.whole("totals_count", count))

    def answer(self) -> Answer | None:
        """The posterior so far, even during the burn-in."""
        return Answer.of_draws(live_draws(self.state.draws.rows, self.burn_in))

    def findings(self, ess: Any, mcse: Any) -> dict[str, Any]:
        """The fields of a Result that the chain gives."""
        return posterior_fields(self.problem, Answer.of_draws(self.kept_draws()), ess, mcse) | {
            "acceptance_rate": self.acceptance_rate,
            "latent_average": self.latent_average(),
        }
