"""Goodness of fit: do simulations from a fit look like the data, in ways that it never counted?"""

import pandas as pd

from wl_explorer.core.errors import InputError
from wl_explorer.families.registry import family_of
from wl_explorer.methods.common.result import Result
from wl_explorer.studies.study import require_whole

SIMULATIONS = 200


def goodness_of_fit(result: Result, graphs: int = SIMULATIONS) -> pd.DataFrame:
    """Compare a network's degrees, shared partners and distances with those of simulated graphs.

    Each graph is simulated at one of the posterior's draws, or at the point estimate.

    Parameters
    ----------
    result : Result
        A fit of a `Network`.
    graphs : int
        How many to simulate, at least 20.

    Returns
    -------
    pandas.DataFrame
        A row for each ``measure`` and ``value``, with the ``observed`` count, the ``mean``,
        ``q025`` and ``q975`` of the simulated counts, and a two-sided ``p``.

    Examples
    --------
    Five Florentine families have no business tie.

    >>> result = wl.fit(wl.Network(terms="edges"), "exact")
    >>> int(wl.goodness_of_fit(result, graphs=20).loc[("degree", 0), "observed"])
    5
    """
    if not isinstance(result, Result) or not (goodness := family_of(result.problem).goodness):
        raise InputError("Goodness of fit needs the result of fitting a network.")
    require_whole("graphs", graphs, 20, 100_000)
    if not len(table := result.summary()):
        raise InputError("This run has no answer, so there is nothing to simulate from.")
    names = list(result.problem.names)
    points = (
        result.draws.to_numpy() if len(result.draws) else table.loc[names, ["estimate"]].T.values
    )
    return goodness.table(result.problem, points, result.seed, graphs)
