"""The harness that compares a kernel's visits with an enumerated distribution."""

import numpy as np
from scipy.special import softmax

LIMIT = 5  # standard errors, for the worst of up to a few hundred states


def worst_z(draw, states, log_weights, count=20_000, batches=100):
    """The largest error in any state's frequency, in standard errors from batch means."""
    index = {state.astype(np.int8).tobytes(): k for k, state in enumerate(states)}
    seen = np.array([index[draw().astype(np.int8).tobytes()] for _ in range(count)])
    shares = np.array([np.bincount(b, minlength=len(states)) for b in np.split(seen, batches)])
    shares, chances = shares / (count / batches), softmax(log_weights)
    rare = chances * count < 30  # too few visits each for a normal error: count them together
    if rare.any():
        shares = np.column_stack([shares[:, ~rare], shares[:, rare].sum(axis=1)])
        chances = np.append(chances[~rare], chances[rare].sum())
    independent = np.sqrt(chances * (1 - chances) / count)
    error = np.maximum(shares.std(axis=0, ddof=1) / np.sqrt(batches), independent)
    return (abs(shares.mean(axis=0) - chances) / error).max()
