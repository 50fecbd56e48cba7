"""The walker's samples, reduced to counts of distinct statistics."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from wl_explorer.core.compiled.energy import as_linear
from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.distinct import distinct_rows


@dataclass(frozen=True, eq=False)
class Samples:
    """The samples in hand at one moment, oldest first, with the particles and c of that moment."""

    particles: Array
    c: Array
    owner: Array  # each sample's particle
    value: Array  # each sample's row of `distinct`
    distinct: Array
    energy: int

    @classmethod
    def of(cls, rows: Array, particles: Array, c: Array, energy: int) -> Self:
        """From a record's rows of (iteration, particle, statistics)."""
        distinct, value = distinct_rows(rows[:, 2:])
        return cls(particles, c - c.mean(), rows[:, 1].astype(np.intp), value, distinct, energy)

    def __len__(self) -> int:
        return len(self.owner)

    @cached_property
    def visits(self) -> Array:
        """How many samples each particle has."""
        return np.bincount(self.owner, minlength=len(self.particles))

    @cached_property
    def counts(self) -> Array:
        """How many samples have each distinct value."""
        return np.bincount(self.value, minlength=len(self.distinct))

    @cached_property
    def linear(self) -> tuple[Array, Array]:
        """Stand-ins for the particles and the distinct values, whose dot products are E."""
        return as_linear(self.energy, self.particles, self.distinct)

    def mean_energies(self) -> Array:
        """The mean of E at particle i over particle j's samples, or zero where it has none."""
        particles, distinct = self.linear
        totals = [np.bincount(self.owner, s[self.value], len(self.c)) for s in distinct.T]
        return np.einsum("ik,kj->ij", particles, totals) / np.maximum(self.visits, 1)
