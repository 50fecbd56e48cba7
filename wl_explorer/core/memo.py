"""A small memory of results that the visitors of one server can share."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])


class Memo:
    """Keeps the values that were last used. Unlike ``lru_cache`` it can be asked what it holds."""

    def __init__(self, size: int) -> None:
        self._size, self._lock = size, threading.Lock()
        self._values: OrderedDict[Hashable, Any] = OrderedDict()

    def get(self, key: Hashable) -> Any:
        """The value, or None."""
        with self._lock:
            if key in self._values:
                self._values.move_to_end(key)
            return self._values.get(key)

    def put(self, key: Hashable, value: Any) -> None:
        """Keep a value, which nobody may change afterwards."""
        with self._lock:
            self._values[key] = value
            if len(self._values) > self._size:
                self._values.popitem(last=False)


def by_content(function: Function) -> Function:
    """Like ``lru_cache``, for a pure function of arrays. Most frames repeat much of the last."""
    memo = Memo(128)

    @wraps(function)
    def remembered(*arguments: Any, **named: Any) -> Any:
        if (value := memo.get(key := _content((arguments, named)))) is None:
            memo.put(key, value := function(*arguments, **named))
        return value

    return cast(Function, remembered)


def _content(value: Any) -> Hashable:
    if isinstance(value, np.ndarray):
        return value.shape, value.dtype, hash(value.tobytes())
    if isinstance(value, tuple | list | dict):
        return (*map(_content, value.items() if isinstance(value, dict) else value),)
    return value


def kept_property(find: Callable[[Any], Any]) -> Any:
    """A cached property with no lock. Python 3.11's has one for all instances, so one slow answer
    would hold up every visitor's.
    """

    def get(self: Any) -> Any:
        if find.__name__ not in vars(self):
            vars(self)[find.__name__] = find(self)
        return vars(self)[find.__name__]

    return property(get, doc=find.__doc__)
