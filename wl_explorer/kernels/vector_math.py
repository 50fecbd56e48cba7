"""Sums of exponentials, in logs, written so that LLVM vectorises them."""

import math

import numpy as np

from wl_explorer.kernels.jit import vector_jit
from wl_explorer.kernels.workspace import Array

_TAYLOR = tuple(1.0 / math.factorial(k) for k in range(10, -1, -1))


@vector_jit
def exp(x: float) -> float:
    """exp(x) to 12 digits, with x clipped to ±600. A call to the C library would not vectorise."""
    x = min(max(x, -600.0), 600.0)
    power = np.floor(x * (1.0 / math.log(2.0)) + 0.5)
    rest = x - power * math.log(2.0)
    series = 0.0
    for coefficient in _TAYLOR:
        series = series * rest + coefficient
    return series * np.int64((np.int32(power) + 1023) << 52).view(np.float64)


@vector_jit
def affine(out: Array, offset: Array, matrix: Array, first: int, vector: Array) -> None:
    """out = offset + vector @ matrix, over ``out.size`` columns from ``first`` on."""
    column = offset[first:]
    for j in range(out.size):
        out[j] = column[j]
    for k in range(matrix.shape[0]):
        row, factor = matrix[k, first:], vector[k]
        for j in range(out.size):
            out[j] += factor * row[j]


@vector_jit
def softmax(values: Array) -> float:
    """Turn log weights into probabilities, in place. Return the log of the weights' sum."""
    largest = _largest(values)
    total = 0.0
    for j in range(values.size):
        values[j] = exp(values[j] - largest)
        total += values[j]
    for j in range(values.size):
        values[j] /= total
    return largest + math.log(total)


@vector_jit
def _largest(values: Array) -> float:
    # Integer maxima vectorise where floating-point ones do not. Flipping a negative number's
    # low 63 bits makes the bit patterns sort as the numbers do, and flipping again undoes it.
    low_bits = 2**63 - 1
    best = -low_bits
    for j in range(values.size):
        bits = int(np.float64(values[j]).view(np.int64))
        best = max(best, bits ^ ((bits >> 63) & low_bits))
    return np.int64(best ^ ((best >> 63) & low_bits)).view(np.float64)
