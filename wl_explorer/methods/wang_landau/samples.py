"""The walker's samples, reduced to counts of distinct statistics."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from wl_explorer.kernels.workspace import Array
from wl_explorer.methods.terms import distinct_rows


@dataclass(frozen=True, eq=False)
class Samples:
    """The samples in hand at one moment, oldest first, with the particles and c of that moment."""

    particles: Array
    c: Array
    owner: Array  # each sample's particle
    value: Array  # each sample's row of `distinct`
    distinct: Array

    @classmethod
    def of(cls, rows: Array, particles: Array, c: Array) -> Self:
        """From a record's rows of (iteration, particle, statistics)."""
        distinct, value = distinct_rows(rows[:, 2:])
        return cls(particles, c - c.mean(), rows[:, 1].astype(np.intp), value, distinct)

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
    def means(self) -> Array:
        """Each particle's mean statistics, or zeros where it has no samples."""
        totals = [np.bincount(self.owner, s[self.value], len(self.c)) for s in self.distinct.T]
        return np.transpose(totals) / np.maximum(self.visits, 1)[:, None]
