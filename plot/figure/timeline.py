"""The panel that shows the clearance and its ceiling over time."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, StrMethodFormatter

from ...model.data.numbers import spell
from ..looks import FAULT
from ..scene import Scene
from .overlays import draw_now
from .style import BELOW_CEILING, CEILING, CLEARANCE, CLEARANCE_EDGE, DASHES, INK, MAX_VECTORS

LOG_RATIO = 12
"""If the highest ceiling is this many times the median clearance, the axis is logarithmic, so that both show."""


def draw_timeline(axes: Axes, scene: Scene, *, upward: bool) -> list[Artist]:
    """Fill the panel, with time running upward or to the right, and return the keys for the legend."""
    floor = _scale_axis(axes, scene, upward)
    # Four corners to a section, so that the fill drops to the floor while nobody is present.
    times = np.column_stack([scene.begins, scene.begins, scene.ends, scene.ends]).ravel()
    corners = np.ones((len(scene.sections), 4), bool)
    corners[1:, 0] = corners[:-1, 3] = scene.begins[1:] > scene.ends[:-1]
    fill, many = axes.fill_betweenx if upward else axes.fill_between, len(scene.sections) > MAX_VECTORS
    for values, face, edge in [(scene.ceilings, BELOW_CEILING, CEILING), (scene.clearances, CLEARANCE, CLEARANCE_EDGE)]:
        heights = np.maximum(np.outer(values, [0, 1, 1, 0]), floor)[corners]
        style = {"facecolor": face, "edgecolor": edge, "linewidth": 0.25 if many else 0.7, "rasterized": many}
        fill(times[corners.ravel()], floor, heights, **style)
    keys: list[Artist] = [
        Patch(facecolor=CLEARANCE, edgecolor=CLEARANCE_EDGE, label="clearance"),
        Patch(facecolor=BELOW_CEILING, edgecolor=CEILING, label="ceiling, if jobs could shift at any moment"),
    ]
    if scene.least:
        line = axes.axvline if upward else axes.axhline
        label = f"least clearance {spell(scene.space.min_clearance, 4)}"
        keys.append(line(scene.least, color=INK, linewidth=0.7, linestyle=DASHES, label=label))
    if (broken := scene.broken).any():
        lines = axes.vlines if upward else axes.hlines
        style = {"color": FAULT, "linewidth": 4, "capstyle": "projecting", "rasterized": many, "zorder": 3}
        lines(np.full(broken.sum(), floor), scene.begins[broken], scene.ends[broken], clip_on=False, **style)
        keys.append(Patch(color=FAULT, label="too little clearance"))
    return keys + draw_now(axes, scene, upward=upward)


def _scale_axis(axes: Axes, scene: Scene, upward: bool) -> float:
    """Set up the clearance's axis, and return its low end."""
    name, axis = ("x", axes.xaxis) if upward else ("y", axes.yaxis)
    top = scene.ceilings.max(initial=scene.least) or float(scene.space.extent) / 2
    clear = scene.clearances > 0
    if clear.any() and top > LOG_RATIO * np.median(scene.clearances[clear]):
        floor = scene.clearances[clear].min(initial=scene.least or top) / 1.5
        axes.set(**{f"{name}scale": "log", f"{name}lim": (floor, 1.2 * top), f"{name}label": "clearance (log scale)"})
        axis.set_major_locator(LogLocator(subs=(1, 3) if top < 100 * floor else (1,), numticks=6))
        axis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axis.set_minor_formatter(NullFormatter())
        return floor
    axes.set(**{f"{name}lim": (0, 1.05 * top), f"{name}label": "clearance"})
    axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
    return 0
