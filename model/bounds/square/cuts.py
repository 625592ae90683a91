"""Cuts between two sections that share jobs. They follow from counting alone, and so hold at any load.

One section has the clearance D, the other has N jobs at the clearance d ≤ D, and c ≥ 1 jobs are in both.
"""

from typing import NamedTuple

import numpy as np

from ...sections import Flags, Floats, Ints
from ...window import Window

ROUNDING = 2.0**-49
"""This share of a row's limit exceeds the error of the few operations that make the row."""
MOST_BESIDE_CORNERS = np.array([[8, 8, 0, 0], [8, 6, 5, 0], [6, 5, 4, 4]])
"""For `corner_cuts`: the most jobs that fit the 3 × 3 cells, by the first section's load from 2 and c from 1."""


class Counts(NamedTuple):
    """For each of many pairs of sections: the first one's load, c, and N."""

    few: Ints
    shared: Ints
    many: Ints


class Cuts(NamedTuple):
    """For each pair of sections, the cut `wide` × D + `narrow` × d ≤ 1, if it `holds`."""

    wide: Ints
    narrow: Ints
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


def find_cuts(pairs: Ints, shared: Ints, loads: Ints) -> tuple[Ints, Ints]:
    """Return the two sections of every cut on these pairs, and its factors on their clearances."""
    pairs, shared = pairs[shared > 0], shared[shared > 0]
    counts = Counts(loads[pairs[:, 0]], shared, loads[pairs[:, 1]])
    families = [chain_cuts(counts), middle_cuts(counts), corner_cuts(counts)]
    factors = [np.c_[cuts.wide, cuts.narrow][cuts.holds] for cuts in families]
    return np.vstack([pairs[cuts.holds] for cuts in families]), np.vstack(factors)


def counting_cuts(window: Window) -> Floats:
    """Return the cuts that the ceilings violate, as rows over the areas, each with its limit in the last column."""
    falls = window.ceilings[:, None] > window.ceilings
    return _rows(window, *find_cuts(np.argwhere(falls), _count_shared(window)[falls], window.loads))


def _count_shared(window: Window) -> Ints:
    """Return, for every two sections, the number of jobs that are present in both."""
    count = len(window.loads)
    stays = np.bincount(window.first * count + window.last - 1, minlength=count**2).reshape(count, count)
    spanning = np.triu(stays.cumsum(axis=0)[:, ::-1].cumsum(axis=1)[:, ::-1])
    return np.maximum(spanning, spanning.T)


def _rows(window: Window, pairs: Ints, factors: Ints) -> Floats:
    """Turn cuts on the clearances into rows over the areas, as `paths.concavity_cut` does."""
    excess = (factors * window.ceilings[pairs]).sum(axis=1) - window.size
    pairs, factors, excess = pairs[excess > 0], factors[excess > 0], excess[excess > 0]
    upper = window.ceilings[pairs].astype(np.float64)
    slopes = factors * window.size / (2 * upper - np.minimum(excess[:, None] / factors, upper))
    rows = np.zeros((len(pairs), len(window.loads) + 1))
    np.put_along_axis(rows, pairs, slopes, axis=1)
    rows[:, -1] = (slopes * upper**2).sum(axis=1) * (1 + ROUNDING) - excess * float(window.size)
    return rows
