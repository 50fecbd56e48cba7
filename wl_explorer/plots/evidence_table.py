"""Several models' evidence, side by side."""

import math
from collections.abc import Mapping
from html import escape
from typing import NamedTuple

from wl_explorer.methods.evidence.evidence import WIDE_PRIOR, Evidence
from wl_explorer.plots.board import Card, action, table, table_row

_HEADINGS = ("Terms", "log evidence", "MC error", "Bayes factor", "verdict", "")
# Kass and Raftery (1995), by the least Bayes factor against a model.
_GRADES = {150: "very far", 20: "far", 3: "clearly", 1: "barely"}
_CAPTION = (
    "The evidence is the chance of these data under a model, averaged over its prior. It needs "
    "Z(θ) itself. A Bayes factor is a model's evidence against the best one's."
)
_ANY_PRIOR = "A Bayes factor depends on the prior's width: a wider one favours fewer terms."


class Weighed(NamedTuple):
    """One model's evidence, and why it is not to be trusted, if it is not."""

    evidence: Evidence | None
    fault: str = ""
    exact: bool = False
    caveat: str = ""


def evidence_card(models: Mapping[str, Weighed | None], prior: str, wide: bool) -> Card:
    """A row for each model, which is None until it is fitted. A failed fit is never the best."""
    sound = {k: m.evidence for k, m in models.items() if m and m.evidence and not m.fault}
    best = max(sound.values(), key=lambda each: each.estimate, default=None)
    waiting = [name for name, model in models.items() if model is None]
    rows, notes = [], []
    for name, model in models.items():
        cells = ["–", "–", "–", "fitting…" if [name] == waiting[:1] else "waiting"]
        if model and best and (found := sound.get(name)):
            value = f"{found.estimate:,.2f}".replace("-", "−")
            error = "exact" if model.exact else f"± {found.mcse:.2f}"
            verdict = _verdict(found, best) + " so far" * (found is best and bool(waiting))
            cells = [value, error, _odds(best.estimate - found.estimate), verdict]
        elif model:
            cells[3] = "<span class=hint>failed</span>"
        if model and (said := model.fault or model.caveat):
            notes.append(f"<p><span class=hint>{escape(name)}:</span> {escape(said)}</p>")
        remove = action(f"remove {name}", "×", label=f"Remove {name}")
        rows.append(table_row(escape(name), [*cells, remove]))
    note = f"{WIDE_PRIOR if wide else _ANY_PRIOR} The prior is among the model's settings."
    body = table(_HEADINGS, rows) + f"<p class=now><b>Note:</b> {escape(note)}</p>" + "".join(notes)
    detail = f"under the prior {escape(prior)}"
    return Card("Evidence", _CAPTION, detail=detail, body=f"<div class=ranks>{body}</div>", width=3)


def _odds(log_factor: float) -> str:
    if log_factor > 13:
        return f"1 : 10<sup>{log_factor / math.log(10):.0f}</sup>"
    return f"1 : {float(f'{math.exp(log_factor):.2g}'):,g}" if log_factor else "1"


def _verdict(found: Evidence, best: Evidence) -> str:
    if found is best:
        return "<em>best</em>"
    if (gap := best.estimate - found.estimate) <= 2 * math.hypot(found.mcse, best.mcse):
        return "too close to call"
    return next(f"{word} behind" for least, word in _GRADES.items() if gap >= math.log(least))
