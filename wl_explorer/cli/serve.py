"""The ``serve`` command, which is also what runs when there is no command."""

import argparse
import gc
import getpass
import os
import sys

from wl_explorer.app.server import warm_up
from wl_explorer.app.server.addresses import (
    EVERYWHERE,
    LOOPBACK,
    Site,
    checked_address,
    checked_origin,
)
from wl_explorer.cli.status import DONE
from wl_explorer.core.errors import InputError

_PASSWORD = "WL_EXPLORER_PASSWORD"


def add_serve_options(parser: argparse.ArgumentParser) -> None:
    """Add them to the command."""
    parser.add_argument("--port", type=int, help="default: 5006, or the next that is free")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument(
        "--room",
        action="store_true",
        help="serve the local network, and print the address to share",
    )
    parser.add_argument(
        "--address", metavar="IP", help="listen only here (default: loopback; with --room, all)"
    )
    parser.add_argument(
        "--origin",
        metavar="HOST[:PORT]",
        action="append",
        default=[],
        help="another name that visitors reach it by, such as a proxy's; may be repeated",
    )
    parser.add_argument(
        "--max-visitors",
        metavar="N",
        type=int,
        default=40,
        help="ask any more to wait (default: 40)",
    )
    parser.add_argument(
        "--password",
        action="store_true",
        help=f"prompt for a password that visitors must give; or set {_PASSWORD}",
    )


def serve(arguments: argparse.Namespace) -> int:
    """Serve the app until Ctrl-C."""
    if arguments.port is not None and not 0 < arguments.port < 65536:
        raise InputError("--port must be from 1 to 65535.")
    if arguments.max_visitors < 1:
        raise InputError("--max-visitors must be 1 or more.")
    usual = EVERYWHERE if arguments.room else LOOPBACK
    address = usual if arguments.address is None else checked_address(arguments.address)
    site = Site(address, tuple(map(checked_origin, arguments.origin)))
    password = _password(arguments.password)
    warm_up.start_if_needed()
    # Importing Panel makes a million objects that last, and collecting among them wastes a second.
    gc.disable()
    from wl_explorer.app.server.serving import serve as serve_page

    gc.freeze()
    gc.enable()
    show = not arguments.no_browser
    serve_page(site, arguments.port, arguments.max_visitors, password, arguments.room, show)
    return DONE


def _password(wanted: bool) -> str:
    """Never from the command line, which other users of the machine can read."""
    password = os.environ.get(_PASSWORD)
    if password is None:
        if not wanted:
            return ""
        if not sys.stdin.isatty():
            raise InputError(
                f"--password needs a terminal to ask on. Without one, set {_PASSWORD}."
            )
        try:
            password = getpass.getpass("Password for visitors: ")
        except EOFError:
            password = ""
    if not password.strip():
        raise InputError(f"The password is empty. Give one, or drop --password and {_PASSWORD}.")
    return password.strip()  # as Tornado strips what a visitor types
