"""Random bits in bulk, from generators that advance side by side in vector registers.

Each lane is a xoshiro256++ generator (Blackman and Vigna), seeded from the run's own generator.
"""

import numpy as np

from wl_explorer.kernels.jit import jit
from wl_explorer.kernels.workspace import Array

LANES = 32
BLOCK = 2 * LANES  # 32-bit numbers made by one turn of all the lanes


def new_lanes(rng: np.random.Generator) -> Array:
    """The four state words of every lane, word by word."""
    return rng.integers(1, 2**64, 4 * LANES, dtype=np.uint64)


def whole_blocks(count: int) -> int:
    """``count``, rounded up to what ``fill`` can make."""
    return -(-count // BLOCK) * BLOCK


@jit
def _rotate(word: np.uint64, bits: int) -> np.uint64:
    return (word << np.uint64(bits)) | (word >> np.uint64(64 - bits))


@jit
def fill(lanes: Array, noise: Array) -> None:
    """Fill ``noise``, a whole number of blocks long, with uniform 32-bit integers."""
    words = noise.view(np.uint64)
    for turn in range(words.size // LANES):
        for lane in range(LANES):
            a, b = lanes[lane], lanes[LANES + lane]
            c, d = lanes[2 * LANES + lane], lanes[3 * LANES + lane]
            words[np.uint64(turn * LANES + lane)] = _rotate(a + d, 23) + a
            c ^= a
            d ^= b
            lanes[lane] = a ^ d
            lanes[LANES + lane] = b ^ c
            lanes[2 * LANES + lane] = c ^ (b << np.uint64(17))
            lanes[3 * LANES + lane] = _rotate(d, 45)


@jit
def threshold(probability: float) -> np.uint32:
    """The 32-bit integer that uniform noise falls below with this probability."""
    return np.uint32(min(probability * 2.0**32, 2.0**32 - 1.0))
