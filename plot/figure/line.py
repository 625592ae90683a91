"""The note's figure: position across, time upward, each job a bar, and the clearance shaded where it binds."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from ..scene import Mark, Scene
from .labels import Room
from .sheet import LEFT, RIGHT, Page
from .style import BAR, BEYOND_WALLS, CLEARANCE, FAINT, LOOKS, MAX_VECTORS, dots
from .timeline import draw_timeline

PLAN_WIDTH, GUTTER = 7.3, 0.25
"""In inches."""
MAX_NAMED = 1000
"""Among more jobs than this, a label could belong to any of several bars, so only the notable ones are named."""
NOTCH = 1.0
"""Points cut from each end of a bar, to part jobs that follow one another at one position."""


def draw_line(scene: Scene) -> Figure:
    jobs = len(scene.instance)
    height = float(np.interp(jobs, [10, 100, 500], [4.6, 7.5, 10.5]))
    page = Page(scene, height)
    plan = page.panel(LEFT, 0, PLAN_WIDTH, height)
    plan.set(xlim=scene.position_limits, ylim=scene.time_limits, xlabel=scene.position.title, ylabel=scene.time.title)
    scene.position.mark(plan.xaxis)
    scene.time.mark(plan.yaxis)
    _draw_walls(plan, scene)
    _shade_clearances(plan, scene)

    # As thick as leaves room between the bars of the busiest section, and thinner where there are many.
    spacing = PLAN_WIDTH * 72 / (scene.instance.sections.peak + 1)
    thickness = float(np.clip(spacing / 4, 0.5, np.interp(jobs, [50, 500, 5000], [5, 3, 1.2])))
    _draw_bars(plan, scene, thickness, notch=NOTCH * np.ptp(scene.time_limits) / (height * 72))
    keys = _draw_instants(plan, scene, thickness)
    _label_bars(plan, scene, thickness)

    left = LEFT + PLAN_WIDTH + GUTTER
    timeline = page.panel(left, 0, RIGHT - left, height, sharey=plan)
    timeline.tick_params(labelleft=False)
    timeline.yaxis.get_offset_text().set_visible(False)
    page.legend([*keys, *draw_timeline(timeline, scene, upward=True)], job_marker=BAR)
    return page.figure


def _draw_walls(axes: Axes, scene: Scene) -> None:
    for wall, edge in zip(scene.walls, scene.position_limits, strict=True):
        axes.axvspan(wall, edge, color=BEYOND_WALLS, linewidth=0, zorder=0)
        axes.axvline(wall, color=FAINT, linewidth=1, zorder=1)


def _shade_clearances(axes: Axes, scene: Scene) -> None:
    """The shaded area is the objective. It is one path, since separate boxes would show seams where they touch."""
    left = scene.binding_corners()[:, 0]
    right = left + scene.clearances
    boxes = np.array([[left, scene.begins], [right, scene.begins], [right, scene.ends], [left, scene.ends]])
    path = Path.make_compound_path_from_polys(boxes.transpose(2, 0, 1))
    axes.add_artist(PathPatch(path, facecolor=CLEARANCE, linewidth=0, rasterized=len(left) > MAX_VECTORS))


def _draw_bars(axes: Axes, scene: Scene, thickness: float, notch: float) -> None:
    """Pins and faults also get a symbol, at the arrival: for a clash, of each job that finds its position taken."""
    incumbents = {violation.jobs[0] for violation in scene.violations if violation.kind == "clash"}
    for kind, look in LOOKS.items():
        marks = [mark for mark in scene.marks if mark.kind == kind]
        many, ordinary = len(marks) > MAX_VECTORS, kind == "job"
        if bars := [_bar(mark, notch) for mark in marks if mark.begin < mark.end]:
            style = {"color": look.colour, "linewidth": thickness if ordinary else max(thickness, 1.5)}
            axes.add_collection(LineCollection(bars, capstyle="butt", label=look.legend, rasterized=many, **style))
        if marks and not ordinary:
            arrivals = [(*mark.point, mark.begin) for mark in marks if mark.name not in incumbents]
            symbol = dots(look, 3 if many else max(7, 2.4 * thickness))
            axes.plot(*np.reshape(arrivals, (-1, 2)).T, rasterized=many, zorder=4, **symbol)


def _bar(mark: Mark, notch: float) -> list[tuple[float, ...]]:
    """A short bar loses less than a whole notch, and one too short to see grows to a notch's height."""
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
    named = Room(axes, scene.marks, thickness).label(tightest, 9 if bars <= 30 else 6.5, everyone=bars <= MAX_NAMED)
    if named < bars:
        axes.set_xlabel(f"{scene.position.title}   (labels on {named:,} of {bars:,} bars)")
