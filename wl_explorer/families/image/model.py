"""The noisy image: an Ising lattice x that is seen only through Gaussian noise.

yᵢ | x, σ² ~ N(xᵢ, σ²),   x | θ ~ Ising(θ),   θ ~ Uniform(0, 1),   p(σ²) ∝ 1/σ².
"""

from collections.abc import Mapping
from functools import partial
from typing import Any

import param

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.core.problem import Latent, Problem
from wl_explorer.core.seeds import stream
from wl_explorer.core.settings_doc import documented
from wl_explorer.families.image.kernels import (
    image_step,
    new_pixels,
    pixel_totals,
    set_pixel_totals,
    thresholded,
)
from wl_explorer.families.image.shapes import SHAPES, draw_shape
from wl_explorer.families.ising.model import ising_parts, simulated_spins
from wl_explorer.families.lattice.model import LatticeModel
from wl_explorer.families.model import read_only
from wl_explorer.readers.pictures.grid import read_clean, read_image

_SHAPED_BY_A_PICTURE = ("rows", "cols", "true_theta", "picture")


@documented()
class NoisyImage(LatticeModel):
    """A two-colour image that is seen through Gaussian noise.

    The hidden image has an Ising prior. A fit infers its θ, the noise's sd σ, and each pixel: see
    `Result.denoised`. Changing a setting draws new data.

    Parameters
    ----------
    data : path or array, optional
        Your own noisy image, in shades of grey.
    clean : path or array, optional
        Your own two-colour picture, to which noise is added according to ``sigma`` and ``seed``.

    Examples
    --------
    >>> model = wl.NoisyImage(rows=8, cols=8, sigma=0.4)
    >>> result = wl.fit(model, draws=500, precision=None)
    >>> list(result.mean.index)
    ['theta', 'sigma']
    >>> print((result.denoised == model.true_image).mean() > 0.9)
    True
    """

    has_latent = True
    _read = staticmethod(read_image)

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
    clean = param.Array(None, constant=True, doc="Your own picture, to which the noise is added.")

    def __init__(self, **settings: Any) -> None:
        if settings.get("clean") is not None and settings.get("data") is not None:
            raise InputError("Give a noisy image as data, or a picture as clean, but not both.")
        super().__init__(**self._with_grid(settings, "clean", read_clean, _SHAPED_BY_A_PICTURE))

    @classmethod
    def needed_settings(cls, settings: Mapping[str, Any]) -> dict[str, Any]:
        unused = _SHAPED_BY_A_PICTURE if settings["clean"] is not None else ()
        return {k: v for k, v in super().needed_settings(settings).items() if k not in unused}

    @property
    def noisy(self) -> Array:
        """The observed image, on the scale where the two colours are −1 and +1.

        A pixel with no value is NaN.
        """
        return self.problem().data

    @property
    def true_image(self) -> Array | None:
        """The image before the noise, if it was simulated."""
        return self.problem().clean_data

    def _pose(self, settings: dict[str, Any]) -> Problem:
        noisy, clean, truth = settings["data"], settings["clean"], {}
        if noisy is None:
            if clean is None and settings["picture"] == "ising":
                clean, truth["theta"] = simulated_spins(settings), settings["true_theta"]
            elif clean is None:
                clean = draw_shape(settings["picture"], settings["rows"], settings["cols"])
            truth["sigma"] = settings["sigma"]
            noisy = stream(settings["seed"], "noise").normal(clean, settings["sigma"])
        return Problem(
            kind="image",
            data=read_only(noisy),
            clean_data=clean,
            truth=truth,
            latent=Latent(
                ("sigma",), image_step, partial(new_pixels, noisy), pixel_totals, set_pixel_totals
            ),
            **ising_parts(thresholded(noisy)),
        )
