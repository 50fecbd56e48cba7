"""The fixed problem that a model's settings pose, which is all that a method sees of it."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from wl_explorer.core.compiled.energy import LINEAR, energies
from wl_explorer.core.compiled.workspace import Array, Kernel, Workspace, stay
from wl_explorer.core.exact.maximum import Local, Maximum, by_differences, logistic_maximum, newton
from wl_explorer.core.exact.posterior import Marginal, marginals
from wl_explorer.core.memo import kept_property
from wl_explorer.core.priors import Prior


@dataclass(frozen=True)
class Latent:
    """Unknowns besides θ, on which the observed statistics depend.

    Only a workspace's configuration is copied and saved, so ``step`` must keep nothing else there.
    """

    names: tuple[str, ...]
    step: Kernel  # writes the statistics, and then one value for each name
    new_state: Callable[[np.random.Generator], Workspace]
    totals: Callable[[Workspace], tuple[Array, int]]  # of the running average, and their count
    set_totals: Callable[[Workspace, Array, int], None]
    remarks: Callable[[Array], list[str]] = lambda average: []  # notices for a result
    # Where they are data that were not seen: log Σ exp E over them, at each row of θ, if known.
    exact: Callable[[Array], Array] | None = None


class Conditionals(NamedTuple):
    """For each kind of site or pair in the data: the change in S when it turns on, and more."""

    changes: Array
    on: Array
    counts: Array
    sampled: bool = False  # the counts of those that are off come from a sample

    def information(self, theta: Array) -> Array:
        """The curvature of the log pseudo-likelihood."""
        spread = 2 + 2 * np.cosh((self.changes @ theta).clip(-500, 500))
        return self.changes.T * (self.counts / spread) @ self.changes


@dataclass(frozen=True)
class Traps:
    """What is known of states that can dominate Z although a sweep rarely enters or leaves them."""

    statistics: Array  # of states that can be counted, a row each
    log_counts: Array
    is_safe: Callable[[Array, np.random.Generator], bool]  # whether a θ is free of them
    remedy: str
    rules_out: Callable[[Array], bool] = lambda theta: False  # surely, and with no simulation
    has_fallen: Callable[[Workspace], bool] = lambda state: False  # into one, for good


@dataclass(frozen=True)
class Perfect:
    """A way to draw exactly from the model, at any θ that the prior allows."""

    draw: Kernel
    cost: Callable[[Array], float]  # nominal nanoseconds at a θ


class Anchor(NamedTuple):
    """A θ at which Z is known."""

    theta: Array
    log_z: float
    log_seen: float = 0.0  # where data are unseen: the log of the sum over them


class Origin(NamedTuple):
    """The class of model that posed a problem, and its settings at the time."""

    model: type
    settings: dict[str, Any]

    @property
    def reading(self) -> Any:
        """How the user's own data were read, if there were any."""
        return self.settings["_reading"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """Data, a prior, and a model whose weights are exp E(x, θ)."""

    kind: str  # its family's key
    own_code: bool = False  # a user's, whose speed and soundness are not known
    names: tuple[str, ...]  # of θ's components
    counted: tuple[str, ...]  # the statistics, as sentences and axes name them
    prior: Prior
    default_limits: bool = False  # the prior is a wide box that only stands in for "anything"
    energy: int = LINEAR
    easy_theta: Array  # a θ at which the model is easy to simulate, within the prior or not
    easy_log_z: float | None = None  # log Z there, to give an estimate its constant
    data: Array
    start: Array  # the configuration that stands for the data
    observed: Array  # its statistics
    sweep: Kernel
    sweep_cost: float  # nominal nanoseconds: sizes the budgets without consulting a clock
    state_at: Callable[[Array, np.random.Generator], Workspace]  # from a configuration
    draw: Callable[[Workspace], Array]  # and back: a lattice, say, or a list of ties
    conditionals: Callable[[], Conditionals] | None = None
    pseudo_likelihood: Callable[[Array], Local] | None = None  # where sites have many values
    likelihood: Callable[[Array], Local] | None = None  # where it has a closed form
    slow_log_z: bool = False  # the exact one takes a millisecond for each θ of a vector
    costly: bool = False  # so that a pilot must step straight to the posterior, and not roam
    independent: bool = False  # the conditionals are the whole model
    description: Mapping[str, Any]
    truth: Mapping[str, float] = field(default_factory=dict)
    clean_data: Array | None = None
    labels: tuple[str, ...] = ()
    attributes: Mapping[str, Sequence[Any]] = field(default_factory=dict)  # by name, of each node
    directed: bool = False
    unseen: Array = field(default_factory=lambda: np.zeros((0, 2), np.int32))  # pairs of nodes
    z_key: Hashable = None  # equal for problems that have the same Z, whatever their data
    z_identity: Hashable = None  # the same where Z depends on things of the user's, and is private
    anchor: Callable[[Array], Anchor] | None = None  # near a θ, if not the default's
    objection: str | None = None  # why it can be described, but not fitted
    notices: tuple[str, ...] = ()
    exact_log_z: Callable[[Array], Array] | None = None  # at each row of θ
    at_limit: tuple[str, ...] = ()  # statistics that are as small or as large as they can be
    pinned: Mapping[str, float] = field(default_factory=dict)  # such terms, left out of θ: ±∞
    perfect: Perfect | None = None
    latent: Latent | None = None
    traps: Traps | None = None
    hindrance: Callable[[Array], list[str]] = lambda theta: []  # why a run near θ may have failed
    origin: Origin | None = None

    @property
    def all_names(self) -> tuple[str, ...]:
        """θ's components, and then the other parameters."""
        return self.names + (self.latent.names if self.latent else ())

    @property
    def reported_names(self) -> tuple[str, ...]:
        """Those of a summary's rows, where pinned terms have their places too."""
        return tuple(self.description["statistics"]) if self.pinned else self.all_names

    @property
    def lower(self) -> Array:
        """Lower bound of the prior's support."""
        return self.prior.lower

    @property
    def upper(self) -> Array:
        """Upper bound of the prior's support."""
        return self.prior.upper

    @property
    def latent_step(self) -> Kernel:
        """The kernel that redraws the latent variables, if there are any."""
        return self.latent.step if self.latent else stay

    @property
    def is_noisy(self) -> bool:
        """Whether the data are a noisy view of the state, with parameters of their own."""
        return bool(self.latent and self.latent.names)

    @property
    def is_listed(self) -> bool:
        """Whether a configuration is a list of pairs of nodes, and so has no fixed length."""
        return bool(self.labels)

    def unseen_table(self, chances: Array) -> pd.DataFrame:
        """Each unseen pair, with its chance of being a tie."""
        source, target = np.array(self.labels, object)[self.unseen.T]
        return pd.DataFrame({"source": source, "target": target, "probability": chances})

    @property
    def integrable(self) -> bool:
        """Whether the likelihood can be had exactly, so that quadrature gives the posterior."""
        return bool(self.exact_log_z and (self.latent is None or self.latent.exact))

    @cached_property
    def key(self) -> Hashable:
        """Equal for problems that any method would solve alike, whichever model posed them."""
        if self.z_key is None:
            return self
        prior = np.array(self.prior).tobytes()
        return self.kind, self.z_key, prior, self.data.tobytes(), bool(self.truth)

    def has_the_z_of(self, other: "Problem") -> bool:
        """Whether the two differ at most in their data and their priors."""
        mine, theirs = (each.z_identity or each.z_key for each in (self, other))
        return mine is not None and mine == theirs

    def anchor_near(self, theta: Array) -> Anchor | None:
        """The nearest θ at which Z is known cheaply, if there is one."""
        if self.anchor:
            return self.anchor(theta)
        if self.exact_log_z:
            return Anchor(theta, float(self.exact_log_z(theta[None])[0]))
        return None if self.easy_log_z is None else Anchor(self.easy_theta, self.easy_log_z)

    def new_state(self, rng: np.random.Generator) -> Workspace:
        """A state that starts at the data."""
        return self.state_at(self.start, rng)

    def energy_at(self, points: Array, statistics: Array | None = None) -> Array:
        """E at each row of θ, for the data or for other statistics."""
        seen = self.observed if statistics is None else statistics
        return energies(self.energy, points, seen[None])[:, 0]

    def log_numerator(self, points: Array, statistics: Array | None = None) -> Array:
        """E(x, θ) + log prior: the log posterior without its −log Z(θ) term."""
        return self.energy_at(points, statistics) + self.prior.log_density(points)

    @kept_property
    def exact_posterior(self) -> dict[str, Marginal] | None:
        """The true posterior, where quadrature can give it."""
        if not self.integrable:
            return None
        return dict(zip(self.names, self.integrate(), strict=True))

    @kept_property
    def exact_maximum(self) -> Maximum | None:
        """The true maximum likelihood estimate, where there is one and it can be had."""
        return self.maximise() if self.integrable else None

    @property
    def has_conditionals(self) -> bool:
        """Whether each site's chance given the rest is known."""
        return bool(self.conditionals or self.pseudo_likelihood)

    def pseudo_maximum(self) -> Maximum | None:
        """The maximum of the product of those chances, if it has one."""
        if self.conditionals:
            return logistic_maximum(*self.conditionals()[:3])
        assert self.pseudo_likelihood
        return newton(self.pseudo_likelihood, self.easy_theta)

    def log_likelihood(self, points: Array) -> Array:
        """The exact one, at each row of θ."""
        assert self.exact_log_z
        seen = self.latent.exact if self.latent and self.latent.exact else self.energy_at
        return seen(points) - self.exact_log_z(points)

    def posterior_mode(self) -> Maximum | None:
        """The peak of a closed-form likelihood times the prior, with a box taken as a normal."""
        if (likelihood := self.likelihood) is None:
            return None
        return newton(lambda theta: self.prior.times(likelihood(theta), theta), self.easy_theta)

    def integrate(self) -> list[Marginal]:
        """Work out ``exact_posterior``."""

        def log_density(points: Array) -> Array:
            return self.log_likelihood(points) + self.prior.log_density(points)

        guess = self.exact_maximum if self.slow_log_z else self.posterior_mode()
        return marginals(log_density, self.lower, self.upper, guess, self.slow_log_z)

    def maximise(self) -> Maximum | None:
        """Work out ``exact_maximum``."""
        if self.at_limit:
            return None
        return newton(self.likelihood or by_differences(self.log_likelihood), self.easy_theta)
