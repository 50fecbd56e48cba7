"""The Ising model: spins ±1 on a lattice with a free boundary.

p(x | θ) = exp(θ E(x)) / Z(θ),   E(x) = Σ xᵢ xⱼ over neighbours,   θ ~ Uniform(0, 1).
"""

import math
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import numpy as np
import param

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.priors import box
from wl_explorer.core.problem import Perfect, Problem
from wl_explorer.core.seeds import stream
from wl_explorer.families.ising.exact import ising_log_z
from wl_explorer.families.lattice.clusters import ising_sweep
from wl_explorer.families.lattice.perfect import perfect_draw, perfect_sample
from wl_explorer.families.lattice.planes import from_planes, interaction, new_lattice
from wl_explorer.families.model import Model, read_only, reading_of, refuse_with_data
from wl_explorer.readers.pictures.grid import SIDES, Grid, read_lattice


class LatticeModel(Model):
    """The settings that the Ising model and the noisy image share."""

    _simulation_settings = ("rows", "cols", "true_theta", "sigma", "picture")

    rows = param.Integer(64, bounds=SIDES, label="Rows", doc="Height of the lattice.")
    cols = param.Integer(64, bounds=SIDES, label="Columns", doc="Width of the lattice.")
    true_theta = param.Number(
        0.4,
        bounds=(0, 1),
        step=0.01,
        label="True θ",
        doc="How strongly neighbours agree in the data. The critical point is 0.44.",
    )
    data = param.Array(None, constant=True, doc="Your own data, in place of simulated ones.")

    def __init__(self, **settings: Any) -> None:
        super().__init__(**self._with_grid(settings, "data", self._read, self._simulation_settings))

    def grid_size(self) -> int | None:
        """Neighbours' samples overlap alike if d follows the side. Past 64 it takes too long."""
        side = math.sqrt(self.rows * self.cols)
        return max(10 * round(side / 6.4), 20) if side <= 64 else None

    def make_square(self, side: int) -> None:
        if not self._reading:
            self.param.update(rows=side, cols=side)

    @staticmethod
    def _read(source: Any) -> Grid:
        raise NotImplementedError

    @staticmethod
    def _with_grid(
        settings: dict[str, Any], name: str, read: Callable[[Any], Grid], unused: tuple[str, ...]
    ) -> dict[str, Any]:
        """The settings, with a user's picture, if they name one, as the model holds it."""
        if (source := settings.get(name)) is None:
            return settings
        if not settings.get("_reading"):
            refuse_with_data(settings, unused)
            values, notices = read(source)
            settings = settings | {name: values, "_reading": reading_of(notices, **{name: source})}
        return settings | dict(zip(("rows", "cols"), settings[name].shape, strict=True))


class Ising(LatticeModel):
    """An Ising lattice: a perfect sample at ``true_theta``, or your own two-valued ``data``."""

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


def _conditionals(spins: Array) -> tuple[Array, Array]:
    padded = np.pad(spins.astype(float), 1)
    field = padded[2:, 1:-1] + padded[:-2, 1:-1] + padded[1:-1, 2:] + padded[1:-1, :-2]
    return 2 * field.reshape(-1, 1), spins.ravel() > 0


def _perfect_cost(sites: int, theta: Array) -> float:
    """The coupling is slowest at the critical point."""
    return 1000 + sites * math.log(sites) * (8 + 48 / (1 + 100 * (theta[0] - 0.45) ** 2))
