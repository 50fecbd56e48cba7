"""A study as a notebook shows it: how far it has got, and its summary."""

from typing import TYPE_CHECKING

from wl_explorer.core import cards
from wl_explorer.studies.summary import as_text

if TYPE_CHECKING:
    from wl_explorer.studies.study import Study

_VARIED = {"data": "new data", "prior": "θ from the prior", "seed": "a new seed"}
_FAILED = "Failed runs count as misses in coverage, and are not in bias or rmse."


def study_html(study: "Study") -> str:
    """Each figure stands beside its standard error."""
    summary = study.summary()
    text = as_text(summary)
    return cards.card(
        cards.heading(
            f"{study.problem.kind}, a study",
            cards.verdict(study.complete, "complete"),
            f"{study.tally}, with {_VARIED[study.vary]} in each repeat",
        ),
        cards.table(list(text), text.to_numpy().tolist(), names=2) if len(text) else "",
        cards.notes(study.warnings, study.notices + [_FAILED] * bool(summary.failed.any())),
    )
