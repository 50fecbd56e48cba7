"""How the Potts model is named, set, saved and shown."""

from typing import Any

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.problem import Problem
from wl_explorer.families.family import Control, Option, Picture, Point, statistics_text
from wl_explorer.families.lattice.family import PICTURES, WALKER, LatticeControls, LatticeFamily
from wl_explorer.families.lattice.painting import repaint
from wl_explorer.families.lattice.views import label_view
from wl_explorer.families.potts.kernels import critical_theta
from wl_explorer.families.potts.model import COLOURS, Potts


class _Controls(LatticeControls):
    def main(self) -> list[Control | str]:
        return [*super().main(), Control(self.model.param.colours)]


class PottsFamily(LatticeFamily):
    key, title, subject, model = "potts", "Potts", "a Potts lattice", Potts
    linked = saved = "rows", "cols", "colours", "true_theta", "seed"
    options = (Option("--colours", "how many; default: 3, or those in FILE", "K", int),)
    upload_help = f"{PICTURES} with up to {COLOURS[1]} colours or values."
    controls = _Controls

    def restore(self, settings: dict[str, Any], arrays: dict[str, Array]) -> None:
        data = arrays["data"]
        if data.dtype != "i1" or data.min() < 1 or data.max() > settings["colours"]:
            raise ValueError("its data are not labels")

    def edit(
        self, problem: Problem, data: Array, stroke: Array, held: Point | None
    ) -> tuple[Array, None]:
        return repaint(data, stroke, np.arange(problem.description["colours"]) + 1), None

    def walker(self, problem: Problem, configuration: Array) -> Picture:
        return Picture("Walker", WALKER, label_view(configuration, problem.description["colours"]))

    def pictures(self, problem: Problem, average: Array | None) -> list[Picture]:
        critical = critical_theta(problem.description["colours"])
        caption = f"S counts like neighbours. One colour takes over near θ = {critical:.2f}."
        return [Picture("Data", caption, self.data_view(problem), statistics_text(problem))]
