"""A model of the user's own: p(x | θ) = exp E(x, θ) / Z(θ), from a few plain functions."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import param

from wl_explorer.core.compiled.energy import LINEAR, Energy
from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.core.priors import Distribution, Prior
from wl_explorer.core.problem import Anchor, Perfect, Problem
from wl_explorer.families.custom.user_code import EnergyTable, States
from wl_explorer.families.model import Model, plain_numbers, read_only

MOST_COMPONENTS = 8
MOST_STATISTICS = 1024
_TRIAL_SWEEPS = 5
_COMPILED_COST, _PYTHON_COST = 40, 4000  # nominal nanoseconds for each entry of x
_RESERVED = ("chain", "draw")  # the index of a table of draws


class CustomModel(Model):
    """A model of your own, p(x | θ) = exp E(x, θ) / Z(θ), from functions in Python or numba.

    In every function ``theta`` is an array, even if it has one component.

    Parameters
    ----------
    data : array
        The observed x. Every simulated state has its shape and type.
    statistics : callable
        ``statistics(x)`` gives the numbers s through which x enters E.
    sweep : callable
        ``sweep(x, theta, rng)`` moves x, in place or by returning it, and leaves p(x | θ)
        invariant. It must draw its random numbers from ``rng`` alone.
    prior : Uniform or Normal
        The prior of θ.
    names : list of str, optional
        The names of θ's components, up to 8.
    energy : callable, optional
        ``energy(s, theta)`` gives E, if that is not θ · s.
    sample : callable, optional
        ``sample(theta, rng)`` gives an exact draw. "exchange" and "moller" need it.
    log_z : callable, optional
        ``log_z(theta)`` gives the true log Z, against which the methods can be checked.
    known_z : tuple, optional
        One θ and log Z there. `evidence` needs this or ``log_z``.

    Examples
    --------
    Ten tosses of a coin, whose log odds are θ.

    >>> def toss(x, theta, rng):
    ...     return rng.random(10) < 1 / (1 + np.exp(-theta[0]))
    >>> heads = np.arange(10) < 7
    >>> model = wl.CustomModel(heads, np.sum, toss, wl.Uniform(-3, 3))
    >>> model.statistics
    {'S': 7}
    """

    data = param.Array(constant=True)
    _functions = param.Dict(constant=True)
    prior: Any = param.ClassSelector(class_=Distribution, doc="A Uniform or a Normal.")
    names = param.List(None, item_type=str, constant=True, doc="Of θ's components.")

    def __init__(
        self,
        data: Any,
        statistics: Callable[..., Any],
        sweep: Callable[..., Any],
        prior: Distribution,
        *,
        names: Sequence[str] | None = None,
        energy: Callable[..., Any] | None = None,
        sample: Callable[..., Any] | None = None,
        log_z: Callable[..., Any] | None = None,
        known_z: tuple[Any, float] | None = None,
    ) -> None:
        needed = {"statistics": statistics, "sweep": sweep}
        functions: dict[str, Any] = needed | {"energy": energy, "sample": sample, "log_z": log_z}
        for name, function in functions.items():
            if not callable(function) and (name in needed or function is not None):
                raise InputError(f"{name} must be a function, not {function!r:.60}.")
        if not isinstance(prior, Distribution):
            raise InputError(f"prior must be a wl.Uniform or a wl.Normal, not {prior!r:.60}.")
        if names is not None:
            names = [names] if isinstance(names, str) else [str(name) for name in names]
        functions["known_z"] = known_z
        super().__init__(data=_as_state(data), _functions=functions, prior=prior, names=names)
        self.problem()  # refuse unusable functions now, not at the first step

    def copied(self, **changes: Any) -> Any:
        settings = {"prior": self.prior, "names": self.names} | changes
        return type(self)(self.data, **self._functions, **settings)

    def components(self) -> list[str]:
        return list(self.problem().names)

    def _pose(self, settings: dict[str, Any]) -> Problem:
        data, given = settings["data"], settings["_functions"]
        states = States(data, given["statistics"], given["sweep"], given["sample"])
        observed = states.count(data.copy())
        names = _names(settings, len(observed))
        prior = _opened(settings["prior"].for_names(names))
        low, high = prior.bulk()
        easy = np.clip(0.0, low + (high - low) / 20, high - (high - low) / 20)
        in_place, seen = _try_out(states, data, easy)
        sweep, compiled = states.sweep_kernel(in_place)
        energy, counted, notices = LINEAR, ("S",) if names == ("theta",) else names, []
        if given["energy"]:
            points = np.linspace(low, high, 5)
            table = EnergyTable(given["energy"], points, np.transpose([observed, *seen]))
            energy = Energy(table, len(observed), prior.lower, prior.upper)
            counted = tuple(f"s[{k}]" for k in range(len(observed)))
            notices = [_SLOW_ENERGY] if table.one_at_a_time else []
        cost = (data.size + 10) * (_COMPILED_COST if compiled else _PYTHON_COST)
        exact_cost = (data.size + 10) * _PYTHON_COST
        return Problem(
            kind="custom",
            own_code=True,
            names=names,
            counted=counted,
            prior=prior,
            energy=energy,
            easy_theta=easy,
            data=data,
            start=data,
            observed=observed,
            sweep=sweep,
            sweep_cost=cost,
            state_at=states.at,
            draw=states.draw,
            description={"shape": list(data.shape), "statistics": plain_numbers(counted, observed)},
            notices=tuple(notices),
            exact_log_z=given["log_z"] and partial(_at_each_row, given["log_z"]),
            anchor=None if given["known_z"] is None else _anchor(given["known_z"], len(names)),
            z_identity=(
                *(given[name] for name in ("statistics", "sweep", "energy")),
                data.shape,
                len(names),
            ),
            perfect=given["sample"] and Perfect(states.exact_kernel(), lambda theta: exact_cost),
        )


_SLOW_ENERGY = (
    "energy is called for one state at a time, which is slow. Compile it with numba, or write it "
    "so that each s[k] may be an array."
)


def _anchor(given: Any, size: int) -> Callable[[Array], Anchor]:
    try:
        theta, log_z = given
        anchor = Anchor(np.array(theta, float).reshape(size), float(log_z))
        if np.isfinite([*anchor.theta, anchor.log_z]).all():
            return lambda near: anchor
    except (TypeError, ValueError):
        pass
    raise InputError(f"known_z is a θ with {size} component(s) and log Z there, not {given!r:.60}.")


def _as_state(data: Any) -> Array:
    try:
        x = np.array(data, order="C")
    except ValueError:
        x = np.array(None)
    if x.dtype.kind not in "biuf" or not x.ndim or not x.size or not np.isfinite(x).all():
        raise InputError(f"The data must be an array of finite numbers, not {data!r:.60}.")
    return read_only(x.astype(x.dtype.newbyteorder("=")))


def _names(settings: dict[str, Any], width: int) -> tuple[str, ...]:
    names, linear = settings["names"], settings["_functions"]["energy"] is None
    if names is None:
        size = width if linear else settings["prior"].size or 1
        names = ["theta"] if size == 1 else [f"theta{k + 1}" for k in range(size)]
    if linear and len(names) != width:
        raise InputError(
            f"There are {len(names)} names and {width} statistics. Without an energy, E is θ · s, "
            "and so θ has a component for each statistic."
        )
    if not 1 <= len(names) <= MOST_COMPONENTS or width > MOST_STATISTICS:
        raise InputError(
            f"A model has 1 to {MOST_COMPONENTS} parameters and at most {MOST_STATISTICS:,} "
            f"statistics, not {len(names)} and {width:,}."
        )
    if len(set(names)) < len(names) or not all(names) or set(names) & set(_RESERVED):
        raise InputError(f"The names must differ, and not be empty, chain or draw: {names}.")
    return tuple(names)


def _opened(prior: Prior) -> Prior:
    """The prior without its very edges, where a temperature, say, would be 0."""
    margin = 1e-9 * (prior.upper - prior.lower)
    return prior._replace(lower=prior.lower + margin, upper=prior.upper - margin)


def _try_out(states: States, data: Array, theta: Array) -> tuple[bool, list[Array]]:
    """Whether the sweep works in place, and the statistics of a few of its states."""
    trials = []
    for _ in range(2):
        x, rng, seen = data.copy(), np.random.default_rng(0), []
        for _ in range(_TRIAL_SWEEPS):
            in_place = states.move(0, x, theta, rng)
            seen.append(states.count(x))
        trials.append(x)
    if not np.array_equal(trials[0], trials[1]):
        raise InputError(
            "sweep gave two results from the same x, θ and rng. Draw every random number from its "
            "rng argument, so that a seed repeats the run."
        )
    return in_place, seen


def _at_each_row(log_z: Callable[[Array], float], points: Array) -> Array:
    values = np.array([log_z(theta) for theta in points.copy()], float).reshape(len(points))
    if not np.isfinite(values).all():
        raise InputError(f"log_z is not finite at theta = {points[~np.isfinite(values)][0]}.")
    return values
