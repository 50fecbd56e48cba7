"""A result as one HTML file that needs no network."""

from collections.abc import Iterable, Iterator
from html import escape
from typing import Any

from bokeh.embed import components

from wl_explorer.core.view import ESTIMATE, View
from wl_explorer.exports.script import as_python
from wl_explorer.families.registry import family_of
from wl_explorer.methods.common.result import Result
from wl_explorer.methods.wang_landau.estimate import Estimate
from wl_explorer.plots import result_views
from wl_explorer.plots.chart import bokeh_script, chart
from wl_explorer.plots.styles import LOOKS, TRUTH
from wl_explorer.studies.goodness import SIMULATIONS, goodness_of_fit

_HEADINGS = {"q025": "2.5%", "q975": "97.5%", "ci025": "2.5%", "ci975": "97.5%", "ess": "ESS"}
_HEADINGS |= {"mcse": "MC error", "rhat": "R-hat"}
_STYLE = f"""
body {{ font: 15px/1.45 Helvetica, Arial, sans-serif; color: #1F2933; }}
body {{ max-width: 1020px; margin: 24px auto; padding: 0 16px; overflow-wrap: anywhere; }}
h1 {{ font-size: 24px; margin-bottom: 8px; }}
h2 {{ font-size: 18px; margin: 26px 0 2px; }}
p {{ margin: 4px 0 8px; }}
.verdict {{ background: #EAF4FA; border-left: 4px solid {ESTIMATE}; padding: 6px 12px; }}
.verdict.bad {{ background: #FFF3E8; border-color: {TRUTH}; }}
table {{ border-collapse: collapse; font-variant-numeric: tabular-nums; }}
th, td {{ text-align: right; padding: 3px 0 3px 22px; border-bottom: 1px solid #E2E6EA; }}
th:first-child {{ text-align: left; padding-left: 0; }}
.plots {{ display: flex; flex-wrap: wrap; gap: 10px 20px; break-inside: avoid; }}
pre {{ background: #F4F6F8; padding: 10px 12px; white-space: pre-wrap; }}
"""

Section = tuple[str, str, Iterable[View]]


def report(result: Result) -> bytes:
    """The verdict, the summary, the figures, and the program that repeats the run."""
    problem, method = result.problem, LOOKS[result.method].label
    title = f"{family_of(problem).title}, by {method}"
    body = [f"<h1>{title}</h1>", _verdict(result), _facts(result), _summary(result)]
    sections = [(name, words, list(map(_figure, views))) for name, words, views in _plots(result)]
    script, boxes = components([figure for *_, figures in sections for figure in figures])
    unused = iter(boxes)
    for name, words, figures in sections:
        plots = "".join(f"<div>{next(unused)}</div>" for _ in figures)
        body.append(f"<h2>{name}</h2><p>{words}</p><div class=plots>{plots}</div>")
    if result.kept and not problem.own_code:
        body.append(f"<h2>To repeat it</h2><pre>{escape(as_python(result.kept))}</pre>")
    library = bokeh_script()
    page = (
        '<!DOCTYPE html><html lang=en><head><meta charset="utf-8">'
        '<meta name=viewport content="width=device-width"><link rel=icon href="data:,">'
        f"<title>{title}</title><style>{_STYLE}</style></head>"
        f"<body>{''.join(body)}<script>{library}</script>{script}</body></html>"
    )
    return page.encode(errors="replace")


def _verdict(result: Result) -> str:
    head = "Converged." if result.converged else "Not converged: do not trust these figures."
    cost = f"{result.sweeps:,} sweeps in {result.seconds:.1f} s, from seed {result.seed}"
    lines = [f"<b>{head}</b> The method is {result.exactness}. It made {cost}."]
    paragraphs = "".join(f"<p>{line}</p>" for line in [*lines, *map(escape, result.warnings)])
    return f'<div class="verdict {"" if result.converged else "bad"}">{paragraphs}</div>'


def _facts(result: Result) -> str:
    problem = result.problem
    assert problem.origin
    pairs = list(problem.description["statistics"].items())
    counts = ", ".join(f"{name} = {value:,.6g}" for name, value in pairs[:12])
    usual = f"Uniform({problem.lower[0]:g}, {problem.upper[0]:g}) for θ"
    facts = [
        family_of(problem).size(problem),
        f"statistics: {counts}{', …' if len(pairs) > 12 else ''}",
        f"prior: {problem.origin.settings.get('prior', usual)}",
    ]
    notices = "".join(f"<li>{escape(notice)}</li>" for notice in result.notices)
    return f"<h2>Data and model</h2><p>{escape('; '.join(facts))}.</p><ul>{notices}</ul>"


def _summary(result: Result) -> str:
    table = result.summary().dropna(axis=1, how="all").rename_axis(None)
    if not len(table):
        return "<h2>Summary</h2><p>The run ended with no answer.</p>"
    shown = table.apply(lambda c: c.map(("{:,.0f}" if c.name == "ess" else "{:#.4g}").format))
    shown = shown.replace({"nan": "–", "-inf": "−∞", "inf": "∞"})
    return "<h2>Summary</h2>" + shown.rename(columns=_HEADINGS).to_html(border=0)


def _plots(result: Result) -> Iterator[Section]:
    problem, names = result.problem, result.problem.all_names
    family = family_of(problem)
    if (average := result.pixel_probabilities) is not None:
        pictures = family.pictures(problem, average)
        words = " ".join(f"<b>{each.title}:</b> {each.caption}" for each in pictures)
        yield "Image", words, [each.view for each in pictures]
    elif result.tie_probabilities is not None:
        [shown] = family.pictures(problem, result.latent_average)
        yield "Data", f"{shown.caption} Point at one for its probability.", [shown.view]
    else:
        yield "Data", "As the model saw them.", [family.data_view(problem)]
    if len(result.draws):
        words = "Bars are the draws."
        words += " The dashed line is the exact posterior." if problem.exact_posterior else ""
        words += " The dotted line is the true value." if problem.truth else ""
        yield "Posterior", words, [result_views.histogram(result, name) for name in names]
    if len(result.draws) and result.acceptance_rate is not None:
        words = "A chain that mixes well looks like a level band."
        yield "Traces", words, [result_views.trace(result, name) for name in names]
    if isinstance(result.log_z, Estimate) and len(result.log_z.samples):
        words = "The solid line is the estimate, up to a constant."
        words += " The dashed line is exact." if problem.exact_log_z else ""
        yield "log Z(θ)", words, [piece.curve() for piece in result_views.slices(result)]
    if (check := family.goodness) and len(result.summary()):
        table = goodness_of_fit(result)
        words = f"The line is the data, and the bars hold 95% of {SIMULATIONS} simulated "
        yield (
            "Goodness of fit",
            f"{words}{check.simulated}: {check.misses(table)}.",
            check.views(problem, table),
        )


def _figure(view: View) -> Any:
    figure = chart(view)
    size = 320, 240
    if not view.x_label:  # a picture or a graph, which keeps its shape
        scale = (320 if view.is_raster else 640) / max(view.x[1], view.y[1])
        size = round(scale * view.x[1]), round(scale * view.y[1])
    figure.update(sizing_mode="fixed", width=size[0], height=size[1])
    return figure
