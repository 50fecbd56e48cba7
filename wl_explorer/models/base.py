"""What a model is: settings that the user may change, and the fixed problem that they pose."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np
import param

from wl_explorer.errors import InputError
from wl_explorer.exact.maximum import Maximum, by_differences, newton
from wl_explorer.exact.posterior import Marginal, marginals
from wl_explorer.kernels.workspace import Array, Kernel, Workspace
from wl_explorer.seeds import LARGEST_SEED

NewState = Callable[[np.random.Generator], Workspace]


@dataclass(frozen=True)
class Latent:
    """Unknowns besides θ, on which the observed statistics depend."""

    names: tuple[str, ...]
    step: Kernel  # writes the statistics, and then one value for each name
    new_state: NewState
    forget: Callable[[Workspace], None]  # drop the burn-in from the running average
    average: Callable[[Workspace], Array | None]


@dataclass(frozen=True)
class Traps:
    """What is known of states that can dominate Z although a sweep rarely enters or leaves them."""

    statistics: Array  # of states that can be counted, a row each
    log_counts: Array
    easy_theta: Array  # a θ near the data where log Z is known, to set the counts' scale
    easy_log_z: float
    is_safe: Callable[[Array, np.random.Generator], bool]  # whether a θ is free of them
    remedy: str


@dataclass(frozen=True)
class Perfect:
    """A way to draw exactly from the model, at any θ that the prior allows."""

    draw: Kernel
    cost: Callable[[Array], float]  # nominal nanoseconds at a θ


@dataclass(frozen=True, eq=False)
class Problem:
    """All that a method or a plot may know of a model, whose weights are exp(θ · S(x))."""

    kind: str
    names: tuple[str, ...]  # of θ's components
    lower: Array  # the prior is uniform between these
    upper: Array
    observed: Array  # S(data)
    sweep: Kernel
    new_state: NewState  # a state that starts at the data
    sweep_cost: float  # nominal nanoseconds: sizes the budgets without consulting a clock
    draw: Callable[[Workspace], Array]  # a state as a lattice or an adjacency matrix
    # For each site or tie of the data: the change in S when it turns on, and whether it is on.
    conditionals: Callable[[], tuple[Array, Array]]
    data: Array
    description: Mapping[str, Any]
    truth: Mapping[str, float] = field(default_factory=dict)
    clean_data: Array | None = None
    labels: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()
    exact_log_z: Callable[[Array], Array] | None = None  # at each row of θ
    at_limit: tuple[str, ...] = ()  # statistics that are as small or as large as they can be
    perfect: Perfect | None = None
    latent: Latent | None = None
    traps: Traps | None = None

    @property
    def all_names(self) -> tuple[str, ...]:
        """θ's components, and then the other parameters."""
        return self.names + (self.latent.names if self.latent else ())

    @property
    def counted(self) -> tuple[str, ...]:
        """The statistics, as sentences and axes name them."""
        return self.names if self.kind == "network" else ("E",)

    @property
    def easy_theta(self) -> Array:
        """A θ at which the sites are independent."""
        return self.traps.easy_theta.copy() if self.traps else np.zeros(len(self.names))

    @cached_property
    def exact_posterior(self) -> dict[str, Marginal] | None:
        """The true posterior, where quadrature can give it."""
        if self.exact_log_z is None or self.latent:
            return None
        return dict(zip(self.names, self.integrate(), strict=True))

    @cached_property
    def exact_maximum(self) -> Maximum | None:
        """The true maximum likelihood estimate, where there is one and it can be had."""
        return None if self.exact_log_z is None or self.latent else self.maximise()

    def exact_log_likelihood(self, points: Array) -> Array:
        """At each row of θ, for a fully observed model whose log Z is known."""
        assert self.exact_log_z
        return points @ self.observed - self.exact_log_z(points)

    def integrate(self) -> list[Marginal]:
        """Work out ``exact_posterior``."""
        return marginals(self.exact_log_likelihood, self.lower, self.upper)

    def maximise(self) -> Maximum | None:
        """Work out ``exact_maximum``."""
        if self.at_limit:
            return None
        return newton(by_differences(self.exact_log_likelihood), self.easy_theta)


class Model(param.Parameterized):
    """A model and its data. Changing a setting changes the data that it simulates."""

    _simulation_settings: tuple[str, ...] = ()  # those that only shape simulated data

    seed = param.Integer(
        1, bounds=(0, LARGEST_SEED), label="Data seed", doc="Another seed draws other data."
    )

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self._posed: tuple[dict[str, Any], Problem] | None = None

    @property
    def statistics(self) -> dict[str, int]:
        """The data's statistics, by name."""
        return dict(self._problem().description["statistics"])

    def exact_log_z(self, theta: Any) -> Any:
        """The true log Z at one θ, or at each of many."""
        problem = self._problem()
        if problem.exact_log_z is None:
            raise InputError(NO_EXACT_ANSWER)
        return at_each(problem.exact_log_z, theta, problem.names)

    def exact_posterior(self) -> dict[str, Marginal]:
        """The true posterior of each parameter."""
        posterior = self._problem().exact_posterior
        if posterior is None:
            raise InputError(NO_EXACT_ANSWER)
        return posterior

    def _problem(self) -> Problem:
        """The problem that the settings pose: the same object until one of them changes.

        The settings are read once, so another thread may change them at any time.
        """
        settings = values_now(self, self.param)
        posed = self._posed
        if posed is None or not all(_same(settings[k], v) for k, v in posed[0].items()):
            posed = self._posed = settings, self._pose(settings)
        return posed[1]

    def _copy(self, **changes: Any) -> Self:
        """A model with the same settings, but for the changes, and none of this one's watchers."""
        settings = values_now(self, (name for name in self.param if name != "name"))
        if settings.get("data") is not None:  # which alone says what the other settings would
            settings = {k: v for k, v in settings.items() if k not in self._simulation_settings}
        return type(self)(**settings | changes)

    def _simulator(self) -> tuple[Self, list[str]]:
        """A copy whose seed draws new data at a true θ, and what was assumed to get one."""
        if getattr(self, "data", None) is not None:
            raise InputError(
                "A study of many data sets needs a model that simulates them, and this one holds "
                "your own data. Give true_theta instead, or vary only the seed."
            )
        return self._copy(), []

    def _dimension(self) -> int:
        """The number of θ's components, without the cost of simulating data."""
        return 1

    def _pose(self, settings: dict[str, Any]) -> Problem:
        raise NotImplementedError

    # The cached problem holds closures and compiled code. A copy poses its own.
    def __getstate__(self) -> dict[str, Any]:
        return {**super().__getstate__(), "_posed": None}


NO_EXACT_ANSWER = (
    "No exact answer is known here. Exact posteriors exist for Ising lattices, and for networks "
    "with at most 7 nodes or with edges as the only term."
)


def require_model(model: Any) -> None:
    """Refuse anything that is not a model."""
    if not isinstance(model, Model):
        raise InputError(
            f"The model must be an Ising, NoisyImage or Network, not {type(model).__name__}."
        )


def values_now(owner: param.Parameterized, names: Iterable[str]) -> dict[str, Any]:
    """Some settings' values. Lists are copied, so that an edit in place counts as a change."""
    values = {name: getattr(owner, name) for name in names}
    return {k: list(v) if isinstance(v, list) else v for k, v in values.items()}


def _same(a: Any, b: Any) -> bool:
    return a is b or (not isinstance(a, np.ndarray) and a == b)


def at_each(function: Callable[[Array], Array], theta: Any, names: tuple[str, ...]) -> Any:
    """Apply a function of rows of θ to one θ or to an array of them, keeping the array's shape."""
    points = np.asarray(theta, float)
    if len(names) == 1:
        points = points[..., None]
    if points.shape[-1:] != (len(names),):
        raise InputError(f"θ needs {len(names)} components, for {', '.join(names)}.")
    if not np.isfinite(points).all():
        raise InputError("θ must be finite.")
    values = function(points.reshape(-1, len(names))).reshape(points.shape[:-1])
    return values if values.ndim else float(values)


def as_matrix(data: Any, what: str) -> Array:
    """A private, finite, two-dimensional copy of a user's data."""
    try:
        matrix = np.array(data, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"The {what} must be a matrix of numbers: {error}") from None
    if matrix.ndim != 2:
        raise InputError(f"The {what} must have two dimensions, not {matrix.ndim}.")
    if not np.isfinite(matrix).all():
        row, col = np.argwhere(~np.isfinite(matrix))[0] + 1
        raise InputError(f"The {what} has a missing or infinite value at row {row}, column {col}.")
    return read_only(matrix)


def read_only(array: Array) -> Array:
    """The same array, which nobody can now edit under a running sampler."""
    array.flags.writeable = False
    return array


def refuse_with_data(settings: Mapping[str, Any], names: Iterable[str]) -> None:
    """Settings that only shape simulated data would be ignored beside real data: say so."""
    for name in names:
        if settings.get(name) is not None:
            raise InputError(f"{name} applies to simulated data. Give it or data, not both.")
