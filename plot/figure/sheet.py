"""The sheet that both figures are drawn on: a heading, panels and a legend."""

import math
from collections.abc import Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..captions import first_violations, left_out_sentence
from ..looks import FAULT, LOOKS
from ..scene import Scene
from .heading import summary, title
from .safe_text import literally, plain, wrapped
from .style import FAINT, INK, TEXT_SIZE, legend_key

WIDTH = 11.0
LEFT, RIGHT = 1.1, 10.7
"""Where the panels begin and end. All lengths here are in inches."""
TITLE_HEIGHT, LINE_HEIGHT, FOOT_HEIGHT = 0.62, 0.2, 1.2
KEYS_IN_A_ROW = 5
LINE_ROOM = (RIGHT - LEFT) * 72 / TEXT_SIZE
"""The length of a line of the heading, in ems."""
MAX_WRAPPED = 4


class Sheet:
    """A figure whose panels stand at fixed places, since labels are fitted before anything is rendered."""

    def __init__(self, scene: Scene, height: float) -> None:
        """`height` is that of the panels; the heading and the legend add to it."""
        lines = [(line, FAINT) for sentence in summary(scene) for line in wrapped(sentence, LINE_ROOM, MAX_WRAPPED)]
        lines += [
            (line, LOOKS["left-out"].colour) for line in wrapped(left_out_sentence(scene), LINE_ROOM, MAX_WRAPPED)
        ]
        lines += [(line, FAULT) for line in first_violations(scene)]
        self._scene, self._height = scene, TITLE_HEIGHT + LINE_HEIGHT * len(lines) + height + FOOT_HEIGHT
        self.figure = Figure((WIDTH, self._height), facecolor="white")
        self.figure.set_layout_engine("none")
        self._write(title(scene), 0.38, 13, INK)
        for number, (line, colour) in enumerate(lines):
            self._write(line, TITLE_HEIGHT + LINE_HEIGHT * number, TEXT_SIZE, colour)

    def panel(self, left: float, bottom: float, width: float, height: float, sharey: Axes | None = None) -> Axes:
        box = (left / WIDTH, (FOOT_HEIGHT + bottom) / self._height, width / WIDTH, height / self._height)
        axes = self.figure.add_axes(box, facecolor="white", sharey=sharey)
        axes.tick_params(which="both", labelsize=TEXT_SIZE - 1, colors=FAINT)
        axes.spines[:].set(color=FAINT, linewidth=0.6)
        for axis in (axes.xaxis, axes.yaxis):
            axis.label.set(size=TEXT_SIZE, color=INK)
            axis.get_offset_text().set(size=TEXT_SIZE - 1, color=FAINT)
        return axes

    def legend(self, keys: Sequence[Artist], job_marker: str) -> None:
        """Explain the kinds of job in the scene, and then these keys."""
        kinds = {mark.kind for mark in self._scene.marks}
        looks = LOOKS | {"job": LOOKS["job"]._replace(marker=job_marker)}
        handles = [*(legend_key(look) for kind, look in looks.items() if kind in kinds), *keys]
        spacing = {"handlelength": 1.2, "handletextpad": 0.5, "columnspacing": 1.4}
        columns = math.ceil(len(handles) / math.ceil(len(handles) / KEYS_IN_A_ROW))
        self.figure.legend(
            handles=handles,
            loc="lower center",
            ncols=columns,
            frameon=False,
            fontsize=TEXT_SIZE,
            labelcolor=INK,
            **spacing,
        )

    def _write(self, line: str, depth: float, size: float, colour: str) -> None:
        text = plain(line, (RIGHT - LEFT) * 72 / size)
        self.figure.text(LEFT / WIDTH, 1 - depth / self._height, text, size=size, color=colour, **literally(text))
