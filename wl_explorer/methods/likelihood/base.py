"""What the point estimators share."""

from typing import Any

import numpy as np
import param

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.core.exact.maximum import Maximum
from wl_explorer.core.problem import Problem
from wl_explorer.core.seeds import stream
from wl_explorer.families.model import Model
from wl_explorer.methods.common import verdict
from wl_explorer.methods.common.answer import Answer
from wl_explorer.methods.common.approach import approach
from wl_explorer.methods.common.base import ASYMPTOTICALLY_EXACT, Method
from wl_explorer.methods.common.pilot import Pilot
from wl_explorer.methods.common.result import maximum_fields
from wl_explorer.methods.common.run import Run
from wl_explorer.methods.common.store import Store


class PointMethod(Method):
    """A method that gives an estimate and its standard error, and uses no prior."""

    @classmethod
    def objection(cls, problem: Problem) -> str | None:
        if not problem.is_noisy:
            return None
        return (
            f"The {cls.key} method needs the lattice itself, which a noisy image hides. "
            "Use a Bayesian method, such as wang-landau, which samples the lattice along with θ."
        )


class PointRun(Run):
    """A subclass says where the maximum is, and how precisely it is known."""

    def maximum(self) -> Maximum | None:
        """The estimate so far, if there is one."""
        raise NotImplementedError

    def mcse(self, maximum: Maximum) -> Array:
        """Its Monte Carlo error."""
        return np.zeros(len(maximum.theta))

    def answer(self) -> Answer | None:
        return Answer.of_maximum(*maximum) if (maximum := self.maximum()) else None

    def findings(self) -> dict[str, Any]:
        if not (maximum := self.maximum()):
            return maximum_fields(self.problem, None)
        answer = Answer.of_maximum(*maximum)
        return maximum_fields(self.problem, answer, maximum.covariance, self.mcse(maximum))

    def notices(self) -> list[str]:
        return outside_prior(self.problem, self.maximum())


class SimulationMethod(PointMethod):
    """The settings of an estimator that simulates its way to the maximum likelihood."""

    exactness = ASYMPTOTICALLY_EXACT

    theta0 = param.List(
        None,
        item_type=(int, float),
        label="θ₀",
        doc="Where the simulation starts. By default, at the pseudo-likelihood estimate.",
    )
    precision = param.Number(
        0.02,
        bounds=(0, 1),
        inclusive_bounds=(False, True),
        doc="Go on until the Monte Carlo error is this many standard errors.",
    )

    def __init__(self, model: Model, **settings: Any) -> None:
        if settings.get("theta0") is not None:
            settings["theta0"] = np.atleast_1d(settings["theta0"]).tolist()
        super().__init__(model, **settings)

    def check(self) -> None:
        super().check()
        if self.theta0 is not None:
            _checked(self.model.problem(), self.theta0)


class SimulationRun(PointRun):
    """A chain of states that starts at the data, at a θ that starts at θ₀.

    Where some data are unseen, a second chain is ``held`` to those that were seen, and its
    statistics stand in for the observed ones (Handcock and Gile 2010).
    """

    def __init__(self, problem: Problem, settings: Any) -> None:
        super().__init__(problem, settings)
        self.rng = stream(settings.seed, "sampler")
        self.pilot = Pilot(problem, stream(settings.seed, "pilot"))
        given = settings.theta0
        self.theta = default_start(self.pilot) if given is None else _checked(problem, given)
        self.state = problem.new_state(self.rng)
        self.held = (problem.latent or problem).new_state(stream(settings.seed, "held"))

    def keep(self, store: Store) -> None:
        super().keep(store)
        self.theta = store.array("theta", self.theta, len(self.theta))
        self.pilot.keep(store.part("pilot"))
        store.state("state", self.state, self.problem)
        if self.problem.latent:
            store.state("held", self.held, self.problem)
        store.generator("rng", self.rng)

    @property
    def sweeps(self) -> int:
        return self.iteration + self.pilot.sweeps

    @property
    def domain(self) -> tuple[Array, Array]:
        """Where θ may be simulated. A user's sweep need not work outside the prior."""
        beyond = 0.0 if self.problem.own_code else np.inf
        return self.problem.lower - beyond, self.problem.upper + beyond

    def known_faults(self) -> list[str] | None:
        """Those that need no run. A large model's start has been approached, if it could be."""
        approached = self.problem.costly and self.settings.theta0 is None
        return at_the_limit(self.problem) or (approached and self.degeneracy(self.theta)) or None

    @property
    def width(self) -> int:
        """The number of statistics that an iteration gives, the held chain's included."""
        return len(self.problem.observed) * (2 if self.problem.latent else 1)

    def relative_error(self, maximum: Maximum) -> float:
        """The worst component's Monte Carlo error, in standard errors."""
        return float((self.mcse(maximum) / np.sqrt(np.diag(maximum.covariance))).max())

    def degeneracy(self, theta: Array) -> list[str]:
        """The fault, if simulations at θ can stay far from the data."""
        traps = self.problem.traps
        trapped = traps and self.pilot.mostly_trapped(np.tile(theta, (10, 1)))
        return [verdict.degenerate(traps)] if traps and trapped else []


def default_start(pilot: Pilot) -> Array:
    """The pseudo-likelihood estimate if there is one. For a user's model, a pilot run's mean."""
    problem = pilot.problem
    if not problem.has_conditionals:
        return pilot.draws().mean(axis=0)
    if problem.costly and not (problem.at_limit or problem.independent):
        return approach(pilot, with_prior=False).theta
    found = problem.pseudo_maximum()
    return np.clip(found.theta if found else problem.easy_theta, problem.lower, problem.upper)


def _checked(problem: Problem, theta0: list[float]) -> Array:
    theta = np.array(theta0, float)
    if theta.shape != problem.lower.shape:
        raise InputError(f"theta0 needs one value for each of: {', '.join(problem.names)}.")
    for value, low, high in zip(theta, problem.lower, problem.upper, strict=True):
        if not low <= value <= high:
            raise InputError(f"theta0 must lie from {low:g} to {high:g}.")
    return theta


def at_the_limit(problem: Problem) -> list[str] | None:
    """The fault, if a statistic is as large or as small as it can be."""
    if not problem.at_limit:
        return None
    return [
        f"The likelihood has no maximum: {' and '.join(problem.at_limit)} cannot be more extreme "
        "than in these data, so it rises without end. Drop the term, or use a Bayesian method: "
        "a posterior still exists."
    ]


def outside_prior(problem: Problem, maximum: Maximum | None) -> list[str]:
    """A notice, if the estimate is one that no posterior here could have."""
    if maximum and ((maximum.theta < problem.lower) | (maximum.theta > problem.upper)).any():
        return ["The point estimate lies outside the Bayesian methods' prior."]
    return []
