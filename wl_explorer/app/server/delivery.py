"""Make Panel 1.9 send every message that it has queued for a busy socket.

Its sender clears the "queue is waiting" mark as it ends, even if a message joined the queue while
it was writing. That message, perhaps a run's last frame, then waits until another follows it.
"""

from functools import cache, wraps
from typing import Any

from panel.io import document


@cache
def mend_delivery() -> None:
    """Later versions of Panel have another queue, which needs nothing."""
    panel: Any = document
    if not hasattr(panel, "_WRITE_MSGS"):
        return
    send = panel._dispatch_msgs

    @wraps(send)
    async def send_what_waits(page: Any) -> None:
        if panel._WRITE_MSGS.get(page):
            panel._WRITE_BLOCK[page] = True
        await send(page)

    panel._dispatch_msgs = send_what_waits
