"""The square at a few moments, above the timeline that says when they are."""

from fractions import Fraction
from string import ascii_uppercase

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from ...model.data.numbers import spell
from ...model.data.sections import Floats
from ..looks import BETWEEN_NEIGHBOURS, LOOKS
from ..scene import Mark, Scene
from .axis_ticks import set_position_ticks, set_ticks
from .labels import Labeller
from .overlays import draw_moves_in_square
from .safe_text import literally, plain
from .sheet import LEFT, RIGHT, Sheet
from .snapshots import Snapshot, choose_snapshots
from .style import BEYOND_WALLS, CLEARANCE, CLEARANCE_EDGE, DASHES, FAINT, INK, MAX_VECTORS, TEXT_SIZE, dots
from .timeline import draw_timeline

COLUMNS = 3
SIDE, CAPTION, AXIS, TIMELINE = 2.85, 0.6, 0.3, 1.5
"""In inches: a snapshot, the room above and below it, and the timeline's height."""
MAX_NAMED = 30
"""In a snapshot with more jobs than this, only the notable ones are named."""


def draw_square(scene: Scene) -> Figure:
    snapshots = choose_snapshots(scene)
    rows, pitch = -(-len(snapshots) // COLUMNS), AXIS + SIDE + CAPTION
    sheet = Sheet(scene, TIMELINE + AXIS + rows * pitch)
    corners = scene.binding_corners()
    for number, snapshot in enumerate(snapshots):
        row, column = divmod(number, COLUMNS)
        left = LEFT + column * (RIGHT - LEFT - SIDE) / (COLUMNS - 1)
        axes = sheet.panel(left, TIMELINE + 2 * AXIS + (rows - 1 - row) * pitch, SIDE, SIDE)
        axes.set_ylabel("" if column else scene.position.title)
        _draw_walls(axes, scene)
        _draw_section(axes, scene, snapshot.section, corners[snapshot.section])
        _caption(axes, scene, snapshot, ascii_uppercase[number])

    timeline = sheet.panel(LEFT, 0, RIGHT - LEFT, TIMELINE)
    timeline.set(xlim=scene.time_limits, xlabel=scene.time.title)
    set_ticks(timeline.xaxis, scene.time)
    sheet.legend(draw_timeline(timeline, scene, upward=False), job_marker="o")
    _mark_snapshot_times(timeline, scene, snapshots)
    return sheet.figure


def _draw_walls(axes: Axes, scene: Scene) -> None:
    low, high = scene.walls
    axes.set(xlim=scene.position_limits, ylim=scene.position_limits, facecolor=BEYOND_WALLS)
    axes.add_patch(Rectangle((low, low), high - low, high - low, facecolor="white", edgecolor=FAINT, zorder=0))
    axes.spines[:].set_visible(False)
    set_position_ticks(axes.xaxis, scene)
    set_position_ticks(axes.yaxis, scene)


def _draw_section(axes: Axes, scene: Scene, section: int, corner: Floats) -> None:
    """Draw the jobs present, and the square whose area the section scores."""
    side = scene.clearances[section]
    axes.add_patch(Rectangle(tuple(corner), side, side, facecolor=CLEARANCE, edgecolor=CLEARANCE_EDGE, linewidth=0.7))
    marks = _present(scene, section)
    size = float(np.clip(40 / np.sqrt(scene.loads[section]), 1.5, 8))
    for kind, look in LOOKS.items():
        if points := [mark.point for mark in marks if mark.kind == kind]:
            style = dots(look, size if kind == "job" else max(size + 2, 7))
            axes.plot(*np.transpose(points), label=look.legend, rasterized=len(points) > MAX_VECTORS, **style)
    draw_moves_in_square(axes, scene, marks)
    labeller = Labeller(axes, marks, thickness=size + 2)
    binding = {scene.marks[job].id for job in scene.binding_marks(section)}
    labeller.label(binding, size=7.5 if len(marks) <= 12 else 6, everyone=len(marks) <= MAX_NAMED)


def _present(scene: Scene, section: int) -> list[Mark]:
    """Return the section's marks. A job that is too near only to jobs that are absent is an ordinary one here."""
    marks = [mark for mark in scene.marks if scene.during(mark, section)]
    present = {mark.id for mark in marks}
    at_fault = {
        job
        for violation in scene.violations
        if violation.kind not in BETWEEN_NEIGHBOURS or len(present.intersection(violation.jobs)) > 1
        for job in violation.jobs
    }
    return [
        mark._replace(kind="job") if mark.kind in BETWEEN_NEIGHBOURS and mark.id not in at_fault else mark
        for mark in marks
    ]


def _caption(axes: Axes, scene: Scene, snapshot: Snapshot, letter: str) -> None:
    k = snapshot.section
    when = scene.instance.spell_moment(scene.sections[k].begin)
    clearance, ceiling = (spell(Fraction(values[k]), 3) for values in (scene.clearances, scene.ceilings))
    figures = f"{scene.loads[k]:,} present, clearance {clearance}, ceiling {ceiling}"
    lines = [(f"{letter}  {snapshot.reason}", TEXT_SIZE, INK, 26), (f"from {when}", TEXT_SIZE - 1, FAINT, 15)]
    for line, size, colour, rise in [*lines, (figures, TEXT_SIZE - 1, FAINT, 4)]:
        text = plain(line, 1.1 * SIDE * 72 / size)
        place = {"xycoords": "axes fraction", "textcoords": "offset points"}
        axes.annotate(text, (0, 1), (0, rise), size=size, color=colour, **place, **literally(text))


def _mark_snapshot_times(axes: Axes, scene: Scene, snapshots: list[Snapshot]) -> None:
    """Draw a line at each snapshot's time, under its letter. Letters that would overlap move along."""
    room, place = np.ptp(scene.time_limits) / 70, -np.inf
    for letter, (section, _) in zip(ascii_uppercase, snapshots, strict=False):
        time = (scene.begins[section] + scene.ends[section]) / 2
        place = max(time, place + room)
        axes.axvline(time, color=INK, linewidth=0.7, linestyle=DASHES)
        axes.text(place, 1.04, letter, transform=axes.get_xaxis_transform(), ha="center", size=TEXT_SIZE, color=INK)
