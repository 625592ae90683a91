"""The line or the square in which jobs stand."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from .errors import InputError
from .messages import Message
from .numbers import MAX_MAGNITUDE, Number, exact, spell
from .placement import Point


@dataclass(frozen=True)
class Space:
    """The walls, and the rules that hold everywhere between them, in the user's units.

    The square has the same walls on both axes.
    """

    dimensions: int = 1
    low: Fraction = Fraction(0)
    high: Fraction = Fraction(1)
    min_clearance: Fraction = Fraction(0)
    step: Fraction | None = None
    """If given, positions are `low` + k × `step`."""
    is_step_default: bool = False
    """Whether the solver took the step, because the default depth misses a fit that real positions have."""

    @classmethod
    def of(
        cls,
        dimensions: int = 1,
        walls: Sequence[Number] | None = None,
        min_clearance: Number | None = None,
        step: Number | None = None,
    ) -> "Space":
        """Validate a caller's `dimensions`, `range`, `min_clearance` and `step`."""
        if dimensions not in (1, 2):
            raise InputError(f"dimensions is {dimensions!r}; use 1 for the line or 2 for the square")
        low, high = _walls(walls)
        if is_max(min_clearance):
            raise InputError(
                Message("{min_clearance:max} asks for a search, so only solve and improve take it; give a number")
            )
        least = Fraction(0) if min_clearance is None else exact(min_clearance, "the least clearance")
        if least < 0:
            raise InputError(f"the least clearance is {spell(least)}; give 0 or more, or max")
        spacing = None if step is None else exact(step, "the step")
        if spacing is not None and not 0 < spacing < high - low:
            raise InputError(
                Message(
                    "a step of {} leaves no position between the walls {} and {}; give one above 0 and below {}, or "
                    "give the walls with {range:LOW HIGH}",
                    spell(spacing),
                    spell(low),
                    spell(high),
                    spell(high - low),
                )
            )
        return cls(int(dimensions), low, high, least, spacing)

    def spacing(self, depth: int | None) -> Fraction | None:
        """Return the distance between neighbouring grid positions: the step, that of `depth`, or else None."""
        if depth is not None and self.step is not None:
            raise InputError(Message("both {step} and {depth} are given, and each defines the grid; choose one"))
        return self.step if depth is None else self.extent / 2**depth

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


def is_max(min_clearance: object) -> bool:
    """Return whether the caller asks for the largest least clearance that can be found."""
    return isinstance(min_clearance, str) and min_clearance.strip().lower() == "max"


def _walls(walls: Sequence[Number] | None) -> tuple[Fraction, Fraction]:
    try:
        low, high = (0, 1) if walls is None else walls
    except (TypeError, ValueError):
        raise InputError(f"the range is {walls!r}; give two numbers, low and high") from None
    low, high = exact(low, "the range's low end"), exact(high, "the range's high end")
    if low >= high:
        raise InputError(f"the range runs from {spell(low)} to {spell(high)}; give the lower end first")
    if max(-low, high, 1 / (high - low)) >= MAX_MAGNITUDE:
        raise InputError(f"the range is beyond {MAX_MAGNITUDE:.0e} or as narrow as its inverse; use another unit")
    return low, high


def spell_point(point: Point) -> str:
    text = ", ".join(spell(coordinate, 15) for coordinate in point)
    return text if len(point) == 1 else f"({text})"
