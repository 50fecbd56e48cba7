"""The one component that shows a view's status line, plots and tables."""

import time
from collections.abc import Callable
from typing import Any

import param
from panel.custom import JSComponent

from wl_explorer.app.widgets.base import Dressed, static
from wl_explorer.plots.frames import PAINTER, STYLES, Parts, changes, text_parts
from wl_explorer.plots.palette import adaptable


class Screen(Dressed, JSComponent):
    """Each message has a number, which the browser sends back once it has drawn it.

    A closed or hidden tab draws nothing, and so falls silent. A screen that has just appeared sends
    0, and is sent everything. ``heard`` is called at each answer.
    """

    first = param.String("{}", doc="Parts to show until Python answers, which a busy kernel won't.")

    _css = adaptable(STYLES["words"] + STYLES["board"])
    _esm = PAINTER + static("screen.js")

    def __init__(self, heard: Callable[[], Any]) -> None:
        super().__init__(css_classes=["screen"])
        self._heard, self.connected = heard, False
        self.board, self.words = Parts(), Parts()
        self._shown: Parts = {}
        self._sent = self._drawn = 0
        self._asked_at = 0.0

    @property
    def silence(self) -> float:
        """Seconds for which the browser has owed an answer, or 0 if it owes none."""
        return 0.0 if self._drawn >= self._sent else time.monotonic() - self._asked_at + 1e-9

    def show(self, status: str, trouble: str, board: Parts | None = None) -> None:
        """Send whatever is new. Without a board, the last one stays."""
        words = text_parts(status=status, trouble=trouble)
        if board is not None or words != self.words:
            self.board, self.words = board or self.board, words
            self._send()

    def keep_for_later(self) -> None:
        """Put what is on show in the component itself."""
        self.first = changes(self.board | self.words, {})

    def _send(self) -> None:
        parts = self.board | self.words
        if self.connected and parts != self._shown:
            if not self.silence:
                self._asked_at = time.monotonic()
            self._sent += 1
            self._send_msg(f'{{"number":{self._sent},"parts":{changes(parts, self._shown)}}}')
            self._shown = parts

    def _handle_msg(self, number: Any) -> None:
        self._drawn, self._asked_at = int(number) or self._sent, time.monotonic()
        if not number:
            self.connected, self._shown = True, {}
            self._send()
        self._heard()
