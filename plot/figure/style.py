"""The colours, sizes and symbols of the figures."""

from typing import Any

from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D

from ..looks import Look

INK = "#22303c"
FAINT = "#66737f"
BEYOND_WALLS = "#e9ecef"
CLEARANCE = "#9fd0cb"
CLEARANCE_EDGE = "#1f7f78"
BELOW_CEILING = "#f8dcb4"
CEILING = "#c9862b"
MARGINS = "#f3cf55a0"
ZONE = "#7a6a4f"
NOW = "#c2187a"
TEXT_SIZE = 9
BAR = "|"
DASHES = (0, (3, 2))
MAX_VECTORS = 1500
"""More shapes than this go into an SVG or PDF as an image, which keeps the file small and quick to open."""


def dots(look: Look, size: float) -> dict[str, Any]:
    """Return the options for markers with no line between them."""
    rim = {"mec": "white", "mew": size / 16} if look.marker != BAR else {"mew": size / 3}
    return {"linestyle": "", "marker": look.marker, "ms": size, "color": look.colour, **rim}


def boxes(look: Look) -> dict[str, Any]:
    """Return the options for jobs with a width. They are translucent, so that an overlap shows."""
    return {"facecolor": to_rgba(look.colour, 0.3), "edgecolor": look.colour}


def legend_key(look: Look) -> Line2D:
    return Line2D([], [], label=look.legend, **dots(look, 8))
