"""How the Ising model is named, saved and shown."""

from typing import Any

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.problem import Problem
from wl_explorer.core.view import picture
from wl_explorer.families.family import Picture, Point, statistics_text
from wl_explorer.families.ising.model import Ising
from wl_explorer.families.lattice.family import PICTURES, WALKER, LatticeFamily
from wl_explorer.families.lattice.painting import repaint
from wl_explorer.readers.pictures.grid import SIDES


class IsingFamily(LatticeFamily):
    key, title, subject, model = "ising", "Ising lattice", "an Ising lattice", Ising
    linked = saved = "rows", "cols", "true_theta", "seed"
    always_exact = True
    upload_help = f"{PICTURES} with two values, up to {SIDES[1]} on a side."

    def restore(self, settings: dict[str, Any], arrays: dict[str, Array]) -> None:
        data = arrays["data"]
        if data.dtype != "i1" or (abs(data) != 1).any():
            raise ValueError("its data are not spins")

    def edit(
        self, problem: Problem, data: Array, stroke: Array, held: Point | None
    ) -> tuple[Array, None]:
        return repaint(data, stroke, np.array([-1, 1])), None

    def walker(self, problem: Problem, configuration: Array) -> Picture:
        return Picture("Walker", WALKER, picture(configuration))

    def pictures(self, problem: Problem, average: Array | None) -> list[Picture]:
        caption = "E counts the neighbours that agree, less those that differ."
        return [Picture("Data", caption, self.data_view(problem), statistics_text(problem))]
