"""The ``notebooks`` command."""

import argparse
import sys
from pathlib import Path

from wl_explorer.app.server import warm_up
from wl_explorer.cli.status import DONE
from wl_explorer.course.copying import FIRST, copy_missing
from wl_explorer.course.jupyter import open_lab, require_free, require_jupyter


def add_notebooks_options(parser: argparse.ArgumentParser) -> None:
    """Add them to the command."""
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=Path("wl-notebooks"),
        metavar="FOLDER",
        help="where your copies are kept (default: wl-notebooks)",
    )
    parser.add_argument("--port", type=int, help="default: 8888, or the next that is free")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def notebooks(arguments: argparse.Namespace) -> int:
    """Copy the course, and serve it in JupyterLab until Ctrl-C."""
    require_jupyter()
    if arguments.port is not None:
        require_free(arguments.port)
    copied, kept = copy_missing(arguments.folder)
    print(
        f"The course is in {arguments.folder.resolve()} "
        f"(files copied: {len(copied)}; left as they were: {len(kept)}).",
        file=sys.stderr,
        flush=True,
    )
    warm_up.start_if_needed()
    open_lab(arguments.folder, FIRST, arguments.port, show=not arguments.no_browser)
    return DONE
