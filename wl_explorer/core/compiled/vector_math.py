"""Sums of exponentials, in logs, written so that LLVM vectorises them."""

import math

import numpy as np

from wl_explorer.core.compiled.instructions import times_plus
from wl_explorer.core.compiled.jit import inner_jit
from wl_explorer.core.compiled.workspace import Array

_TAYLOR = tuple(1.0 / math.factorial(k) for k in range(10, -1, -1))
_ROUNDER = 1.5 * 2.0**52  # adding it rounds a number, and leaves the integer in the low bits
_SINGLE_TAYLOR, _SINGLE_ROUNDER = tuple(map(np.float32, _TAYLOR[-7:])), np.float32(1.5 * 2.0**23)


@inner_jit
def exp(x: float) -> float:
    """exp(x) to 12 digits, with x clipped to ±600. A call to the C library would not vectorise."""
    x = x if x > -600.0 else -600.0
    x = x if x < 600.0 else 600.0
    power = times_plus(x, 1.0 / math.log(2.0), _ROUNDER)
    rest = times_plus(power - _ROUNDER, -math.log(2.0), x)
    series = 0.0
    for coefficient in _TAYLOR:
        series = times_plus(series, rest, coefficient)
    bits = np.float64(series).view(np.int64) + (np.float64(power).view(np.int64) << 52)
    return np.int64(bits).view(np.float64)


@inner_jit
def single_exp(x: np.float32) -> np.float32:
    """The same to about 6 digits, for x ≤ 0. Twice as many fit a vector register."""
    x = x if x > np.float32(-80) else np.float32(-80)
    power = x * np.float32(1 / math.log(2.0)) + _SINGLE_ROUNDER
    rest = x - (power - _SINGLE_ROUNDER) * np.float32(math.log(2.0))
    series = np.float32(0)
    for coefficient in _SINGLE_TAYLOR:
        series = series * rest + coefficient
    bits = np.float32(series).view(np.int32) + (np.float32(power).view(np.int32) << 23)
    return np.int32(bits).view(np.float32)


@inner_jit
def affine(
    out: Array, offset: Array, matrix: Array, first: int, vector: Array, scale: float = 1.0
) -> None:
    """out = offset + scale × vector @ matrix, over ``out.size`` columns from ``first`` on."""
    column, row, factor = offset[first:], matrix[0, first:], scale * vector[0]
    for j in range(out.size):
        out[j] = times_plus(factor, row[j], column[j])
    for k in range(1, matrix.shape[0]):
        row, factor = matrix[k, first:], scale * vector[k]
        for j in range(out.size):
            out[j] = times_plus(factor, row[j], out[j])


@inner_jit
def exponentiate(values: Array) -> tuple[float, float]:
    """Turn log weights into weights whose largest is 1, in place. Return its log, and their sum."""
    largest = _largest(values)
    for j in range(values.size):
        values[j] = exp(values[j] - largest)
    return largest, add_up(values)


@inner_jit
def softmax(values: Array) -> float:
    """Turn log weights into probabilities, in place. Return the log of the weights' sum."""
    largest, total = exponentiate(values)
    share = 1.0 / total
    for j in range(values.size):
        values[j] *= share
    return largest + math.log(total)


@inner_jit
def add_up(values: Array) -> float:
    """The sum, in four running totals so that no addition waits for the one before it."""
    a = b = c = d = 0.0
    for j in range(values.size // 4):
        a, b = a + values[4 * j], b + values[4 * j + 1]
        c, d = c + values[4 * j + 2], d + values[4 * j + 3]
    for j in range(values.size // 4 * 4, values.size):
        a += values[j]
    return (a + b) + (c + d)


@inner_jit
def whitened_distance(whitener: Array, one: Array, other: Array) -> float:
    """|whitener @ (one − other)|, over the components that ``one`` has."""
    total = 0.0
    for row in range(one.size):
        gap = 0.0
        for k in range(one.size):
            gap += whitener[row, k] * (one[k] - other[k])
        total += gap * gap
    return total**0.5


@inner_jit
def _largest(values: Array) -> float:
    # Integer maxima vectorise where floating-point ones do not. Flipping a negative number's
    # low 63 bits makes the bit patterns sort as the numbers do, and flipping again undoes it.
    low_bits = 2**63 - 1
    best = -low_bits
    for j in range(values.size):
        bits = int(np.float64(values[j]).view(np.int64))
        best = max(best, bits ^ ((bits >> 63) & low_bits))
    return np.int64(best ^ ((best >> 63) & low_bits)).view(np.float64)
