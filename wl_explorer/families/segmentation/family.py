"""How segmentation is named, set, saved, shown and exported."""

from functools import lru_cache
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.problem import Problem
from wl_explorer.core.view import View, picture, waiting_for
from wl_explorer.families.family import Control, File, Option, Picture, Point
from wl_explorer.families.lattice.family import (
    PICTURES,
    SIGMA,
    WALKER,
    LatticeControls,
    LatticeFamily,
)
from wl_explorer.families.lattice.painting import reshade
from wl_explorer.families.lattice.views import label_picture, label_view
from wl_explorer.families.segmentation.model import Segmentation

_LATER = "Appears once\nZ is learnt"


class _Controls(LatticeControls):
    also = ("sigma",)

    def main(self) -> list[Control | str]:
        return [*super().main(), Control(self.model.param.classes)]

    def rest(self) -> list[Control | str]:
        return [*super().rest(), Control(self.model.param.mode)]


def _class_map(chances: Array) -> Array:
    return chances.argmax(axis=2) + 1


def _uncertainty(chances: Array) -> Array:
    return 1 - chances.max(axis=2)


def _probabilities(_: Problem, chances: Array) -> pd.DataFrame:
    rows, columns = np.indices(chances.shape[:2]).reshape(2, -1) + 1
    by_class = {f"class:{k + 1}": each.ravel() for k, each in enumerate(chances.transpose(2, 0, 1))}
    return pd.DataFrame({"row": rows, "column": columns} | by_class).round(6)


class SegmentationFamily(LatticeFamily):
    key, title, subject, model = "segmentation", "Segmentation", "an image to segment", Segmentation
    linked = saved = "rows", "cols", "classes", "true_theta", "sigma", "mode", "seed"
    options = (
        Option("--classes", "how many to find; default: 3", "K", int),
        Option("--mode", "which of the posterior's modes to fit; default: 1, the best", type=int),
    )
    study_options = *LatticeFamily.study_options, SIGMA
    upload_help = f"{PICTURES} of grey values. A slider then sets the number of classes."
    controls = _Controls
    beside_data = "classes", "mode"
    files = MappingProxyType(
        {
            "classes.png": File("Class map", lambda _, p: label_picture(_class_map(p), p.shape[2])),
            "classes.csv": File("Classes", lambda _, p: _class_map(p)),
            "uncertainty.png": File("Uncertainty map", lambda _, p: 255 * _uncertainty(p)),
            "uncertainty.csv": File("Uncertainty", lambda _, p: _uncertainty(p)),
            "probabilities.csv": File("Probabilities", _probabilities),
        }
    )

    def restore(self, settings: dict[str, Any], arrays: dict[str, Array]) -> None:
        data, clean = arrays["data"], arrays.get("clean")
        sound = data.dtype == "f8" and not np.isinf(data).any() and np.isfinite(data).sum() > 2
        if not sound or (
            clean is not None and not np.isin(clean, range(1, settings["classes"] + 1)).all()
        ):
            raise ValueError("its data are not a grey image")

    def data_view(self, problem: Problem) -> View:
        return _grey(problem)

    def edit(
        self, problem: Problem, data: Array, stroke: Array, held: Point | None
    ) -> tuple[Array, None]:
        return reshade(data, stroke, np.nanquantile(problem.data, [0.01, 0.99]).mean()), None

    def walker(self, problem: Problem, configuration: Array) -> Picture:
        return Picture("Walker", WALKER, label_view(configuration, problem.description["classes"]))

    def pictures(self, problem: Problem, average: Array | None) -> list[Picture]:
        clean, grey = problem.clean_data, _grey(problem)
        seen = "Your image." if clean is None else "A Potts lattice, under noise."
        seen += " Pink has no value." * bool(np.isnan(problem.data).any())
        found, doubt = "A lighter colour has a higher mean.", waiting_for(grey, _LATER)
        classes = waiting_for(self.walker(problem, problem.start).view, _LATER)
        if average is not None:
            classes, doubt = (
                self.restored_view(problem, average),
                picture(4 * _uncertainty(average) - 1),
            )
            if clean is not None:
                wrong = np.mean(_class_map(average) != clean)
                found = f"Each pixel's likeliest. It is {wrong:.1%} wrong."
        return [
            Picture("Data", seen, grey),
            Picture("Classes", found, classes),
            Picture("Uncertainty", "Dark is sure. White is as likely wrong as right.", doubt),
        ]

    def restored_view(self, problem: Problem, average: Array) -> View:
        return label_view(_class_map(average), average.shape[2])


@lru_cache(maxsize=64)
def _grey(problem: Problem) -> View:
    low, high = np.nanquantile(problem.data, [0.01, 0.99])
    return picture(problem.data - (low + high) / 2, (high - low) / 2 or 1.0)
