"""The first fit after installing compiles on two cores: the model here, and the sampler elsewhere.

The other process only fills numba's cache on disk. If it fails, this one compiles the rest itself.
"""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from loky import cpu_count

from wl_explorer import Ising
from wl_explorer.core.compiled.energy import LINEAR
from wl_explorer.core.compiled.jit import call_with_kernels, is_cached
from wl_explorer.core.compiled.workspace import kernel_type, stay
from wl_explorer.methods.common.terms import log_z, mean_shares
from wl_explorer.methods.wang_landau.estimators import pool
from wl_explorer.methods.wang_landau.loop import Schedule, iterate, new_walker
from wl_explorer.methods.wang_landau.samples import Samples
from wl_explorer.methods.wang_landau.theta_phase import idle_chain

_POINTS = np.array([[0.0], [1.0]])


@contextmanager
def sampler_compiled_meanwhile() -> Iterator[bool]:
    """Yield whether it is being. Leaving the block waits for it."""
    if is_cached(iterate) or cpu_count() < 2:
        yield False
        return
    print("The first run compiles, which takes about 20 seconds.", file=sys.stderr)
    quiet = subprocess.DEVNULL
    process = subprocess.Popen([sys.executable, "-m", __name__], stdout=quiet, stderr=quiet)
    try:
        yield True
        pool(Samples.of(np.eye(2, 3, 1), _POINTS, np.zeros(2), LINEAR))
        process.wait()
    finally:
        process.kill()


def _compile_the_sampler() -> None:
    problem, rng = Ising(data=np.eye(4)).problem(), np.random.default_rng(0)
    walker, chain = new_walker(problem, _POINTS, np.zeros(2), 0, 4, rng), idle_chain(problem)
    schedule = Schedule(0, 0, 1.0, -1, 1, 1, True)
    call_with_kernels(iterate, kernel_type(), stay, stay, walker, *chain, schedule, rng)
    log_z(chain[1], _POINTS)
    mean_shares(chain[1], _POINTS, _POINTS)


if __name__ == "__main__":
    _compile_the_sampler()
