"""Run any kernel many times without returning to Python."""

import numpy as np

from wl_explorer.core.compiled.jit import call_with_kernels, jit
from wl_explorer.core.compiled.workspace import Array, Kernel, Workspace, kernel_type


def repeat(
    kernel: Kernel, state: Workspace, theta: Array, rng: np.random.Generator, times: int, width: int
) -> Array:
    """Apply ``kernel`` ``times`` times. Return its ``width`` outputs after each, a row a time."""
    out = np.zeros((times, width))
    call_with_kernels(_repeat, kernel_type(), kernel, state, np.array(theta, float), rng, out)
    return out


@jit
def _repeat(
    kernel: Kernel, state: Workspace, theta: Array, rng: np.random.Generator, out: Array
) -> None:
    for time in range(len(out)):
        kernel(state, theta, rng, out[time])
