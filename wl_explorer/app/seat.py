"""What belongs to one visitor's page as a whole: its display modes and its share of the workers."""

import asyncio
from collections.abc import Callable
from typing import Any, TypeVar

import param

from wl_explorer.core.pool import POOL, Share
from wl_explorer.plots.palette import Display

_T = TypeVar("_T")
MODES = {"Dark theme": "dark", "Projector mode: large type, heavy lines, fewer words": "projector"}


class Seat(param.Parameterized):
    """In a notebook, each view has its own."""

    modes: Any = param.ListSelector([], objects=MODES)

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self.share = Share(POOL)

    @property
    def display(self) -> Display:
        """The modes, as the plots take them."""
        return Display("dark" in self.modes, "projector" in self.modes)

    async def in_pool(self, function: Callable[..., _T], *arguments: Any) -> _T:
        """Like ``asyncio.to_thread``, but in the visitor's turn, and one call at a time."""
        return await asyncio.wrap_future(self.share.submit(function, *arguments, lane=self))
