"""The options that ``fit`` and ``study`` share: methods' settings, and where the work runs."""

import argparse
from typing import Any

from wl_explorer.core.errors import InputError
from wl_explorer.families.family import numbers
from wl_explorer.families.model import Model
from wl_explorer.methods.common.base import Method
from wl_explorer.methods.registry import METHODS, method_named
from wl_explorer.methods.wang_landau.settings import PRESETS

_SETTINGS: dict[str, dict[str, Any]] = {
    "preset": {"choices": PRESETS, "help": "wang-landau; default: tuned"},
    "theta0": {"type": numbers, "metavar": "θ,…", "help": "mcmc-mle, younes: where to start"},
    "single_shot": {"action": "store_const", "const": True, "help": "mcmc-mle: do not iterate"},
    "samples": {"type": int, "metavar": "N", "help": "mcmc-mle: sweeps in the single shot"},
    "auxiliary_sweeps": {"type": int, "metavar": "N", "help": "double-metropolis: inner chain"},
    "tolerance": {"type": float, "metavar": "SDS", "help": "abc: how close counts as a match"},
    "draws": {"type": int, "metavar": "N", "help": "Bayesian methods: draws after the burn-in"},
    "max_iterations": {"type": int, "metavar": "N", "help": "the budget; default: about a minute"},
}


def add_shared_options(parser: argparse.ArgumentParser) -> None:
    """Add them to a command."""
    parser.add_argument("--seed", type=int, default=1, help="for the methods and simulated data")
    parser.add_argument("--workers", type=int, metavar="N", help="processes; default: one a core")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="a Dask cluster, in their place")
    group = parser.add_argument_group("settings of the methods")
    for name, options in _SETTINGS.items():
        group.add_argument(_flag(name), **options)


def settings_for(keys: list[str], arguments: argparse.Namespace) -> dict[str, dict[str, Any]]:
    """Each method's share of the settings given. One that none of them has is an error."""
    classes = {key: method_named(key) for key in keys}
    given = {name: value for name in _SETTINGS if (value := getattr(arguments, name)) is not None}
    if given.get("preset") == "tuned":  # the default, which is no mistake with any method
        del given["preset"]
    for name in given:
        if not any(name in method.param for method in classes.values()):
            owners = ", ".join(key for key, method in METHODS.items() if name in method.param)
            raise InputError(f"{_flag(name)} applies only to {owners}.")
    if "samples" in given and "single_shot" not in given:
        raise InputError("--samples applies only with --single-shot.")
    return {
        key: {name: value for name, value in given.items() if name in method.param}
        for key, method in classes.items()
    }


def construct(key: str, model: Model, **settings: Any) -> Method:
    """The method, with a setting out of bounds reported as bad input."""
    try:
        return METHODS[key](model, **settings)
    except ValueError as error:
        raise InputError(str(error)) from None


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
