"""The ``wl-explorer`` command."""

from wl_explorer.cli.main import main

__all__ = ["main"]
