"""How the page is being shown, and what that does to colours and sizes."""

import re
from typing import Any, NamedTuple

BACKGROUND = "#121212"
# Each colour's counterpart on a dark ground. Hues stay, so "blue" and "dotted red" hold in both.
ON_DARK = {
    "#0072B2": "#4DB2F0",
    "#1A1A1A": "#F2F2F2",
    "#D55E00": "#FF8A3D",
    "#C2549B": "#E88FD0",
    "#882255": "#FF6B81",
    "#999933": "#CCCC55",
    "#332288": "#A090FF",
    "#009E73": "#2FD3A3",
    "#56B4E9": "#BDEBFF",
    "#00694D": "#5FE0B8",
    "#B87A00": "#E0A030",
    "#6B7480": "#A9B1BB",
    "#55616E": "#AAB4BF",
    "#1F2D3D": "#E8E4DA",
    "#1F2933": "#ECEFF2",
    "#46515C": "#BCC4CC",
    "#8A3B00": "#FFB27A",
    "#4A2300": "#FFE2CC",
    "#10344A": "#D5ECFA",
    "#AAB2BA": "#6B7480",
    "#C9CFD5": "#59616A",
    "#E2E6EA": "#3A4047",
    "#E9ECEF": "#2C3136",
    "#F4F6F8": "#23282D",
    "#FFF3E8": "#38220F",
    "#EAF4FA": "#12293A",
    "#FFFFFF": BACKGROUND,
}
PROJECTOR_SCALE = 1.3


class Display(NamedTuple):
    """The default is a light page with ordinary type."""

    dark: bool = False
    projector: bool = False

    def colour(self, value: Any) -> Any:
        """A colour as it should be drawn."""
        return ON_DARK.get(value, value) if self.dark else value

    def options(self, options: dict[str, Any]) -> dict[str, Any]:
        """Bokeh's properties, with their colours, type and lines to suit."""
        scale, suited = PROJECTOR_SCALE if self.projector else 1, dict(options)
        for name, value in options.items():
            if name.endswith("color"):
                suited[name] = self.colour(value)
            elif name.endswith("font_size"):
                suited[name] = f"{round(scale * int(value.removesuffix('px')))}px"
            elif name in ("line_width", "size"):
                suited[name] = scale * value
        return suited

    def variables(self) -> str:
        """The declarations that ``adaptable`` styles look for."""
        dark = "".join(f"--wl-{light[1:]}: {dark}; " for light, dark in ON_DARK.items())
        large = f"--wl-scale: {PROJECTOR_SCALE}; --wl-captions: none;"
        return f"{dark}color-scheme: dark; " * self.dark + large * self.projector


def adaptable(css: str) -> str:
    """The same styles, with colours and type that follow the page's variables."""
    css = re.sub(r"#([0-9A-F]{6})\b", r"var(--wl-\1, #\1)", css)
    return re.sub(r"(font-size|line-height): (\d+px)", r"\1: calc(\2 * var(--wl-scale, 1))", css)
