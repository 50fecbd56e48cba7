"""The paper's three examples, by the names that commands and links use."""

from wl_explorer.families.image.model import NoisyImage
from wl_explorer.families.ising.model import Ising
from wl_explorer.families.model import Model
from wl_explorer.families.network.model import Network

EXAMPLES: dict[str, type[Model]] = {"ising": Ising, "image": NoisyImage, "network": Network}
