"""Independent random streams from one seed."""

import zlib

import numpy as np

LARGEST_SEED = 2**63 - 1


def stream(seed: int, purpose: str) -> np.random.Generator:
    """A generator that shares nothing with those of other purposes.

    A model and its sampler are often given the same seed, and must not draw the same numbers.
    """
    return np.random.default_rng([zlib.crc32(purpose.encode()), seed])
