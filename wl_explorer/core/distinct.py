"""The distinct rows of a table."""

import numpy as np
import pandas as pd

from wl_explorer.core.compiled.workspace import Array


def distinct_rows(rows: Array) -> tuple[Array, Array]:
    """The distinct rows, and which of them each row is. Hashing is far quicker than sorting."""
    which = pd.factorize(rows[:, 0])[0]
    for column in rows.T[1:]:
        which = pd.factorize(which * len(rows) + pd.factorize(column)[0])[0]
    distinct = np.empty((which.max(initial=-1) + 1, rows.shape[1]))
    distinct[which] = rows
    return distinct, which
