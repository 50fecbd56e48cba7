"""Why one importance-sampling point fails where d particles hold: views of the samples."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.view import Layer, View, limits, upright
from wl_explorer.methods.common.verdict import LEAST_SUPPORT
from wl_explorer.methods.race import RaceSnapshot
from wl_explorer.methods.wang_landau.particles import WIDENING
from wl_explorer.plots.unseen import completions, seen_energy

_POINTS = 121
_BINS = 48
_WAITING = "Press Run\nto simulate"


@dataclass(frozen=True)
class Line:
    """A line in θ's space, through θ₀ and the centre of Wang–Landau's particles."""

    x: Array
    points: Array
    start: float  # the x of θ₀
    label: str


def line_through(snapshot: RaceSnapshot) -> Line:
    """It reaches a little beyond both θ₀ and the particles."""
    problem, particles, theta0 = snapshot.problem, snapshot.leader.particles, snapshot.theta0
    assert theta0 is not None
    if len(theta0) == 1:
        ends = np.clip(limits(particles, theta0, margin=0.12), problem.lower, problem.upper)
        x = np.linspace(ends[0], ends[1], _POINTS)
        return Line(x, x[:, None], float(theta0[0]), "θ")
    centre = particles.mean(axis=0)
    covariance = np.cov(particles.T) / WIDENING**2 + np.diag(1e-6 * particles.var(axis=0) + 1e-24)
    way = theta0 - centre
    distance = max(math.sqrt(way @ np.linalg.solve(covariance, way)), 1e-9)
    x = np.linspace(-4, max(1.1 * distance, 4), _POINTS // 2)
    points = np.clip(centre + np.outer(x / distance, way), problem.lower, problem.upper)
    return Line(x, points, distance, "posterior sds toward θ₀")


def likelihood_and_support(
    snapshot: RaceSnapshot, exact_log_z: Callable[[Array], Array] | None
) -> tuple[View, View]:
    """The log-likelihoods along the line, and the effective sample sizes behind them.

    Each curve has a free constant. Wang–Landau's is set at the peak. MCMC-MLE's is set where it
    and the curve that it is compared with are both best supported, which against the truth is θ₀.
    """
    line, estimate, sample = line_through(snapshot), snapshot.leader.estimate, snapshot.sample
    x, points = line.x, line.points
    tilt = seen_energy(snapshot.problem, snapshot.leader.particles, points)
    curves: dict[str, Layer] = dict.fromkeys(["wang-landau line", "single-shot line", "exact"], ())
    sizes: dict[str, Layer] = dict.fromkeys(["wang-landau line", "single-shot line"], ())
    reference, trust = np.zeros(len(x)), np.ones(len(x))

    if estimate:
        values, trust = tilt - estimate.at(points), estimate.pooled.support(points)
        covered = trust >= min(LEAST_SUPPORT, trust.max())
        reference = values - values[covered].max()
        curves["wang-landau line"] = x[covered], reference[covered]
        sizes["wang-landau line"] = x, trust.clip(1)
    if exact_log_z:
        values = tilt - exact_log_z(points)
        curves["exact"] = x, values - values.max()
        if estimate:
            peak = np.where(covered, values, -np.inf).argmax()
            shifted = reference + curves["exact"][1][peak] - reference[peak]
            curves["wang-landau line"] = x[covered], shifted[covered]
        reference, trust = curves["exact"][1], np.full(len(x), np.inf)
    if sample:
        values, own = tilt - sample.at(points), sample.support(points)
        anchor = (
            np.minimum(own, trust).argmax() if not exact_log_z else abs(x - line.start).argmin()
        )
        curves["single-shot line"] = x, values + reference[anchor] - values[anchor]
        sizes["single-shot line"] = x, own.clip(1)

    trusted = curves["exact"] or curves["wang-landau line"]
    depth = max(-trusted[1].min(), 1.0) if trusted else 1.0
    span, heights = (x[0], x[-1]), (-1.05 * depth, 0.35 * depth)
    counts = (
        0.7,
        10
        ** max(math.ceil(math.log10(max((s[1].max() for s in sizes.values() if s), default=1))), 4),
    )
    band: Layer = (
        ([span[0]], [counts[0]], [span[1]], [LEAST_SUPPORT]) if any(sizes.values()) else ()
    )
    likelihood = View(
        {"theta0": upright(line.start, heights), **curves},
        span,
        heights,
        line.label,
        "log-likelihood",
        note="" if any(curves.values()) else _WAITING,
    )
    support = View(
        {"band": band, "theta0": upright(line.start, counts), **sizes},
        span,
        counts,
        line.label,
        "effective samples",
        log_y=True,
        note="" if band else _WAITING,
    )
    return likelihood, support


def statistics(snapshot: RaceSnapshot, component: int) -> View:
    """One statistic, as each method has sampled it and as it was observed."""
    problem, estimate = snapshot.problem, snapshot.leader.estimate
    sources = {
        "wang-landau bars": estimate and estimate.samples,
        "single-shot bars": snapshot.sample,
    }
    seen = {style: (s.distinct[:, component], s.counts) for style, s in sources.items() if s}
    filled = np.sort(completions(problem, snapshot.leader.particles)[:, component])
    observed = filled[len(filled) // 2]
    # A few wild states must not squeeze the rest into one bar.
    tails = {"wang-landau bars": 5e-3, "single-shot bars": 1e-4}
    ends = [
        np.quantile(values, [tails[style], 1 - tails[style]], weights=counts, method="inverted_cdf")
        for style, (values, counts) in seen.items()
    ]
    low, high = limits(*ends, observed - 1, observed + 1, margin=0.0)
    # Bars are a whole number of the statistic's own steps wide, or their heights would alternate.
    offsets = np.concatenate([[0], *(values - observed for values, _ in seen.values())])
    step = max(float(np.gcd.reduce(offsets.round().astype(np.int64))), 1.0)
    if (offsets != offsets.round()).any():
        step = (high - low) / _BINS
    width = step * math.ceil((high - low) / step / _BINS)
    first = observed - step / 2 - width * math.ceil((observed - low) / width)
    edges = np.arange(first, high + 1.5 * width, width)

    layers: dict[str, Layer] = dict.fromkeys(sources, ())
    for style, (values, counts) in seen.items():
        shares = 100 * np.histogram(values, edges, weights=counts)[0] / counts.sum()
        layers[style] = edges[:-1], 0 * shares, edges[1:], shares
    heights = 0.0, 1.08 * max((layer[3].max() for layer in layers.values() if layer), default=1.0)
    layers["observed"] = upright(observed if seen else None, heights)
    name = problem.counted[component]
    note = "" if seen else _WAITING
    return View(layers, limits(edges, margin=0.02), heights, name, "% of states", note=note)
