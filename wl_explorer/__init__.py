"""Bayesian inference when the likelihood's normalizing constant Z(θ) cannot be computed.

The names below and ``wl_explorer.plots`` are the public interface; see docs/interface.md.
"""

from wl_explorer.api import explore, fit
from wl_explorer.errors import InputError
from wl_explorer.methods.result import Result
from wl_explorer.methods.wang_landau.sampler import WangLandau
from wl_explorer.models.image import NoisyImage
from wl_explorer.models.ising import Ising
from wl_explorer.models.network import Network

__all__ = ["InputError", "Ising", "Network", "NoisyImage", "Result", "WangLandau", "explore", "fit"]
