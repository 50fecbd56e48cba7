"""Serving the page, to one person or to a room."""

import errno
import logging
import secrets
import sys
import warnings
from pathlib import Path
from typing import Any

import panel as pn
from bokeh.util.browser import view
from tornado.websocket import WebSocketClosedError

from wl_explorer.app.page import TITLE, build_page
from wl_explorer.app.server.addresses import Site
from wl_explorer.app.server.door import Door
from wl_explorer.app.server.memory import Janitor
from wl_explorer.core.errors import InputError
from wl_explorer.core.one_core import one_core
from wl_explorer.core.pool import POOL

_USUAL_PORT = 5006
_LINGER = 30_000  # milliseconds for which a page may be unconnected: it may be loading over Wi-Fi
_SWEEP = 3000  # milliseconds between looks for such pages


def serve(
    site: Site, port: int | None, most_visitors: int, password: str, room: bool, show: bool
) -> None:
    """Serve until interrupted. Without a port, take the usual one or the next that is free."""
    server = _listen(site, port, password)
    Door(server, most_visitors)
    Janitor(server)
    # A browser describes a new widget in full when it reports its first event, which is harmless.
    warnings.filterwarnings("ignore", "reference already known")
    logging.getLogger("asyncio").addFilter(_worth_logging)
    # A worker needs the GIL between slices, and would wait 5 ms for it while a frame is sent.
    sys.setswitchinterval(0.001)
    url = f"http://{site.own_host}:{server.port}/"
    lines = [f"{TITLE}: {url} (Ctrl-C stops it)"]
    if room or not site.private:
        lines += invitation(site.hosts(), server.port, most_visitors, bool(password))
    print(*lines, sep="\n", file=sys.stderr, flush=True)
    if show:
        server.io_loop.add_callback(view, url, new="tab")
    try:
        with one_core():  # once, and not again for each chunk
            server.run_until_shutdown()
    finally:
        POOL.close()


def invitation(hosts: list[str], port: int, most_visitors: int, locked: bool) -> list[str]:
    """What to tell whoever serves a room."""
    if not hosts:
        return ["This machine is on no network, so nobody else can join. Connect, and start again."]
    first, *others = (f"http://{host}:{port}/" for host in hosts)
    lines = ["", f"Write on the board:  {first}", ""]
    if others:
        lines.append(f"If that is the wrong network, try {' or '.join(others)}")
    who = (
        "Visitors need the password"
        if locked
        else "Anyone on the network can join (see --password)"
    )
    return [*lines, f"{who}, and there is room for {most_visitors}."]


def _worth_logging(record: logging.LogRecord) -> bool:
    """A tab that closes while a frame is on its way is no fault."""
    return not (record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError))


def _listen(site: Site, port: int | None, password: str) -> Any:
    for candidate in [port] if port else range(_USUAL_PORT, _USUAL_PORT + 20):
        try:
            return pn.serve(
                {"/": build_page},
                port=candidate,
                address=site.address,
                websocket_origin=site.origins(candidate),
                title=TITLE,
                location=False,
                show=False,
                start=False,
                verbose=False,
                unused_session_lifetime_milliseconds=_LINGER,
                check_unused_sessions_milliseconds=_SWEEP,
                # Unsigned, a websocket could ask for a page without passing the door.
                sign_sessions=True,
                secret_key=secrets.token_urlsafe(32).encode(),
                **_login(password),
            )
        except OSError as error:
            if error.errno == errno.EADDRNOTAVAIL:
                raise InputError(f"{site.address} is not an address of this machine.") from None
            reason = "is in use" if error.errno == errno.EADDRINUSE else f"is refused ({error})"
    raise InputError(f"Port {candidate} {reason}. Choose another with --port.")


def _login(password: str) -> dict[str, Any]:
    if not password:
        return {}
    page = str(Path(__file__).parents[1] / "static" / "login.html")  # Panel's own uses its CDN
    return {
        "basic_auth": {"visitor": password},  # Panel would try a bare string as a file's name
        "cookie_secret": secrets.token_urlsafe(32),
        "login_template": page,
        "logout_template": page,
    }
