"""Views of the draws of θ, and of the walker's progress."""

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.exact.posterior import Marginal
from wl_explorer.core.view import (
    Layer,
    Limits,
    View,
    axis_label,
    bars,
    limits,
    resting,
    symbol,
    upright,
)
from wl_explorer.methods.common import diagnostics
from wl_explorer.methods.wang_landau.loop import FINAL_GAMMA

_WAITING = "No draws until\nZ is learnt"
_TRACE_POINTS = 1000
_CLOUD_POINTS = 600
_LAGS = 60
_BINS = 36


def _thinned(rows: Array, most: int) -> Array:
    """Every 2ᵏ-th row, so that the points on show stay put as more arrive."""
    return rows[:: 1 << (len(rows) // most).bit_length()]


def _span(draws: Array) -> Array:
    """The range of all but the most extreme draws."""
    ordered = np.sort(_thinned(draws, 8000))  # quicker than np.quantile
    return ordered[[len(ordered) // 2000, -1 - len(ordered) // 2000]]


def thinned_density(exact: Marginal) -> Layer:
    """An exact density, at no more points than a plot needs."""
    step = max(len(exact.grid) // 200, 1)
    return exact.grid[::step], exact.density[::step]


def histogram(
    name: str,
    draws: Array,
    curves: dict[str, Layer],
    truth: float | None = None,
    pinned: Array | None = None,
    span: Limits | None = None,
) -> View:
    """A parameter's draws under some densities, the last of which sets the axes.

    ``pinned`` holds another run's draws, which are shown as a line. The view shows at least
    ``span``, and every curve's peak.
    """
    drawn = [curve for curve in curves.values() if curve]
    spans = [x[density > 1e-3 * density.max()][[0, -1]] for x, density in drawn[-1:]]
    spans += [x[[density.argmax()]] for x, density in drawn]
    spans += [_span(each) for each in (draws, pinned) if each is not None and len(each)]
    heights = [1.25 * density.max() for _, density in drawn[-1:]]
    layers: dict[str, Layer] = {"draws": (), **curves, "truth": ()}
    if len(draws):
        low, high = resting(limits(*spans, margin=0.0), 16)
        width = (high - low) / _BINS
        bins = np.floor((draws[(low <= draws) & (draws < high)] - low) / width).astype(int)
        density = np.bincount(bins.clip(0, _BINS - 1), minlength=_BINS) / (len(bins) * width)
        layers["draws"] = bars(low + width * (np.arange(_BINS) + 0.5), density, width)
        heights += [density.max()] if len(draws) > 1000 or not drawn else []
    if pinned is not None:
        density, edges = np.histogram(pinned, 30, limits(_span(pinned), margin=0.0), density=True)
        layers["pinned"] = (edges[1:] + edges[:-1]) / 2, density
        heights.append(density.max())
    top = resting((0, 1.05 * max(heights, default=1.0)))[1]
    if truth is not None and spans:
        layers["truth"] = upright(truth, (0, top))
        spans.append(np.array([truth]))
    x = limits(span, *spans, margin=0) if span else resting(limits(*spans), 4)
    return View(layers, x, (0, top), axis_label(name), "density", note="" if spans else _WAITING)


def trace(name: str, steps: Array, draws: Array, burn_in: int = 0, from_zero: bool = True) -> View:
    """A parameter against the step, with the burn-in shaded."""
    steps, draws = _thinned(steps, _TRACE_POINTS), _thinned(draws, _TRACE_POINTS)
    y = limits(draws)
    band = ([0], [y[0]], [burn_in], [y[1]]) if burn_in and len(draws) else ()
    x = (0.0 if from_zero or len(steps) < 10 else float(steps[0]), float(steps.max(initial=10)))
    note = "" if len(draws) else _WAITING
    return View({"band": band, "trace": (steps, draws)}, x, y, "step", symbol(name), note=note)


def autocorrelation(name: str, draws: Array) -> View:
    """A parameter's autocorrelation function."""
    values = diagnostics.autocorrelation(draws, _LAGS)
    layers = {"draws": bars(np.arange(len(values)), values, 0.8)}
    note = "" if len(draws) else _WAITING
    y = (min(-0.1, values.min(initial=0)), 1.05)
    return View(layers, (-1, _LAGS + 1), y, f"lag ({symbol(name)})", "correlation", note=note)


def pair(names: list[str], particles: Array, draws: Array, rough: Array | None = None) -> View:
    """Two components of θ: the particles, the draws, and any pilot's rough posterior."""
    clouds = {
        "particles": particles,
        "rough": _thinned(particles[:0] if rough is None else rough, _CLOUD_POINTS),
        "cloud": _thinned(draws, _CLOUD_POINTS),
    }
    x, y = (limits(*(cloud[:, k] for cloud in clouds.values())) for k in (0, 1))
    return View(
        {style: tuple(cloud.T) for style, cloud in clouds.items()},
        x,
        y,
        axis_label(names[0]),
        axis_label(names[1]),
    )


def by_particle(values: Array, label: str, current: int | None) -> View:
    """A bar for each particle, with a ring on the current one."""
    numbers = np.arange(len(values)) + 1.0
    ring = () if current is None else (numbers[[current]], values[[current]])
    layers = {"visits": bars(numbers, values, 0.8), "current": ring}
    y, note = resting((0, 1.15 * values.max() or 1), 2), "" if values.any() else "Press Step"
    return View(layers, (0.4, len(values) + 0.6), y, "particle", label, note=note)


def step_size(gamma0: float, stage_starts: tuple[int, ...], iteration: int, decaying: bool) -> View:
    """γ against the iteration: a staircase, and then the decay."""
    corners = np.array(stage_starts if decaying else (*stage_starts, iteration), float)
    x, gamma = (
        np.repeat(corners, 2)[1:-1],
        np.repeat(gamma0 / 2.0 ** np.arange(len(corners) - 1), 2),
    )
    if decaying:
        n = np.geomspace(1, max(iteration - corners[-1], 1), 40)
        x, gamma = np.append(x, corners[-1] + n), np.append(gamma, FINAL_GAMMA / n**0.7)
    y: Limits = min(gamma.min(), FINAL_GAMMA) / 2, max(gamma0, FINAL_GAMMA) * 2
    return View({"estimate": (x, gamma)}, (0, max(iteration, 10)), y, "iteration", "γ", log_y=True)
