"""What a model is: settings that the user may change, and which pose a fixed problem."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
import param

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.core.exact.posterior import Marginal
from wl_explorer.core.problem import Origin, Problem
from wl_explorer.core.seeds import LARGEST_SEED
from wl_explorer.readers.source import Upload


class Reading(NamedTuple):
    """How a user's data came into a model."""

    notices: tuple[str, ...]
    arguments: dict[str, str]  # that would read the same files again: none if any was in memory
    relations: tuple[str, ...] = ()  # that could have been chosen. A saved run does not keep them.
    unedited: tuple[Origin, Array] | None = None  # the settings and the state before any edit


def reading_of(notices: Sequence[str], **given: Any) -> Reading:
    """From the reader's notices, and the arguments that it was given."""
    named = {k: v.name if isinstance(v, Upload) else v for k, v in given.items() if v is not None}
    in_files = all(isinstance(value, str | int | os.PathLike) for value in named.values())
    return Reading(tuple(notices), {k: str(v) for k, v in named.items()} if in_files else {})


class Model(param.Parameterized):
    """A model and its data. Changing a setting changes the data that it simulates."""

    has_latent: ClassVar[bool] = False  # known without the cost of simulating data
    _simulation_settings: tuple[str, ...] = ()  # those that only shape simulated data

    data: Any  # the user's own, if any
    seed = param.Integer(
        1, bounds=(0, LARGEST_SEED), label="Data seed", doc="Another seed draws other data."
    )
    _reading: Any = param.Parameter(None, constant=True, doc="Set once the data have been read.")

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self.posed: tuple[dict[str, Any], Problem] | None = None

    @property
    def statistics(self) -> dict[str, float]:
        """The data's statistics, by name."""
        return dict(self.problem().description["statistics"])

    @property
    def reading(self) -> Reading | None:
        """How the user's own data were read, if it has any."""
        return self._reading

    def exact_log_z(self, theta: Any) -> Any:
        """Compute the true log Z, for the models where it is known.

        Parameters
        ----------
        theta : float or array
            One θ or an array of them. If θ has several components, they run along the last axis.

        Returns
        -------
        float or numpy.ndarray
            log Z at each θ.

        Raises
        ------
        InputError
            If it is not known for this model. The message lists the models for which it is.

        Examples
        --------
        At θ = 0 each of the 2⁴ lattices has weight 1.

        >>> round(float(np.exp(wl.Ising(rows=2, cols=2).exact_log_z(0.0))))
        16
        """
        problem = self.problem()
        if problem.exact_log_z is None:
            raise InputError(NO_EXACT_ANSWER)
        return at_each(problem.exact_log_z, theta, problem.names)

    def exact_posterior(self) -> dict[str, Marginal]:
        """Compute the true posterior by quadrature, for the models whose Z is known, except images.

        Returns
        -------
        dict
            By parameter, an object with ``mean``, ``sd``, ``q025``, ``q975``, ``grid`` and
            ``density``.

        Raises
        ------
        InputError
            If it is not known for this model.

        Examples
        --------
        >>> print(round(wl.Network(terms="edges").exact_posterior()["edges"].sd, 2))
        0.28
        """
        posterior = self.problem().exact_posterior
        if posterior is None:
            raise InputError(NO_EXACT_ANSWER)
        return posterior

    def problem(self) -> Problem:
        """The problem that the settings pose: the same object until one of them changes.

        The settings are read once, so another thread may change them at any time.
        """
        settings = values_now(self, self.param)
        posed = self.posed
        if posed is None or not all(_same(settings[k], v) for k, v in posed[0].items()):
            problem = self._pose(settings)
            notices = (self._reading.notices if self._reading else ()) + problem.notices
            problem = replace(problem, notices=notices, origin=Origin(type(self), settings))
            posed = self.posed = settings, problem
        return posed[1]

    def copied(self, **changes: Any) -> Self:
        """A model with the same settings, but for the changes, and none of this one's watchers."""
        return type(self)(**self.needed_settings(values_now(self, self.param)) | changes)

    def unedited(self) -> Self | None:
        """The model as it was before its data were edited on the page, if they were."""
        before = self._reading and self._reading.unedited
        return type(self)(**self.needed_settings(before[0].settings)) if before else None

    @classmethod
    def needed_settings(cls, settings: Mapping[str, Any]) -> dict[str, Any]:
        """Of all the settings, those that make the model again. Data say what others would."""
        unused = cls._simulation_settings if settings["data"] is not None else ()
        return {k: v for k, v in settings.items() if k not in ("name", *unused)}

    def simulator(self) -> tuple[Self, list[str]]:
        """A copy whose seed draws new data at a true θ, and what was assumed to get one."""
        if self.data is not None:
            raise InputError(
                "A study of many data sets needs a model that simulates them, and this one holds "
                "your own data. With them, a study can vary only the seed."
            )
        return self.copied(), []

    def components(self) -> list[str]:
        """The names of θ's components, without the cost of simulating data."""
        return ["theta"]

    def grid_size(self) -> int | None:
        """The number of particles with which a grid can cover the whole prior, if one can."""
        return None

    def make_square(self, side: int) -> None:
        """If the data are a simulated lattice, make it a square with this side."""

    def _pose(self, settings: dict[str, Any]) -> Problem:
        raise NotImplementedError

    def _repr_html_(self) -> str:
        from wl_explorer.families.display import model_html  # which imports every model

        return model_html(self)

    # The cached problem holds closures and compiled code. A copy poses its own.
    def __getstate__(self) -> dict[str, Any]:
        return {**super().__getstate__(), "posed": None}


NO_EXACT_ANSWER = (
    "No exact answer is known here. Exact posteriors exist for Ising lattices; for Potts lattices "
    "with two colours or a short side; for undirected networks of at most 7 nodes with no "
    "attribute terms, or 16 with terms of degrees alone; for edges, mutual and attribute terms "
    "alone, unless the pairs of nodes are of over 2,000 kinds; and for your own model if you give "
    "its log_z."
)


def require_model(model: Any) -> None:
    """Refuse anything that is not a model."""
    if not isinstance(model, Model):
        raise InputError(
            f"The model must be one such as wl.Ising or wl.CustomModel, not {type(model).__name__}."
        )


def values_now(owner: param.Parameterized, names: Iterable[str]) -> dict[str, Any]:
    """Some settings' values, with Python's numbers for NumPy's.

    Lists are copied, so that an edit in place counts as a change.
    """
    return {name: _plain(getattr(owner, name)) for name in names}


def _plain(value: Any) -> Any:
    if isinstance(value, list):
        return [*map(_plain, value)]
    return value.item() if isinstance(value, np.generic) else value


def _same(a: Any, b: Any) -> bool:
    return a is b or (not isinstance(a, np.ndarray) and a == b)


def at_each(function: Callable[[Array], Array], theta: Any, names: tuple[str, ...]) -> Any:
    """Apply a function of rows of θ to one θ or to an array of them, keeping the array's shape."""
    points = np.asarray(theta, float)
    if len(names) == 1:
        points = points[..., None]
    if points.shape[-1:] != (len(names),):
        raise InputError(f"θ needs {len(names)} components, for {', '.join(names)}.")
    if not np.isfinite(points).all():
        raise InputError("θ must be finite.")
    values = function(points.reshape(-1, len(names))).reshape(points.shape[:-1])
    return values if values.ndim else float(values)


def plain_numbers(names: Sequence[str], values: Array) -> dict[str, float]:
    """Statistics by name, with counts as integers."""
    pairs = zip(names, values.tolist(), strict=True)
    return {name: int(value) if value.is_integer() else value for name, value in pairs}


def read_only(array: Array) -> Array:
    """The same array, which nobody can now edit under a running sampler."""
    array.flags.writeable = False
    return array


def refuse_with_data(settings: Mapping[str, Any], names: Iterable[str]) -> None:
    """Settings that only shape simulated data would be ignored beside real data: say so."""
    for name in names:
        if settings.get(name) is not None:
            raise InputError(f"{name} applies to simulated data. Give it or data, not both.")
