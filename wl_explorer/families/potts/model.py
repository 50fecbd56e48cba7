"""The Potts model: K colours on a lattice with a free boundary.

p(x | θ) = exp(θ S(x)) / Z(θ),   S(x) = the pairs of like neighbours,   θ ~ Uniform(0, 2).
"""

import math
from functools import lru_cache, partial
from typing import Any

import numpy as np
import param
from scipy.special import logsumexp

from wl_explorer.core.compiled.repeat import repeat
from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.core.exact.maximum import Local
from wl_explorer.core.priors import box
from wl_explorer.core.problem import Perfect, Problem
from wl_explorer.core.seeds import stream
from wl_explorer.core.settings_doc import documented
from wl_explorer.families.lattice.model import LatticeModel
from wl_explorer.families.lattice.planes import from_planes
from wl_explorer.families.model import read_only
from wl_explorer.families.potts.exact import potts_log_z
from wl_explorer.families.potts.kernels import (
    critical_theta,
    like_pairs,
    new_labels,
    perfect_draw,
    potts_sweep,
)
from wl_explorer.readers.pictures.grid import read_labels
from wl_explorer.readers.pictures.matrix import MOST_LABELS

COLOURS = (2, MOST_LABELS)
_SIMULATION_SWEEPS = 4000


def true_theta_setting() -> param.Number:
    """The setting that the models with K colours share."""
    doc = "How strongly neighbours agree in the data. The transition is at log(1 + √K)."
    return param.Number(0.9, bounds=(0, 2), step=0.01, label="True θ", doc=doc)


@documented()
class Potts(LatticeModel):
    """A Potts lattice of several colours: simulated at ``true_theta``, or your own data.

    p(x | θ) is proportional to exp(θ S), where S counts the pairs of neighbours that have the same
    colour. The prior is uniform from 0 to 2. Changing a setting draws new data.

    Parameters
    ----------
    data : path or array, optional
        Your own picture or matrix of labels. ``colours`` then defaults to the number of its values.

    Examples
    --------
    >>> model = wl.Potts(data=[[1, 1, 2], [1, 3, 2]])
    >>> model.colours, model.statistics
    (3, {'like_neighbours': 3})
    """

    _read = staticmethod(read_labels)

    true_theta = true_theta_setting()
    colours = param.Integer(3, bounds=COLOURS, label="Colours K", doc="How many a site may take.")

    def __init__(self, **settings: Any) -> None:
        settings = self._with_grid(settings, "data", read_labels, self._simulation_settings)
        if settings.get("data") is not None:
            found = int(settings["data"].max())
            if settings.get("colours") is None:
                settings["colours"] = max(found, 2)
            _check_colours(settings)
        super().__init__(**settings)
        if self.data is not None:
            self.param.colours.softbounds = max(found, 2), COLOURS[1]

    @property
    def labels(self) -> Array:
        """The observed lattice, with colours numbered from 1."""
        return self.problem().data

    def _pose(self, settings: dict[str, Any]) -> Problem:
        labels, truth, colours = settings["data"], {}, settings["colours"]
        if labels is None:
            labels, truth = simulated_labels(settings, colours), {"theta": settings["true_theta"]}
        else:
            _check_colours(settings)
        return Problem(kind="potts", data=labels, truth=truth, **potts_parts(labels, colours))


def simulated_labels(settings: dict[str, Any], colours: int) -> Array:
    """A perfect sample where one is affordable, and otherwise the end of a long run."""
    return _simulate(colours, *(settings[name] for name in ("rows", "cols", "true_theta", "seed")))


def potts_parts(labels: Array, colours: int, word: str = "colours") -> dict[str, Any]:
    """The fields of a Problem that follow from a Potts distribution on ``labels``."""
    (rows, cols), pairs = labels.shape, like_pairs(labels)
    perfect = Perfect(perfect_draw, partial(_perfect_cost, labels.size, colours))
    return {
        "names": ("theta",),
        "counted": ("S",),
        "z_key": ("potts", rows, cols, colours),
        "prior": box(np.zeros(1), np.full(1, 2.0)),
        "easy_theta": np.zeros(1),
        "easy_log_z": labels.size * math.log(colours),
        "start": labels,
        "observed": np.array([pairs], float),
        "sweep": potts_sweep,
        "state_at": partial(new_labels, colours),
        "sweep_cost": 250 + 2.5 * labels.size,
        "draw": lambda state: from_planes(state.sizes, state.cells),
        "pseudo_likelihood": partial(pseudo_likelihood, labels, colours),
        "at_limit": ("S",) if pairs in (0, 2 * labels.size - rows - cols) else (),
        "perfect": perfect if _couples(labels.size, colours) else None,
        "description": {
            "rows": rows,
            "cols": cols,
            word: colours,
            "statistics": {"like_neighbours": pairs},
        },
        "hindrance": partial(_near_the_jump, colours),
        "exact_log_z": potts_log_z(rows, cols, colours),
    }


def neighbour_counts(labels: Array, colours: int) -> Array:
    """For each site and colour, its neighbours that have the colour."""
    has = np.pad(labels, 1)[..., None] == np.arange(1, colours + 1)
    return has[2:, 1:-1].astype(np.int8) + has[:-2, 1:-1] + has[1:-1, 2:] + has[1:-1, :-2]


def pseudo_likelihood(labels: Array, colours: int, theta: Array) -> Local:
    """The log of the product of each site's chance, given its neighbours."""
    counts = neighbour_counts(labels, colours).reshape(-1, colours).astype(float)
    normaliser, own = logsumexp(theta * counts, axis=1, keepdims=True), 2 * like_pairs(labels)
    chances = np.exp(theta * counts - normaliser)
    means = (chances * counts).sum(axis=1, keepdims=True)
    variance = (chances * (counts - means) ** 2).sum()
    return Local(
        theta[0] * own - normaliser.sum(), np.array([own - means.sum()]), np.array([[variance]])
    )


def _check_colours(settings: dict[str, Any]) -> None:
    if (found := settings["data"].max()) > settings["colours"]:
        raise InputError(
            f"The data have {found} colours, so colours cannot be {settings['colours']}."
        )


@lru_cache(maxsize=8)
def _simulate(colours: int, rows: int, cols: int, theta: float, seed: int) -> Array:
    rng, ordered = stream(seed, "labels"), theta > critical_theta(colours)
    start = rng.integers(1, colours + 1, (rows, cols))
    state = new_labels(colours, np.full_like(start, start[0, 0]) if ordered else start, rng)
    kernel, times = (
        (perfect_draw, 1) if _couples(rows * cols, colours) else (potts_sweep, _SIMULATION_SWEEPS)
    )
    repeat(kernel, state, np.array([theta]), rng, times, 1)
    return read_only(from_planes(state.sizes, state.cells))


def _near_the_jump(colours: int, theta: Array) -> list[str]:
    critical = critical_theta(colours)
    if colours <= 4 or abs(theta[0] - critical) > 0.06:
        return []
    return [
        f"With {colours} colours the lattice orders in one jump, near θ = {critical:.2f}, and a "
        "simulation crosses that slowly. A longer run or a smaller lattice helps."
    ]


def _couples(sites: int, colours: int) -> bool:
    """Whether coupling from the past is affordable at the transition, where it is slowest."""
    return colours == 2 or sites <= (64 if colours <= 4 else 16) ** 2


def _perfect_cost(sites: int, colours: int, theta: Array) -> float:
    nearness = 1 / (1 + 40 * (theta[0] - critical_theta(colours)) ** 2)
    return 1000 + sites * math.log(sites) * (20 + 12 * colours**2 * nearness)
