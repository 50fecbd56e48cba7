"""Lets in a limited number of visitors, and asks the rest to wait. A visitor is a browser."""

import math
import secrets
import time
from collections import Counter
from typing import Any

from panel.io.server import DocHandler
from tornado.web import authenticated

from wl_explorer.app.widgets.base import static
from wl_explorer.live.crowd import CROWD

_COOKIE = "wl_visitor"
_TABS = 4  # of one browser, that count as one visitor
_FULL = static("full.html")


class Door:
    """A closed page keeps its visitor's place until Bokeh discards it, which allows a reload."""

    def __init__(self, server: Any, most: int) -> None:
        self._server, self._most = server, most
        self._owners: dict[str, str] = {}  # the browser of each Bokeh session
        self._arriving: list[str] = []
        context = server._tornado.applications["/"]
        options = {"door": self, "application_context": context, "bokeh_websocket_path": "/ws"}
        server._tornado.add_handlers(".*", [("/", _Entrance, options)])

    def admits(self, browser: str) -> bool:
        """Whether there is room for another page in this browser."""
        sessions = self._server.get_sessions("/")
        self._owners = {s.id: self._owners.get(s.id, s.id) for s in sessions}
        tabs = Counter(self._arriving)
        for session in sessions:
            tabs[self._owners[session.id]] += bool(session.connection_count)
        before = _places(tabs)
        tabs[browser] += 1
        return _places(tabs) <= max(before, self._most)


def _places(tabs: Counter[str]) -> int:
    return sum(max(math.ceil(count / _TABS), 1) for count in tabs.values())


class _Entrance(DocHandler):
    """Refuses before a page is built, so that a queue at the door costs those inside nothing."""

    def initialize(self, door: Door, **options: Any) -> None:  # type: ignore[override]
        super().initialize(**options)
        self._door = door
        self._browser = self.get_cookie(_COOKIE, "")

    @authenticated
    async def get(self, *arguments: Any, **named: Any) -> None:
        if not self._browser:
            self._browser = secrets.token_hex(16)
            self.set_cookie(_COOKIE, self._browser, httponly=True, samesite="Lax")
        if not self._door.admits(self._browser):
            self.set_status(503)
            self.set_header("Retry-After", "15")
            self.set_header("Cache-Control", "no-store")
            self.write(_FULL)
            return
        self._door._arriving.append(self._browser)
        try:
            await super().get(*arguments, **named)  # type: ignore[misc]
        finally:
            self._door._arriving.remove(self._browser)

    async def get_session(self) -> Any:
        began = time.thread_time()
        session = await super().get_session()  # type: ignore[misc]
        CROWD.built_a_page(time.thread_time() - began)
        self._door._owners[session.id] = self._browser
        return session
