"""E(x, θ), the log of a state's weight, from the state's statistics S.

An energy is an integer, so that compiled code can hold one. LINEAR means θ · S. Any other is the
address of a way back into Python, where a user's own function gives E.
"""

import ctypes
import threading
from collections.abc import Callable
from typing import Any, Self

import numpy as np

from wl_explorer.core.compiled.instructions import call_address
from wl_explorer.core.compiled.jit import inner_jit
from wl_explorer.core.compiled.vector_math import affine
from wl_explorer.core.compiled.workspace import Array

LINEAR = 0
Table = Callable[[Array, Array], Array]  # E at each row of θ, for each column of statistics

_raised = threading.local()


class Energy(int):
    """A user's E, for statistics of this ``width`` and θ between ``lower`` and ``upper``."""

    table: Table
    width: int
    lower: Array
    upper: Array
    _callback: Any  # the address is valid for as long as this lives

    def __new__(cls, table: Table, width: int, lower: Array, upper: Array) -> Self:
        def fill(columns: int, stride: int, n: int, points: int, m: int, out: int) -> int:
            try:
                block = _array_at(columns, (width, n), stride)
                _array_at(out, (m, n), n)[:] = table(_array_at(points, (m, size), size), block)
            except BaseException as error:  # it cannot pass through C
                _raised.error = error
                return 1
            return 0

        size, callback = len(lower), ctypes.CFUNCTYPE(*[ctypes.c_int64] * 7)(fill)
        self = super().__new__(cls, ctypes.cast(callback, ctypes.c_void_p).value or 0)
        vars(self).update(table=table, width=width, lower=lower, upper=upper, _callback=callback)
        return self

    def __reduce__(self) -> Any:  # another process needs an address of its own
        return type(self), (self.table, self.width, self.lower, self.upper)


def _array_at(address: int, shape: tuple[int, int], stride: int) -> Array:
    memory: Any = (ctypes.c_double * 2**40).from_address(address)  # one type serves every length
    return np.ndarray(shape, np.float64, memory, strides=(8 * stride, 8))


class _HeldError(Exception):
    """Compiled code raises this, and Python receives what the user's function raised."""

    def __new__(cls) -> Any:
        return _raised.error


@inner_jit
def call(
    energy: int, columns: Array, stride: int, n: int, points: Array, m: int, out: Array
) -> None:
    """Put a user's E in ``out``, at m points and for n columns whose rows lie ``stride`` apart."""
    addresses = columns.ctypes.data, points.ctypes.data, out.ctypes.data
    if call_address(energy, addresses[0], stride, n, addresses[1], m, addresses[2]):
        raise _HeldError


@inner_jit
def weigh(
    energy: int, out: Array, offset: Array, columns: Array, first: int, theta: Array, power: float
) -> None:
    """out = offset + power × E at θ, over ``out.size`` columns of statistics from ``first`` on."""
    if energy == LINEAR:
        affine(out, offset, columns, first, theta, power)
    else:
        call(energy, columns[0, first:], columns.shape[1], out.size, theta, 1, out)
        for j in range(out.size):
            out[j] = offset[first + j] + power * out[j]


@inner_jit
def at_each_point(energy: int, out: Array, points: Array, columns: Array, state: Array) -> None:
    """out = E at each of the points, given as rows and as columns, for one state's statistics."""
    if energy == LINEAR:
        for i in range(out.size):
            out[i] = 0.0
        for k in range(state.size):
            row, factor = columns[k], state[k]
            for i in range(out.size):
                out[i] += factor * row[i]
    else:
        call(energy, state, 1, 1, points, out.size, out)


def energies(energy: int, points: Array, statistics: Array) -> Array:
    """E with a row for each row of θ, and a column for each row of statistics."""
    if isinstance(energy, Energy):
        return energy.table(points, statistics.T)
    return points @ statistics.T


def scores(energy: int, theta: Array, statistics: Array) -> Array:
    """E's gradient in θ, for each row of statistics. Its expectation is that of log Z."""
    if not isinstance(energy, Energy):
        return statistics
    steps = np.diag(1e-6 * (energy.upper - energy.lower))
    above, below = (np.clip(theta + s, energy.lower, energy.upper) for s in (steps, -steps))
    rise = energies(energy, above, statistics) - energies(energy, below, statistics)
    return rise.T / np.diag(above - below)


def as_linear(energy: int, points: Array, statistics: Array) -> tuple[Array, Array]:
    """Points and statistics whose dot products are E. At fixed points every E has this form."""
    if energy == LINEAR:
        return points, statistics
    return np.eye(len(points)), energies(energy, points, statistics).T
