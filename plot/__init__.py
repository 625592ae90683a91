"""Pictures of a placement. Importing this package does not load matplotlib; drawing does."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ..formats import read_jobs, read_placement
from ..model.numbers import Number
from ..model.space import Space
from .files import picture_format, render_picture

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["draw", "drawing_seconds", "picture_format", "render_picture"]


def draw(
    jobs: Any,
    placement: Any,
    *,
    dimensions: int = 1,
    range: Sequence[Number] | None = None,
    min_clearance: Number | None = None,
    step: Number | None = None,
) -> "Figure":
    """Picture any placement, feasible or not, with its clearance against the ceiling over time.

    The line is drawn whole, with time running upward; the square as snapshots. The figure needs no screen and is
    unknown to pyplot. It costs a few times as much as verifying the placement.
    """
    from .figure.line import draw_line
    from .figure.square import draw_square
    from .scene import Scene

    instance, space = read_jobs(jobs), Space.of(dimensions, range, min_clearance, step)
    scene = Scene(instance, read_placement(placement, instance), space)
    return draw_line(scene) if space.dimensions == 1 else draw_square(scene)


def drawing_seconds(jobs: int) -> float:
    """About how long it takes to load matplotlib, draw and render: what a time limit must leave over."""
    return 1 + min(jobs, 500) * 1e-3 + jobs * 8e-5
