"""Exact log Z of the Ising model on a rectangle with a free boundary.

The row-to-row transfer matrix is the exponential of a quadratic form in fermions, so its action is
fixed by a matrix only as wide as the lattice. Write t = tanh θ = exp(−2θ*), M for the shorter side
and N for the longer. The symmetrised transfer matrix T has M modes, whose energies ε and shapes
(φ, ψ) are the singular value decomposition of a tridiagonal matrix: Φ sinh(ε) Ψᵀ. A free first and
last row is the fermions' vacuum, and

    Z = 2^M (2 cosh θ)^(M(N−1)) t^(MN/2) ⟨0|T^N|0⟩,
    ⟨0|T^N|0⟩² = det(P exp(Nε) Pᵀ + Q exp(−Nε) Qᵀ),   P = (Φ + Ψ)/2,  Q = (Φ − Ψ)/2.
"""

import math

import numpy as np

from wl_explorer.core.one_core import one_core


@one_core()
def ising_log_z(rows: int, cols: int, theta: float) -> float:
    """log Σₓ exp(θ E(x)), over all rows × cols lattices of ±1."""
    theta = abs(theta)  # flipping one checkerboard colour turns θ into −θ
    if theta < 1e-4:  # the high-temperature series, whose next term is of order θ⁴
        bonds = 2 * rows * cols - rows - cols
        return rows * cols * math.log(2) + bonds * math.log(math.cosh(theta))

    width, length = sorted((rows, cols))
    energies, left, right = _modes(width, theta)
    p, q = (left + right) / 2, (left - right) / 2
    # Take exp(Nε) out of the determinant, which leaves nothing that can overflow.
    decay = np.exp(-length * energies / 2)
    mixing = decay[:, None] * np.linalg.solve(p, q) * decay
    log_vacuum = (
        length * energies.sum() / 2
        + np.linalg.slogdet(p).logabsdet
        + np.linalg.slogdet(np.eye(width) + mixing @ mixing.T).logabsdet / 2
    )
    return float(
        width * math.log(2)
        + width * (length - 1) * math.log(2 * math.cosh(theta))
        + width * length * math.log(math.tanh(theta)) / 2
        + log_vacuum
    )


def _modes(width: int, theta: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    dual = -math.log(math.tanh(theta)) / 2
    cosh, sinh = math.cosh(dual), math.sinh(dual)
    diagonal = np.full(width, 2 * math.cosh(2 * theta))
    diagonal[[0, -1]] = 1 + math.cosh(2 * theta)
    coupling = math.sinh(2 * theta) * np.eye(width, k=-1)
    matrix = cosh * sinh * np.diag(diagonal) + cosh**2 * coupling + sinh**2 * coupling.T
    # Reversing its columns makes the matrix symmetric, and eigh is thrice as quick as an SVD.
    values, left = np.linalg.eigh(matrix[:, ::-1])
    signs = np.where(values < 0, -1.0, 1.0)
    # Above the critical point the smallest value is lost in rounding, and with it its sign. The
    # matrix's determinant is positive, and the reversal's is known, which restores it.
    signs[abs(values).argmin()] *= signs.prod() * (-1) ** (width // 2)
    return np.arcsinh(abs(values)), left, left[::-1] * signs
