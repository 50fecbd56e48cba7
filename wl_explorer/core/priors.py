"""Priors for θ, whose components are independent."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.special import log_ndtr

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.core.exact.maximum import Local

Numbers = float | Sequence[float]  # one for all of θ's components, or one for each

NORMAL_REACH = 12.0  # sds, at which a normal prior is cut off for the samplers' sake


class Prior(NamedTuple):
    """A normal density on a box, as the samplers take it. With a precision of 0 it is uniform."""

    lower: Array
    upper: Array
    mean: Array
    precision: Array

    def log_density(self, points: Array) -> Array:
        """At each row of θ within the box, up to a constant."""
        return -0.5 * (points - self.mean) ** 2 @ self.precision

    def log_mass(self) -> float:
        """The log of the integral of exp ``log_density``, which makes it a true density."""
        if not self.precision.any():
            return float(np.log(self.upper - self.lower).sum())
        root = np.sqrt(self.precision)
        low, high = (self.lower - self.mean) * root, (self.upper - self.mean) * root
        near, far = np.where(
            low > 0, [-low, -high], [high, low]
        )  # in the lower tail, for precision
        inside = log_ndtr(near) + np.log1p(-np.exp(log_ndtr(far) - log_ndtr(near)))
        return float((inside + np.log(np.sqrt(2 * np.pi) / root)).sum())

    def times(self, likelihood: Local, theta: Array) -> Local:
        """A log-likelihood at θ plus this prior's log, with a box smoothed to a normal density."""
        precision = self.precision + 12 / (self.upper - self.lower) ** 2 * (self.precision == 0)
        pull = precision * (self.mean - theta)
        value, gradient, information = likelihood
        return Local(
            value + pull @ (theta - self.mean) / 2,
            gradient + pull,
            information + np.diag(precision),
        )

    def bulk(self) -> tuple[Array, Array]:
        """The corners of a box that holds nearly all of the mass."""
        if not self.precision.any():
            return self.lower, self.upper
        centre, reach = self.mean.clip(self.lower, self.upper), 3 / np.sqrt(self.precision)
        return np.maximum(centre - reach, self.lower), np.minimum(centre + reach, self.upper)

    def draw(self, count: int, rng: np.random.Generator) -> Array:
        """Independent draws, a row each."""
        shape = count, len(self.mean)
        if not self.precision.any():
            return rng.uniform(self.lower, self.upper, shape)
        from scipy.stats import truncnorm  # slow to import

        root = np.sqrt(self.precision)
        ends = (self.lower - self.mean) * root, (self.upper - self.mean) * root
        return truncnorm.rvs(*ends, self.mean, 1 / root, shape, random_state=rng)


def box(lower: Array, upper: Array) -> Prior:
    """The uniform prior between two corners."""
    return Prior(lower, upper, (lower + upper) / 2, np.zeros(len(lower)))


class Distribution:
    """What a user writes for a prior."""

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if value is not None or name not in self._optional:
                vars(self)[name] = _numbers(f"{type(self).__name__}'s {name}", value)
        if len({len(v) for v in vars(self).values() if isinstance(v, tuple)}) > 1:
            raise InputError(f"{self} has lists of different lengths.")
        self.check()

    _optional: tuple[str, ...] = ()

    @property
    def size(self) -> int | None:
        """The number of components, if it says."""
        return next((len(v) for v in vars(self).values() if isinstance(v, tuple)), None)

    def _fields(self) -> dict[str, Any]:
        return {k: v for k, v in asdict(self).items() if v is not None}  # type: ignore[call-overload]

    def for_names(self, names: Sequence[str], reach: float = 0.0) -> Prior:
        """For these components. An open end is cut off at least ``reach`` from the mean."""
        if self.size not in (None, len(names)):
            raise InputError(
                f"The prior has {self.size} components, and θ has {len(names)}: {', '.join(names)}."
            )
        return self._prior(np.zeros(len(names)), reach)

    def check(self) -> None:
        raise NotImplementedError

    def _prior(self, zeros: Array, reach: float) -> Prior:
        raise NotImplementedError

    def __repr__(self) -> str:
        given = ", ".join(f"{name}={value!r}" for name, value in self._fields().items())
        return f"{type(self).__name__}({given})"


@dataclass(frozen=True, repr=False)
class Uniform(Distribution):
    """A uniform prior for θ, with independent components.

    Parameters
    ----------
    low, high : float or list of float
        The bounds: one number for all of θ's components, or one for each.

    Examples
    --------
    >>> wl.Network(terms="edges,triangle", prior=wl.Uniform([-5, -1], [0, 2])).prior
    Uniform(low=(-5.0, -1.0), high=(0.0, 2.0))
    """

    low: Numbers
    high: Numbers

    def check(self) -> None:
        if np.any(np.greater_equal(self.low, self.high)):
            raise InputError(f"{self} is empty: low must be below high.")

    def _prior(self, zeros: Array, reach: float) -> Prior:
        return box(zeros + self.low, zeros + self.high)


@dataclass(frozen=True, repr=False)
class Normal(Distribution):
    """A normal prior for θ, with independent components.

    Each argument is one number for all of θ's components, or a list with one for each.

    Parameters
    ----------
    mean, sd : float or list of float
        The mean and the standard deviation.
    low, high : float or list of float, optional
        Where to truncate it. An open end is cut off at 12 sds, or for a network at 50 if that is
        further. A run whose posterior reaches that cut has not converged.

    Examples
    --------
    >>> wl.Network(prior=wl.Normal(0, 5)).prior
    Normal(mean=0.0, sd=5.0)
    """

    mean: Numbers = 0.0
    sd: Numbers = 10.0
    low: Numbers | None = None
    high: Numbers | None = None

    _optional = ("low", "high")

    def check(self) -> None:
        if np.any(np.less(self.sd, 1e-12)):
            raise InputError(f"{self} needs a positive sd.")
        prior = self._prior(np.zeros(self.size or 1), 0.0)
        if (prior.lower >= prior.upper).any():
            raise InputError(f"{self} has no mass between low and high.")

    def _prior(self, zeros: Array, reach: float) -> Prior:
        mean, sd = zeros + self.mean, zeros + self.sd
        far = np.maximum(NORMAL_REACH * sd, reach)
        lower = mean - far if self.low is None else zeros + self.low
        upper = mean + far if self.high is None else zeros + self.high
        return Prior(lower, upper, mean, sd**-2.0)


FAMILIES: dict[str, type[Distribution]] = {"uniform": Uniform, "normal": Normal}


def parse_prior(text: str) -> Distribution:
    """A prior written as ``normal:0,10`` or ``uniform:-50,50``."""
    family, _, rest = text.strip().lower().partition(":")
    parts = rest.replace("−", "-").split(",")
    if family not in FAMILIES or len(parts) != 2:
        raise InputError(f"A prior is normal:MEAN,SD or uniform:LOW,HIGH, not {text!r}.")
    return FAMILIES[family](*parts)


def _numbers(what: str, value: Any) -> float | tuple[float, ...]:
    try:
        array = np.array(value, float)
    except (TypeError, ValueError):
        array = np.array(math.nan)
    if array.ndim > 1 or not array.size or not (abs(array) < 1e12).all():
        raise InputError(f"{what} must be a finite number or a list of them, not {value!r}.")
    return tuple(array.tolist()) if array.ndim else float(array)
