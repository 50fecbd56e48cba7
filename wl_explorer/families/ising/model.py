"""The Ising model: spins ±1 on a lattice with a free boundary.

p(x | θ) = exp(θ E(x)) / Z(θ),   E(x) = Σ xᵢ xⱼ over neighbours,   θ ~ Uniform(0, 1).
"""

import math
from functools import lru_cache, partial
from typing import Any

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.priors import box
from wl_explorer.core.problem import Conditionals, Perfect, Problem
from wl_explorer.core.seeds import stream
from wl_explorer.core.settings_doc import documented
from wl_explorer.families.ising.exact import ising_log_z
from wl_explorer.families.ising.kernels import (
    interaction,
    ising_sweep,
    new_lattice,
    perfect_draw,
    perfect_sample,
)
from wl_explorer.families.lattice.model import LatticeModel
from wl_explorer.families.lattice.planes import from_planes
from wl_explorer.families.model import read_only
from wl_explorer.readers.pictures.grid import read_lattice


@documented()
class Ising(LatticeModel):
    """An Ising lattice of spins ±1: a perfect sample at ``true_theta``, or your own data.

    p(x | θ) is proportional to exp(θ Σ xᵢ xⱼ), where the sum is over neighbours and the boundary is
    free. The prior is uniform from 0 to 1. Changing a setting draws new data.

    Parameters
    ----------
    data : path or array, optional
        Your own picture or matrix with two values, in place of simulated data.

    Examples
    --------
    >>> wl.Ising(rows=8, cols=12, true_theta=0.3).spins.shape
    (8, 12)
    >>> wl.Ising(data=[[1, 1, 0], [1, 1, 0]]).statistics
    {'interaction': 3}
    """

    _read = staticmethod(read_lattice)

    @property
    def spins(self) -> Array:
        """The observed lattice."""
        return self.problem().data

    def _pose(self, settings: dict[str, Any]) -> Problem:
        spins, truth = settings["data"], {}
        if spins is None:
            spins, truth = simulated_spins(settings), {"theta": settings["true_theta"]}
        return Problem(kind="ising", data=spins, truth=truth, **ising_parts(spins))


def simulated_spins(settings: dict[str, Any]) -> Array:
    """The perfect sample that a lattice model's settings call for."""
    return _simulate(*(settings[name] for name in ("rows", "cols", "true_theta", "seed")))


@lru_cache(maxsize=8)
def _simulate(rows: int, cols: int, theta: float, seed: int) -> Array:
    return read_only(perfect_sample(rows, cols, theta, stream(seed, "spins")))


def ising_parts(spins: Array) -> dict[str, Any]:
    """The fields of a Problem that follow from an Ising distribution on ``spins``."""
    rows, cols = spins.shape
    energy = interaction(spins)
    return {
        "names": ("theta",),
        "counted": ("E",),
        "z_key": ("ising", rows, cols),
        "prior": box(np.zeros(1), np.ones(1)),
        "easy_theta": np.zeros(1),
        "start": spins,
        "observed": np.array([energy], float),
        "sweep": ising_sweep,
        "state_at": new_lattice,
        "sweep_cost": 150 + 0.35 * spins.size,
        "draw": lambda state: from_planes(state.sizes, state.cells),
        "conditionals": partial(_conditionals, spins),
        "at_limit": ("E",) if abs(energy) == 2 * spins.size - rows - cols else (),
        "perfect": Perfect(perfect_draw, partial(_perfect_cost, spins.size)),
        "description": {"rows": rows, "cols": cols, "statistics": {"interaction": energy}},
        "exact_log_z": lambda theta: np.array([ising_log_z(rows, cols, t) for t in theta[:, 0]]),
    }


def _conditionals(spins: Array) -> Conditionals:
    padded = np.pad(spins.astype(float), 1)
    field = padded[2:, 1:-1] + padded[:-2, 1:-1] + padded[1:-1, 2:] + padded[1:-1, :-2]
    return Conditionals(2 * field.reshape(-1, 1), spins.ravel() > 0, np.ones(spins.size))


def _perfect_cost(sites: int, theta: Array) -> float:
    """The coupling is slowest at the critical point."""
    return 1000 + sites * math.log(sites) * (8 + 48 / (1 + 100 * (theta[0] - 0.45) ** 2))
