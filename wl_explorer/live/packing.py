"""Squeeze the runs of a method that nobody is using, and bring them back exactly."""

import pickle
import zlib
from typing import Any

from wl_explorer.methods.base import Method
from wl_explorer.methods.race import Race
from wl_explorer.methods.store import Store


class _PackedRun:
    """Unlike a saved file it keeps the Problem itself, by which a method knows its own run."""

    def __init__(self, method: Method) -> None:
        run, self._method = method._run, method
        self._type, self._problem, self._settings = type(run), run.problem, run.settings
        self._state = zlib.compress(pickle.dumps(method._keep(run).entries), 1)

    def unpack(self) -> None:
        store = Store(pickle.loads(zlib.decompress(self._state)))
        self._method._run = self._type.restored(self._problem, self._settings, store)


class Packed:
    """Takes the runs out of a method or a race, which must not be used until ``unpack``."""

    def __init__(self, subject: Any) -> None:
        self._entrants = list(subject._entrants.values()) if isinstance(subject, Race) else []
        methods = [e.method for e in self._entrants] if isinstance(subject, Race) else [subject]
        self._runs = [_PackedRun(method) for method in methods if method._run is not None]
        for method in methods:
            method._run = None
        for entrant in self._entrants:
            entrant.run = None

    def unpack(self) -> None:
        """Put them back."""
        for run in self._runs:
            run.unpack()
        for entrant in self._entrants:
            entrant.run = entrant.method._run
