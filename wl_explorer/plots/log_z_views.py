"""Views of log Z along each component of θ, and of its error."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.problem import Problem
from wl_explorer.core.view import Layer, View, axis_label, limits, resting
from wl_explorer.methods.wang_landau.estimate import Estimate


def slice_points(problem: Problem, particles: Array) -> Array:
    """For each component of θ, the points of a line along it through the particles' centre."""
    size = particles.shape[1]
    if size == 1:
        low, high = np.clip(limits(particles, margin=0.03), problem.lower, problem.upper)
        return np.linspace(low, high, 241).reshape(1, -1, 1)
    # With the other components held fixed, the cloud is far narrower than it is overall.
    reach = particles.std(axis=0) + 1e-9
    if len(particles) > 2 * size:
        reach = 1 / np.sqrt(np.diag(np.linalg.inv(np.cov(particles.T) + np.diag(1e-9 * reach**2))))
    centre = particles.mean(axis=0)
    low = np.maximum(centre - 2.5 * reach, problem.lower) - centre
    high = np.minimum(centre + 2.5 * reach, problem.upper) - centre
    return centre + np.linspace(np.diag(low), np.diag(high), 25, axis=1)


@dataclass(frozen=True)
class Slice:
    """log Z along one line. The estimate's free constant is fixed where the posterior lies."""

    problem: Problem
    component: int
    x: Array
    estimate: Array | None
    exact: Array | None
    particles: Layer  # (θ⁽ⁱ⁾, c(i)), where θ is a scalar

    def curve(self) -> View:
        """The estimate, the exact curve and the particles."""
        layers = self._layers(self.estimate, self.exact, self.particles)
        y = resting(limits(*(layer[1] for layer in layers.values() if layer)), 16)
        note = "" if any(layers.values()) else "Press Run\nto learn it"
        return View(layers, limits(self.x, margin=0.01), y, self._name, "log Z", note=note)

    def error(self) -> View:
        """The same, less the exact curve."""
        x = limits(self.x, margin=0.01)
        label = "estimate − exact" if len(self.problem.names) == 1 else "error"
        assert self.exact is not None
        particles = self.particles
        if particles:
            particles = particles[0], particles[1] - CubicSpline(self.x, self.exact)(particles[0])
        estimate = None if self.estimate is None else self.estimate - self.exact
        layers = self._layers(estimate, 0 * self.x, particles)
        worst = max(abs(layer[1]).max() for layer in layers.values() if layer)
        reach = 2 ** np.ceil(np.log2(max(1.1 * worst, 0.1)))  # in steps, so that the axis rests
        return View(layers, x, (-reach, reach), self._name, label)

    @property
    def _name(self) -> str:
        return axis_label(self.problem.names[self.component])

    def _layers(self, estimate: Array | None, exact: Array | None, dots: Layer) -> dict[str, Layer]:
        return {
            "estimate": () if estimate is None else (self.x, estimate),
            "exact": () if exact is None else (self.x, exact),
            "particles": dots,
        }


def slices(
    problem: Problem,
    particles: Array,
    c: Array,
    estimate: Estimate | None,
    exact: Array | None,
) -> list[Slice]:
    """One for each component. ``exact`` holds the true log Z at ``slice_points``, if known."""
    found = []
    for k, points in enumerate(slice_points(problem, particles)):
        x, truth = points[:, k], None if exact is None else exact[k]
        values = estimate.along(points) if estimate else None
        heights = c - c.mean()  # the constant that an estimate's own c has
        rough = values
        if rough is None:
            rough = np.interp(x, particles[:, 0], heights) if len(problem.names) == 1 else 0 * x
        if truth is None:
            shift = -rough[len(x) // 2]
        elif problem.is_noisy and np.ptp(x) < 0.5:
            # Noise pulls the observed statistic away from the posterior; the pilot found it.
            shift = (truth - rough)[len(x) // 2]
        else:
            logs = problem.log_numerator(points) - truth
            shift = np.average(truth - rough, weights=np.exp(logs - logs.max()))
        dots = (particles[:, 0], heights + shift) if len(problem.names) == 1 else ()
        shifted = None if values is None else values + shift
        found.append(Slice(problem, k, x, shifted, truth, dots))
    return found


def exact_slices(problem: Problem, particles: Array) -> Array | None:
    """The true log Z at ``slice_points``, where it can be had."""
    if problem.exact_log_z is None:
        return None
    return np.array([problem.exact_log_z(points) for points in slice_points(problem, particles)])
