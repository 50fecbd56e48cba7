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


def along_theta(results, exact, particles, title):
    """Several posteriors on one axis, each with its exact density, over the particles they used."""
    ax = plt.subplots(figsize=(_WIDTH, 3), dpi=90, layout="constrained")[1]
    for key, result in results.items():
        colour, label = (BLUE, "converged") if result.converged else (PINK, "not converged")
        posterior(ax, result.draws["theta"], exact[key], color=colour, bins=25)
        ax.containers[-1][0].set_label(label)
    ax.plot(particles["theta"], np.zeros(len(particles)), **PARTICLES, ms=5, label="particles")
    ax.lines[-1].set(clip_on=False, zorder=3)
    tallest = max(each.density.max() for each in exact.values())
    ax.set(title=title, xlim=(-0.01, 1.01), ylim=(0, 1.3 * tallest), xticks=np.arange(11) / 10)
    handles, labels = ax.get_legend_handles_labels()
    once = dict(zip(labels, handles, strict=True))
    ax.legend(once.values(), once, loc="upper right", bbox_to_anchor=(0.95, 1))
    show()


def clouds(axes, results, points, density, **labels):
    """Each method's draws of a θ with two components, under the exact posterior's contours."""
    x, y = np.moveaxis(points, -1, 0)
    for ax, (name, result) in zip(axes, results.items(), strict=True):
        draws = result.draws.to_numpy()[:: max(len(result.draws) // 2500, 1)]
        ax.plot(*draws.T, ".", color=BLUE if name == "wang-landau" else PINK, ms=3, alpha=0.35)
        levels = density.max() * np.array([0.02, 0.2, 0.7])
        ax.contour(x, y, density, levels, colors=BLACK, linestyles="--", linewidths=1.2, zorder=3)
        ax.set(title=name, xlim=(x.min(), x.max()), ylim=(y.min(), y.max()), **labels)


def cliff(points, log_z, density, results):
    """A map of log Z for edges and 2-stars with Wang–Landau's particles, and then the clouds."""
    first, *rest = panels(3, 4, sharex=True, sharey=True)
    x, y = np.moveaxis(points, -1, 0)
    levels = [0, 25, 50, 100, 200, 400, 800]
    shades = plt.get_cmap("Greys")(np.linspace(0.08, 0.85, len(levels) - 1))
    bands = first.contourf(x, y, log_z, levels, colors=shades)
    first.figure.colorbar(bands, ax=first, location="bottom", pad=0.02, label="log Z")
    first.plot(*results["wang-landau"].particles.to_numpy().T, **PARTICLES, ms=4)
    first.set(title="log Z, and the particles", xlabel="θ for edges", ylabel="θ for 2-stars")
    clouds(rest, results, points, density, xlabel="θ for edges")
    for ax in rest:
        ax.tick_params(labelleft=True)
    first.set(xlim=(-4.3, -0.3), ylim=(-0.35, 0.45))
    show()
