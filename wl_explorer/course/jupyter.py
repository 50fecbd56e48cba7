"""Open a folder in JupyterLab, on loopback and with Jupyter's own token."""

import socket
from importlib.util import find_spec
from pathlib import Path

from wl_explorer.core.errors import InputError

_NEEDED = {"jupyterlab": "JupyterLab", "matplotlib": "Matplotlib"}


def require_jupyter() -> None:
    """Say what is missing, and how to get it."""
    if missing := [name for module, name in _NEEDED.items() if find_spec(module) is None]:
        raise InputError(
            f"The notebooks need {' and '.join(missing)}. Run `pip install jupyterlab matplotlib` "
            "in this environment, or `python3 run.py notebook` in a clone of the project."
        )


def require_free(port: int) -> None:
    """Refuse a port that JupyterLab could not listen on."""
    if not 0 < port < 65536:
        raise InputError("--port must be from 1 to 65535.")
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except OSError as error:
        raise InputError(f"Port {port} is not free. Choose another with --port.") from error


def open_lab(folder: Path, first: str, port: int | None, show: bool) -> None:
    """Serve until interrupted, starting at the file ``first``."""
    from jupyterlab.labapp import LabApp

    arguments = [
        f"--ServerApp.root_dir={folder.resolve()}",
        f"--LabApp.default_url=/lab/tree/{first}",
        "--ip=127.0.0.1",
        "--allow-root",  # a container often has no other user
        # Neither of these two then asks the internet for anything.
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    arguments += [f"--port={port}", "--ServerApp.port_retries=0"] if port else []
    LabApp.launch_instance(arguments + ([] if show else ["--no-browser"]))
