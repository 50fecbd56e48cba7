"""Compile ahead, in another process, what the page will need after its first frame.

The page itself compiles the Ising kernels as it opens. Meanwhile this fills numba's cache with the
rest, in the order in which a newcomer meets it, on the other core and without the server's GIL.
"""

import atexit
import subprocess
import sys

from wl_explorer import Ising, Network, NoisyImage, Segmentation, fit
from wl_explorer.core.compiled.jit import is_cached
from wl_explorer.methods.wang_landau.loop import iterate


def start_if_needed() -> None:
    """Start the process, unless the cache is already filled."""
    if not is_cached(iterate):
        quiet = subprocess.DEVNULL
        process = subprocess.Popen([sys.executable, "-m", __name__], stdout=quiet, stderr=quiet)
        atexit.register(process.kill)


if __name__ == "__main__":
    fit(Network(terms="edges"), draws=100)  # the cheapest kernel that brings in the whole sampler
    fit(NoisyImage(rows=4, cols=4), "double-metropolis", draws=100)
    for method in "mcmc-mle", "younes":
        fit(Ising(rows=8, cols=8, true_theta=0.2), method, max_iterations=1000)
    fit(Segmentation(rows=4, cols=4), "double-metropolis", draws=100)
