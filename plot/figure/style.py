"""How things look. Kinds differ in shape as well as colour, so that they survive a grey print."""

from typing import Any, NamedTuple

from matplotlib.lines import Line2D

from ..scene import Kind

INK = "#22303c"
FAINT = "#66737f"
BEYOND_WALLS = "#e9ecef"
CLEARANCE = "#9fd0cb"
CLEARANCE_EDGE = "#1f7f78"
LOST = "#f8dcb4"
CEILING = "#c9862b"
FAULT = "#d1242f"
TEXT_SIZE = 9
BAR = "|"
MAX_VECTORS = 1500
"""More shapes than this go into an SVG or PDF as an image, which keeps the file small and quick to open."""


class Look(NamedTuple):
    legend: str
    colour: str
    marker: str


LOOKS: dict[Kind, Look] = {
    "job": Look("job", "#27496d", "o"),
    "pinned": Look("pinned", "#8e3fb0", "s"),
    "missing": Look("no position", FAULT, "*"),
    "pin": Look("off its pin", FAULT, "s"),
    "duplicate": Look("placed twice", FAULT, "P"),
    "outside": Look("outside", FAULT, "^"),
    "clash": Look("clash", FAULT, "X"),
}
"""In drawing order, so that nothing hides a fault."""


def dots(look: Look, size: float) -> dict[str, Any]:
    """The options for markers with no line between them."""
    rim = {"mec": "white", "mew": size / 16} if look.marker != BAR else {"mew": size / 3}
    return {"linestyle": "", "marker": look.marker, "ms": size, "color": look.colour, **rim}


def key(look: Look) -> Line2D:
    return Line2D([], [], label=look.legend, **dots(look, 8))
