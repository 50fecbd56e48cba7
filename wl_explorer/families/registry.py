"""Every family of models. The commands, the page, links and saved runs learn of them here."""

from wl_explorer.core.problem import Problem
from wl_explorer.families.custom.family import CustomFamily
from wl_explorer.families.family import Family
from wl_explorer.families.image.family import ImageFamily
from wl_explorer.families.ising.family import IsingFamily
from wl_explorer.families.model import Model
from wl_explorer.families.network.family import NetworkFamily
from wl_explorer.families.potts.family import PottsFamily
from wl_explorer.families.segmentation.family import SegmentationFamily

_BUILT_IN = [
    IsingFamily(),
    PottsFamily(),
    ImageFamily(),
    SegmentationFamily(),
    NetworkFamily(),
]
FAMILIES: dict[str, Family] = {family.key: family for family in _BUILT_IN}
CUSTOM = CustomFamily()  # it has no example, and only Python can make one


def family_for(model: Model) -> Family:
    """A model's family, without the cost of posing its problem."""
    return next((each for each in _BUILT_IN if isinstance(model, each.model)), CUSTOM)


def family_of(problem: Problem) -> Family:
    """The family whose model posed a problem."""
    return CUSTOM if problem.own_code else FAMILIES[problem.kind]
