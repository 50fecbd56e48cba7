"""The two presets, and the settings as one run sees them."""

from dataclasses import dataclass, replace
from typing import Any, Self

PRESETS = ("tuned", "paper")


@dataclass(frozen=True)
class Settings:
    """A fixed copy of a sampler's settings. WangLandau documents each."""

    d: int
    h: float | None
    gamma0: float
    particles: str
    start: str
    estimator: str
    update: str
    proposal: str
    draws: int
    burn_in: int
    thin: int
    final_sweeps: int
    precision: float | None
    max_iterations: int | None
    seed: int

    @property
    def is_quick(self) -> bool:
        """Whether pooling takes over from the halving of γ, at the first flat histogram."""
        return self.estimator == "pooled" and self.start == "pilot" and self.precision is not None

    def same_samples(self, other: Self) -> bool:
        """Whether the two differ only in how Z is estimated from the walker's samples."""
        return replace(other, h=self.h, estimator=self.estimator) == self


def preset_values(preset: str, dimension: int) -> dict[str, Any]:
    """A preset, for a θ with this many components."""
    scalar = dimension == 1
    shared = {
        "h": None,
        "gamma0": 1.0,
        "update": "rao-blackwell",
        "proposal": "uniform" if scalar else "gaussian",
    }
    if preset == "paper":
        return shared | {
            "d": 100 if scalar else 400,
            "particles": "prior" if scalar else "normal",
            "start": "zero",
            "estimator": "kernel",
            "draws": 8_001 if scalar else 23_001,
            "burn_in": 1_999,
            "thin": 1,
            "final_sweeps": 2,
            "precision": None,
        }
    return shared | {
        "d": {1: 20, 2: 30, 3: 60}.get(dimension, 25 * dimension),
        "particles": "pilot",
        "start": "pilot",
        "estimator": "pooled",
        "proposal": "mixed",
        "draws": 8_000 if dimension < 4 else 10_000,
        "burn_in": 1_000,
        "thin": 1,
        "final_sweeps": 3,
        "precision": 0.022,
    }
