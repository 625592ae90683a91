"""The rules by which an online placer chooses a point, knowing only who is present now.

A policy hands out tickets and takes them back. It knows nothing of ids or units, and its memory follows the number of
tickets that are out.
"""

from collections.abc import Callable
from functools import partial
from random import Random
from typing import Protocol

from sortedcontainers import SortedList

from ...model.data.errors import InputError
from ...model.integer.point_sequences import dyadic_depth, dyadic_point, log_point

POLICIES = ("random", "first", "widest", "log")
DEFAULT_POLICY = "random"
"""It has the best mean on the benchmark's instances."""
DEPTH = 40
"""Coarse enough for a float to hold every position, and fine enough for `log` to keep 0.721 at a load of 10^8."""

GridPoint = tuple[int, ...]
"""Whole multiples of 2^-DEPTH, one per dimension."""


class Policy(Protocol):
    def take(self) -> tuple[int, GridPoint]:
        """Take a free point, and return the ticket that releases it, and the point."""
        ...

    def release(self, ticket: int, /) -> None: ...


def make_policy(name: str, dimensions: int, seed: int) -> Policy:
    match name, dimensions:
        case "random", _:
            return RandomFree(dimensions, Random(seed))
        case "first", _:
            return FirstFree(partial(dyadic_point, dimensions=dimensions, depth=DEPTH))
        case "widest", 1:
            return WidestGap()
        case "log", 1:
            return FirstFree(_log_point)
    if name in POLICIES:
        raise InputError(f"the policy {name!r} has no meaning in the square; use 'random' or 'first'")
    raise InputError(f"there is no policy {name!r}; use one of {', '.join(POLICIES)}")


def _log_point(colour: int) -> GridPoint:
    return (log_point(colour, DEPTH),)


class FirstFree:
    """Takes the first free point of a fixed sequence, in O(log load). A peak load of M uses only its first M points.

    The colours in use are kept as runs, since a heap of the free ones would stay as large as the peak load.
    """

    def __init__(self, point_of: Callable[[int], GridPoint]) -> None:
        self._point_of = point_of
        self._edges = SortedList()  # where each run begins and ends, the end excluded

    def take(self) -> tuple[int, GridPoint]:
        edges = iter(self._edges)
        colour = next(edges) if next(edges, None) == 0 else 0
        self._flip(colour)
        return colour, self._point_of(colour)

    def release(self, colour: int, /) -> None:
        self._flip(colour)

    def _flip(self, colour: int) -> None:
        for edge in (colour, colour + 1):
            if edge in self._edges:
                self._edges.remove(edge)
            else:
                self._edges.add(edge)


class RandomFree:
    """Takes a uniformly random free point on the shallowest level of the dyadic tree that has one.

    An event costs O(log load), expected and amortised.
    """

    def __init__(self, dimensions: int, random: Random) -> None:
        self._dimensions, self._random = dimensions, random
        self._levels = [_Level(range(1))]

    def take(self) -> tuple[int, GridPoint]:
        level = next((level for level in self._levels if not level.full), None) or self._deepen()
        colour = level.take(self._random)
        return colour, dyadic_point(colour, self._dimensions, DEPTH)

    def release(self, colour: int, /) -> None:
        self._levels[dyadic_depth(colour, self._dimensions) - 1].release(colour)

    def _deepen(self) -> "_Level":
        above = self._levels[-1].colours
        self._levels.append(_Level(range(above.stop, above.stop + (len(above) << self._dimensions))))
        return self._levels[-1]


class _Level:
    """Colours to draw at random without replacement.

    While most are free, guessing finds one in two tries. The free ones are listed once half are taken, and the list is
    dropped when under a quarter are: so it is never much longer than the load, and seldom made.
    """

    def __init__(self, colours: range) -> None:
        self.colours = colours
        self._taken: set[int] = set()
        self._free: list[int] | None = None

    @property
    def full(self) -> bool:
        return len(self._taken) == len(self.colours)

    def take(self, random: Random) -> int:
        if self._free is None and 2 * len(self._taken) >= len(self.colours):
            self._free = [colour for colour in self.colours if colour not in self._taken]
        if self._free is None:
            while (colour := random.choice(self.colours)) in self._taken:
                pass
        else:
            place = random.randrange(len(self._free))
            colour, self._free[place] = self._free[place], self._free[-1]
            self._free.pop()
        self._taken.add(colour)
        return colour

    def release(self, colour: int) -> None:
        self._taken.remove(colour)
        if 4 * len(self._taken) < len(self.colours):
            self._free = None
        elif self._free is not None:
            self._free.append(colour)


class WidestGap:
    """Takes the middle of the widest gap, the lowest among equals, in O(log load).

    The middle is rounded down to the grid: exact halving would add digits for as long as the stream runs.
    """

    def __init__(self) -> None:
        self._above: dict[int, int] = {}
        self._below: dict[int, int] = {}
        self._gaps = SortedList()  # (minus the width, the lower end), so that the one to split comes first
        self._link(0, 1 << DEPTH)

    def take(self) -> tuple[int, GridPoint]:
        _, low = self._gaps.pop(0)
        high = self._above[low]
        middle = (low + high) // 2
        self._link(low, middle)
        self._link(middle, high)
        return middle, (middle,)

    def release(self, position: int, /) -> None:
        low, high = self._below.pop(position), self._above.pop(position)
        self._gaps.remove((low - position, low))
        self._gaps.remove((position - high, position))
        self._link(low, high)

    def _link(self, low: int, high: int) -> None:
        self._above[low], self._below[high] = high, low
        self._gaps.add((low - high, low))
