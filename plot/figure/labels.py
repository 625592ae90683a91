"""Greedy label placement: as many jobs are named as can be, without doubt about which job a label names.

A label stands on its own job and touches no other, or it stands apart with a leader line to its job.
"""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from ..looks import LOOKS
from ..scene import Mark
from .safe_text import literally, plain, width

MAX_NOTABLE = 40
"""Only this many violations, pins and moves are labelled first, or their labels would hide the plan."""
MAX_WIDTH = 14
"""The widest label, in ems."""
PADDING = 0.18
"""The room around a label, in ems."""
LEADER, LONG_LEADER = 3.5, 14
"""The length of a leader line, in points. A label that has one keeps twice the shorter from every other job."""
SMALL_SIZES = 6.5, 5.2
"""The sizes, in points, to which a label may shrink to fit within its job."""


class _Box(NamedTuple):
    """A centre and a size, in points from the corner of the axes."""

    x: float
    y: float
    width: float
    height: float

    def cells(self, margin: float = 0) -> tuple[slice, slice]:
        return _span(self.x, self.width + 2 * margin), _span(self.y, self.height + 2 * margin)


def _span(centre: float, size: float) -> slice:
    return slice(max(0, int(centre - size / 2)), max(0, int(centre + size / 2) + 1))


def _nearest_in(box: _Box, other: _Box) -> tuple[float, float]:
    """Return the point just within a box that is nearest to the centre of another."""
    reach_x, reach_y = max(box.width / 2 - 3, 0), max(box.height / 2 - 3, 0)
    return min(max(other.x, box.x - reach_x), box.x + reach_x), min(max(other.y, box.y - reach_y), box.y + reach_y)


class _Spot(NamedTuple):
    """A place for a label."""

    text: str
    size: float
    box: _Box
    turned: bool = False
    leader: float = 0
    """The length of its leader line, or 0 if it stands on its job."""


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
            self._cover[shape.cells()] += 1

    def label(self, ids: Collection[str], size: float, everyone: bool) -> int:
        """Label these jobs and those that are not ordinary. Then, if `everyone`, label the rest, longest first.

        No label covers another. Where the marks are too many to label everyone, one with a long leader may cover some.
        Return how many labels there are.
        """
        marks = self._marks
        notable = [k for k, mark in enumerate(marks) if mark.id in ids or mark.kind != "job"]
        notable.sort(key=lambda k: (marks[k].id not in ids, marks[k].kind in ("pinned", "moved")))
        del notable[MAX_NOTABLE:]
        rest = sorted({*range(len(marks))} - {*notable}, key=lambda k: (marks[k].begin - marks[k].end, k))
        in_a_crowd = not everyone and len(marks) > MAX_NOTABLE
        count = sum(
            self._place(k, size, insist=in_a_crowd or marks[k].kind == "clash", may_cover=in_a_crowd) for k in notable
        )
        return count + sum(self._place(k, size) for k in (rest if everyone else ()))

    def _place(self, k: int, size: float, insist: bool = False, may_cover: bool = False) -> bool:
        """Label one mark if there is room. To `insist` is to accept a long leader that passes other jobs."""
        shape, mark = self._shapes[k], self._marks[k]
        self._cover[shape.cells()] -= 1
        spots = filter(self._vacant, _spots(shape, mark, size))
        spot = next((spot for spot in spots if self._is_unambiguous(spot, shape)), None)
        self._cover[shape.cells()] += 1
        if spot is None and insist:
            spots = filter(self._vacant, _beside(shape, plain(mark.caption, MAX_WIDTH), size, LONG_LEADER))
            spots = (spot for spot in spots if may_cover or not self._cover[spot.box.cells()].any())
            spot = min(spots, key=lambda spot: np.count_nonzero(self._cover[spot.box.cells()]), default=None)
        if spot is not None:
            self._write(spot, shape, LOOKS[mark.kind].colour)
        return spot is not None

    def _vacant(self, spot: _Spot) -> bool:
        x, y, across, along = spot.box
        is_inside = across / 2 <= x <= self._extent[0] - across / 2 and along / 2 <= y <= self._extent[1] - along / 2
        return is_inside and not self._lettered[spot.box.cells()].any()

    def _is_unambiguous(self, spot: _Spot, shape: _Box) -> bool:
        """Return whether no other job is under the label, or near it or its leader if it has one."""
        if not spot.leader:
            return not self._cover[spot.box.cells()].any()
        (x, y), (tip_x, tip_y) = _nearest_in(spot.box, shape), _nearest_in(shape, spot.box)
        line = _Box((x + tip_x) / 2, (y + tip_y) / 2, abs(x - tip_x), abs(y - tip_y))
        return not (self._cover[spot.box.cells(2 * LEADER)].any() or self._cover[line.cells()].any())

    def _write(self, spot: _Spot, shape: _Box, colour: str) -> None:
        self._lettered[spot.box.cells()] = True
        tag = {"boxstyle": f"round,pad={PADDING}", "facecolor": "white", "edgecolor": colour, "linewidth": 0.4}
        place = {"ha": "center", "va": "center", "rotation": 90 if spot.turned else 0, "zorder": 5}
        style = {"size": spot.size, "color": colour, "bbox": tag, **place, **literally(spot.text)}
        centre = self._in_data(spot.box.x, spot.box.y)
        if not spot.leader:
            self._axes.text(*centre, spot.text, clip_on=True, **style)
            return
        line = {"arrowstyle": "-", "color": colour, "linewidth": 0.7, "shrinkA": 0, "shrinkB": 0}
        self._axes.annotate(spot.text, self._in_data(*_nearest_in(shape, spot.box)), centre, arrowprops=line, **style)

    def _in_data(self, x: float, y: float) -> tuple[float, float]:
        across, up = self._axes.transLimits.inverted().transform((x, y) / self._extent)
        return across, up


def _spots(shape: _Box, mark: Mark, size: float) -> Iterator[_Spot]:
    """Yield the places for a label, best first: within the shape, across it, and beside it.

    In each, the name with the id is tried before the name alone.
    """
    texts = [plain(text, MAX_WIDTH) for text in dict.fromkeys([mark.caption, mark.label])]
    if len(texts) > 1 and width(mark.caption) > MAX_WIDTH:
        del texts[0]
    for text in texts:
        yield from _within(shape, text, size)
    for text in texts:
        yield from _across(shape, text, size)
    for smaller in (smaller for smaller in SMALL_SIZES if smaller < size):
        yield from _within(shape, texts[-1], smaller)
    for leader in (LEADER, LONG_LEADER):
        for text in texts:
            yield from _beside(shape, text, size, leader)


def _label_size(text: str, size: float) -> tuple[float, float]:
    return (width(text) + 3 * PADDING) * size, (1 + 3 * PADDING) * size


def _within(shape: _Box, text: str, size: float) -> Iterator[_Spot]:
    length, height = _label_size(text, size)
    if shape.width > length and shape.height > 0.7 * height:
        yield _Spot(text, size, _Box(shape.x, shape.y, length, min(height, max(shape.height - 2, 0))))
    if shape.width > height and shape.height > length + 2:
        yield _Spot(text, size, _Box(shape.x, shape.y, height, length), turned=True)


def _across(shape: _Box, text: str, size: float) -> Iterator[_Spot]:
    """Yield places on the shape's middle line at which the shape shows on both sides of the label."""
    length, height = _label_size(text, size)
    for turned, (across, along) in enumerate([(length, height), (height, length)]):
        if (slack := shape.height - along - height) > 0:
            for shift in (0, 0.3, -0.3, 0.5, -0.5):
                yield _Spot(text, size, _Box(shape.x, shape.y + shift * slack, across, along), bool(turned))


def _beside(shape: _Box, text: str, size: float, leader: float) -> Iterator[_Spot]:
    length, height = _label_size(text, size)
    reach_x, reach_y = (shape.width + length) / 2 + leader, (shape.height + height) / 2 + leader
    for right, up in [(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)]:
        yield _Spot(text, size, _Box(shape.x + right * reach_x, shape.y + up * reach_y, length, height), leader=leader)
