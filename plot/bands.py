"""Several lines on one axis of a picture: each is a band with its own marks, and a gap parts each two."""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ..model.data.space import Space

GAP, ALL_GAPS = Fraction(1, 12), Fraction(1, 3)
"""The most that one gap and all gaps together may take, as shares of the lines' total length."""


class Band(NamedTuple):
    """A line's walls on the axis, and the mark at the low one. The only line of a plain range has no name."""

    name: str
    low: float
    high: float
    first_mark: float


class LineAxis:
    """`space` is the whole axis. Without lines it is the plan's own space."""

    def __init__(self, space: Space) -> None:
        self._lines, self._starts = {line.name: line for line in space.lines}, dict[str, Fraction]()
        self._gap = sum(line.extent for line in space.lines) * min(GAP, ALL_GAPS / max(len(space.lines), 1))
        start = Fraction(0)
        for line in space.lines:
            self._starts[line.name], start = start, start + line.extent + self._gap
        self.space = replace(space, low=Fraction(0), high=start - self._gap, lines=()) if space.lines else space
        self.bands = [
            Band(name, float(start), float(start + self._lines[name].extent), float(self._lines[name].low))
            for name, start in self._starts.items()
        ]

    def place(self, mark: Fraction, line: str) -> Fraction:
        """Return where a line's mark is on the axis. One that is beyond a wall stays in that line's part of the gap."""
        own, margin = self._lines[line], self._gap / 3
        return self._starts[line] + min(max(mark - own.low, -margin), own.extent + margin)
