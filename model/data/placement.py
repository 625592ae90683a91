"""Where the jobs stand."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import compress
from typing import Any, TypeVar

from .source import Source

T = TypeVar("T")
Point = tuple[Fraction, ...]
"""One coordinate per dimension."""
Position = Fraction | Point
"""What a user sees: a bare number on the line, (x, y) in the square."""


class ById(dict[Any, T]):
    """A dictionary by id, in which an id that was given as a whole number may also be looked up by that number."""

    def __getitem__(self, name: object) -> T:
        return super().__getitem__(str(name))

    def __contains__(self, name: object) -> bool:
        return super().__contains__(str(name))

    def get(self, name: object, default: Any = None) -> Any:
        return super().get(str(name), default)


@dataclass(frozen=True, eq=False, repr=False)
class Placement(Mapping[str, Position]):
    """A read-only mapping from id to exact position, in the units of the range.

    Ids are text, and an id that was given as a whole number may also be looked up by that number.
    It holds whatever it was given, even a repeated id or a position outside the walls: judging is for `check`.
    """

    ids: tuple[str, ...]
    points: tuple[Point, ...]
    source: Source = field(default_factory=Source, kw_only=True)
    lines: Mapping[str, str] = field(default_factory=dict, kw_only=True)
    """With several lines: by id, the line in whose marks the position is."""

    @cached_property
    def point_of(self) -> Mapping[str, Point]:
        return dict(zip(self.ids, self.points, strict=True))

    def without(self, ids: Collection[str]) -> "Placement":
        """Return the placement less the positions of these jobs."""
        dropped = set(ids)
        kept = [name not in dropped for name in self.ids]
        names, points = tuple(compress(self.ids, kept)), tuple(compress(self.points, kept))
        return Placement(names, points, lines=self.lines) if ids else self

    def __getitem__(self, name: str | int) -> Position:
        point = self.point_of[name if isinstance(name, str) else str(name)]
        return point[0] if len(point) == 1 else point

    def __iter__(self) -> Iterator[str]:
        return iter(self.point_of)

    def __len__(self) -> int:
        return len(self.point_of)

    def __repr__(self) -> str:
        return f"<Placement of {len(self)} jobs>"
