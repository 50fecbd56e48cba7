"""Random bits in bulk, from generators that advance side by side in vector registers.

Each lane is a xoshiro256++ generator (Blackman and Vigna), seeded from the run's own generator.
"""

import numpy as np

from wl_explorer.core.compiled.jit import inner_jit
from wl_explorer.core.compiled.workspace import Array, aligned

Word = np.uint64

LANES = 32
BLOCK = 4 * LANES  # 32-bit numbers made by two turns of all the lanes


def new_lanes(rng: np.random.Generator) -> Array:
    """The four state words of every lane, word by word."""
    return aligned(rng.integers(1, 2**64, 4 * LANES, dtype=np.uint64))


def new_noise(count: int) -> Array:
    """Room for at least ``count`` 32-bit numbers."""
    return aligned(np.zeros(-(-count // BLOCK) * BLOCK, np.uint32))


@inner_jit
def _rotate(word: Word, bits: int) -> Word:
    return (word << Word(bits)) | (word >> Word(64 - bits))


@inner_jit
def _turn(a: Word, b: Word, c: Word, d: Word) -> tuple[Word, Word, Word, Word, Word]:
    """One lane's output, and its next state."""
    output = _rotate(a + d, 23) + a
    c, d = c ^ a, d ^ b
    return output, a ^ d, b ^ c, c ^ (b << Word(17)), _rotate(d, 45)


@inner_jit
def fill(lanes: Array, noise: Array, count: int) -> None:
    """Put at least ``count`` uniform 32-bit integers in ``noise``, a block at a time."""
    words = noise.view(np.uint64)
    for block in range(-(-count // BLOCK)):
        out = words[block * 2 * LANES :]
        for k in range(LANES):  # two turns for each load and store of the state
            a, b, c, d = lanes[k], lanes[LANES + k], lanes[2 * LANES + k], lanes[3 * LANES + k]
            out[k], a, b, c, d = _turn(a, b, c, d)
            out[LANES + k], a, b, c, d = _turn(a, b, c, d)
            lanes[k], lanes[LANES + k], lanes[2 * LANES + k], lanes[3 * LANES + k] = a, b, c, d


@inner_jit
def threshold(probability: float) -> np.uint32:
    """The 32-bit integer that uniform noise falls below with this probability."""
    return np.uint32(min(probability * 2.0**32, 2.0**32 - 1.0))
