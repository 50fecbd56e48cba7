"""Younes' stochastic approximation: after each sweep, nudge θ along the likelihood's gradient.

    θ ← θ + aₙ I⁻¹ (s − S(X))

One state's S(X) stands in for its expectation, and the gain aₙ shrinks. The run is cut into stages
that double in length. Each renews the information I, and its average θ is the estimate (Polyak).
"""

from typing import Any

import numpy as np

from wl_explorer.core.compiled.energy import LINEAR
from wl_explorer.core.compiled.jit import call_with_kernels, jit
from wl_explorer.core.compiled.workspace import Array, Kernel, Workspace, kernel_type
from wl_explorer.core.exact.maximum import Maximum, inverse
from wl_explorer.core.problem import Problem
from wl_explorer.core.settings_doc import documented
from wl_explorer.core.view import Look
from wl_explorer.methods.common import verdict
from wl_explorer.methods.common.diagnostics import standard_errors
from wl_explorer.methods.common.record import Record, append, new_record
from wl_explorer.methods.common.run import Progress
from wl_explorer.methods.common.store import Store
from wl_explorer.methods.likelihood.base import SimulationMethod, SimulationRun
from wl_explorer.methods.likelihood.importance import Sample

_FIRST_STAGE = 500
_PATIENCE = 250_000  # sweeps in which θ must settle, if it starts near the maximum
_LONGEST_NUDGE = 0.3  # standard errors. It binds only while θ is still far away.
_LARGEST_WANDER = 0.5  # of θ within a stage, in standard errors, for its average to count


@jit
def _iterate(
    sweep: Kernel,
    latent_step: Kernel,
    state: Workspace,
    held: Workspace,
    theta: Array,
    observed: Array,
    covariance: Array,
    lower: Array,
    upper: Array,
    record: Record,
    start: int,
    stop: int,
    rng: np.random.Generator,
) -> None:
    both, direction = np.concatenate((observed, observed)), np.empty(theta.size)
    statistics, observed = both[: theta.size], both[theta.size :]
    for n in range(start + 1, stop + 1):
        sweep(state, theta, rng, statistics)
        latent_step(held, theta, rng, observed)
        append(record, n, theta, both[: record.table.shape[1] - 1 - theta.size])
        squared_length = 0.0
        for j in range(theta.size):
            direction[j] = 0.0
            for k in range(theta.size):
                direction[j] += covariance[j, k] * (observed[k] - statistics[k])
            squared_length += direction[j] * (observed[j] - statistics[j])
        gain = min(0.05 / (1.0 + n / 200.0) ** 0.8, _LONGEST_NUDGE / squared_length**0.5)
        for j in range(theta.size):
            theta[j] = min(max(theta[j] + gain * direction[j], lower[j]), upper[j])


class _Run(SimulationRun):
    _end: int  # the iteration at which this stage ends
    _record: Record

    def __init__(self, problem: Problem, settings: Any) -> None:
        super().__init__(problem, settings)
        self.faults = self.known_faults()
        # Before any simulation: the information if every site were a fair coin.
        # In a large graph that would be far too much, so there it is the pseudo-likelihood's.
        if problem.conditionals:
            self._information = problem.conditionals().information(self.theta * problem.costly)
        else:
            self._information = np.atleast_2d(np.cov(self.pilot.statistics(self.theta, 500).T))
        self._information += np.eye(len(self.theta)) / 4
        self._found: Maximum | None = None
        self._mcse = np.zeros(len(self.theta))
        self._begin(_FIRST_STAGE)

    def maximum(self) -> Maximum | None:
        return self._found

    def mcse(self, maximum: Maximum) -> Array:
        return self._mcse

    def keep(self, store: Store) -> None:
        super().keep(store)
        store.fill("information", self._information)
        self._found = store.maximum("found", self._found, len(self.theta))
        self._mcse = store.array("mcse", self._mcse, len(self.theta))
        self._end = store.whole("end", self._end, self.iteration + 1)
        store.record("stage", self._record)

    def extend(self) -> None:
        if not self.problem.at_limit:
            self.reopen()

    def _begin(self, length: int) -> None:
        self._end, self._record = self.iteration + length, new_record(len(self.theta) + self.width)

    def _advance_toward(self, stop: int) -> None:
        stop, kernels = min(stop, self._end), (self.problem.sweep, self.problem.latent_step)
        arguments = (
            self.theta,
            self.problem.observed,
            inverse(self._information),
            *self.domain,
            self._record,
            self.iteration,
            stop,
        )
        call_with_kernels(
            _iterate, kernel_type(), *kernels, self.state, self.held, *arguments, self.rng
        )
        self.iteration = stop
        if stop == self._end:
            self._end_stage()
            self._begin(stop)
            if self._found and self.relative_error(self._found) <= self.settings.precision:
                self.faults = self.degeneracy(self._found.theta)
            elif not self._found and stop >= _PATIENCE * (1 if self.settings.theta0 is None else 8):
                self._give_up()

    def _end_stage(self) -> None:
        thetas, series = np.hsplit(self._record.rows[:, 1:], [len(self.theta)])
        statistics, held = np.hsplit(series, [len(self.theta)])
        gaps, mean = (
            statistics - (held if held.size else self.problem.observed),
            thetas.mean(axis=0),
        )
        gap, information = gaps.mean(axis=0), np.atleast_2d(np.cov(statistics.T))
        # A stage in which the chain froze must not make the next one's nudges infinite.
        self._information = 0.8 * information + 0.2 * self._information
        self._found = None
        if Sample(self.problem, mean, series).maximum() is None:
            return  # the chain has not been on every side of the data
        # What is left of S once θ's own movement is taken out is the noise that limits the average.
        lost = np.atleast_2d(np.cov(held.T)) if held.size else 0.0  # with the unseen data
        noise = gaps - (thetas - mean) @ (information - lost)
        covariance = inverse(np.atleast_2d(np.cov(noise.T)) - 2 * lost + 1e-9 * information)
        wander = ((thetas - mean) @ information * (thetas - mean)).sum(axis=1).mean() / len(mean)
        if wander < _LARGEST_WANDER**2 and gap @ covariance @ gap < verdict.LARGEST_ERROR**2:
            self._found = Maximum(mean, covariance)
            self._mcse = np.hypot(standard_errors(noise @ covariance), gap @ covariance)

    def _give_up(self) -> None:
        self.faults = self.degeneracy(self._found.theta if self._found else self.theta)
        if self._found is None:
            self.faults.append(
                f"θ had not settled after {self.iteration:,} iterations. The likelihood may have "
                "no maximum. Try another θ₀, fewer terms, or a Bayesian method."
            )
        elif self.relative_error(self._found) > verdict.LARGEST_ERROR:
            self.faults.append(verdict.out_of_budget(self.iteration, "the estimate had settled"))

    def _under_way(self) -> Progress:
        done = self.settings.precision / self.relative_error(self._found) if self._found else 0.0
        return Progress(min(done, 1.0), f"Nudging θ: sweep {self.iteration:,}")


@documented()
class Younes(SimulationMethod):
    """Maximum likelihood by stochastic approximation (Younes 1988).

    After every sweep, θ moves by a shrinking step in the direction that brings the simulated
    statistics toward the observed ones.

    Parameters
    ----------
    model : Ising, Potts, NoisyImage, Segmentation, Network or CustomModel
        The model, with its data. The method must apply to it.

    Examples
    --------
    >>> wl.Younes(wl.Ising(rows=8, cols=8), precision=0.05).run().converged
    True
    """

    key = "younes"
    look = Look("Younes", "#332288", (2, 2), "Nudges θ after every sweep, by less and less.")
    _run_class = _Run

    @classmethod
    def objection(cls, problem: Problem) -> str | None:
        if problem.energy != LINEAR:
            return "Younes' steps are built here for an E that is linear in θ. Use mcmc-mle."
        return super().objection(problem)
