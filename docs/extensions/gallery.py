"""The ``gallery`` directive: a card and a replay for each of the "families" or the "lessons".

The replays are most of a build's time. So they are recorded on two processes, and kept until the
code that made them changes.
"""

from pathlib import Path

from docutils import nodes
from loky import ProcessPoolExecutor
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

import wl_explorer
from recordings import record_family, record_lesson
from wl_explorer.app.experiments import EXPERIMENTS
from wl_explorer.families.registry import FAMILIES

_KINDS = {"families": (FAMILIES, record_family), "lessons": (EXPERIMENTS, record_lesson)}
_CARDS: dict[str, list[str]] = {}


class Gallery(SphinxDirective):
    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        return [nodes.raw("", "\n".join(_CARDS[self.arguments[0]]), format="html")]


def _last_change() -> float:
    code = [
        *Path(wl_explorer.__file__).parent.rglob("*"),
        Path(__file__).with_name("recordings.py"),
    ]
    return max(f.stat().st_mtime for f in code if f.suffix in (".py", ".js", ".css", ".html"))


def _record(app: Sphinx) -> None:
    replays, kept = Path(app.outdir, "docs", "replays"), Path(app.doctreedir, "cards")
    for folder in replays, kept:
        folder.mkdir(parents=True, exist_ok=True)
    changed, jobs = _last_change(), {}
    with ProcessPoolExecutor(2) as pool:
        for kind, (registry, record) in reversed(_KINDS.items()):  # the slowest tend to be last
            for key in reversed(registry):
                card, replay = (folder / f"{kind}-{key}.html" for folder in (kept, replays))
                if not (replay.exists() and card.exists() and card.stat().st_mtime > changed):
                    jobs[card] = pool.submit(record, key, replay)
        for card, job in jobs.items():
            card.write_text(job.result(), "utf-8")
    for kind, (registry, _) in _KINDS.items():
        _CARDS[kind] = [(kept / f"{kind}-{key}.html").read_text("utf-8") for key in registry]


def setup(app: Sphinx) -> None:
    app.add_directive("gallery", Gallery)
    app.connect("builder-inited", _record)
