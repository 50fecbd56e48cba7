"""Markdown tables of the Param settings, which ``cog -r docs/interface.md`` writes into that page.

They are committed, so that the page is whole in the clone, and a test checks that they are current.
"""

from collections.abc import Iterable, Sequence
from itertools import groupby

import cog  # which exists only while cog runs
import param

import wl_explorer as wl
from wl_explorer.core.settings_doc import Setting, settings_of
from wl_explorer.methods.wang_landau.settings import PRESETS, preset_values

_MOST_COMPONENTS = 30


def settings(*owners: type[param.Parameterized]) -> None:
    """Write a row for each setting, shared by the classes that declare it alike."""
    found: dict[Setting, list[str]] = {}
    for owner in owners:
        for setting in settings_of(owner):
            if setting.kind != "object" and setting.name != "labels":  # the page describes data
                found.setdefault(setting, []).append(f"`{owner.__name__}`")
    rows = [
        [
            f"`{s.name}`",
            "All" if len(of) == len(owners) else ", ".join(of),
            f"`{s.default}`",
            _use(s),
        ]
        for s, of in found.items()
    ]
    names = [row[0] for row in rows]
    rows.sort(key=lambda row: (row[1] != "All", names.index(row[0])))
    _write(["Setting", "Of", "Default", "Meaning"], rows)


def presets() -> None:
    """Write WangLandau's settings, with each preset's values."""
    rows = [
        [f"`{s.name}`", *(_by_size(preset, s.name) for preset in PRESETS), _use(s)]
        for s in settings_of(wl.WangLandau)
        if s.name in preset_values(PRESETS[0], 1)
    ]
    _write(["Setting", *(f'`"{preset}"`' for preset in PRESETS), "Meaning"], rows)


def _by_size(preset: str, name: str) -> str:
    """A preset's value for a θ of k components, with the ranges of k over which it holds."""

    def value(k: int) -> str:
        own, last = (preset_values(preset, n)[name] for n in (k, _MOST_COMPONENTS))
        proportional = isinstance(own, int) and own and own * _MOST_COMPONENTS == last * k
        if proportional and last != preset_values(preset, _MOST_COMPONENTS - 1)[name]:
            return f"{own // k}k"
        return f"{own:,}" if isinstance(own, int) else f"`{own!r}`"

    runs = [(text, [*ks]) for text, ks in groupby(range(1, _MOST_COMPONENTS + 1), value)]
    if len(runs) == 1:
        return runs[0][0]
    return "<br>".join(f"{text} ({_span(ks)})" for text, ks in runs)


def _span(ks: list[int]) -> str:
    if ks[-1] == _MOST_COMPONENTS:
        return f"k ≥ {ks[0]}"
    return f"k = {ks[0]}" if len(ks) == 1 else f"k = {ks[0]} to {ks[-1]}"


def _use(setting: Setting) -> str:
    options = setting.kind.strip("{}").split(", ") if setting.kind[0] == "{" else []
    choice = f"One of {', '.join(f'`{option}`' for option in options)}." if options else ""
    return f"{setting.meaning} {setting.limits or choice}".strip()


def _write(columns: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    lines = [f"| {' | '.join(cells)} |" for cells in (columns, ["---"] * len(columns), *rows)]
    cog.outl("\n".join(["", *lines, ""]))
