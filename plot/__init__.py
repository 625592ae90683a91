"""Pictures of a placement. Importing this package does not load matplotlib; drawing does."""

from typing import TYPE_CHECKING

from ..model.instance import Instance
from ..model.placement import Placement
from ..model.space import Space
from .files import picture_format, render_picture

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["draw", "picture_format", "render_picture"]


def draw(instance: Instance, placement: Placement, space: Space) -> "Figure":
    """Picture any placement, feasible or not, with its clearance against the ceiling over time.

    The line is drawn whole, with time running upward; the square as snapshots. The figure needs no screen and is
    unknown to pyplot. It costs a few times as much as verifying the placement.
    """
    from .line import draw_line
    from .scene import Scene
    from .square import draw_square

    scene = Scene(instance, placement, space)
    return draw_line(scene) if space.dimensions == 1 else draw_square(scene)
