"""Param settings in words, so that docstrings and the manual repeat no default by hand."""

import inspect
import re
import textwrap
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeVar

import param

Owner = TypeVar("Owner", bound=type[param.Parameterized])
Presets = Mapping[str, Mapping[str, Any]]

_KINDS: dict[type, str] = {
    param.Integer: "int",
    param.Number: "float",
    param.Boolean: "bool",
    param.List: "list",
}
_END_OF_PARAMETERS = re.compile(r"\n\n(?=(?!Parameters)[A-Z][A-Za-z ]+\n-+\n)")


class Setting(NamedTuple):
    """One setting, as text."""

    name: str
    kind: str
    default: str
    limits: str
    meaning: str


def settings_of(owner: type[param.Parameterized]) -> list[Setting]:
    """The public settings of a model or a method, with the seed and the budget last."""
    names = [name for name in owner.param if name not in ("name", "model") and name[0] != "_"]
    names.sort(key=lambda name: name in ("seed", "max_iterations"))
    return [_setting(name, owner.param[name]) for name in names]


def documented(presets: Presets | None = None) -> Callable[[Owner], Owner]:
    """Add to a class's Parameters section every setting that it does not describe itself.

    ``presets`` holds, by the name of each preset, the values that replace the declared defaults.
    """

    def complete(owner: Owner) -> Owner:
        if owner.__doc__:  # there is none under python -OO
            text = inspect.cleandoc(owner.__doc__.partition("\x1b")[0])  # less Param's own table
            head, tail = _END_OF_PARAMETERS.split(text, maxsplit=1)
            described = re.findall(r"^(\w+) : ", head, re.MULTILINE)
            rest = [each for each in settings_of(owner) if each.name not in described]
            entries = [_entry(each, presets or {}) for each in rest]
            owner.__doc__ = "\n".join([head, *entries, "", tail])
        return owner

    return complete


def _setting(name: str, declared: Any) -> Setting:
    kind, limits = _KINDS.get(type(declared), "object"), ""
    if isinstance(declared, param.Selector):
        kind = "{" + ", ".join(map(repr, declared.objects)) + "}"
    elif isinstance(declared, param.Number) and declared.bounds and name != "seed":
        low, high = (bound is not None and f"{bound:,g}" for bound in declared.bounds)
        start = f"From {low}" if declared.inclusive_bounds[0] else f"Above {low}, up"
        limits = f"{start} to {high}." if high else f"At least {low}."
    elif type(declared) is param.ClassSelector:  # a prior; arrays and dicts are its subclasses
        kind = "Uniform or Normal"
    return Setting(name, kind, repr(declared.default), limits, declared.doc or "")


def _entry(setting: Setting, presets: Presets) -> str:
    name, kind, default, limits, meaning = setting
    values = {preset: repr(own[name]) for preset, own in presets.items() if name in own}
    if len(set(values.values())) > 1:
        default = "None"
        limits += f" By preset: {'; '.join(f'{k}, {v}' for k, v in values.items())}."
    elif values:
        default = values.popitem()[1]
    words = textwrap.fill(" ".join(f"{meaning} {limits}".split()), 92)
    usual = "optional" if default == "None" else f"default {default}"
    return f"{name} : {kind}, {usual}\n{textwrap.indent(words, '    ')}"
