"""A run at one moment, complete enough to be saved, resumed, or written out as a program."""

from collections import ChainMap
from dataclasses import dataclass
from typing import Any, NamedTuple

from wl_explorer.core.problem import Problem


class Turn(NamedTuple):
    """Something that was done to a run under way."""

    iteration: int
    settings: dict[str, Any]  # those that it went on under, or none if it was extended


@dataclass(frozen=True, eq=False)
class KeptRun:
    """Later steps leave it alone."""

    problem: Problem
    method: str
    settings: dict[str, Any]  # at the start
    turns: tuple[Turn, ...]
    seconds: float
    entries: dict[str, Any]  # a Store's
    kept_z: bool = False  # Z was learnt on other data, so no short program repeats the run

    @property
    def now(self) -> dict[str, Any]:
        """The settings at that moment."""
        return dict(ChainMap(*(turn.settings for turn in reversed(self.turns)), self.settings))
