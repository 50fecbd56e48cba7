"""A result in words: the verdict first, and then the numbers."""

import textwrap

import numpy as np
import pandas as pd


def report(result, title=None):
    """Print what ``print(result)`` does, less the seconds, which differ between machines."""
    verdict = "converged" if result.converged else "NOT CONVERGED"
    print(f"{title or result.method}: {verdict} ({result.exactness}, {result.sweeps:,} sweeps)")
    table = result.summary().dropna(axis=1, how="all").rename_axis(None)
    if len(table):
        formats = {"ess": "{:.0f}".format, "mcse": "{:.2g}".format}
        print(table.to_string(float_format="{:.4f}".format, formatters=formats))
    for kind, notes in ("Warning", result.warnings), ("Note", result.notices):
        for note in notes:
            print(textwrap.fill(f"{kind}: {note}", 90, subsequent_indent="    "))
    print()


def against_exact(results, points, mass):
    """Each method's means and sds, below those of a posterior with this mass at these points."""
    points, mass = points.reshape(mass.size, -1), mass.ravel() / mass.sum()
    mean = mass @ points
    rows = {"exact": [*mean, *np.sqrt(mass @ (points - mean) ** 2)]}
    rows |= {name: [*result.mean, *result.sd] for name, result in results.items()}
    names = next(iter(results.values())).mean.index
    columns = pd.MultiIndex.from_product([["mean", "sd"], list(names)])
    return pd.DataFrame(list(rows.values()), list(rows), columns)
