"""Squeeze the runs of a method that nobody is using, and bring them back exactly."""

import pickle
import zlib
from typing import Any

from wl_explorer.methods.common.base import Method
from wl_explorer.methods.common.store import Store
from wl_explorer.methods.race import Race


class _PackedRun:
    """Unlike a saved file it keeps the Problem itself, by which a method knows its own run."""

    def __init__(self, method: Method) -> None:
        run, self._method = method.active_run, method
        self._type, self._problem, self._settings = type(run), run.problem, run.settings
        self._state = zlib.compress(pickle.dumps(method.kept_run(run).entries), 1)

    def unpack(self) -> None:
        store = Store(pickle.loads(zlib.decompress(self._state)))
        self._method.active_run = self._type.restored(self._problem, self._settings, store)


class Packed:
    """Takes the runs out of a method or a race, which must not be used until ``unpack``."""

    def __init__(self, subject: Any) -> None:
        self._entrants = list(subject.entrants.values()) if isinstance(subject, Race) else []
        methods = [e.method for e in self._entrants] if isinstance(subject, Race) else [subject]
        self._runs = [_PackedRun(method) for method in methods if method.active_run is not None]
        for method in methods:
            method.active_run = None
        for entrant in self._entrants:
            entrant.run = None

    def unpack(self) -> None:
        """Put them back."""
        for run in self._runs:
            run.unpack()
        for entrant in self._entrants:
            entrant.run = entrant.method.active_run
