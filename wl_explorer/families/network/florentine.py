"""Business ties among 16 Florentine families (Padgett; Breiger and Pattison 1986)."""

import numpy as np

from wl_explorer.core.compiled.workspace import Array

_PARTNERS = {
    "Acciaiuoli": (),
    "Albizzi": (),
    "Barbadori": ("Castellani", "Ginori", "Medici", "Peruzzi"),
    "Bischeri": ("Guadagni", "Lamberteschi", "Peruzzi"),
    "Castellani": ("Lamberteschi", "Peruzzi"),
    "Ginori": ("Medici",),
    "Guadagni": ("Lamberteschi",),
    "Lamberteschi": ("Peruzzi",),
    "Medici": ("Pazzi", "Salviati", "Tornabuoni"),
    "Pazzi": (),
    "Peruzzi": (),
    "Pucci": (),
    "Ridolfi": (),
    "Salviati": (),
    "Strozzi": (),
    "Tornabuoni": (),
}  # each tie once, under the family that comes first

FAMILIES = tuple(_PARTNERS)

# Net wealth in 1427, in thousands of lire, and seats on the civic council from 1282 to 1344.
ATTRIBUTES = {
    "wealth": (10, 36, 55, 44, 20, 32, 8, 42, 103, 48, 49, 3, 27, 10, 146, 48),
    "priorates": (53, 65, 0, 12, 22, 0, 21, 0, 53, 0, 42, 0, 38, 35, 74, 0),
}

# The four-term model's maximum likelihood estimate, to the nearest 0.05: a θ to simulate at.
MLE = {"edges": -4.2, "kstar2": 1.05, "kstar3": -0.65, "triangle": 1.3}


def business_ties() -> Array:
    """The adjacency matrix, in the order of FAMILIES."""
    ties = np.array([[other in _PARTNERS[family] for other in FAMILIES] for family in FAMILIES])
    return ties | ties.T
