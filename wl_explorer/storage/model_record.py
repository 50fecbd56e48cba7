"""A model as a saved run holds it: its settings, and its data, simulated or not."""

from dataclasses import replace
from typing import Any

import numpy as np

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.core.errors import InputError
from wl_explorer.core.priors import FAMILIES as PRIORS
from wl_explorer.core.problem import Problem
from wl_explorer.families.model import Model, Reading, read_only
from wl_explorer.families.registry import FAMILIES, family_of


def describe(problem: Problem) -> tuple[dict[str, Any], dict[str, Array]]:
    """The document's part and the arrays, for the model that posed a problem."""
    assert problem.origin
    settings = problem.origin.settings
    reading = problem.origin.reading
    record = {
        "kind": problem.kind,
        "settings": {name: settings[name] for name in family_of(problem).saved},
        "own": next((name for name in ("data", "clean") if settings.get(name) is not None), None),
        "reading": reading and {"notices": reading.notices, "arguments": reading.arguments},
        "statistics": problem.observed.tolist(),
    }
    if prior := settings.get("prior"):
        record["prior"] = {"family": type(prior).__name__.lower(), **prior._fields()}
    if problem.own_code:
        record["linear"] = not problem.energy
    arrays = {"data": problem.data, "clean": problem.clean_data}
    arrays |= family_of(problem).arrays(settings)
    return record, {f"model/{k}": array for k, array in arrays.items() if array is not None}


def rebuild(record: dict[str, Any], arrays: dict[str, Array]) -> Model:
    """A built-in model. Its problem has the saved data, even if a seed now draws others."""
    family, own = FAMILIES[record["kind"]], record["own"]
    data, clean = read_only(arrays["model/data"]), arrays.get("model/clean")
    if data.ndim != 2 or (clean is not None and clean.shape != data.shape):
        raise ValueError("its data have the wrong shape")
    settings = {name: record["settings"][name] for name in family.saved} | {"data": None}
    if "prior" in family.model.param:
        settings["prior"] = _prior(record)
    if own:
        notices, arguments = record["reading"]["notices"], record["reading"]["arguments"]
        named = {str(name): str(value) for name, value in arguments.items()}
        settings["_reading"] = Reading(tuple(map(str, notices)), named)
        settings[own] = read_only(arrays[f"model/{own}"])
    ours = {k[6:]: read_only(v) for k, v in arrays.items() if k.startswith("model/")}
    family.restore(settings, ours)
    model = family.model(**family.model.needed_settings(settings))
    if not np.array_equal(model.problem().data, data, equal_nan=True):
        _insist_on(model, settings, data, clean)
    return model


def check_same(model: Model, record: dict[str, Any], arrays: dict[str, Array], name: str) -> None:
    """Refuse a model of the user's own that is not the one that a run was saved with."""
    mine, data = describe(model.problem())
    same = {"kind of model": mine["kind"] == record["kind"]}
    if mine["kind"] == record["kind"]:
        found, saved = data["model/data"], arrays["model/data"]
        same |= {
            "data": found.dtype == saved.dtype and np.array_equal(found, saved),
            "statistics": len(mine["statistics"]) == len(record["statistics"])
            and np.allclose(mine["statistics"], record["statistics"], 1e-9, 1e-12),
            "prior": _prior(mine) == _prior(record),
            "names": mine["settings"] == record["settings"],
            "energy": mine["linear"] == record["linear"],
        }
    for what in (what for what, agrees in same.items() if not agrees):
        raise InputError(f"The model is not the one that {name} was saved with: see its {what}.")


def _prior(record: dict[str, Any]) -> Any:
    fields = dict(record["prior"])
    return PRIORS[fields.pop("family")](**fields)


def _insist_on(model: Model, settings: dict[str, Any], data: Array, clean: Array | None) -> None:
    """Until a setting changes, have the model pose its problem on these data."""
    assert model.posed
    posed_for, simulated = model.posed
    own = settings | family_of(simulated).as_own_data(settings)
    own |= {"data": data, "_reading": Reading((), {})}
    problem = type(model)(**model.needed_settings(own)).problem()
    kept = {"truth": simulated.truth, "origin": simulated.origin, "clean_data": clean}
    model.posed = posed_for, replace(problem, **kept)  # type: ignore[arg-type]
