"""The line, the lines or the square in which jobs stand."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

from .errors import InputError
from .messages import Message
from .numbers import MAX_MAGNITUDE, Number, exact, spell
from .placement import Point
from .wording import listed, quoted

Lines = Mapping[str, Sequence[Number]]
"""By its name, the walls of each line."""


class Line(NamedTuple):
    """One of several lines, with its walls in its own marks."""

    name: str
    low: Fraction
    high: Fraction

    @property
    def extent(self) -> Fraction:
        return self.high - self.low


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
    preferred_within: Fraction = Fraction(0)
    """A job costs nothing while its centre is this near to its preferred position."""
    is_step_default: bool = False
    """Whether the solver took the step, because the default depth misses a fit that real positions have."""
    edge_step: Fraction | None = None
    """If given, low edges are `low` + k × `edge_step`."""
    lines: tuple[Line, ...] = ()
    """If there are any, each has walls of its own, of which `low` and `high` are the lowest and the highest."""

    @classmethod
    def of(
        cls,
        dimensions: int = 1,
        walls: Sequence[Number] | None = None,
        min_clearance: Number | None = None,
        step: Number | None = None,
        edge_step: Number | None = None,
        line: Any = None,
        preferred_within: Number | None = None,
    ) -> "Space":
        """Validate a caller's keywords of these names, of which `walls` is `range`."""
        if dimensions not in (1, 2):
            raise InputError(f"dimensions is {dimensions!r}; use 1 for the line or 2 for the square")
        if walls is not None and line is not None:
            raise InputError(Message("both {range} and {line} are given, and each defines the walls; choose one"))
        if step is not None and edge_step is not None:
            raise InputError(Message("both {step} and {edge_step} are given, and each defines the grid; choose one"))
        if dimensions == 2 and (line is not None or edge_step is not None):
            raise InputError(Message("the square takes no {line} and no {edge_step}; give {range} and {step}"))
        lines = () if line is None else _lines(line)
        low, high = (min(each.low for each in lines), max(each.high for each in lines)) if lines else _walls(walls)
        if is_max(min_clearance):
            raise InputError(
                Message("{min_clearance:max} asks for a search, so only solve and improve take it; give a number")
            )
        least = Fraction(0) if min_clearance is None else exact(min_clearance, "the least clearance")
        if least < 0:
            raise InputError(f"the least clearance is {spell(least)}; give 0 or more, or max")
        for short in (each for each in lines if each.extent < least):
            raise InputError(
                f"the line {quoted(short.name)} is shorter than the least clearance, so no plan can keep that",
                remedies=[Message("leave out that {line}"), Message("lower {min_clearance}")],
            )
        given = edge_step if step is None else step
        spacing = None if given is None else exact(given, "the step")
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
        within = Fraction(0) if preferred_within is None else exact(preferred_within, "the preferred distance")
        if within < 0:
            raise InputError(Message("{preferred_within} is {}", spell(within)), remedies=["give 0 or more"])
        space = cls(int(dimensions), low, high, least, lines=lines, preferred_within=within)
        return replace(space, step=spacing) if edge_step is None else replace(space, edge_step=spacing)

    def on(self, name: str | None) -> "Space":
        """Return the line of this name as a space of its own. Without lines, that is the whole space."""
        if not self.lines:
            return self
        line = next(line for line in self.lines if line.name == name)
        return replace(self, low=line.low, high=line.high, lines=())

    @property
    def line_names(self) -> tuple[str, ...]:
        return tuple(line.name for line in self.lines)

    def unknown_line(self, name: object) -> str:
        """Return the words that refuse a name that is no line's."""
        known = listed(list(map(quoted, self.line_names)))
        return f"no line is named {quoted(str(name))}; " + Message("the lines of {line} are {}", known)

    def spacing(self, depth: int | None) -> Fraction | None:
        """Return the distance between neighbouring grid positions: the step, that of `depth`, or else None."""
        if depth is not None and self.step is not None:
            raise InputError(Message("both {step} and {depth} are given, and each defines the grid; choose one"))
        if depth is not None and (self.edge_step or self.lines):
            raise InputError(Message("{depth} goes with neither {line} nor {edge_step}; leave it out, and give a step"))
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


def _lines(given: Any) -> tuple[Line, ...]:
    """Return the lines of a mapping from name to walls, or of (name, low, high) triples."""
    try:
        triples = [(name, *walls) for name, walls in given.items()] if isinstance(given, Mapping) else given
        named = [(str(name).strip(), (low, high)) for name, low, high in triples]
    except (TypeError, ValueError):
        named = []
    if not named or (isinstance(given, Mapping) and any(isinstance(walls, str) for walls in given.values())):
        raise InputError(Message("{line} is {}; give each line's name with its low and its high wall", repr(given)))
    lines = dict[str, Line]()
    for name, walls in named:
        if not name or "|" in name or name in lines:
            raise InputError(Message("{line} has the name {}; give each line its own, without a |", quoted(name)))
        try:
            lines[name] = Line(name, *_walls(walls))
        except InputError as error:
            raise InputError(Message("{line} {}: {}", quoted(name), error)) from None
    return tuple(lines.values())


def spell_point(point: Point, line: str | None = None) -> str:
    text = ", ".join(spell(coordinate, 15) for coordinate in point)
    return f"{text} on {quoted(line)}" if line else text if len(point) == 1 else f"({text})"
