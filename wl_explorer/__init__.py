"""Bayesian inference when the likelihood's normalizing constant Z(θ) cannot be computed.

Make a model (``Ising``, ``Potts``, ``NoisyImage``, ``Segmentation``, ``Network`` or
``CustomModel``), and give it to ``fit``, or to ``explore`` to watch the fit in a notebook.
``help(wl.fit)`` is the place to start. The names below and ``wl_explorer.plots`` are the public
interface. Their examples assume these imports:

>>> import numpy as np
>>> import wl_explorer as wl
>>> from wl_explorer import plots
>>> wl.fit(wl.Ising(rows=8, cols=8)).converged
True
"""

from wl_explorer import plots as plots
from wl_explorer.api import explore, fit, replay, study
from wl_explorer.core.errors import InputError
from wl_explorer.core.priors import Normal, Uniform
from wl_explorer.exports.catalogue import export
from wl_explorer.families.custom.model import CustomModel
from wl_explorer.families.image.model import NoisyImage
from wl_explorer.families.ising.model import Ising
from wl_explorer.families.network.model import Network
from wl_explorer.families.potts.model import Potts
from wl_explorer.families.segmentation.model import Segmentation
from wl_explorer.methods.auxiliary.samplers import Abc, DoubleMetropolis, Exchange, Moller
from wl_explorer.methods.common.result import Result
from wl_explorer.methods.evidence.comparison import compare_models
from wl_explorer.methods.evidence.evidence import Evidence, evidence
from wl_explorer.methods.exact import Exact
from wl_explorer.methods.likelihood.mcmc_mle import McmcMle
from wl_explorer.methods.likelihood.pseudo_likelihood import PseudoLikelihood
from wl_explorer.methods.likelihood.younes import Younes
from wl_explorer.methods.wang_landau.sampler import WangLandau
from wl_explorer.storage.runs import load, save
from wl_explorer.studies.goodness import goodness_of_fit
from wl_explorer.studies.study import Study

__version__ = "0.2.0"

__all__ = [
    "Abc",
    "CustomModel",
    "DoubleMetropolis",
    "Evidence",
    "Exact",
    "Exchange",
    "InputError",
    "Ising",
    "McmcMle",
    "Moller",
    "Network",
    "NoisyImage",
    "Normal",
    "Potts",
    "PseudoLikelihood",
    "Result",
    "Segmentation",
    "Study",
    "Uniform",
    "WangLandau",
    "Younes",
    "compare_models",
    "evidence",
    "explore",
    "export",
    "fit",
    "goodness_of_fit",
    "load",
    "replay",
    "save",
    "study",
]
