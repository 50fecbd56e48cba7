"""How the noisy image is named, set, saved, shown and exported."""

from functools import lru_cache
from types import MappingProxyType
from typing import Any

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.core.problem import Problem
from wl_explorer.core.view import View, picture, waiting_for
from wl_explorer.families.family import Control, File, Option, Picture, Point
from wl_explorer.families.image.model import NoisyImage
from wl_explorer.families.lattice.family import (
    PICTURES,
    SIGMA,
    WALKER,
    LatticeControls,
    LatticeFamily,
)
from wl_explorer.families.lattice.painting import reshade
from wl_explorer.families.model import Model
from wl_explorer.readers.pictures.grid import SIDES, NoNoise
from wl_explorer.readers.source import Upload


class _Controls(LatticeControls):
    also = "sigma", "picture"

    def main(self) -> list[Control | str]:
        if self.model.clean is not None:
            return [Control(self.model.param.sigma)]
        return super().main()[self.model.picture != "ising" :]  # a shape has no true θ

    def rest(self) -> list[Control | str]:
        return super().rest() if self.model.clean is None else [Control(self.model.param.seed)]


class ImageFamily(LatticeFamily):
    key, title, subject, model = "image", "Noisy image", "a noisy image", NoisyImage
    linked = saved = "rows", "cols", "true_theta", "sigma", "picture", "seed"
    options = (
        Option("--add-noise", "FILE is clean, and gets this noise", "SD", float, "a picture"),
    )
    study_options = *LatticeFamily.study_options, SIGMA
    upload_help = f"{PICTURES}. A large one is reduced to {SIDES[1]} on a side."
    upload_options = ("add_noise",)
    controls = _Controls
    always_exact = True
    files = MappingProxyType(
        {
            "denoised.png": File("Denoised image", lambda _, chances: 255 * (chances > 0.5)),
            "probabilities.png": File("Probability map", lambda _, chances: 255 * chances),
            "probabilities.csv": File("Probabilities", lambda _, chances: chances),
        }
    )

    def from_options(self, file: Any, given: dict[str, Any]) -> dict[str, Any]:
        if (noise := given.pop("add_noise", None)) is None:
            return super().from_options(file, given)
        low, high = NoisyImage.param.sigma.bounds or (0, 0)
        if not low <= noise <= high:
            raise InputError(f"--add-noise must be from {low} to {high}.")
        if "sigma" in given:
            raise InputError("The sigma cannot come both from a FILE and from a simulation.")
        return super().from_options(None, given) | {"clean": file, "sigma": noise}

    def from_upload(self, data: Upload, **choices: Any) -> tuple[Model, list[str]]:
        try:
            return NoisyImage(**{"clean" if choices["add_noise"] else "data": data}), []
        except NoNoise:
            notice = "It has two colours and no noise, so noise is added. A slider sets how much."
            return NoisyImage(clean=data), [notice]

    def restore(self, settings: dict[str, Any], arrays: dict[str, Array]) -> None:
        data, clean = arrays["data"], arrays.get("clean")
        sound = data.dtype == "f8" and not np.isinf(data).any() and np.isfinite(data).sum() > 2
        if not sound or (clean is not None and (abs(clean) != 1).any()):
            raise ValueError("its data are not a noisy image")
        settings.setdefault("clean", None)

    def as_own_data(self, settings: dict[str, Any]) -> dict[str, Any]:
        return {"clean": None}

    def data_view(self, problem: Problem) -> View:
        return _noisy(problem)

    def edit(
        self, problem: Problem, data: Array, stroke: Array, held: Point | None
    ) -> tuple[Array, None]:
        return reshade(data, stroke, 0), None

    def walker(self, problem: Problem, configuration: Array) -> Picture:
        return Picture("Walker", WALKER, picture(configuration))

    def pictures(self, problem: Problem, average: Array | None) -> list[Picture]:
        clean, noisy = problem.clean_data, _noisy(problem)
        seen = "Your noisy image." + " Pink has no value." * bool(np.isnan(problem.data).any())
        unsure, denoised = "Grey is unsure.", waiting_for(noisy, "Appears once\nZ is learnt")
        if clean is not None:
            seen = f"Cut at zero, it is {_wrong(problem.data, clean)}."
        if average is not None:
            denoised = picture(2 * average - 1)
            unsure += "" if clean is None else f" It is {_wrong(average - 0.5, clean)}."
        shown = [Picture("Data", seen, noisy), Picture("Denoised", unsure, denoised)]
        if clean is not None:
            shown.append(Picture("True image", "The sampler never sees it.", picture(clean)))
        return shown

    def restored_view(self, problem: Problem, average: Array) -> View:
        return picture(np.where(average > 0.5, 1, -1))


@lru_cache(maxsize=64)
def _noisy(problem: Problem) -> View:
    return picture(problem.data, reach=float(np.nanquantile(abs(problem.data), 0.95)) or 1.0)


def _wrong(guess: Array, clean: Array) -> str:
    return f"{np.mean((guess > 0) != (clean > 0)):.1%} wrong"
