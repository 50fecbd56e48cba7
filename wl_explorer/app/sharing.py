"""Each page's share of the pool of workers."""

import asyncio
from collections.abc import Callable
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import panel as pn

from wl_explorer.live.pool import POOL, Share

_T = TypeVar("_T")
_shares: WeakKeyDictionary[Any, Share] = WeakKeyDictionary()


def own_share() -> Share:
    """That of the page that is being served. In a notebook, each view has a new one."""
    document = pn.state.curdoc
    return Share(POOL) if document is None else _shares.setdefault(document, Share(POOL))


async def in_pool(function: Callable[..., _T], *arguments: Any) -> _T:
    """Like ``asyncio.to_thread``, but in the visitor's turn, and one call at a time."""
    share = own_share()
    return await asyncio.wrap_future(share.submit(function, *arguments, lane=share))
