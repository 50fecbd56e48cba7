"""The estimate of log Z at one moment of a run, as a function that outlives the run."""

import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.families.model import at_each
from wl_explorer.methods.common.terms import Terms, log_z
from wl_explorer.methods.common.verdict import LEAST_SUPPORT
from wl_explorer.methods.wang_landau.estimators import Floor, Pooled, kernel_terms, pool
from wl_explorer.methods.wang_landau.overlap import Gap, find_gap
from wl_explorer.methods.wang_landau.samples import Samples


@dataclass(frozen=True, eq=False, repr=False)
class Estimate:
    """log Z(θ), up to an additive constant. Call it with one θ or with an array of them."""

    names: tuple[str, ...]
    samples: Samples
    whitener: Array
    h: float | None  # None for the pooled estimator
    floor: Floor | None

    def __call__(self, theta: Any) -> Any:
        if not len(self.samples):
            raise InputError("There is no estimate of log Z yet: step the sampler first.")
        if not np.all(at_each(self.covers, theta, self.names)):
            warnings.warn(
                "log Z was asked for at a θ that the samples do not cover, where it is too small. "
                "To learn it over the whole prior, use particles='grid' and a larger d.",
                stacklevel=2,
            )
        return at_each(self.at, theta, self.names)

    def __repr__(self) -> str:
        how = "pooled" if self.h is None else f"kernel, h = {self.h:.3g}"
        return f"<log Z({', '.join(self.names)}) from {len(self.samples):,} samples, {how}>"

    def at(self, points: Array) -> Array:
        """The estimate at each row of ``points``, covered or not."""
        return log_z(self.terms, points)

    def along(self, points: Array) -> Array:
        """``at``, for a plot that asks for the same points frame after frame."""
        key = points.tobytes()
        if key not in self._remembered:
            self._remembered[key] = self.at(points)
        return self._remembered[key]

    @cached_property
    def _remembered(self) -> dict[bytes, Array]:
        return {}

    def covers(self, points: Array) -> Array:
        """Whether the importance weights at each row rest on more than a handful of samples."""
        return self.pooled.support(points) >= LEAST_SUPPORT

    @cached_property
    def gap(self) -> Gap | None:
        """Where the particles fail to overlap, if they do."""
        return find_gap(self.samples)

    @cached_property
    def pooled(self) -> Pooled:
        """The pooled solution, which also serves to check the kernel estimate."""
        return pool(self.samples)

    @cached_property
    def terms(self) -> Terms:
        """The estimate, in the form that the compiled loop takes."""
        if self.h is None:
            return self._floored(self.pooled.terms)
        return self._floored(kernel_terms(self.samples, self.whitener, self.h))

    def pooled_at(self, points: Array) -> Array:
        """The pooled estimate at each row, whichever estimator this is."""
        return log_z(self._floored(self.pooled.terms), points)

    def _floored(self, terms: Terms) -> Terms:
        return self.floor.under(terms) if self.floor else terms
