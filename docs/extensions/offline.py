"""Warn of any page that would fetch something from the network, or a file that is not there."""

from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

from sphinx.application import Sphinx
from sphinx.util.logging import getLogger


class _Addresses(HTMLParser):
    """What a page loads as it opens, and what it only links to."""

    def __init__(self, page: Path) -> None:
        super().__init__()
        self.loaded: list[str] = []
        self.linked: list[str] = []
        self.feed(page.read_text("utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        for name, address in attrs:
            if name in ("src", "href") and address and not address.startswith("data:"):
                (self.linked if tag == "a" else self.loaded).append(address)


def _check(app: Sphinx, error: Exception | None) -> None:
    for page in () if error else Path(app.outdir).rglob("*.html"):
        found = _Addresses(page)
        for address in {*found.loaded, *found.linked}:
            parts = urlsplit(address)
            if parts.scheme or parts.netloc:
                if address in found.loaded:
                    getLogger(__name__).warning("%s fetches %s", page.name, address)
            elif not (page.parent / unquote(parts.path)).exists():
                getLogger(__name__).warning("%s needs %s, which is missing", page.name, address)


def setup(app: Sphinx) -> None:
    app.connect("build-finished", _check, priority=900)  # once the others have written their files
