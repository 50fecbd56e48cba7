"""HoloViews figures of finished results, drawn from the same views as the live page."""

from itertools import combinations
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh  # registers the backend, so that options can be set
import numpy as np
from bokeh.embed import file_html

from wl_explorer.core.errors import InputError
from wl_explorer.core.view import Layer, Limits, View
from wl_explorer.families.model import Model
from wl_explorer.families.registry import family_for, family_of
from wl_explorer.methods.common.result import Result
from wl_explorer.methods.wang_landau.estimate import Estimate
from wl_explorer.plots import (
    chain_views,
    log_z_views,
    result_views,
    study_views,
)
from wl_explorer.plots.chart import bokeh_script, hover
from wl_explorer.plots.styles import LOOKS, NO_VALUE, STYLES
from wl_explorer.studies import goodness
from wl_explorer.studies.study import Study

_LEGEND = {"estimate": "estimate", "exact": "exact", "truth": "true", "particles": "particles"}
_LEGEND |= {f"{key} line": look.label for key, look in LOOKS.items()}
_ELEMENTS = {"line": hv.Curve, "scatter": hv.Points, "quad": hv.Rectangles, "segment": hv.Segments}


def paper_figure(result: Result) -> hv.Layout:
    """Draw the paper's Figure 1, 2 or 4, according to the model.

    Parameters
    ----------
    result : Result
        A fit by a Bayesian method.

    Returns
    -------
    holoviews.Layout
        Each parameter's trace, histogram and autocorrelation, after log Z for a plain lattice.

    Examples
    --------
    >>> len(plots.paper_figure(wl.fit(wl.Ising(rows=8, cols=8))))
    4
    """
    panels = [f(result, name) for name in result.draws for f in (trace, histogram, autocorrelation)]
    if (
        list(result.draws) == ["theta"]
        and not result.problem.own_code
        and isinstance(result.log_z, Estimate)
    ):
        return _layout([log_z(result), *panels], 2)
    return _layout(panels, 3)


def data(model: Model | Result) -> hv.Overlay:
    """Draw the observed lattice, image or graph.

    Parameters
    ----------
    model : model or Result
        Whose data to draw. A network's result adds the probability of each unseen tie.

    Returns
    -------
    holoviews.Overlay
        One panel, which ``+`` puts beside others.

    Examples
    --------
    >>> figure = plots.data(wl.Ising(rows=8, cols=8))
    >>> figure.get(0).data.shape
    (8, 8)
    """
    if isinstance(model, Result):
        return _draw(result_views.data(model), "Data")
    return _draw(family_for(model).data_view(model.problem()), "Data")


def denoised(result: Result) -> hv.Overlay:
    """Draw a noisy image with each pixel at its most probable value.

    Parameters
    ----------
    result : Result
        A fit of a `NoisyImage` or a `Segmentation`.

    Returns
    -------
    holoviews.Overlay
        One panel, which ``+`` puts beside others.

    Examples
    --------
    >>> result = wl.fit(wl.NoisyImage(rows=8, cols=8), draws=500, precision=None)
    >>> plots.denoised(result).get(0).data.shape
    (8, 8)
    """
    if (average := result.pixel_probabilities) is None:
        raise InputError("Only a noisy image that has draws can be denoised.")
    view = family_of(result.problem).restored_view(result.problem, average)
    return _draw(view, _title("Denoised", result))


def log_z(result: Result, parameter: str | None = None) -> hv.Overlay:
    """Draw the estimate of log Z along one component of θ, with the exact curve where it is known.

    Parameters
    ----------
    result : Result
        A fit by Wang–Landau.
    parameter : str, optional
        Which one to draw. By default, the first.

    Returns
    -------
    holoviews.Overlay
        One panel, which ``+`` puts beside others.

    Examples
    --------
    >>> figure = plots.log_z(wl.fit(wl.Ising(rows=8, cols=8)))
    >>> ("Curve", "Exact") in figure.keys()
    True
    """
    return _draw(_slice(result, parameter).curve(), _title("log Z", result))


def log_z_error(result: Result, parameter: str | None = None) -> hv.Overlay:
    """Draw the estimate of log Z minus the exact one, up to a constant.

    Parameters
    ----------
    result : Result
        A fit by Wang–Landau.
    parameter : str, optional
        Which one to draw. By default, the first.

    Returns
    -------
    holoviews.Overlay
        One panel, which ``+`` puts beside others.

    Raises
    ------
    InputError
        If the exact log Z is not known.

    Examples
    --------
    >>> result = wl.fit(wl.Ising(rows=8, cols=8))
    >>> len(plots.log_z(result) + plots.log_z_error(result))  # side by side
    2
    """
    if result.problem.exact_log_z is None:
        raise InputError("The exact log Z of this model is not known.")
    return _draw(_slice(result, parameter).error(), _title("Error in log Z", result))


def trace(result: Result, parameter: str | None = None) -> hv.Overlay:
    """Draw a parameter's draws in the order that they were made.

    Parameters
    ----------
    result : Result
        A fit by a Bayesian method.
    parameter : str, optional
        Which one to draw. By default, the first.

    Returns
    -------
    holoviews.Overlay
        One panel, which ``+`` puts beside others.

    Examples
    --------
    >>> result = wl.fit(wl.Ising(rows=8, cols=8))
    >>> len(plots.trace(result) + plots.histogram(result))  # side by side
    2
    """
    return _draw(result_views.trace(result, parameter), _title("Trace", result))


def histogram(result: Result, parameter: str | None = None) -> hv.Overlay:
    """Draw a parameter's posterior, with the exact density and the true value where they are known.

    Parameters
    ----------
    result : Result
        A fit by a Bayesian method.
    parameter : str, optional
        Which one to draw. By default, the first.

    Returns
    -------
    holoviews.Overlay
        One panel, which ``+`` puts beside others.

    Examples
    --------
    >>> figure = plots.histogram(wl.fit(wl.Ising(rows=8, cols=8)), "theta")
    >>> ("Curve", "True") in figure.keys()
    True
    """
    return _draw(result_views.histogram(result, parameter), _title("Posterior", result))


def autocorrelation(result: Result, parameter: str | None = None) -> hv.Overlay:
    """Draw a parameter's autocorrelation function. A slow decay means few effective draws.

    Parameters
    ----------
    result : Result
        A fit by a Bayesian method.
    parameter : str, optional
        Which one to draw. By default, the first.

    Returns
    -------
    holoviews.Overlay
        One panel, which ``+`` puts beside others.

    Examples
    --------
    >>> result = wl.fit(wl.Ising(rows=8, cols=8))
    >>> len(plots.trace(result) + plots.autocorrelation(result))  # side by side
    2
    """
    view = result_views.autocorrelation(result, parameter)
    return _draw(view, _title("Autocorrelation", result))


def pairs(result: Result) -> hv.Layout:
    """Draw the particles and the draws, for each pair of θ's components.

    Parameters
    ----------
    result : Result
        A Bayesian fit of a θ with two or more components.

    Returns
    -------
    holoviews.Layout
        A panel for each pair.

    Examples
    --------
    >>> len(plots.pairs(wl.fit(wl.Network(terms="edges,nodecov:priorates"), "exact")))
    1
    """
    components = result.problem.names
    if len(components) < 2:
        raise InputError("A pair plot needs a θ with two or more components.")
    result_views.draws_of(result, None)
    particles = result.particles.reindex(columns=list(components))
    views = [
        chain_views.pair(names, particles[names].to_numpy(), result.draws[names].to_numpy())
        for names in map(list, combinations(components, 2))
    ]
    return _layout([_draw(view, _title("Draws", result)) for view in views], 3)


def goodness_of_fit(result: Result) -> hv.Layout:
    """Draw a network's degrees, shared partners and distances against those of simulated graphs.

    Parameters
    ----------
    result : Result
        A fit of a `Network`.

    Returns
    -------
    holoviews.Layout
        A panel for each measure, with a band that holds 95% of the simulations.

    Examples
    --------
    >>> len(plots.goodness_of_fit(wl.fit(wl.Network(terms="edges"), "exact")))
    3
    """
    table, check = goodness.goodness_of_fit(result), family_of(result.problem).goodness
    assert check
    views = check.views(result.problem, table)
    panels = [_draw(view, _title("Goodness of fit", result)) for view in views]
    return _layout(panels, 2 if len(panels) == 4 else 3)


def study(study: Study) -> hv.Layout:
    """Draw a study's bias, RMSE, coverage and cost, each with bars of two standard errors.

    Parameters
    ----------
    study : Study
        A study in which at least one run has finished.

    Returns
    -------
    holoviews.Layout
        A panel for each measure.

    Examples
    --------
    >>> model = wl.Ising(rows=8, cols=8)
    >>> study = wl.study(model, "pseudo-likelihood", repeats=3, workers=1, progress=False)
    >>> len(plots.study(study))
    4
    """
    panels = study_views.panels(study)
    if not panels:
        raise InputError("No run of this study has finished yet.")
    return _layout([_draw(view, panel.title) for panel in panels for view in panel.views], 2)


def as_html(figure: Any, title: str) -> bytes:
    """A figure as one HTML file that needs no network, and has Bokeh's script but not Panel's."""
    template = "{% block js_resources %}<script>{{ library }}</script>{% endblock %}"
    plot, variables = hv.render(figure, "bokeh"), {"library": bokeh_script()}
    return file_html(plot, None, title, template=template, template_variables=variables).encode()


def _title(text: str, result: Result) -> str:
    return text if result.converged else f"{text} (not converged)"


def _slice(result: Result, parameter: str | None) -> log_z_views.Slice:
    found, names = result_views.slices(result), result.problem.names
    return found[names.index(result_views.choose(parameter, names))]


def _layout(panels: list[hv.Overlay], columns: int) -> hv.Layout:
    return hv.Layout(panels).cols(columns).opts(shared_axes=False, backend="bokeh")


def _draw(view: View, title: str) -> hv.Overlay:
    elements = [
        _element(style, layer, view).opts(axiswise=True, backend="bokeh")
        for style, layer in view.layers.items()
        if layer
    ]
    if view.note or not elements:
        elements.append(hv.Text(*view.middle, view.note, fontsize=9))
    options: dict[str, Any] = {"width": 330, "height": 270, "show_grid": True}
    if view.rows:
        names = [(-k, name) for k, name in enumerate(view.rows)]
        options |= {"yticks": names, "width": 400, "height": 110 + 26 * len(names)}
        options |= {"logx": view.log_x, "show_legend": False}
    if not view.x_label:
        wide, tall = view.x[1] - view.x[0], view.y[1] - view.y[0]
        scale = (260 if view.is_raster else 480) / max(wide, tall)
        size = {"frame_width": round(wide * scale), "frame_height": round(tall * scale)}
        options = {"xaxis": None, "yaxis": None, "show_frame": False, **size}
        options["backend_opts"] = {"plot.frame_align": False}  # lining up with axes would crop it
    return hv.Overlay(elements).opts(
        title=title,
        xlabel=view.x_label,
        ylabel=view.y_label,
        xlim=view.x,
        ylim=view.y,
        xticks=_decades(view.x) if view.log_x else 4,
        legend_position="top",
        legend_opts={"border_line_alpha": 0, "padding": 0, "margin": 0, "spacing": 8},
        shared_axes=False,
        axiswise=True,
        fontsize={"title": "10pt", "legend": "8pt"},
        backend="bokeh",
        **options,
    )


def _decades(span: Limits) -> list[tuple[float, str]]:
    low, high = np.round(np.log10(span))
    return [(10**power, f"{10**power:g}") for power in np.arange(low, high + 1)]


def _element(style: str, layer: Layer, view: View) -> hv.Element:
    glyph, options, varying, hint = STYLES[style]
    if glyph == "image":
        image = hv.Image(layer[0][0][::-1], bounds=(0, 0, layer[1][0], layer[2][0]))
        return image.opts(
            cmap=list(options["palette"]),
            clim=(options["low"], options["high"]),
            clipping_colors={"min": NO_VALUE},
            backend="bokeh",
        )
    if glyph == "text":
        labels = hv.Labels(layer, vdims=["text", "align", hint][: len(layer) - 2])
        tools = [hover(hint)] if hint else []
        options = {name: value for name, value in options.items() if name != "padding"}
        return labels.opts(text_align=hv.dim("align"), tools=tools, backend="bokeh", **options)
    x, y = view.x_label or "x", view.y_label or "y"
    axes = {"line": ([x], [y]), "scatter": ([x, y],)}.get(glyph, ([x, y, f"{x} end", f"{y} end"],))
    if hint or varying:
        element = _ELEMENTS[glyph](layer, *axes, [*varying, *[hint] * bool(hint)])
        options = options | {v: v for v in varying} | ({"tools": [hover(hint)]} if hint else {})
        return element.opts(show_legend=False, backend="bokeh", **options)
    element = _ELEMENTS[glyph](layer, *axes, label=_LEGEND.get(style, ""))
    return element.opts(backend="bokeh", **options)
