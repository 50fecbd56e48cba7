"""The Ising model: spins ±1 on a lattice with a free boundary.

p(x | θ) = exp(θ E(x)) / Z(θ),   E(x) = Σ xᵢ xⱼ over neighbours,   θ ~ Uniform(0, 1).
"""

import math
from functools import lru_cache, partial
from typing import Any

import numpy as np
import param

from wl_explorer.errors import InputError
from wl_explorer.exact.ising import ising_log_z
from wl_explorer.kernels.cluster import ising_sweep
from wl_explorer.kernels.lattice import from_planes, interaction, new_lattice
from wl_explorer.kernels.perfect import perfect_draw, perfect_sample
from wl_explorer.kernels.workspace import Array
from wl_explorer.models.base import Model, Perfect, Problem, as_matrix, read_only, refuse_with_data
from wl_explorer.seeds import stream

SIDES = (2, 256)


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
    data = param.Array(None, constant=True, doc="Your own matrix, in place of simulated data.")

    def __init__(self, **settings: Any) -> None:
        if settings.get("data") is not None:
            refuse_with_data(settings, self._simulation_settings)
            data = as_matrix(settings["data"], "data")
            rows, cols = data.shape
            if min(rows, cols) < SIDES[0] or max(rows, cols) > SIDES[1]:
                raise InputError(
                    f"The data are {rows} × {cols}. A side must be {SIDES[0]} to {SIDES[1]}."
                )
            settings |= {"data": data, "rows": rows, "cols": cols}
        super().__init__(**settings)
        if self.data is not None:
            self._problem()  # refuse unusable data now, not at the first step


class Ising(LatticeModel):
    """An Ising lattice: a perfect sample at ``true_theta``, or your own two-valued ``data``."""

    @property
    def spins(self) -> Array:
        """The observed lattice."""
        return self._problem().data

    def _pose(self, settings: dict[str, Any]) -> Problem:
        if settings["data"] is None:
            spins, notices = simulated_spins(settings), tuple[str, ...]()
            truth = {"theta": settings["true_theta"]}
        else:
            (spins, notices), truth = _as_spins(settings["data"]), {}
        return Problem(kind="ising", data=spins, truth=truth, notices=notices, **ising_parts(spins))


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
        "lower": np.zeros(1),
        "upper": np.ones(1),
        "observed": np.array([energy], float),
        "sweep": ising_sweep,
        "new_state": partial(new_lattice, spins),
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


def _as_spins(data: Array) -> tuple[Array, tuple[str, ...]]:
    values = np.unique(data)
    if np.isin(values, (-1, 1)).all():
        return read_only(data.astype(np.int8)), ()
    if len(values) > 2:
        raise InputError(
            f"An Ising lattice has two values, and these data have {len(values)}, from "
            f"{values[0]:g} to {values[-1]:g}. For grey values use the image model."
        )
    meanings = [f"{v:g} as {s}" for v, s in zip(values[::-1], ("+1", "−1"), strict=False)]
    spins = np.where(data == values[-1], 1, -1).astype(np.int8)
    return read_only(spins), (f"Read {' and '.join(meanings)}.",)
