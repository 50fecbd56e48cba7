"""The sampler as users meet it: its settings, and a run that follows them."""

from dataclasses import fields
from typing import Any

import param

from wl_explorer.core.errors import InputError
from wl_explorer.core.problem import Problem
from wl_explorer.core.seeds import stream
from wl_explorer.core.settings_doc import documented
from wl_explorer.core.view import ESTIMATE, Look
from wl_explorer.families.model import Model, require_model, values_now
from wl_explorer.methods.common.base import ASYMPTOTICALLY_EXACT, Method
from wl_explorer.methods.common.kept import KeptRun
from wl_explorer.methods.common.result import Result
from wl_explorer.methods.common.run import Run
from wl_explorer.methods.common.stopwatch import Stopwatch
from wl_explorer.methods.common.store import Store
from wl_explorer.methods.common.verdict import hopeless
from wl_explorer.methods.wang_landau import reuse
from wl_explorer.methods.wang_landau.particles import PLACEMENTS
from wl_explorer.methods.wang_landau.run import WangLandauRun
from wl_explorer.methods.wang_landau.settings import PRESETS, Settings, preset_values
from wl_explorer.methods.wang_landau.snapshot import Snapshot, take_snapshot


@documented({preset: preset_values(preset, 1) for preset in PRESETS})
class WangLandau(Method):
    """The adaptive Wang–Landau sampler of Atchadé, Lartillot and Robert (2008).

    It learns Z(θ), and then samples θ's posterior. A walker simulates data at d fixed values of θ,
    the particles. A weight c for each particle is raised whenever the walker is there, until it
    visits all of them equally often: c is then log Z, up to a constant. The walker's samples carry
    that estimate to the θs between the particles.

    Changing ``h`` or ``estimator`` later re-estimates Z from the samples in hand and restarts the θ
    chain. Changing any other setting, or the model, restarts the run.

    Parameters
    ----------
    model : Ising, Potts, NoisyImage, Segmentation, Network or CustomModel
        The model, with its data.
    learnt : Result or WangLandau, optional
        An earlier run of the same model, on any data. Its Z is reused, and only θ is sampled.

    Notes
    -----
    The preset fills in every setting that you leave out, and giving ``h`` selects the kernel
    estimator. The presets' values above are for a θ with one component. The manual's Interface page
    has those for more.

    Examples
    --------
    >>> sampler = wl.WangLandau(wl.Ising(rows=8, cols=8), d=10, seed=2)
    >>> result = sampler.run()
    >>> result.converged, len(result.particles)
    (True, 10)
    >>> print(result.log_z(0.5) > result.log_z(0.4))
    True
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
        doc="Make up to sixteen times the draws, until the error is this many posterior sds.",
    )

    def __init__(
        self, model: Model, learnt: "Result | Method | None" = None, **settings: Any
    ) -> None:
        require_model(model)
        self.learnt = None if learnt is None else _kept_run_of(learnt)
        if self.learnt:
            for name in settings.keys() & set(reuse.OF_LEARNING):
                raise InputError(f"{name} was settled when Z was learnt, so leave it out.")
            own = {k: v for k, v in self.learnt.now.items() if k not in ("seed", "max_iterations")}
            settings = own | ({"estimator": "kernel"} if settings.get("h") else {}) | settings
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

    def check(self) -> None:
        super().check()
        if self.learnt:
            reuse.check(self.learnt, self.model.problem())

    def carry_over(self, model: Model) -> bool:
        """Go on with this model's data and the Z in hand, if it has that Z. Return whether it does.

        Where the particles were placed for the old data, the new may leave them behind.
        """
        run, problem = self.current_run(), model.problem()
        was, run.borrowed = run.borrowed, run.borrowed or self.particles == "pilot"
        with self.stopwatch.running():
            self.kept_z = run.take_over(problem, self._settings())
        run.borrowed = run.borrowed if self.kept_z else was
        self.model = model
        return self.kept_z

    def _open(self, problem: Problem, settings: Settings) -> Run:
        if (kept := self.learnt) is None or any(
            kept.now[k] != getattr(self, k) for k in reuse.OF_LEARNING
        ):
            return super()._open(problem, settings)
        self.stopwatch = Stopwatch()
        with self.stopwatch.running():
            run = WangLandauRun.restored(kept.problem, settings, Store(kept.entries))
            run.rng, run.pilot.rng = (stream(settings.seed, use) for use in ("reuse", "pilot"))
            run.walker_sweeps = run.pilot.sweeps = 0
            run.borrowed = run.frozen = True
            reuse.move_to(run, problem)
            run.reopen()
            run.faults = hopeless(problem, False)
        return run

    def _adopt_run(self, run: Any, first_settings: dict[str, Any]) -> None:
        super()._adopt_run(run, first_settings)
        self.kept_z = run.borrowed

    def _settings(self) -> Settings:
        return Settings(**values_now(self, (field.name for field in fields(Settings))))

    def snapshot(self) -> Snapshot:
        return take_snapshot(self.current_run(), self.kept_z)


def _kept_run_of(learnt: Any) -> KeptRun:
    if isinstance(learnt, WangLandau):
        return learnt.kept_run(learnt.current_run())
    if isinstance(learnt, Result) and learnt.kept and learnt.method == WangLandau.key:
        return learnt.kept
    raise InputError("learnt must be a wang-landau run of one chain: its result, or its sampler.")
