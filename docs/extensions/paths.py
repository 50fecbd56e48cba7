"""Bridge the two places where the site's paths differ from the clone's."""

import re
from pathlib import Path

from sphinx.application import Sphinx

_FRONT_DOOR = (
    '<!DOCTYPE html><meta charset="utf-8"><title>wl_explorer</title>'
    '<meta http-equiv="refresh" content="0; url={0}.html"><a href="{0}.html">wl_explorer</a>'
)


def _link_the_solutions(app: Sphinx, name: str, source: list[str]) -> None:
    """A link to their folder becomes one to the page that lists them."""
    source[0] = re.sub(r"\]\((\.\./)?notebooks/solutions/?\)", "](/docs/solutions.md)", source[0])


def _write_the_front_door(app: Sphinx, error: Exception | None) -> None:
    Path(app.outdir, "index.html").write_text(_FRONT_DOOR.format(app.config.root_doc), "utf-8")


def setup(app: Sphinx) -> None:
    app.connect("source-read", _link_the_solutions)
    app.connect("build-finished", _write_the_front_door)
