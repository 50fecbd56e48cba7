"""The one calling convention that every model's kernels share.

A kernel is ``kernel(state, theta, rng, out)``. It moves ``state`` in place, leaving the model's
distribution at ``theta`` invariant, and writes the new state's statistics to ``out``.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from wl_explorer.core.compiled.jit import lean_jit

Array = NDArray[Any]

CACHE_LINE = 64  # bytes


class Workspace(NamedTuple):
    """A chain's state and scratch space. Each kernel's module says what it keeps where."""

    sizes: Array = np.zeros(0, np.int64)
    cells: Array = np.zeros((0, 0), np.int8)
    words: Array = np.zeros((0, 0), np.uint64)
    integers: Array = np.zeros(0, np.int32)
    reals: Array = np.zeros((0, 0), np.float64)
    lanes: Array = np.zeros(0, np.uint64)
    noise: Array = np.zeros(0, np.uint32)


Kernel = Callable[[Workspace, Array, np.random.Generator, Array], None]


def aligned(array: Array) -> Array:
    """A copy that starts on a cache line, so that no vector load or store straddles two."""
    room = np.empty(array.nbytes + CACHE_LINE, np.uint8)
    start = -room.ctypes.data % CACHE_LINE
    copy = room[start : start + array.nbytes].view(array.dtype).reshape(array.shape)
    copy[...] = array
    return copy


@cache
def kernel_type() -> Any:
    """numba's type for a pointer to a kernel."""
    vector = numba.float64[::1]
    rng = numba.typeof(np.random.default_rng(0))
    return numba.types.FunctionType(numba.void(numba.typeof(Workspace()), vector, rng, vector))


@lean_jit
def stay(state: Workspace, theta: Array, rng: np.random.Generator, out: Array) -> None:
    """The kernel that does nothing: the latent step of a fully observed model."""


@lean_jit
def copy_configuration(source: Workspace, target: Workspace) -> None:
    """Put ``target`` in the configuration of ``source``. It keeps its own random numbers."""
    for row in range(source.cells.shape[0]):
        cells, copies = source.cells[row], target.cells[row]
        for k in range(cells.size):
            copies[k] = cells[k]
    for row in range(source.words.shape[0]):
        for k in range(source.words.shape[1]):
            target.words[row, k] = source.words[row, k]
    for k in range(source.integers.size):
        target.integers[k] = source.integers[k]
