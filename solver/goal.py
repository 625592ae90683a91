"""The order of the goals. Every choice between two plans is made by comparing their ranks."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from ..model.data.instance import Instance
from ..model.data.numbers import spellable
from ..model.data.placement import Placement
from ..model.data.result import Result, Verdict
from ..model.data.settings import Settings

MOST_LOSS = 2**30
"""Priorities that need larger whole numbers than this are rounded, and then nothing is proved the least."""


class Rank(NamedTuple):
    """What a plan gives up of each goal, in the goals' order. Of two plans, the lower rank is the better."""

    lost: float = 0
    """The priority that is left out."""
    evicted: float = 0
    """The jobs that had a position in the start, and have none."""
    moves: float = 0
    cost: float | Fraction = 0
    narrowness: float | Fraction = 0
    """The clearance of the tightest moment, negated."""
    shortfall: float | Fraction = 0
    """The sum of the clearances, negated."""

    def plus(self, other: "Rank") -> "Rank":
        return min(Rank._make(mine + theirs for mine, theirs in zip(self, other, strict=True)), IMPOSSIBLE)


IMPOSSIBLE = Rank(math.inf)
"""The lower bound that says that there is no plan."""


@dataclass(frozen=True, eq=False)
class Goal:
    """Which goals count in a run. `start` is the plan that `improve` was given."""

    instance: Instance
    settings: Settings
    start: Placement | None = None
    cost_sign: int = 0
    """1 if the cost is to be least, −1 if the user's objective is to be most, and 0 if there is no cost."""

    @property
    def leave_out(self) -> bool:
        return self.settings.leave_out

    @property
    def has_homes(self) -> bool:
        """Whether moves are limited or counted, so that each job has a *home*: its exact position in the start."""
        return self.start is not None and self.settings.max_moves is not None

    @property
    def move_limit(self) -> int | None:
        limit = self.settings.max_moves
        return limit if isinstance(limit, int) and self.has_homes else None

    def decisive(self, rank: Rank) -> Rank:
        """Return the rank without the goals that do not count. Under a limit, few moves only leave more to spend."""
        return rank._replace(
            evicted=rank.evicted * self.leave_out,
            moves=rank.moves if self.has_homes and self.move_limit is None else 0,
            narrowness=rank.narrowness * self.settings.max_clearance,
        )

    def rank(self, placement: Placement, scored: Result | Verdict) -> Rank:
        """Return the rank of a verified plan."""
        placed, before = placement.point_of, self.start.point_of if self.start else {}
        missing = self.instance.index.keys() - placed.keys() if self.leave_out else ()
        rank = Rank(
            lost=sum(map(self.loss_of, missing)),
            evicted=sum(name in before for name in missing),
            moves=sum(before.get(name, point) != point for name, point in placed.items()) if self.has_homes else 0,
            cost=self.cost_sign * (scored.cost or 0),
            narrowness=-spellable(scored.tightest.clearance) if scored.tightest else 0,
            shortfall=-(scored.objective or 0),
        )
        return self.decisive(rank)

    def loss_of(self, name: str) -> int:
        """Return what it costs to leave the job out, as a whole number."""
        return self._losses[0][self.instance.priorities.get(name, 1)] if self.leave_out else 1

    @property
    def are_losses_exact(self) -> bool:
        return not self.leave_out or self._losses[1]

    @cached_property
    def _losses(self) -> tuple[Mapping[Fraction | int, int], bool]:
        priorities = self.instance.priorities
        return whole_priorities(
            Counter(priorities.values()) + Counter({Fraction(1): len(self.instance) - len(priorities)})
        )


def whole_priorities(counts: Mapping[Fraction, int]) -> tuple[Mapping[Fraction | int, int], bool]:
    """Return small whole numbers whose sums compare as those of so many of each priority do, and whether that is exact.

    The priorities fall into *tiers*, each with a unit that outweighs all the lower ones together. A priority of 0 is
    the lowest tier, so that no job is left out without need.
    """
    values = sorted(counts)
    scale = math.lcm(*(value.denominator for value in values))
    scaled = [int(value * scale) for value in values]
    units = list(accumulate(reversed(scaled), math.gcd))[::-1]
    totals = [0, *accumulate(number * counts[value] for number, value in zip(scaled, values, strict=True))]
    begins = [place for place in range(len(values)) if not place or units[place] > totals[place]]
    whole, below = list[int](), 0
    for begin, end in zip(begins, [*begins[1:], len(values)], strict=False):
        unit = math.gcd(*scaled[begin:end]) or 1
        whole += [max(number // unit, 1) * (below + 1) for number in scaled[begin:end]]
        below += sum(whole[place] * counts[values[place]] for place in range(begin, end))
    if not (is_exact := max(whole, default=0) <= MOST_LOSS):
        rounded = (number * MOST_LOSS // whole[-1] for number in whole)
        whole = list(accumulate(rounded, lambda last, number: max(number, last + 1), initial=0))[1:]
    return dict(zip(values, whole, strict=True)), is_exact
