"""Segmentation: each pixel is normal, with the mean and the sd of its hidden class.

yᵢ | xᵢ = k ~ N(μₖ, σₖ²),   x | θ ~ Potts(θ),   θ ~ Uniform(0, 2),   μ₁ < … < μ_K.

The priors of μ and σ are weak, and scaled to the image: see kernels.py.
"""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
import param

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.core.problem import Latent, Problem
from wl_explorer.core.seeds import stream
from wl_explorer.core.settings_doc import documented
from wl_explorer.families.lattice.model import LatticeModel
from wl_explorer.families.model import read_only
from wl_explorer.families.potts.model import (
    COLOURS,
    potts_parts,
    simulated_labels,
    true_theta_setting,
)
from wl_explorer.families.segmentation.kernels import (
    class_totals,
    new_segments,
    segment_step,
    set_class_totals,
)
from wl_explorer.families.segmentation.starts import (
    STARTS,
    Mode,
    even_centres,
    find_modes,
    first_labels,
)
from wl_explorer.readers.pictures.grid import read_grey

_FEWEST_PIXELS = 3
_LEAST_SURE = 2 / 3  # the mean probability of a class, over the pixels that are in it


@documented()
class Segmentation(LatticeModel):
    """A grey image that is to be divided into classes: a simulated one, or your own data.

    The hidden classes have a Potts prior, and each pixel is normal with its class's mean and sd. A
    fit infers θ, those means and sds, and each pixel's class. Simulated classes have the means 1,
    2, …

    Parameters
    ----------
    data : path or array, optional
        Your own image, in shades of grey.

    Examples
    --------
    >>> model = wl.Segmentation(rows=8, cols=8, classes=2, true_theta=0.5)
    >>> model.noisy.shape, np.unique(model.true_image).tolist()
    ((8, 8), [1, 2])
    """

    has_latent = True
    _read = staticmethod(read_grey)

    true_theta = true_theta_setting()
    classes = param.Integer(3, bounds=COLOURS, label="Classes K", doc="How many to find.")
    sigma = param.Number(
        0.3,
        bounds=(0.01, 5),
        softbounds=(0.05, 1),
        step=0.05,
        label="Noise σ",
        doc="Standard deviation within each class. Neighbouring classes' means differ by 1.",
    )
    mode = param.Integer(
        1, bounds=(1, STARTS), label="Mode", doc="Which to fit, best first, if there are several."
    )

    @property
    def noisy(self) -> Array:
        """The observed image, in its own units. A pixel with no value is NaN."""
        return self.problem().data

    @property
    def true_image(self) -> Array | None:
        """Each pixel's class, from 1, if the image was simulated."""
        return self.problem().clean_data

    def _pose(self, settings: dict[str, Any]) -> Problem:
        image, classes, clean, truth = settings["data"], settings["classes"], None, {}
        names = tuple(f"{what}:{k + 1}" for what in ("mean", "sd") for k in range(classes))
        if image is None:
            clean = simulated_labels(settings, classes)
            image = read_only(stream(settings["seed"], "noise").normal(clean, settings["sigma"]))
            values = settings["true_theta"], *range(1, classes + 1), *[settings["sigma"]] * classes
            truth = dict(zip(("theta", *names), map(float, values), strict=True))
        modes = cache(partial(find_modes, image, classes))  # only a fit needs them
        mode = settings["mode"]
        levels = len(np.unique(image[~np.isnan(image)]))
        return Problem(
            kind="segmentation",
            data=image,
            clean_data=clean,
            truth=truth,
            objection=_too_few_values(levels, classes),
            latent=Latent(
                names,
                segment_step,
                lambda rng: new_segments(image, classes, _chosen(modes(), mode).labels, rng),
                class_totals,
                set_class_totals,
                partial(_remarks, modes, mode, ~np.isnan(image)),
            ),
            **potts_parts(first_labels(image, even_centres(image, classes)), classes, "classes"),
        )


def _too_few_values(levels: int, classes: int) -> str | None:
    return (
        None
        if levels > classes
        else (
            f"The image has only {levels} different values, so {classes} classes have no spread to "
            "estimate. If the values are labels, use the Potts model."
        )
    )


def _chosen(modes: list[Mode], mode: int) -> Mode:
    if mode > len(modes):
        raise InputError(f"There is no mode {mode}: runs from {STARTS} places found {len(modes)}.")
    return modes[mode - 1]


def _remarks(find: Callable[[], list[Mode]], mode: int, seen: Array, average: Array) -> list[str]:
    modes, remarks = find(), []
    if len(modes) > 1:
        own = modes[mode - 1].score
        others = " ".join(
            f"Mode {k} has the means {_means(each)}, and scores {each.score - own:+,.0f}."
            for k, each in enumerate(modes[:4], 1)
            if k != mode
        )
        remarks.append(
            f"Short runs from {STARTS} places settled in {len(modes)} different modes. This fit is "
            f"of mode {mode}, and its errors do not count the others. {others} The score is the "
            "log pseudo-likelihood. To fit another, set the mode."
        )
    sizes = average.sum(axis=(0, 1))
    if len(bare := np.flatnonzero(sizes < _FEWEST_PIXELS) + 1):
        remarks.append(
            f"Class {', '.join(map(str, bare))} holds almost no pixels, so its mean and sd come "
            "from the prior. Try fewer classes."
        )
    known = average[seen]
    unsure = (known**2).sum(axis=0) < _LEAST_SURE * known.sum(axis=0)
    if len(blurred := np.flatnonzero(unsure & (sizes >= _FEWEST_PIXELS)) + 1):
        remarks.append(
            f"Class {', '.join(map(str, blurred))} can hardly be told from the others. Either the "
            "noise is heavy, or the image has fewer classes and the fit has split one of them. A "
            "split can put θ far too low. Try fewer classes."
        )
    return remarks


def _means(mode: Mode) -> str:
    return ", ".join(f"{mean:.3g}" for mean in mode.means)
