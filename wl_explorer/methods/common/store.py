"""The state of a run as named numbers, text and arrays, which is what a saved file holds.

One method of a run, ``keep``, both saves and restores it, so the two cannot drift apart. Each call
offers a value. An empty store records it, and a full one answers with its own.

The names are the file format. What comes back is checked, since compiled loops trust their indices.
"""

import math
from typing import Any, NoReturn, Self

import numpy as np

from wl_explorer.core.compiled.workspace import Array, Workspace, copy_configuration
from wl_explorer.core.exact.maximum import Maximum
from wl_explorer.core.problem import Problem
from wl_explorer.methods.common.record import Record

_LARGEST = 2**53


class BadEntry(ValueError):
    """A stored value is missing, or is not one that a run can have."""


class Store:
    """Made without ``entries`` it records, and made with them it restores."""

    def __init__(self, entries: dict[str, Any] | None = None) -> None:
        self.restoring = entries is not None
        self.entries = {} if entries is None else entries
        self._prefix = ""

    def part(self, name: str) -> Self:
        """The same store, with this before every name."""
        part = object.__new__(type(self))
        vars(part).update(vars(self), _prefix=f"{self._prefix}{name}/")
        return part

    def flag(self, name: str, value: Any = False) -> bool:
        """True or false."""
        return self._value(name, bool(value), bool)

    def whole(self, name: str, value: int = 0, least: int = 0, most: int = _LARGEST) -> int:
        """A whole number in a range."""
        value = self._value(name, int(value), int)
        return value if least <= value <= most else self.refuse(name)

    def later(self, name: str, value: int, most: int = _LARGEST) -> int:
        """A whole number that format 1 did not have. Such a file leaves it as it is."""
        lacking = self.restoring and self._prefix + name not in self.entries
        return value if lacking else self.whole(name, value, most=most)

    def number(self, name: str, value: float = 0.0) -> float:
        """A number, which may be +∞."""
        found = self._value(name, None if value == math.inf else float(value), float | None)
        return math.inf if found is None else found

    def texts(self, name: str, value: list[str] | None) -> list[str] | None:
        """A list of sentences, or None."""
        found = self._value(name, None if value is None else list(value), list | None)
        if not all(isinstance(text, str) for text in found or ()):
            self.refuse(name)
        return None if found is None else list(found)

    def array(self, name: str, value: Any, *shape: int | None, below: int | None = None) -> Array:
        """Finite numbers, or else indices ``below`` a bound. A side of None has any length."""
        found = self._value(name, None if self.restoring else np.array(value), np.ndarray)
        if not self.restoring:
            return value
        fits = len(shape) == found.ndim and all(
            wanted in (None, side) for wanted, side in zip(shape, found.shape, strict=True)
        )
        if not fits or found.dtype.kind not in ("f" if below is None else "i"):
            self.refuse(name)
        if not (np.isfinite(found) if below is None else (found >= 0) & (found < below)).all():
            self.refuse(name)
        return np.array(found, np.float64 if below is None else np.int64, order="C")

    def fill(self, name: str, array: Array) -> None:
        """An array of fixed shape, restored in place."""
        if array.dtype.kind == "f":
            found = self.array(name, array, *array.shape)
        else:
            found = self._value(name, array.copy(), np.ndarray)
        if found.shape != array.shape or found.dtype != array.dtype:
            self.refuse(name)
        if self.restoring:
            array[...] = found

    def generator(self, name: str, rng: np.random.Generator) -> None:
        """A generator's place in its stream."""
        rng.bit_generator.state = self._value(name, rng.bit_generator.state, dict)

    def record(self, name: str, record: Record) -> None:
        """A chain's rows, and how far they have been thinned."""
        rows = self.array(f"{name}/rows", record.rows, None, record.table.shape[1])
        stride = self.whole(f"{name}/stride", record.counters[1], 1)
        if self.restoring:
            in_order = (np.diff(rows[:, 0], prepend=0) >= 1).all()
            if len(rows) >= len(record.table) or stride.bit_count() != 1 or not in_order:
                self.refuse(name)
            record.table[: len(rows)], record.counters[:] = rows, (len(rows), stride)

    def state(self, name: str, state: Workspace, problem: Problem) -> None:
        """A configuration as users know it, whatever its layout, and its own random numbers."""
        configuration = problem.draw(state)
        if problem.is_listed:
            kept = self.array(
                f"{name}/configuration", configuration, None, 2, below=len(problem.data)
            )
            configuration = kept
        else:
            self.fill(f"{name}/configuration", configuration)
        self.fill(f"{name}/lanes", state.lanes)
        if self.restoring:
            copy_configuration(problem.state_at(configuration, np.random.default_rng(0)), state)
            if not np.array_equal(problem.draw(state), configuration):
                self.refuse(name)

    def maximum(self, name: str, value: Maximum | None, size: int) -> Maximum | None:
        """A point estimate, if there is one."""
        if not self.flag(name, value):
            return None
        theta, covariance = value or (None, None)
        return Maximum(
            self.array(f"{name}/theta", theta, size),
            self.array(f"{name}/covariance", covariance, size, size),
        )

    def refuse(self, name: str) -> NoReturn:
        """Report an entry as unusable."""
        raise BadEntry(f"{self._prefix}{name} is missing or impossible")

    def _value(self, name: str, value: Any, kind: Any) -> Any:
        key = self._prefix + name
        if not self.restoring:
            self.entries[key] = value
        elif key not in self.entries or not isinstance(self.entries[key], kind):
            self.refuse(name)
        return self.entries[key]
