"""The one component that shows a view's status line, plots and tables."""

import time
from collections.abc import Callable
from typing import Any

import param
from panel.custom import JSComponent

from wl_explorer.app.widgets.base import Dressed, is_served, static
from wl_explorer.plots.frames import PAINTER, STYLES, Parts, changes, text_parts
from wl_explorer.plots.palette import adaptable

_RECEIPT_AT, _MOST_UNANSWERED = 5, 9  # a receipt costs the server a third as much as a frame


class Screen(Dressed, JSComponent):
    """Now and then a message asks for a receipt, which the browser sends once it has drawn it.

    A closed or hidden tab draws nothing, and so falls silent. A screen that has just appeared says
    "hello", and is sent everything. ``heard`` is called at each answer, and ``used`` with each
    press of a button or stroke of the pointer, as the browser sent it.
    """

    first = param.String("{}", doc="Parts to show until Python answers, which a busy kernel won't.")

    message = param.String("", doc="The latest, in a notebook: VS Code's route loses events.")

    _css = adaptable(STYLES["words"] + STYLES["board"])
    _esm = PAINTER + static("pointer.js") + static("screen.js")

    def __init__(
        self, heard: Callable[[], Any], used: Callable[[Any], Any] = lambda message: None
    ) -> None:
        super().__init__(css_classes=["screen"])
        self._heard, self._used, self.connected = heard, used, False
        self.board, self.words = Parts(), Parts()
        self._shown: Parts = {}
        self._unanswered = 0  # messages since the last receipt
        self._asked_at = 0.0

    @property
    def lag(self) -> float:
        """Seconds for which a receipt has been overdue, or 0 while more frames are welcome."""
        return time.monotonic() - self._asked_at if self._unanswered >= _MOST_UNANSWERED else 0.0

    def paint(self, status: str, trouble: str, board: Parts | None = None) -> None:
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
            self._unanswered += 1
            if asking := self._unanswered == _RECEIPT_AT:
                self._asked_at = time.monotonic()
            head = f'"receipt":{asking:d},"time":{time.time()}'  # so that no two are the same
            text = f'{{{head},"parts":{changes(parts, self._shown)}}}'
            if is_served():
                self._send_msg(text)
            else:
                self.message = text
            self._shown = parts

    def _handle_msg(self, message: Any) -> None:
        if isinstance(message, dict):
            self._used(message)
            return
        self._unanswered = 0
        if message == "hello":
            self.connected, self._shown = True, {}
            self._send()
        self._heard()
