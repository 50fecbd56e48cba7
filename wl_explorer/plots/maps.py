"""For two parameters with an exact log Z: maps of log Z and of the posterior."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import zoom

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.problem import Problem
from wl_explorer.core.view import Layer, View, axis_label, limits
from wl_explorer.families.registry import family_of
from wl_explorer.plots.board import Card, key

_SIDE, _FINER = 48, 4  # log Z is worked out on a grid of this side, and interpolated
_BANDS = 12


class Maps(NamedTuple):
    """Layers that do not change during a run."""

    log_z: Layer = ()
    posterior: Layer = ()
    cliff: Layer = ()
    span: tuple[float, float] = (0, 0)  # of log Z


def has_maps(problem: Problem) -> bool:
    """Whether they can be drawn."""
    return len(problem.names) == 2 and problem.integrable and not problem.latent


def exact_maps(problem: Problem, particles: Array) -> Maps:
    """Work them out around the particles, which may take seconds."""
    assert problem.exact_log_z
    (left, right), (bottom, top) = ends = _ends(problem, particles)
    coarse = problem.exact_log_z(_grid(ends, _SIDE).reshape(-1, 2)).reshape(_SIDE, _SIDE)
    log_z, points = zoom(coarse, _FINER, order=1), _grid(ends, _SIDE * _FINER)
    logs = problem.log_numerator(points.reshape(-1, 2)).reshape(log_z.shape) - log_z

    def shaded(values: Array) -> Layer:
        bands = np.minimum(values / (values.max() or 1) * _BANDS, _BANDS - 1).astype(np.uint8)
        return [bands], [right - left], [top - bottom], [left], [bottom]

    cliff = family_of(problem).cliff(problem, _grid(ends, _SIDE), coarse)
    heights, density = np.log1p(log_z - log_z.min()), np.exp((logs - logs.max()) / 2)
    return Maps(shaded(heights), shaded(density), cliff, (log_z.min(), log_z.max()))


def map_cards(problem: Problem, particles: Array, maps: Maps | None) -> list[Card]:
    """The two maps, with the particles on them. ``maps`` is None while they are worked out."""
    (x, y), (across, up) = _ends(problem, particles), map(axis_label, problem.names)
    note, (log_z, posterior, cliff, (low, high)) = "Being worked out…" * (not maps), maps or Maps()
    over = {"cliff": cliff, "particles": tuple(particles.T) if maps else ()}
    heights = f"Exact, with the {key('particles', 'particles')}. A stronger shade is higher."
    mass = "Exact. A stronger shade is more probable."
    if cliff:
        heights += f" Past the {key('cliff', 'cliff')} {family_of(problem).past_the_cliff}."
        mass += f" Z explodes at the {key('cliff', 'cliff')}, and so the posterior ends there."
    detail = f"from {low:,.0f} to {high:,.0f}, on a log scale" * bool(maps)
    views = [
        View({style: layer} | over, x, y, across, up, note=note)
        for style, layer in (("heights", log_z), ("density", posterior))
    ]
    return [Card("log Z(θ)", heights, (views[0],), detail), Card("Posterior", mass, (views[1],))]


def _ends(problem: Problem, particles: Array) -> list[tuple[float, float]]:
    spans = [limits(values, margin=0.15) for values in particles.T]
    bounds = zip(spans, problem.lower, problem.upper, strict=True)
    return [(max(low, least), min(high, most)) for (low, high), least, most in bounds]


def _grid(ends: list[tuple[float, float]], side: int) -> Array:
    """Rows go up the second component, and columns along the first."""
    return np.stack(np.meshgrid(*(np.linspace(*span, side) for span in ends)), axis=-1)
