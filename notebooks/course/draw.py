"""The figures' styles, which are the app's, and the plots that would clutter a notebook."""

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
from matplotlib.colors import LinearSegmentedColormap

BLUE, BLACK, RED, ORANGE = "#0072B2", "#1A1A1A", "#D55E00", "#E69F00"
PINK, GREY, DARK, LIGHT = "#C2549B", "#8A949E", "#1F2D3D", "#F1EDE4"

ESTIMATE = {"color": BLUE, "linewidth": 2.5}
EXACT = {"color": BLACK, "linestyle": "--", "linewidth": 1.5}
TRUTH = {"color": RED, "linestyle": ":", "linewidth": 2}
RIVAL = {"color": PINK, "linestyle": "-.", "linewidth": 2.5}
PARTICLES = {"color": ORANGE, "marker": "o", "linestyle": "", "markeredgecolor": "#7A5400"}

_WIDTH = 9.6  # inches
_SHADES = LinearSegmentedColormap.from_list("spins", [DARK, LIGHT])

plt.rcParams.update(
    {
        "font.size": 11,
        "axes.titlesize": 12,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "legend.fontsize": 10,
        "legend.edgecolor": "none",
    }
)


def panels(count=1, height=3.2, **options):
    """A row of empty plots."""
    size = (_WIDTH if count > 1 else 0.7 * _WIDTH, height)
    return plt.subplots(1, count, figsize=size, dpi=90, layout="constrained", **options)[1]


def show():
    """Give each plot with labelled curves its legend, and show the figure."""
    for ax in plt.gcf().axes:
        if ax.get_legend() is None and ax.get_legend_handles_labels()[0]:
            ax.legend()
    plt.show()


def pictures(titled):
    """Lattices or grey images side by side, from a dictionary by title. Dark is −1."""
    count = len(titled)
    axes = np.atleast_1d(panels(count, min(_WIDTH / count + 0.4, 3.2)))
    for ax, (title, values) in zip(axes, titled.items(), strict=True):
        reach = max(1, np.quantile(np.abs(values), 0.9))
        ax.imshow(values, cmap=_SHADES, vmin=-reach, vmax=reach, interpolation="nearest")
        ax.set(title=title, xticks=[], yticks=[])
        ax.spines[:].set(visible=True, color=GREY)
    show()


def maps(titled):
    """Grey images, classes or probabilities side by side, each shaded over its own range."""
    axes = np.atleast_1d(panels(len(titled), min(_WIDTH / len(titled) + 0.4, 3.2)))
    for ax, (title, values) in zip(axes, titled.items(), strict=True):
        ax.imshow(values, cmap=_SHADES, interpolation="nearest")
        ax.set(title=title, xticks=[], yticks=[])
        ax.spines[:].set(visible=True, color=GREY)
    show()


def posterior(ax, draws, exact=None, truth=None, color=BLUE, bins=40, **labels):
    """A histogram of draws, under the exact density and beside the true value."""
    ax.hist(draws, bins, density=True, color=color, alpha=0.5, label="draws")
    if exact is not None:
        seen = exact.density > exact.density.max() / 2000
        ax.plot(exact.grid[seen], exact.density[seen], **EXACT, label="exact")
    if truth is not None:
        ax.axvline(truth, **TRUTH, label="true")
    ax.locator_params(axis="x", nbins=5)
    ax.set(**{"xlabel": "θ", "ylabel": "density"} | labels)


def graph(ax, ties, title):
    """A graph with its nodes on a circle, so that two graphs can be compared by eye."""
    plain = nx.from_numpy_array(np.asarray(ties, int))
    places = nx.circular_layout(plain)
    nx.draw_networkx_edges(plain, places, ax=ax, edge_color="#55616E", alpha=0.8)
    nx.draw_networkx_nodes(plain, places, ax=ax, node_color=DARK, node_size=40)
    ax.set(title=title, aspect="equal", xlim=(-1.1, 1.1), ylim=(-1.1, 1.1))
    ax.axis("off")


def network(ties, names):
    """A graph with named nodes, laid out so that its triangles show."""
    named = nx.relabel_nodes(nx.from_numpy_array(np.asarray(ties, int)), dict(enumerate(names)))
    alone = list(nx.isolates(named))
    named.remove_nodes_from(alone)
    points = np.array(list(nx.kamada_kawai_layout(named).values()))
    places = dict(
        zip(named, points @ np.linalg.svd(points)[2].T, strict=True)
    )  # longest way across
    ax = plt.subplots(figsize=(_WIDTH, 3.8), dpi=90, layout="constrained")[1]
    nx.draw_networkx_edges(named, places, ax=ax, edge_color="#55616E", width=1.5)
    box = {"boxstyle": "round", "facecolor": LIGHT, "edgecolor": DARK}
    nx.draw_networkx_labels(named, places, ax=ax, font_size=11, bbox=box)
    ax.set_title(f"With no tie: {', '.join(alone)}", y=-0.06, size=11)
    ax.axis("off")
    show()


def intervals(results, exact):
    """Each method's 95% interval for θ against the exact posterior's, and its cost."""
    left, right = panels(2, 0.9 + 0.36 * len(results), sharey=True, width_ratios=[3, 2])
    for row, result in enumerate(results.values()):
        table = result.summary()
        if len(table):
            bayesian = "mean" in table
            columns = ["mean", "q025", "q975"] if bayesian else ["estimate", "ci025", "ci975"]
            centre, low, high = table.loc["theta", columns]
            colour = BLUE if bayesian else PINK
            left.plot([low, high], [row, row], color=colour, linewidth=2.5)
            left.plot(centre, row, "o" if bayesian else "s", color=colour)
        right.barh(row, result.sweeps / 1e6, 0.6, color=GREY)
        right.text(result.sweeps / 1e6, row, f" {result.sweeps:,}", va="center", size=10)
    for value in exact.q025, exact.mean, exact.q975:
        left.axvline(value, **EXACT, zorder=0)
    names = [name + ("" if r.converged else " (not converged)") for name, r in results.items()]
    left.set_yticks(range(len(names)), names)
    left.set(xlabel="θ", title="95% intervals (dashed: exact)", ylim=(len(names) - 0.5, -0.5))
    right.set(xlabel="millions of sweeps", title="Cost", xmargin=0.4)
    show()
