"""The line or the square in which jobs stand."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from .errors import InputError
from .numbers import MAX_MAGNITUDE, Number, exact, spell
from .placement import Point


@dataclass(frozen=True)
class Space:
    """The walls, in the user's units. The square has the same walls on both axes."""

    dimensions: int = 1
    low: Fraction = Fraction(0)
    high: Fraction = Fraction(1)

    @classmethod
    def of(cls, dimensions: int = 1, walls: Sequence[Number] | None = None) -> "Space":
        """Validate a caller's `dimensions` and `range`."""
        if dimensions not in (1, 2):
            raise InputError(f"dimensions is {dimensions!r}; use 1 for the line or 2 for the square")
        if walls is None:
            return cls(int(dimensions))
        try:
            low, high = walls
        except (TypeError, ValueError):
            raise InputError(f"the range is {walls!r}; give two numbers, low and high") from None
        low, high = exact(low, "the range's low end"), exact(high, "the range's high end")
        if low >= high:
            raise InputError(f"the range runs from {spell(low)} to {spell(high)}; give the lower end first")
        if max(-low, high, 1 / (high - low)) >= MAX_MAGNITUDE:
            raise InputError(f"the range is beyond {MAX_MAGNITUDE:.0e} or as narrow as its inverse; use another unit")
        return cls(int(dimensions), low, high)

    @property
    def extent(self) -> Fraction:
        return self.high - self.low

    @property
    def volume(self) -> Fraction:
        """The factor from an objective between the walls 0 and 1 to one in the user's units."""
        return self.extent**self.dimensions

    def to_unit(self, coordinate: Fraction) -> Fraction:
        return (coordinate - self.low) / self.extent

    def from_unit(self, share: Fraction) -> Fraction:
        return self.low + share * self.extent

    def holds(self, point: Point) -> bool:
        return all(self.low < coordinate < self.high for coordinate in point)


def spell_point(point: Point) -> str:
    text = ", ".join(spell(coordinate, 15) for coordinate in point)
    return text if len(point) == 1 else f"({text})"
