"""Cuts between two sections that share jobs. They follow from counting alone, and so hold at any load.

One section has the clearance D, the other has N jobs at the clearance d, and c ≥ 1 jobs are in both. A *chain* is a
sequence of jobs in which each is a clearance or more left of the next, or else each is so far below the next.
"""

from typing import NamedTuple

import numpy as np

from ...data.sections import Flags, Floats, Ints, spread

UNIT = 2**20
"""A cut's factors are whole numbers of 1 / UNIT, rounded down."""
TRIALS = (np.arange(6) + 0.5) / 6
"""The squared weights that `area_cuts` tries, as shares of the range in which they can give a cut."""
SAFETY = 1e-9
"""This exceeds the rounding errors of `area_cuts`."""
MOST_BESIDE_CORNERS = np.array([[8, 8, 0, 0], [8, 6, 5, 0], [6, 5, 4, 4]])
"""For `corner_cuts`: the most jobs that fit the 3 × 3 cells, by the first section's load from 2 and c from 1."""


class Counts(NamedTuple):
    """For each of many pairs of sections: the first one's load, c, and N."""

    few: Ints
    shared: Ints
    many: Ints


class Cuts(NamedTuple):
    """For each pair of sections, the cut `wide` × D + `narrow` × d ≤ 1, if it `holds`."""

    wide: Ints | Floats
    narrow: Ints | Floats
    holds: Flags


def chain_cuts(counts: Counts) -> Cuts:
    """Return (K + 2 − 2m)·D + 2m·d ≤ 1, where K = ⌈√c⌉, N > K² and m = K² + 1 − c.

    Take the shared jobs and m others. Rank each by the longest chain of jobs to its left, and by that below it. No two
    have the same two ranks, so some chain has K + 1 jobs. At most 2m of its K + 2 gaps are next to one of the others.
    """
    side = np.ceil(np.sqrt(counts.shared)).astype(np.int64)
    narrow = 2 * (side**2 + 1 - counts.shared)
    return Cuts(side + 2 - narrow, narrow, (counts.many > side**2) & (narrow < side + 2))


def middle_cuts(counts: Counts) -> Cuts:
    """Return D + (k / 2 + 1)·d ≤ 1, where k is even and N > k² − 3: an even lattice has no point in the middle.

    Otherwise less than (k / 2 − 1)·d is left on each side of the band within d of a shared job. So k strips narrower
    than d cover each axis, two of them the band. Each of the k² cells holds one job at most, and the middle four one.
    """
    half = np.sqrt(counts.many + 2).astype(np.int64) // 2
    return Cuts(np.ones_like(half), half + 1, half > 1)


def corner_cuts(counts: Counts) -> Cuts:
    """Return D + 3d ≤ 1, where the first section has two to four jobs and N is above `MOST_BESIDE_CORNERS`.

    Otherwise cut each axis at 2d and 1 − 2d, which makes 3 × 3 cells that hold one job each. A job that another in the
    first section keeps to one side is within d of all the middle strip and all of that side's. Two jobs are so kept on
    one axis, and of three, one on both. Four are all kept on both. The table counts the cells that this leaves.
    """
    most = MOST_BESIDE_CORNERS[counts.few.clip(2, 4) - 2, np.minimum(counts.shared, 4) - 1]
    return Cuts(np.ones_like(most), np.full_like(most, 3), (counts.few >= 2) & (counts.few <= 4) & (counts.many > most))


def area_cuts(counts: Counts) -> Cuts:
    """Return a cut for lattices that are less than twice as fine as the first, and that the shared jobs crowd.

    Let a shared job weigh 1, and another λ. Give each job a square with its weight as side, whose far corner is the
    weight of the heaviest chain that ends in it on each axis. The squares are disjoint, so some chain weighs at least
    √(c + λ²(N − c)). If that chain has i shared jobs and j others, up to 2j of its gaps are d, and the rest are D.
    Unless 2d < D, a larger j makes it no shorter. The cut is the weakest that all these cases have in common.
    """
    coarse, fine = spread(counts.few, 2), spread(counts.many, 2)
    others, holes = counts.many - counts.shared, (coarse - 1) ** 2 - counts.shared
    holds = (coarse < fine) & (fine < 2 * coarse) & (holes * ((fine - 1) ** 2 - others) < counts.shared * others)
    shared, others, holes, coarse, fine = (a[holds, None] for a in (counts.shared, others, holes, coarse, fine))
    low, high = holes / others, np.minimum(shared / ((fine - 1) ** 2 - others), 1)
    weights = np.sqrt(low + (high - low) * TRIALS)
    falls = _least_falls(np.sqrt(shared + weights**2 * others), weights, 1 / coarse, 1 / fine)
    best = falls.prod(axis=0).argmax(axis=1)
    wide_fall, narrow_fall = falls[:, np.arange(len(best)), best]
    limit = narrow_fall / coarse[:, 0] + wide_fall / fine[:, 0] - wide_fall * narrow_fall
    factors = np.zeros((2, len(holds)))
    factors[:, holds] = np.array([narrow_fall, wide_fall]) / np.maximum(limit, SAFETY) * (1 - SAFETY)
    return Cuts(factors[0], factors[1], factors.min(axis=0) > 0)


def _least_falls(heaviest: Floats, weights: Floats, wide: Floats, narrow: Floats) -> Floats:
    """Return how far D alone, and how far d alone, must fall from their ceilings for any chain so heavy to fit."""
    falls = np.ones_like(heaviest) * [wide, narrow - wide / 2]
    for shared in range(int(heaviest.max(initial=0)) + 2):
        others = np.maximum(np.ceil((heaviest - shared) / weights - SAFETY), 0)
        gaps = shared + others + 1
        small = np.minimum(2 * others, gaps)
        excess = np.maximum((gaps - small) * wide + small * narrow - 1 - SAFETY, 0)
        falls = np.minimum(falls, excess / np.maximum([gaps - small, small], SAFETY))
    return falls


def find_cuts(pairs: Ints, shared: Ints, loads: Ints) -> tuple[Ints, Ints]:
    """Return the two sections of every cut on these pairs, and its factors on their clearances in 1 / `UNIT`."""
    pairs, shared = pairs[shared > 0], shared[shared > 0]
    counts, base = Counts(loads[pairs[:, 0]], shared, loads[pairs[:, 1]]), loads.max(initial=0) + 1
    _, by_loads = np.unique(counts.few * base + counts.many, return_inverse=True)
    _, distinct, kinds = np.unique(by_loads * base + shared, return_index=True, return_inverse=True)
    counts = Counts(*(column[distinct] for column in counts))  # most pairs are alike
    families = [family(counts) for family in (chain_cuts, middle_cuts, corner_cuts, area_cuts)]
    factors = np.vstack([np.c_[cuts.wide, cuts.narrow][kinds[cuts.holds[kinds]]] for cuts in families])
    return np.vstack([pairs[cuts.holds[kinds]] for cuts in families]), (factors * UNIT).astype(np.int64)
