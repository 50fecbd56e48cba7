"""A run as the Python program that repeats it, draw for draw."""

import json
from collections.abc import Mapping
from typing import Any

from wl_explorer.core.priors import Distribution
from wl_explorer.core.problem import Problem
from wl_explorer.methods.common.kept import KeptRun
from wl_explorer.methods.registry import METHODS
from wl_explorer.methods.wang_landau.settings import preset_values

RUN_FILE = "run.wlrun"
_WIDTH = 88
_ALWAYS_SHOWN = ("rows", "cols", "true_theta", "sigma", "terms", "seed")
_READ = ("data", "clean", "labels", "attributes", "missing", "covariates", "_reading", "_pins")
_FROM_THE_FILE = f"""import wl_explorer as wl

# Z was learnt on earlier data and kept for these, so the run comes from its saved state.
sampler = wl.load("{RUN_FILE}")
result = sampler.result()
print(result)
"""


def as_python(kept: KeptRun) -> str:
    """The model, the method, whatever was done to it under way, and the result."""
    if kept.kept_z:
        return _FROM_THE_FILE
    lines = ["import wl_explorer as wl", "", *_model(kept.problem)]
    lines.append(_call("sampler", METHODS[kept.method], _method_settings(kept), "model"))
    made = 0
    for iteration, settings in kept.turns:
        if settings:
            lines.append(f"sampler.step({iteration - made:_})")
            lines += [f"sampler.{name} = {_literal(value)}" for name, value in settings.items()]
        else:
            lines += ["sampler.run()", "sampler.extend()"]
        made = iteration
    if kept.entries["faults"] is None:
        lines.append(f"sampler.step({kept.entries['iteration'] - made:_})")
        lines.append("result = sampler.result()  # sampler.run() would go on to the verdict")
    else:
        lines.append("result = sampler.run()")
    return "\n".join([*lines, "print(result)", ""])


def _model(problem: Problem) -> list[str]:
    assert problem.origin
    kind, everything = problem.origin
    reading, needed = problem.origin.reading, kind.needed_settings(everything)  # type: ignore[attr-defined]
    if reading and not reading.arguments:
        why = "# The data were not read from files, so they come from the saved run."
        return [why, f"model = wl.load({_literal(RUN_FILE)}).model"]
    simulated = bool(problem.truth)
    shown = {
        name: value
        for name, value in needed.items()
        if name not in _READ
        and value is not None
        and (name in _ALWAYS_SHOWN or value != kind.param[name].default)  # type: ignore[attr-defined]
        and (simulated or name != "seed")
    }
    files = {k: v for k, v in reading.arguments.items() if k in _FILES} if reading else {}
    note = ["# Run this in the folder from which these files were read."] if files else []
    last = {"seed": shown.pop("seed")} if simulated else {}
    return [*note, _call("model", kind, files | shown | last)]


_FILES = ("data", "clean", "nodes", "relation", "columns", "missing")


def _method_settings(kept: KeptRun) -> dict[str, Any]:
    """Those that differ from the defaults, and the seed."""
    given, declared = kept.settings, METHODS[kept.method].param
    defaults = {name: declared[name].default for name in given}
    if "preset" in given:
        defaults |= preset_values(given["preset"], len(kept.problem.names))
        if given["h"] is not None:
            defaults["estimator"] = "kernel"
    changed = {k: v for k, v in given.items() if v != defaults[k] and k != "seed"}
    return changed | {"seed": given["seed"]}


def _call(target: str, kind: type, settings: Mapping[str, Any], *first: str) -> str:
    arguments = [*first, *(f"{name}={_literal(value)}" for name, value in settings.items())]
    head = f"{target} = wl.{kind.__name__}("
    line = f"{head}{', '.join(arguments)})"
    if len(line) <= _WIDTH:
        return line
    return "\n".join([head, *(f"    {argument}," for argument in arguments), ")"])


def _literal(value: Any) -> str:
    """Source for a value. A user's text, such as a file's name, can never leave its quotes."""
    if isinstance(value, Distribution):
        return f"wl.{value!r}"
    if isinstance(value, list):
        return f"[{', '.join(map(_literal, value))}]"
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False) if value.isprintable() else ascii(value)
    return repr(value)
