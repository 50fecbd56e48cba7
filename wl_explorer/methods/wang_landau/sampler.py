"""The sampler as users meet it: its settings, and a run that follows them."""

from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd
import param

from wl_explorer.errors import InputError
from wl_explorer.methods.base import Method, Progress
from wl_explorer.methods.diagnostics import arviz
from wl_explorer.methods.result import Result
from wl_explorer.methods.stopwatch import Stopwatch
from wl_explorer.methods.wang_landau import verdict
from wl_explorer.methods.wang_landau.particles import PLACEMENTS
from wl_explorer.methods.wang_landau.run import Run
from wl_explorer.methods.wang_landau.settings import PRESETS, Settings, preset_values
from wl_explorer.methods.wang_landau.snapshot import Snapshot, progress, take_snapshot
from wl_explorer.models.base import Model


class WangLandau(Method):
    """The adaptive Wang–Landau sampler: it learns Z(θ), and then samples θ's posterior.

    The preset fills in every setting that you leave out; giving ``h`` selects the kernel estimator.
    Changing ``h`` or ``estimator`` later re-estimates Z from the samples in hand and restarts the θ
    chain. Changing any other setting, or the model, restarts the run.
    """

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
        objects=["uniform", "gaussian"],
        label="θ proposal",
        doc="Reflected uniform, or Gaussian with an adapted covariance.",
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
    max_iterations = param.Integer(
        None, bounds=(1, None), doc="The budget. By default, about a minute's worth."
    )

    def __init__(self, model: Model, **settings: Any) -> None:
        if not isinstance(model, Model):
            raise InputError(
                f"The model must be an Ising, NoisyImage or Network, not {type(model).__name__}."
            )
        chosen = preset_values(settings.get("preset", "tuned"), model._dimension())
        if settings.get("h") is not None:
            chosen["estimator"] = "kernel"
        super().__init__(model=model, **(chosen | settings))
        self._run: Run | None = None
        self._stopwatch = Stopwatch()
        self.param.watch(self._use_kernel_for_h, ["h", "estimator"])

    @param.depends("preset", watch=True)
    def _apply_preset(self) -> None:
        self.param.update(preset_values(self.preset, self.model._dimension()))

    def _use_kernel_for_h(self, *events: Any) -> None:
        if self.h is not None and [event.name for event in events] == ["h"]:
            self.estimator = "kernel"

    @property
    def iteration(self) -> int:
        """Iterations made so far."""
        return self._current().iteration

    @property
    def finished(self) -> bool:
        return self._current().faults is not None

    def reset(self) -> None:
        self._run = None

    def extend(self) -> None:
        self._current().extend()

    def result(self) -> Result:
        run = self._current()
        arviz()
        with self._stopwatch.running():
            precision = run.measure()
        names, theta = list(run.problem.all_names), run.theta
        measured = names if precision else []
        return Result(
            method="wang-landau",
            seed=int(run.settings.seed),
            converged=run.faults == [],
            warnings=[verdict.UNFINISHED] if run.faults is None else list(run.faults),
            draws=pd.DataFrame(
                theta.kept_draws() if theta else np.zeros((0, len(names))), columns=names
            ),
            ess=pd.Series(precision.ess if precision else [], measured, float),
            mcse=pd.Series(precision.mcse if precision else [], measured, float),
            acceptance_rate=theta.acceptance_rate if theta else None,
            log_z=run.estimate(),
            particles=pd.DataFrame(run.walker.particles.copy(), columns=list(run.problem.names)),
            pixel_probabilities=theta.latent_average() if theta else None,
            seconds=self._stopwatch.seconds,
            sweeps=run.pilot.sweeps + run.sweeps + (theta.steps if theta and theta.latent else 0),
            _problem=run.problem,
        )

    def _advance(self, iterations: int) -> int:
        run = self._current()
        arviz()  # import it outside the stopwatch
        try:
            with self._stopwatch.running():
                return run.advance(iterations)
        except Exception:
            self._run = None  # it may be half way through a step, and must not be resumed
            raise

    def _iterations_in(self, seconds: float) -> int:
        return max(1, int(seconds * 1e9 / self._current().iteration_cost))

    def _progress(self) -> Progress:
        return progress(self._current())

    def _snapshot(self) -> Snapshot:
        return take_snapshot(self._current())

    def _current(self) -> Run:
        """The run that the model and the settings call for now."""
        problem, run = self.model._problem(), self._run
        settings = Settings(**{f.name: getattr(self, f.name) for f in fields(Settings)})
        if run is None or run.problem is not problem or not run.settings.same_samples(settings):
            self._stopwatch = Stopwatch()
            with self._stopwatch.running():
                run = self._run = Run(problem, settings)
        elif run.settings != settings:
            with self._stopwatch.running():
                run.re_estimate(settings)
        return run
