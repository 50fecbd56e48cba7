"""Serving the page on loopback."""

import errno
import sys

import panel as pn

from wl_explorer.app.page import TITLE, build_page
from wl_explorer.errors import InputError

_USUAL_PORT = 5006


def serve(port: int | None, show: bool) -> None:
    """Serve until interrupted. Without a port, take the usual one or the next that is free."""
    for candidate in [port] if port else range(_USUAL_PORT, _USUAL_PORT + 20):
        try:
            server = pn.serve(
                {"/": build_page},
                port=candidate,
                address="127.0.0.1",
                websocket_origin=[f"localhost:{candidate}", f"127.0.0.1:{candidate}"],
                title=TITLE,
                show=False,
                start=False,
                verbose=False,
            )
            break
        except OSError as error:
            reason = "is in use" if error.errno == errno.EADDRINUSE else f"is refused ({error})"
    else:
        raise InputError(f"Port {candidate} {reason}. Choose another with --port.")

    # A worker needs the GIL between slices, and would wait 5 ms for it while a frame is sent.
    sys.setswitchinterval(0.001)
    print(f"{TITLE}: http://localhost:{candidate}/ (Ctrl-C stops it)", file=sys.stderr, flush=True)
    if show:
        server.io_loop.add_callback(server.show, "/")
    server.run_until_shutdown()
