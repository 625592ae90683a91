"""The rules, the moves and the present time, drawn over the jobs. Most functions return keys for the legend."""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ..looks import LOOKS, UNPLACED
from ..scene import Mark, Scene
from .style import DASHES, MARGINS, MAX_VECTORS, NOW, ZONE

MAX_ANNOTATED = 300
"""More zones or moves than this would hide the jobs, so a figure draws none. The page shows them one at a time."""
MOVED = LOOKS["moved"].colour
Corners = list[tuple[float, float]]


def outline(mark: Mark) -> Corners:
    """Return the corners of a job on the line."""
    return _box(mark.point[0] - mark.half, mark.point[0] + mark.half, mark.begin, mark.end)


def _box(low: float, high: float, begin: float, end: float) -> Corners:
    return [(low, begin), (high, begin), (high, end), (low, end)]


def draw_least_clearance(axes: Axes, scene: Scene) -> list[Artist]:
    """Give every job and wall a margin of half the least clearance. The rule holds where no two margins overlap."""
    if not scene.least:
        return []
    margin = scene.least / 2
    strips = [_box(x, x + margin, *scene.time_limits) for band in scene.bands for x in (band.low, band.high - margin)]
    for mark in scene.marks:
        if mark.kind not in UNPLACED:
            edges = mark.point[0] - mark.half - margin, mark.point[0] + mark.half
            strips += [_box(x, x + margin, mark.begin, mark.end) for x in edges]
    many = len(strips) > MAX_VECTORS
    axes.add_collection(PolyCollection(strips, facecolor=MARGINS, linewidth=0, rasterized=many, label="margins"))
    return [Patch(color=MARGINS, label="half the least clearance")]


def draw_zones(axes: Axes, scene: Scene) -> list[Artist]:
    """Draw each zone as a whisker: a line through the job, with a stop at either end."""
    marks = [mark for job in scene.zones if (mark := scene.marks[scene.index[job]]).kind not in UNPLACED]
    if not 0 < len(marks) <= MAX_ANNOTATED:
        return []
    spans = [[(end, (mark.begin + mark.end) / 2) for end in scene.zones[mark.id]] for mark in marks]
    axes.add_collection(LineCollection(spans, color=ZONE, linewidth=0.7, linestyle=":", label="zone"))
    axes.plot(*np.reshape(spans, (-1, 2)).T, color=ZONE, linestyle="", marker="|", ms=7)
    return [Line2D([], [], color=ZONE, linewidth=0.8, linestyle=":", marker="|", ms=8, label="zone")]


def draw_now(axes: Axes, scene: Scene, *, upward: bool) -> list[Artist]:
    """Draw a line at the present time, if the plan has one."""
    if scene.now is None:
        return []
    line = axes.axhline if upward else axes.axvline
    return [line(scene.now.time, color=NOW, linewidth=1.4, label=scene.now.label, zorder=4)]


def draw_moves_on_line(axes: Axes, scene: Scene) -> list[Artist]:
    """Outline each moved job where it stood, with an arrow to where it stands."""
    moved = [scene.marks[scene.index[job]] for job in scene.origins]
    if not 0 < len(moved) <= MAX_ANNOTATED:
        return []
    before = [mark._replace(point=scene.origins[mark.id]) for mark in moved]
    style = {"facecolor": "none", "edgecolor": MOVED, "linewidth": 0.8, "linestyle": DASHES, "zorder": 3}
    axes.add_collection(PolyCollection([outline(mark) for mark in before], label="moved from", **style))
    for old, new in zip(before, moved, strict=True):
        time = new.begin + (new.end - new.begin) / 5  # clear of the label in the middle
        _arrow(axes, (*old.point, time), (*new.point, time))
    return [Patch(label="moved from", **style)]


def draw_moves_in_square(axes: Axes, scene: Scene, marks: Sequence[Mark]) -> None:
    """Draw an arrow to each of these jobs that moved, from where it stood."""
    moved = [mark for mark in marks if mark.id in scene.origins]
    for mark in moved if len(moved) <= MAX_ANNOTATED else ():
        axes.plot(*scene.origins[mark.id], marker="o", ms=4, mfc="white", mec=MOVED, mew=0.8, label="moved from")
        _arrow(axes, scene.origins[mark.id], mark.point)


def _arrow(axes: Axes, tail: Sequence[float], head: Sequence[float]) -> None:
    style = {"arrowstyle": "-|>", "color": MOVED, "linewidth": 0.8, "mutation_scale": 8, "shrinkA": 0, "shrinkB": 2}
    axes.annotate("", (head[0], head[1]), (tail[0], tail[1]), arrowprops=style, zorder=4)
