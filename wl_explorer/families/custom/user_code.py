"""A user's functions, in plain Python or numba, in the forms that the compiled loops call."""

import itertools
import weakref
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

import numba
import numpy as np
from numba.core.errors import NumbaError
from numba.extending import is_jitted

from wl_explorer.core.compiled.workspace import Array, Kernel, Workspace, kernel_type
from wl_explorer.core.errors import InputError

Function = Callable[..., Any]

_keys = itertools.count(1)
_in_python: weakref.WeakValueDictionary[int, "States"] = weakref.WeakValueDictionary()


class States:
    """Configurations shaped like the data, and the user's ways to move and to count them.

    A workspace holds one as bytes in ``words``. Its ``sizes`` names this object to Python code.
    """

    def __init__(self, data: Array, statistics: Function, sweep: Function, exact: Any) -> None:
        self._data, self._statistics, self._moves = data, statistics, (sweep, exact)
        self._key = next(_keys)
        _in_python[self._key] = self
        self.width: int | None = None
        self.width = len(self.count(data.copy()))

    def count(self, x: Array) -> Array:
        """The statistics of a configuration."""
        returned = self._statistics(x)
        try:
            values = np.asarray(returned, float).ravel()
        except (TypeError, ValueError):
            values = np.full(1, np.nan)
        if not (len(values) and np.isfinite(values).all() and self.width in (None, len(values))):
            raise InputError(
                "statistics(x) must give finite numbers, and as many for every x. It gave "
                f"{returned!r:.80}."
            )
        return values

    def at(self, configuration: Array, rng: np.random.Generator) -> Workspace:
        """A workspace that starts at a configuration."""
        words = np.zeros((1, -(-self._data.nbytes // 8)), np.uint64)
        self.view(words)[...] = configuration
        return Workspace(sizes=np.array([self._key], np.int64), words=words)

    def draw(self, state: Workspace) -> Array:
        """A copy of its configuration."""
        return self.view(state.words).copy()

    def sweep_kernel(self, in_place: bool) -> tuple[Kernel, bool]:
        """The sweep as a kernel, and whether it runs without returning to Python."""
        sweep, data = self._moves[0], self._data
        if in_place and is_jitted(sweep) and is_jitted(self._statistics):
            kernel = _joined(sweep, self._statistics, data.dtype, data.shape, self.width)
            if kernel:
                return kernel, True
        return _python_kernel(0), False

    def exact_kernel(self) -> Kernel:
        """The exact sampler as a kernel."""
        return _python_kernel(1)

    def move(self, which: int, x: Array, theta: Array, rng: np.random.Generator) -> bool:
        """Apply the sweep or the exact sampler to x. Return whether it worked in place."""
        arguments = (theta.copy(), rng) if which else (x, theta.copy(), rng)
        returned = self._moves[which](*arguments)
        if returned is None and not which:
            return True
        new = np.asarray(returned)
        if new.shape != x.shape or (x.dtype.kind != "f" and (new != new.astype(x.dtype)).any()):
            raise InputError(
                f"{('sweep', 'sample')[which]} must give an array like the data, of shape "
                f"{x.shape} and type {x.dtype}. It gave {returned!r:.80}."
            )
        x[...] = new
        return False

    def view(self, words: Array) -> Array:
        return np.ndarray(self._data.shape, self._data.dtype, words)


def _step(key: int, which: int, words: Array, theta: Array, rng: Any, out: Array) -> None:
    states = _in_python[key]
    x = states.view(words)
    states.move(which, x, theta, rng)
    out[:] = states.count(x)


@cache
def _python_kernel(which: int) -> Kernel:
    def kernel(state: Workspace, theta: Array, rng: np.random.Generator, out: Array) -> None:
        key, words = state.sizes[0], state.words
        with numba.objmode():
            _step(key, which, words, theta, rng, out)

    return numba.njit(kernel_type().signature)(kernel)


@lru_cache(maxsize=32)
def _joined(sweep: Any, statistics: Any, dtype: Any, shape: Any, width: int) -> Kernel | None:
    """One compiled kernel from two, or None if numba cannot join them."""
    size, scalar = int(np.prod(shape)), dtype.type

    def kernel(state: Workspace, theta: Array, rng: np.random.Generator, out: Array) -> None:
        x = state.words[0].view(scalar)[:size].reshape(shape)
        sweep(x, theta.copy(), rng)
        values = np.asarray(statistics(x)).ravel()
        if values.size != width or not np.isfinite(values).all():
            raise InputError("statistics(x) must give finite numbers, and as many for every x.")
        for k in range(width):
            out[k] = values[k]

    try:
        return numba.njit(kernel_type().signature, nogil=True)(kernel)
    except NumbaError:
        return None


class EnergyTable:
    """A user's ``energy(s, theta)`` at many θ, for many columns s, as quickly as it allows."""

    def __init__(self, energy: Function, points: Array, columns: Array) -> None:
        """The points and columns serve to find out whether it can take all the columns at once."""
        self._energy, self.takes_arrays = energy, False
        one_by_one = self(points, columns)
        if not is_jitted(energy):
            try:
                self.takes_arrays = True
                self.takes_arrays = np.allclose(self(points, columns), one_by_one, 1e-12, 1e-12)
            except Exception:
                self.takes_arrays = False

    @property
    def one_at_a_time(self) -> bool:
        """Whether every value costs a call in Python."""
        return not (self.takes_arrays or is_jitted(self._energy))

    def __call__(self, points: Array, columns: Array) -> Array:
        points, columns = points.copy(), columns.copy()  # which the user's code may then spoil
        table = np.empty((len(points), columns.shape[1]))
        if is_jitted(self._energy):
            _compiled_table(self._energy)(points, columns.T.copy(), table)
        elif self.takes_arrays and columns.shape[1] > 1:
            for row, theta in zip(table, points, strict=True):
                row[:] = self._energy(columns, theta)
        else:
            values = [self._energy(s, theta) for theta in points for s in columns.T]
            table[:] = np.reshape(values, table.shape)
        if not np.isfinite(table).all():
            at, of = np.argwhere(~np.isfinite(table))[0]
            raise InputError(
                f"energy(s, theta) must be finite throughout the prior. It is {table[at, of]} at "
                f"theta = {points[at]} and s = {columns[:, of]!s:.80}."
            )
        return table


@lru_cache(maxsize=32)
def _compiled_table(energy: Any) -> Function:
    def fill(points: Array, rows: Array, table: Array) -> None:
        for i in range(len(points)):
            for j in range(len(rows)):
                table[i, j] = energy(rows[j], points[i])

    return numba.njit(nogil=True)(fill)
