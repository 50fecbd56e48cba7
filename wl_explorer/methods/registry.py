"""Every method, by the name that wl.fit, the command and the page use."""

from wl_explorer.core.errors import InputError
from wl_explorer.methods.auxiliary.samplers import Abc, DoubleMetropolis, Exchange, Moller
from wl_explorer.methods.common.base import Method
from wl_explorer.methods.exact import Exact
from wl_explorer.methods.likelihood.mcmc_mle import McmcMle
from wl_explorer.methods.likelihood.pseudo_likelihood import PseudoLikelihood
from wl_explorer.methods.likelihood.younes import Younes
from wl_explorer.methods.wang_landau.sampler import WangLandau

_ALL = WangLandau, McmcMle, PseudoLikelihood, Younes, Exchange, Moller, DoubleMetropolis, Abc, Exact
METHODS: dict[str, type[Method]] = {method.key: method for method in _ALL}


def method_named(key: str) -> type[Method]:
    """The class of the method with this name."""
    if not isinstance(key, str) or key not in METHODS:
        raise InputError(f"Unknown method {key!r}. The methods are: {', '.join(METHODS)}.")
    return METHODS[key]
