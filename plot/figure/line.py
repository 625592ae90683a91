"""The figure of the line: position across, time upward, each job a bar or a box, and the clearance shaded."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from ..looks import LOOKS
from ..scene import Mark, Scene
from .axis_ticks import set_position_ticks, set_ticks
from .labels import Labeller
from .overlays import draw_least_clearance, draw_moves_on_line, draw_now, draw_zones, outline
from .sheet import LEFT, RIGHT, Sheet
from .style import BAR, BEYOND_WALLS, CLEARANCE, FAINT, MAX_VECTORS, boxes, dots
from .timeline import draw_timeline

PLAN_WIDTH, GUTTER = 7.3, 0.25
"""The width of the plan, and the room between it and the timeline, in inches."""
MAX_NAMED = 1000
"""Among more jobs than this, a label could belong to any of several bars, so only the notable ones are named."""
NOTCH = 1.0
"""Points cut from each end of a bar, to part jobs that follow one another at one position."""


def draw_line(scene: Scene) -> Figure:
    jobs = len(scene.instance)
    height = float(np.interp(jobs, [10, 100, 500], [4.6, 7.5, 10.5]))
    sheet = Sheet(scene, height)
    plan = sheet.panel(LEFT, 0, PLAN_WIDTH, height)
    plan.set(xlim=scene.position_limits, ylim=scene.time_limits, xlabel=scene.position.title, ylabel=scene.time.title)
    set_position_ticks(plan.xaxis, scene)
    set_ticks(plan.yaxis, scene.time)
    _draw_walls(plan, scene)
    _shade_clearances(plan, scene)
    keys = draw_least_clearance(plan, scene)

    # As thick as leaves room between the bars of the busiest section, and thinner where there are many.
    spacing = PLAN_WIDTH * 72 / (scene.instance.sections.peak + 1)
    thickness = float(np.clip(spacing / 4, 0.5, np.interp(jobs, [50, 500, 5000], [5, 3, 1.2])))
    _draw_bars(plan, scene, thickness, notch=NOTCH * np.ptp(scene.time_limits) / (height * 72))
    _draw_symbols(plan, scene, thickness)
    keys += [*_draw_instants(plan, scene, thickness), *draw_zones(plan, scene), *draw_moves_on_line(plan, scene)]
    draw_now(plan, scene, upward=True)
    _label_bars(plan, scene, thickness)

    left = LEFT + PLAN_WIDTH + GUTTER
    timeline = sheet.panel(left, 0, RIGHT - left, height, sharey=plan)
    timeline.tick_params(labelleft=False)
    timeline.yaxis.get_offset_text().set_visible(False)
    sheet.legend(
        [*keys, *draw_timeline(timeline, scene, upward=True)], job_marker="s" if scene.instance.has_widths else BAR
    )
    return sheet.figure


def _draw_walls(axes: Axes, scene: Scene) -> None:
    walls = [wall for band in scene.bands for wall in (band.low, band.high)]
    edges = [scene.position_limits[0], *walls, scene.position_limits[1]]
    for low, high in zip(edges[::2], edges[1::2], strict=True):
        axes.axvspan(low, high, color=BEYOND_WALLS, linewidth=0, zorder=0)
    for wall in walls:
        axes.axvline(wall, color=FAINT, linewidth=1, zorder=1)


def _shade_clearances(axes: Axes, scene: Scene) -> None:
    """Shade the clearance of each section, so that the area is the objective. Separate boxes would show seams."""
    left = scene.binding_corners()[:, 0]
    right = left + scene.clearances
    corners = np.array([[left, scene.begins], [right, scene.begins], [right, scene.ends], [left, scene.ends]])
    path = Path.make_compound_path_from_polys(corners.transpose(2, 0, 1))
    axes.add_artist(PathPatch(path, facecolor=CLEARANCE, linewidth=0, rasterized=len(left) > MAX_VECTORS))


def _draw_bars(axes: Axes, scene: Scene, thickness: float, notch: float) -> None:
    """Draw each job with a width as a box that is just so wide, and each other job as a bar."""
    rim = min(thickness / 3, 0.9)
    for kind, look in LOOKS.items():
        marks = [mark for mark in scene.marks if mark.kind == kind and mark.begin < mark.end]
        common = {"label": look.legend, "rasterized": len(marks) > MAX_VECTORS}
        if outlines := [outline(mark) for mark in marks if mark.half]:
            axes.add_collection(PolyCollection(outlines, linewidth=rim, **boxes(look), **common))
        if bars := [_bar(mark, notch) for mark in marks if not mark.half]:
            width = thickness if kind == "job" else max(thickness, 1.5)
            axes.add_collection(LineCollection(bars, capstyle="butt", color=look.colour, linewidth=width, **common))


def _draw_symbols(axes: Axes, scene: Scene, thickness: float) -> None:
    """Put a symbol at the arrival of each job that is not ordinary; for a clash, of each that finds its place taken."""
    newcomers = {job for violation in scene.violations if violation.kind == "clash" for job in violation.jobs[1:]}
    notable = [mark for mark in scene.marks if mark.kind not in ("job", "clash") or mark.id in newcomers]
    for kind, look in LOOKS.items():
        if arrivals := [(*mark.point, mark.begin) for mark in notable if mark.kind == kind]:
            many = len(arrivals) > MAX_VECTORS
            symbol = dots(look, 3 if many else max(7, 1.8 * thickness))
            axes.plot(*np.transpose(arrivals), rasterized=many, zorder=4, **symbol)


def _bar(mark: Mark, notch: float) -> list[tuple[float, ...]]:
    """Return a bar's two ends. A short bar loses less than a notch, and one too short to see grows to a notch."""
    middle, length = (mark.begin + mark.end) / 2, mark.end - mark.begin
    half = max(length - min(2 * notch, length / 4), notch) / 2
    return [(*mark.point, middle - half), (*mark.point, middle + half)]


def _draw_instants(axes: Axes, scene: Scene, thickness: float) -> list[Artist]:
    """Draw the jobs of zero length, and return their key for the legend if there are any."""
    instants = [(*mark.point, mark.begin) for mark in scene.marks if mark.begin == mark.end]
    if not instants:
        return []
    style: dict[str, Any] = {"linestyle": "", "marker": "D", "mfc": "white", "mec": LOOKS["job"].colour}
    axes.plot(*np.transpose(instants), ms=max(2, thickness), rasterized=len(instants) > MAX_VECTORS, **style)
    return [Line2D([], [], label="zero length", ms=5, **style)]


def _label_bars(axes: Axes, scene: Scene, thickness: float) -> None:
    bars = len(scene.marks)
    tightest = scene.verdict.tightest.jobs if scene.verdict.tightest else ()
    size = float(np.interp(bars, [15, 40], [9, 6.5]))
    named = Labeller(axes, scene.marks, thickness).label(tightest, size, everyone=bars <= MAX_NAMED)
    if named < bars:
        axes.set_xlabel(f"{scene.position.title}   (labels on {named:,} of {bars:,} jobs)")
