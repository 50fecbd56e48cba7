"""The paper's three examples, by the names that commands and links use."""

from wl_explorer.models.base import Model
from wl_explorer.models.image import NoisyImage
from wl_explorer.models.ising import Ising
from wl_explorer.models.network import Network

EXAMPLES: dict[str, type[Model]] = {"ising": Ising, "image": NoisyImage, "network": Network}
