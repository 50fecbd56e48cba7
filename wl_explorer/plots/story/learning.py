"""How far log Z has been learnt: the dots of c, the estimate, their error, and the visits."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy.spatial.distance import cdist

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.view import Layer, View, axis_label, bars, limits, resting
from wl_explorer.methods.wang_landau.loop import FEWEST_VISITS, FLATNESS
from wl_explorer.methods.wang_landau.snapshot import Snapshot
from wl_explorer.plots.story.reference import Probes, probes

_UNIT = 0.25  # the error's axis is linear within this, and logarithmic beyond
_MARKED = [0, *(sign * 10**power for sign in (1, -1) for power in range(7))]
_TICKS = tuple((math.asinh(error / _UNIT), f"{error:,}".replace("-", "−")) for error in _MARKED)


@dataclass(frozen=True, eq=False)
class Learning:
    """The particles along one axis: θ itself, or for a vector their order by log Z.

    Only differences in log Z matter, so c and the estimate are shifted onto the true curve. During
    the first climb its lowest dot is held on the curve, and afterwards the median error is zero.
    """

    snapshot: Snapshot
    probes: Probes
    at_probes: Array | None  # the estimate, unshifted
    x: Array
    estimate: Array | None  # at x
    truth: Array | None
    places: Array  # of the particles, on the axis
    c: Array
    true_c: Array | None

    @classmethod
    def of(cls, snapshot: Snapshot, log_z: Array | None) -> Self:
        """``log_z`` is the true one at the probes, if it is known."""
        particles, c = snapshot.particles, snapshot.c - snapshot.c.mean()
        where = probes(snapshot.problem, particles)
        values = _estimate_at(where.points, snapshot, c)
        true_c = None if log_z is None else log_z[: len(c)]
        if particles.shape[1] == 1:
            shown: Any = where.between
            x, places = where.points[shown, 0], particles[:, 0]
        else:
            shown = np.argsort(snapshot.problem.energy_at(particles) if true_c is None else true_c)
            x, places = np.arange(len(c)) + 1.0, np.argsort(shown) + 1.0
        if true_c is None:
            shift = -c.min()
        else:
            shift = (true_c - c)[true_c.argmin()] if snapshot.climbing else _middle(true_c - c)
        estimate = None if values is None else values[shown] + shift
        truth = None if log_z is None else log_z[shown]
        return cls(snapshot, where, values, x, estimate, truth, places, c + shift, true_c)

    @property
    def error(self) -> Array | None:
        """The estimate less the truth, at x."""
        return None if self.estimate is None or self.truth is None else self.estimate - self.truth

    def curve_view(self) -> View:
        """The dots of c and the estimate, against the true curve."""
        y = limits(self.c if self.truth is None else self.truth, margin=0.08)
        y = resting((y[0], max(y[1], y[0] + 1)), 4) if self.truth is None else y
        here, h, band = self.places[self.snapshot.current], self.snapshot.h, Layer()
        if self.probes.log_density is None and self.snapshot.settings.estimator == "kernel":
            band = [here - h], [y[0]], [here + h], [y[1]]
        return self._view({"band": band} | self._layers(self.estimate, self.truth, self.c), y)

    def error_view(self, pinned: "Learning | None", waiting: str) -> View:
        """The same less the truth, on one axis from the first error to the last."""
        if self.truth is None or self.true_c is None:
            return self._view(
                self._layers(None, None, None), (-1, 1), "error", note=waiting, y_ticks=_TICKS
            )
        errors = self.error, 0 * self.x, self.c - self.true_c
        start = np.ptp(self.true_c) if self.snapshot.settings.start == "zero" else 0
        worst = max(start, 9, *(abs(each).max() / 2 for each in errors if each is not None))
        layers = self._layers(*(None if each is None else _squeezed(each) for each in errors))
        if pinned and pinned.error is not None:
            layers["pinned"] = pinned.x, _squeezed(pinned.error)
        reach = _squeezed(6 * 10 ** math.floor(math.log10(2 * worst)))
        return self._view(layers, (-reach, reach), "error", y_ticks=_TICKS)

    def visits_view(self) -> View:
        """This stage's visits, or at its end the flat histogram, with the band to end in."""
        snapshot, flat = self.snapshot, self.snapshot.just_flat
        last = snapshot.flat_visits
        counts = last if flat and last is not None else snapshot.visits
        even, x = counts.mean(), self._span
        usual = FEWEST_VISITS if last is None or snapshot.sampling else last.mean()
        # The top is the last stage's until it is reached, so that the bars are seen to clear.
        top = max(1.5 * even, 1.5 * usual, counts.max())
        drawn = bars(self.places, counts, 0.8 * np.ptp(self.places) / max(len(counts) - 1, 8))
        band = [x[0]], [(1 - FLATNESS) * even], [x[1]], [(1 + FLATNESS) * even]
        layers = {
            "visits": () if flat else drawn,
            "flat": drawn if flat else (),
            "band": () if snapshot.sampling else band,
        }
        note = "" if counts.any() else "No visits yet"
        return self._view(layers, (0, 2.0 ** math.ceil(math.log2(1.05 * top))), "visits", note=note)

    @property
    def _span(self) -> tuple[float, float]:
        return limits(self.x, margin=0.04)

    def _view(
        self, layers: dict[str, Layer], y: tuple[float, float], label: str = "log Z", **more: Any
    ) -> View:
        names = self.snapshot.problem.names
        x_label = axis_label(names[0]) if len(names) == 1 else "particles, by log Z"
        return View(layers, self._span, y, x_label, label, **more)

    def _layers(
        self, estimate: Array | None, truth: Array | None, c: Array | None
    ) -> dict[str, Layer]:
        here = [self.snapshot.current]
        return {
            "estimate": () if estimate is None else (self.x, estimate),
            truth_style(self.snapshot): () if truth is None else (self.x, truth),
            "particles": () if c is None else (self.places, c),
            "current": () if c is None else (self.places[here], c[here]),
        }


def truth_style(snapshot: Snapshot) -> str:
    """The style of the curves that a run is shown against."""
    return "exact" if snapshot.problem.exact_log_z else "check"


def _middle(values: Array) -> float:
    return np.sort(values)[len(values) // 2]  # much quicker than np.median


def _squeezed(error: Any) -> Any:
    return np.arcsinh(error / _UNIT)


def _estimate_at(points: Array, snapshot: Snapshot, c: Array) -> Array | None:
    """Until the walker has been near a θ, all that is known of log Z there is the nearest c."""
    estimate, unvisited = snapshot.estimate, snapshot.visits == 0
    if estimate is None:
        return np.zeros(len(points)) if snapshot.climbing else None
    values = estimate.along(points)
    if not (snapshot.climbing and unvisited.any()):
        return values
    nearest = cdist(points @ estimate.whitener.T, snapshot.particles @ estimate.whitener.T).argmin(
        1
    )
    return np.where(unvisited[nearest], c[nearest], np.maximum(values, c.min()))
