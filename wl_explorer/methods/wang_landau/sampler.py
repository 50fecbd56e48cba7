"""The sampler as users meet it: its settings, and a run that follows them."""

from dataclasses import fields
from typing import Any

import param

from wl_explorer.core.view import ESTIMATE, Look
from wl_explorer.families.model import Model, require_model, values_now
from wl_explorer.methods.common.base import ASYMPTOTICALLY_EXACT, Method
from wl_explorer.methods.wang_landau.particles import PLACEMENTS
from wl_explorer.methods.wang_landau.run import WangLandauRun
from wl_explorer.methods.wang_landau.settings import PRESETS, Settings, preset_values
from wl_explorer.methods.wang_landau.snapshot import Snapshot, take_snapshot


class WangLandau(Method):
    """The adaptive Wang–Landau sampler: it learns Z(θ), and then samples θ's posterior.

    The preset fills in every setting that you leave out; giving ``h`` selects the kernel estimator.
    Changing ``h`` or ``estimator`` later re-estimates Z from the samples in hand and restarts the θ
    chain. Changing any other setting, or the model, restarts the run.
    """

    key = "wang-landau"
    look = Look(
        "Wang–Landau",
        ESTIMATE,
        (),
        "Learns Z(θ) from d particles, and samples θ with that estimate.",
    )
    exactness = ASYMPTOTICALLY_EXACT
    _run_class = WangLandauRun

    preset: Any = param.Selector(
        objects=list(PRESETS),
        label="Preset",
        doc="tuned starts from a pilot run; paper is the paper's recipe.",
    )
    d = param.Integer(
        20,
        bounds=(2, 1000),
        softbounds=(2, 400),
        label="d",
        doc="Number of particles. With too few, neighbours stop overlapping.",
    )
    h = param.Number(
        None,
        bounds=(1e-6, 1e3),
        softbounds=(0.0005, 2),
        label="h",
        doc="Bandwidth: how far from θ a particle still counts toward Z(θ).",
    )
    gamma0 = param.Number(
        1.0,
        bounds=(1e-6, 1e3),
        softbounds=(0.002, 10),
        label="γ₀",
        doc="First step size for learning log Z. It halves at each flat histogram.",
    )
    particles: Any = param.Selector(
        objects=list(PLACEMENTS), label="Particles", doc="Where the particles are placed."
    )
    start: Any = param.Selector(
        objects=["pilot", "zero"], label="Start of c", doc="The first guess of log Z."
    )
    estimator: Any = param.Selector(
        objects=["kernel", "pooled"],
        label="Estimator of Z",
        doc="kernel is the paper's; pooled needs no h.",
    )
    update: Any = param.Selector(
        objects=["rao-blackwell", "one-component"],
        label="Update of c",
        doc="Raise every component by its probability, or only the one drawn.",
    )
    proposal: Any = param.Selector(
        objects=["uniform", "gaussian", "mixed"],
        label="θ proposal",
        doc="Reflected uniform; adapted Gaussian; or that mixed with independent leaps.",
    )
    draws = param.Integer(20_000, bounds=(10, None), doc="Draws of θ to make after the burn-in.")
    burn_in = param.Integer(2_000, bounds=(0, None), doc="Draws of θ to discard first.")
    thin = param.Integer(1, bounds=(1, None), doc="Iterations for each draw of θ.")
    final_sweeps = param.Integer(
        1, bounds=(1, 1000), doc="Sweeps in each iteration once γ ≤ 0.01 and samples are kept."
    )
    precision = param.Number(
        None,
        bounds=(0, 1),
        inclusive_bounds=(False, True),
        doc="Make up to eight times the draws, until the error is this many posterior sds.",
    )

    def __init__(self, model: Model, **settings: Any) -> None:
        require_model(model)
        chosen = preset_values(settings.get("preset", "tuned"), len(model.components()))
        if settings.get("h") is not None:
            chosen["estimator"] = "kernel"
        super().__init__(model, **(chosen | settings))
        self.param.watch(self._use_kernel_for_h, ["h", "estimator"])

    @param.depends("preset", watch=True)
    def _apply_preset(self) -> None:
        self.param.update(preset_values(self.preset, len(self.model.components())))

    def _use_kernel_for_h(self, *events: Any) -> None:
        if self.h is not None and [event.name for event in events] == ["h"]:
            self.estimator = "kernel"

    def _settings(self) -> Settings:
        return Settings(**values_now(self, (field.name for field in fields(Settings))))

    def snapshot(self) -> Snapshot:
        return take_snapshot(self.current_run(), self.kept_z)
