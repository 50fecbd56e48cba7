"""A page's settings as the query of a link, and back. People keep links, so no name may change."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import param

from wl_explorer.core.priors import Distribution, parse_prior
from wl_explorer.families.model import Model
from wl_explorer.families.registry import FAMILIES
from wl_explorer.methods.wang_landau.sampler import WangLandau

Query = dict[str, str]

_NONE = "auto"
_RENAMED = {"seed": "data_seed"}  # of a model's settings
_OWN_DATA = "uploaded"
_NO_DATA = "This link was made on uploaded data, which a link cannot hold. These are built-in data."


def model_query(example: str, model: Model) -> Query:
    """The model's settings. Of uploaded data a link can only say that there were some."""
    if model.reading:
        return {"data": _OWN_DATA}
    return {_RENAMED.get(n, n): _write(getattr(model, n)) for n in FAMILIES[example].linked}


def settings_query(owner: param.Parameterized) -> Query:
    """Every setting of a sampler, a comparison or a study."""
    query = {name: _write(getattr(owner, name)) for name in _names(owner)}
    if isinstance(chosen := getattr(owner, "theta0", None), dict):
        names = _components(owner)
        query["theta0"] = _write(
            [chosen[n] for n in names] if chosen.keys() >= set(names) else None
        )
    return query


class Link:
    """A query that is being applied. A bad value is left out, and noted."""

    def __init__(self, query: Mapping[str, str]) -> None:
        self.query, self.notices = query, list[str]()

    def choice(self, name: str, options: Mapping[str, Any], default: str | None = None) -> Any:
        """The option that the link names, or else the default one, which is usually the first."""
        default = default or next(iter(options))
        if (asked := self.query.get(name, default)) not in options:
            self.notices.append(f"There is no {name} “{asked[:40]}”, so this is “{default}”.")
            asked = default
        return options[asked]

    def names_a_setting(self, example: str) -> bool:
        """Whether it sets the model or the sampler. The rest then have the library's defaults."""
        of_model = (_RENAMED.get(name, name) for name in FAMILIES[example].linked)
        return not self.query.keys().isdisjoint(["data", *of_model, *WangLandau.setting_names()])

    def model(self, example: str) -> Model:
        """The model. Each setting is tried with those before it, since some depend on others."""
        kind, settings = FAMILIES[example].model, dict[str, Any]()
        if self.query.get("data") == _OWN_DATA:
            self.notices.append(_NO_DATA)
        for name in FAMILIES[example].linked:

            def accept(value: Any, name: str = name) -> None:
                kind(**settings | {name: value})
                settings[name] = value

            self._apply(_RENAMED.get(name, name), kind.param[name], accept)
        return kind(**settings)

    def set(self, owner: param.Parameterized) -> None:
        """Give a sampler, a comparison or a study its settings."""
        for name in _names(owner):

            def accept(value: Any, name: str = name) -> None:
                setattr(owner, name, _start(owner, value) if name == "theta0" else value)

            self._apply(name, owner.param[name], accept)

    def _apply(self, key: str, declared: param.Parameter, accept: Callable[[Any], None]) -> None:
        if (text := self.query.get(key)) is not None:
            try:
                accept(_read(text, declared))
            except (ValueError, TypeError):
                self.notices.append(
                    f"The link's {key}, “{text[:40]}”, cannot be used, so it is at its default."
                )


def _names(owner: param.Parameterized) -> list[str]:
    """The preset comes first, since it sets others, and the estimator after h, which sets it."""
    names = [name for name in owner.param if name not in ("name", "model")]
    return sorted(names, key=lambda name: {"preset": 0, "estimator": 2}.get(name, 1))


def _components(owner: Any) -> list[str]:
    return owner.model.components()


def _start(owner: Any, values: list[float] | None) -> dict[str, float]:
    if values is None:
        return {}
    names = _components(owner)
    low, high = owner.model.problem().prior[:2]
    if len(values) != len(names) or not np.array_equal(values, np.clip(values, low, high)):
        raise ValueError
    return dict(zip(names, values, strict=True))


def _write(value: Any) -> str:
    if isinstance(value, Distribution):
        numbers = [*value._fields().values()]
        return f"{type(value).__name__.lower()}:{_write(numbers)}"
    if isinstance(value, list | tuple):
        return ",".join(map(_write, value))
    return (
        _NONE
        if value is None
        else str(value).removesuffix(".0" if isinstance(value, float) else "")
    )


def _read(text: str, declared: Any) -> Any:
    if text == _NONE and (declared.allow_None or isinstance(declared, param.Dict)):
        return None
    parts = _items(text)
    if isinstance(declared, param.ListSelector) or getattr(declared, "item_type", None) is str:
        return list(dict.fromkeys(parts))
    if isinstance(declared, param.List | param.Dict):
        return [_finite(part) for part in parts]
    if isinstance(declared, param.ClassSelector):
        return parse_prior(text)
    if isinstance(declared, param.Number):
        return int(text) if isinstance(declared, param.Integer) else _finite(text)
    return text


def _items(text: str) -> list[str]:
    """Split at the commas that are outside brackets."""
    items, depth = list[str](), 0
    for part in text.split(","):
        items.append(f"{items.pop()},{part}" if depth > 0 else part)
        depth += part.count("(") - part.count(")")
    return [item for item in items if item]


def _finite(text: str) -> float:
    if not math.isfinite(value := float(text)):
        raise ValueError
    return value
