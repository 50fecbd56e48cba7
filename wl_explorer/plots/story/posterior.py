"""The posterior that an estimate of Z implies, beside the true one and the draws."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.special import softmax

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.memo import by_content
from wl_explorer.core.problem import Problem
from wl_explorer.core.view import Layer, Limits, View, limits
from wl_explorer.plots import chain_views
from wl_explorer.plots.story.learning import Learning, truth_style
from wl_explorer.plots.story.pinned import Context
from wl_explorer.plots.story.reference import Probes

_BINS, _SMOOTHING = 80, 0.4  # for a vector θ; the second in posterior sds
_LONG_NAME = 16  # letters, past which "θ for" would not fit under a small plot
_histogram = by_content(chain_views.histogram)


def posterior_views(learning: Learning, context: Context) -> tuple[View, ...]:
    """One for each parameter. During the first climb they show all that the particles span."""
    snapshot, reference = learning.snapshot, context.reference
    problem, where = snapshot.problem, learning.probes
    implied = densities(problem, where, learning.at_probes, reference.numerator)
    if reference.posterior:
        true = [chain_views.thinned_density(each) for each in reference.posterior.values()]
    else:
        true = densities(problem, where, reference.log_z, reference.numerator)
    views = []
    crowded = len(problem.all_names) > len(problem.names) + 1  # the summary has the rest
    for k, name in enumerate(problem.names if crowded else problem.all_names):
        span: Limits | None = None
        if k < len(problem.names) and (snapshot.climbing or where.log_density is not None):
            span = limits(
                where.points[:, k] if len(problem.names) == 1 else snapshot.particles[:, k],
                margin=0.02,
            )
        curves = {"estimate": implied[k], truth_style(snapshot): true[k]}
        pinned = context.pinned.draws(name) if context.pinned else None
        draws, value = snapshot.shown_draws[:, k], problem.truth.get(name)
        view = _histogram(name, draws, curves, value, pinned, span)
        views.append(replace(view, x_label=name) if len(name) > _LONG_NAME else view)
    return tuple(views)


def densities(
    problem: Problem, where: Probes, log_z: Array | None, numerator: Array | None
) -> list[Layer]:
    """Each parameter's posterior density, if log Z had these values at the probes."""
    found: list[Layer] = [()] * len(problem.all_names)
    points = where.points[where.between]
    if not problem.latent:
        numerator = problem.log_numerator(points)
    if log_z is None or numerator is None or not len(points):
        return found
    logs = numerator - log_z[where.between]
    if where.log_density is None:
        curves = [_on_a_line(points[:, 0], logs)]
    else:
        curves = _in_a_cloud(points, logs - where.log_density)
    return curves + found[len(curves) :]


@by_content
def _on_a_line(x: Array, logs: Array) -> Layer:
    """Points are added half way, on the cubic through their neighbours, until there are enough."""
    near = np.flatnonzero(logs > logs.max() - 14)
    kept = slice(max(near[0] - 2, 0), near[-1] + 3)
    x, logs = x[kept], logs[kept]
    while len(logs) < 80:
        bend = np.diff(logs, 2).clip(-8, 8)  # at a kink, a cubic would overshoot
        bend = np.concatenate([bend[:1], bend, bend[-1:]])
        halves = (logs[1:] + logs[:-1]) / 2 - (bend[1:] + bend[:-1]) / 16
        logs = np.append(np.column_stack([logs[:-1], halves]), logs[-1])
    x, density = np.linspace(x[0], x[-1], len(logs)), np.exp(logs - logs.max())
    return x, density / np.trapezoid(density, x)


@by_content
def _in_a_cloud(points: Array, log_weights: Array) -> list[Layer]:
    weights = softmax(log_weights)
    return [_smoothed(values, weights) for values in points.T]


def _smoothed(values: Array, weights: Array) -> Layer:
    """A kernel density, whose points are drawn in by as much as the kernel spreads them."""
    mean, (low, high) = weights @ values, limits(values, margin=0.15)
    sd, width = np.sqrt(weights @ (values - mean) ** 2), (high - low) / _BINS
    bins = (mean + np.sqrt(1 - _SMOOTHING**2) * (values - mean) - low) // width
    mass = np.bincount(bins.astype(int), weights, _BINS)
    density = gaussian_filter1d(mass, max(_SMOOTHING * sd / width, 0.7), mode="constant") / width
    return low + width * (np.arange(_BINS) + 0.5), density
