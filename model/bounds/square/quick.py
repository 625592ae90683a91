"""What the counting cuts between nearby sections take off the ceiling, in one pass and whole numbers."""

from functools import cache

import numpy as np

from ...data.sections import Ints, Sections, count_present, spread
from .counting import UNIT, find_cuts

REACH, MOST_PAIRS = 8, 600_000
"""The most sections from one of a pair to the other; fewer if there would be more pairs than the second figure."""


def nearby_cuts(sections: Sections, lengths: list[int], ceilings: list[int], size: int) -> int:
    """Return by how much Σ length × clearance² must fall short of the ceilings, between walls that are `size` apart.

    Let a cut need either of its two areas to fall by A or by B. The areas are convex in the clearances, so their
    shortfalls have x / A + y / B ≥ 1. A multiplier μ on this gains μ, and uses up μ / A and μ / B of the two lengths.
    The multipliers are greedy, the lowest loads first.
    """

    @cache
    def falls(wide: int, narrow: int, one: int, other: int) -> tuple[int, int]:
        excess = max(wide * one + narrow * other - size * UNIT, 0)
        return one**2 - max(one - excess // wide, 0) ** 2, other**2 - max(other - excess // narrow, 0) ** 2

    pairs, factors = find_cuts(*_nearby_pairs(sections), sections.loads)
    violated = np.flatnonzero((factors / spread(sections.loads, 2)[pairs]).sum(axis=1) > UNIT + 0.5)
    order = violated[np.lexsort(sections.loads[pairs[violated]].T[::-1])]
    left, gain = lengths.copy(), 0
    for one, other, wide, narrow in np.c_[pairs, factors][order].tolist():
        if left[one] and left[other]:
            a, b = falls(wide, narrow, ceilings[one], ceilings[other])
            if multiplier := min(left[one] * a, left[other] * b):
                left[one] -= -(-multiplier // a)
                left[other] -= -(-multiplier // b)
                gain += multiplier
    return gain


def _nearby_pairs(sections: Sections) -> tuple[Ints, Ints]:
    """Return the pairs within `REACH` whose second section needs the finer lattice, and how many jobs each shares."""
    count, sides, pairs, shared = len(sections), spread(sections.loads, 2), [], []
    for distance in range(1, min(MOST_PAIRS // max(count, 1), REACH - 1) + 2):
        stays = sections.last - sections.first > distance
        spanning = count_present(sections.first[stays], sections.last[stays] - distance, count)
        early = np.flatnonzero(sides[:-distance] != sides[distance:])
        rises = (sides[early] < sides[early + distance])[:, None]
        pairs.append(np.where(rises, np.c_[early, early + distance], np.c_[early + distance, early]))
        shared.append(spanning[early])
    return np.vstack(pairs), np.concatenate(shared)
