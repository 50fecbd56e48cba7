"""The noisy image: an Ising lattice x that is seen only through Gaussian noise.

yᵢ | x, σ² ~ N(xᵢ, σ²),   x | θ ~ Ising(θ),   θ ~ Uniform(0, 1),   p(σ²) ∝ 1/σ².
"""

from functools import partial
from typing import Any

import numpy as np
import param

from wl_explorer.kernels.pixels import forget_totals, image_step, new_pixels, probability_map
from wl_explorer.kernels.workspace import Array
from wl_explorer.models.base import Latent, Problem, read_only
from wl_explorer.models.grey_levels import to_model_scale
from wl_explorer.models.ising import LatticeModel, ising_parts, simulated_spins
from wl_explorer.models.shapes import SHAPES, draw_shape
from wl_explorer.seeds import stream


class NoisyImage(LatticeModel):
    """A two-colour image under noise: simulated, or your own grey ``data``."""

    sigma = param.Number(
        0.5,
        bounds=(0.01, 5),
        softbounds=(0.1, 2),
        step=0.05,
        label="Noise σ",
        doc="Standard deviation of the noise on each pixel.",
    )
    picture: Any = param.Selector(
        default="ising",
        objects=["ising", *SHAPES],
        label="True image",
        doc="An Ising draw at the true θ, or a shape, which has no true θ.",
    )

    @property
    def noisy(self) -> Array:
        """The observed image, on the scale where the two colours are −1 and +1."""
        return self._problem().data

    @property
    def true_image(self) -> Array | None:
        """The image before the noise, if it was simulated."""
        return self._problem().clean_data

    def _pose(self, settings: dict[str, Any]) -> Problem:
        clean, truth, notices = None, {}, tuple[str, ...]()
        if settings["data"] is not None:
            noisy, notices = to_model_scale(settings["data"])
        else:
            if settings["picture"] == "ising":
                clean, truth["theta"] = simulated_spins(settings), settings["true_theta"]
            else:
                clean = draw_shape(settings["picture"], settings["rows"], settings["cols"])
            truth["sigma"] = settings["sigma"]
            noisy = stream(settings["seed"], "noise").normal(clean, settings["sigma"])
        return Problem(
            kind="image",
            data=read_only(noisy),
            clean_data=clean,
            truth=truth,
            notices=notices,
            latent=Latent(
                ("sigma",), image_step, partial(new_pixels, noisy), forget_totals, probability_map
            ),
            **ising_parts(np.where(noisy > 0, 1, -1)),
        )
