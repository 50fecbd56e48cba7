"""The settings that the models on a lattice share."""

import math
from collections.abc import Callable
from typing import Any

import param

from wl_explorer.families.model import Model, reading_of, refuse_with_data
from wl_explorer.readers.pictures.grid import SIDES, Grid


class LatticeModel(Model):
    """A lattice of simulated data, or of your own."""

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
