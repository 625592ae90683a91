"""Greedy label placement: as many jobs are named as there is room for."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from ..looks import LOOKS
from ..scene import Mark
from .safe_text import literally, plain, width

MAX_NOTABLE = 40
"""Only this many violations, pins and moves are labelled first, or their labels would bury the picture."""
MAX_WIDTH = 12
"""The widest label, in ems."""
PADDING = 0.18
"""The room around a label, in ems."""


class _Box(NamedTuple):
    """A centre and a size, in points from the corner of the axes."""

    x: float
    y: float
    width: float
    height: float

    @property
    def cells(self) -> tuple[slice, slice]:
        return _span(self.x, self.width), _span(self.y, self.height)


def _span(centre: float, size: float) -> slice:
    return slice(max(0, int(centre - size / 2)), max(0, int(centre + size / 2) + 1))


class Labeller:
    """Places labels on axes whose limits and size are final, by keeping a grid of what is covered."""

    def __init__(self, axes: Axes, marks: Sequence[Mark], thickness: float) -> None:
        """On the line a mark is a bar, in the square a dot; `thickness` is its least width in points."""
        self._axes, self._marks = axes, marks
        self._extent = np.array(axes.bbox.size) * 72 / axes.figure.dpi
        ends = [(*mark.point, time)[:2] for mark in marks for time in (mark.begin, mark.end)]
        points = axes.transLimits.transform(np.reshape(ends, (-1, 2))) * self._extent
        per_unit = self._extent[0] / np.ptp(axes.get_xlim())
        self._shapes = [
            _Box(x, (low + high) / 2, max(2 * mark.half * per_unit, thickness), max(high - low, thickness))
            for mark, (x, low, _, high) in zip(marks, points.reshape(-1, 4).tolist(), strict=True)
        ]
        self._cover = np.zeros(self._extent.astype(int), int)
        self._lettered = np.zeros_like(self._cover, bool)
        for shape in self._shapes:
            self._cover[shape.cells] += 1

    def label(self, names: Collection[str], size: float, everyone: bool) -> int:
        """Label the notable marks, which are those named or not ordinary. Then, if `everyone`, the rest, longest first.

        No label covers another, and only a notable one may cover a mark. Returns how many found room.
        """
        marks = self._marks
        notable = [k for k, mark in enumerate(marks) if mark.name in names or mark.kind != "job"]
        notable.sort(key=lambda k: (marks[k].name not in names, marks[k].kind in ("pinned", "moved")))
        del notable[MAX_NOTABLE:]
        rest = sorted({*range(len(marks))} - {*notable}, key=lambda k: (marks[k].begin - marks[k].end, k))
        count = sum(self._place(k, size, insist=True) for k in notable)
        return count + sum(self._place(k, size, insist=False) for k in (rest if everyone else ()))

    def _place(self, k: int, size: float, insist: bool) -> bool:
        shape, text = self._shapes[k], plain(self._marks[k].name, MAX_WIDTH)
        length, height = (width(text) + 3 * PADDING) * size, (1 + 3 * PADDING) * size
        spots = [(box, turned) for box, turned in _spots(shape, length, height) if self._vacant(box)]
        self._cover[shape.cells] -= 1
        clear = [(box, turned) for box, turned in spots if not self._cover[box.cells].any()]
        self._cover[shape.cells] += 1
        if not (choices := clear or (spots if insist else [])):
            return False
        box, turned = choices[0]
        self._lettered[box.cells] = True
        x, y = self._axes.transLimits.inverted().transform((box.x, box.y) / self._extent)
        colour = LOOKS[self._marks[k].kind].colour
        tag = {"boxstyle": f"round,pad={PADDING}", "facecolor": "white", "edgecolor": colour, "linewidth": 0.4}
        place = {"ha": "center", "va": "center", "rotation": 90 if turned else 0, "clip_on": True, "zorder": 5}
        self._axes.text(x, y, text, size=size, color=colour, bbox=tag, **place, **literally(text))
        return True

    def _vacant(self, box: _Box) -> bool:
        right, top = self._extent - (box.width / 2, box.height / 2)
        return (
            box.width / 2 <= box.x <= right and box.height / 2 <= box.y <= top and not self._lettered[box.cells].any()
        )


def _spots(shape: _Box, length: float, height: float) -> Iterator[tuple[_Box, bool]]:
    """Yield the places for a label, best first, and whether it is turned: on the shape, or else beside it."""
    if shape.width > length and shape.height > 0.7 * height:
        yield _Box(shape.x, shape.y, length, min(height, shape.height)), False
    for turned, (across, along) in enumerate([(length, height), (height, length)]):
        if (slack := shape.height - along - height) > 0:
            for shift in (0, 0.3, -0.3, 0.5, -0.5):
                yield _Box(shape.x, shape.y + shift * slack, across, along), bool(turned)
    for side in (1, -1):
        yield _Box(shape.x + side * ((shape.width + length) / 2 + 1), shape.y, length, height), False
    for side in (1, -1):
        yield _Box(shape.x, shape.y + side * ((shape.height + height) / 2 + 1), length, height), False
