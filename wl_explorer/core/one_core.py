"""Keep linear algebra on the calling thread.

Our matrices are small. BLAS gains nothing on them from more threads, and its idle threads spin on
the core that the page, or another run, needs.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import scipy.linalg  # noqa: F401  (loads SciPy's own BLAS, so that the controller finds it)
from threadpoolctl import ThreadpoolController

_controller = ThreadpoolController()
_lock = threading.Lock()
_users = 0
_limit: Any = None


@contextmanager
def one_core() -> Iterator[None]:
    """The limit is process-wide, so it is lifted when the last thread inside leaves."""
    global _users, _limit
    with _lock:
        if _users == 0:
            _limit = _controller.limit(limits=1, user_api="blas")
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if _users == 0:
                _limit.restore_original_limits()
