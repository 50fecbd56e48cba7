"""What the families on a lattice declare alike."""

from typing import Any

from wl_explorer.core.errors import InputError
from wl_explorer.core.problem import Problem
from wl_explorer.families.family import TRUE_THETA, Control, Controls, Family, Option

ROWS = Option("--rows", "height of the lattice", type=int)
COLS = Option("--cols", "width of the lattice", type=int)
SIGMA = Option("--sigma", "the noise", "SD", float)
PICTURES = "A picture (PNG, JPEG, TIFF) or a table (CSV, xlsx, .npy, R, MATLAB)"
WALKER = "Its lattice melts at low θ, and freezes at high θ."
_SIDES = (2, 3, 4, 8, 16, 24, 32, 48, 64, 96, 128, 192, 256)


class LatticeControls(Controls):
    """The true θ, and then ``also``."""

    also: tuple[str, ...] = ()

    def main(self) -> list[Control | str]:
        if self.model.data is not None:
            return ["These are your own data, so there is no true θ to set."]
        return [Control(self.model.param[name]) for name in ("true_theta", *self.also)]

    def rest(self) -> list[Control | str]:
        settings = self.model.param
        if self.model.data is not None:
            return []
        return [
            Control(settings.rows, _SIDES),
            Control(settings.cols, _SIDES),
            Control(settings.seed),
        ]


class LatticeFamily(Family):
    study_options: tuple[Option, ...] = TRUE_THETA, ROWS, COLS
    controls: type[Controls] = LatticeControls
    log_z_is_slow = True

    def from_options(self, file: Any, given: dict[str, Any]) -> dict[str, Any]:
        if "true_theta" in given:
            if len(given["true_theta"]) > 1:
                raise InputError("--true-theta takes one value for a lattice.")
            given = given | {"true_theta": given["true_theta"][0]}
        return super().from_options(file, given)

    def edit_help(self, problem: Problem) -> str:
        return "Drag on the data to paint. A stroke changes the colour on which it starts."

    def size(self, problem: Problem) -> str:
        return f"{super().size(problem)} pixels"
