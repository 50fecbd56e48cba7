"""A finished run that is kept on show, so that the next can be set against it."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, NamedTuple

from wl_explorer.core.compiled.workspace import Array
from wl_explorer.methods.wang_landau.snapshot import Snapshot
from wl_explorer.plots.story.learning import Learning
from wl_explorer.plots.story.reference import Reference

_SYMBOLS = {"gamma0": "γ₀", "true_theta": "true θ", "sigma": "σ"}
_MOST_CHANGES = 4


@dataclass(frozen=True, eq=False)
class Pinned:
    """Only what is drawn of it is ever worked out."""

    snapshot: Snapshot
    log_z: Array | None  # the true one, at its probes

    def draws(self, name: str) -> Array | None:
        """Its draws of a parameter, if it has any."""
        names, draws = self.snapshot.problem.all_names, self.snapshot.draws
        return draws[:, names.index(name)] if name in names and len(draws) else None

    def learning_for(self, other: Snapshot) -> Learning | None:
        """Its log Z, if the other run estimates the same."""
        mine, theirs = self.snapshot.problem, other.problem
        same = (mine.names, mine.data.shape) == (theirs.names, theirs.data.shape)
        return self._learning if same else None

    @cached_property
    def _learning(self) -> Learning:
        return Learning.of(self.snapshot, self.log_z)

    def account(self, other: Snapshot) -> str:
        """Its verdict, and the settings in which the other run differs."""
        before, after = _settings(self.snapshot), _settings(other)
        changes = [
            f"{_SYMBOLS.get(name, name.replace('_', ' '))} = {_shown(value)}"
            for name, value in before.items()
            if after[name] != value
        ]
        verdict = "converged" if self.snapshot.converged else "did not converge"
        had = ", ".join(changes[:_MOST_CHANGES]) + ", …" * (len(changes) > _MOST_CHANGES)
        had = f"had {had}, and " if changes else "has the same settings. It "
        return f"{had}{verdict} in {self.snapshot.iteration:,} iterations."


class Context(NamedTuple):
    """What a tab shows beside the run: the right answers, and any pinned run."""

    reference: Reference
    pinned: Pinned | None = None


def _settings(snapshot: Snapshot) -> dict[str, Any]:
    assert snapshot.problem.origin
    model = snapshot.problem.origin.settings
    shown = ("true_theta", "sigma", "rows", "cols", "picture", "terms", "nodes", "prior")
    settings = {
        field.name: getattr(snapshot.settings, field.name) for field in fields(snapshot.settings)
    }
    return {name: model.get(name) for name in shown} | settings | {"data_seed": model["seed"]}


def _shown(value: Any) -> str:
    if isinstance(value, list):
        return f"({', '.join(map(_shown, value))})"
    return "auto" if value is None else f"{value:g}" if isinstance(value, float) else str(value)
