"""How long work lets others have their turns, when it runs in the page's pool of workers.

Outside the pool these do nothing, so the methods need not know where they run.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class Abandoned(BaseException):
    """Ends a job that is no longer wanted. Code that records a fit's errors must not catch it."""


class _Here(threading.local):
    wait_for_turn: Callable[[], None] | None = None  # set by the pool
    unwanted: Callable[[], bool] | None = None


here = _Here()


def give_way() -> None:
    """In a job, let others have their turns; elsewhere, do nothing. Hold no lock that they need."""
    if here.wait_for_turn:
        here.wait_for_turn()
        if here.unwanted and here.unwanted():
            raise Abandoned


@contextmanager
def abandoned_if(unwanted: Callable[[], bool]) -> Iterator[None]:
    """Inside, ``give_way`` raises Abandoned once the condition holds."""
    outer, here.unwanted = here.unwanted, unwanted
    try:
        yield
    finally:
        here.unwanted = outer
