"""Cuts between two sections that share jobs. They follow from counting alone, and so hold at any load.

One section has the clearance D, the other has N jobs at the clearance d ≤ D, and c jobs are in both.
"""

from typing import NamedTuple

import numpy as np

from ...sections import Flags, Floats, Ints
from ...window import Window

ROUNDING = 2.0**-49
"""This share of a row's limit exceeds the error of the few operations that make the row."""


class Cuts(NamedTuple):
    """Each says that `wide` × D + `narrow` × d ≤ 1, if it `holds`."""

    wide: Ints
    narrow: Ints
    holds: Flags


def chain_cuts(shared: Ints, loads: Ints) -> Cuts:
    """Return (K + 2 − 2m)·D + 2m·d ≤ 1, where K = ⌈√c⌉ and m = K² + 1 − c ≤ N − c.

    Take the shared jobs and m others. Rank each by the longest chain of jobs to its left, and by that below it. No two
    have the same two ranks, so some chain has K + 1 jobs. At most 2m of its K + 2 gaps are next to one of the others.
    """
    side = np.ceil(np.sqrt(shared)).astype(np.int64)
    narrow = 2 * (side**2 + 1 - shared)
    return Cuts(side + 2 - narrow, narrow, (loads > side**2) & (narrow < side + 2))


def middle_cuts(shared: Ints, loads: Ints) -> Cuts:
    """Return D + (k / 2 + 1)·d ≤ 1, where c ≥ 1, k is even and N > k² − 3: an even lattice has no point in the middle.

    Otherwise less than (k / 2 − 1)·d is left on each side of the band within d of a shared job. So k strips narrower
    than d cover each axis, two of them the band. Each of the k² cells holds one job at most, and the middle four one.
    """
    half = np.sqrt(loads + 2).astype(np.int64) // 2
    return Cuts(np.ones_like(half), half + 1, (shared > 0) & (half > 1))


def counting_cuts(window: Window) -> Floats:
    """Return the cuts that the ceilings violate, as rows over the areas, each with its limit in the last column."""
    shared = _count_shared(window)
    pairs = np.argwhere((shared > 0) & (window.ceilings[:, None] > window.ceilings))
    families = (family(shared[tuple(pairs.T)], window.loads[pairs[:, 1]]) for family in (chain_cuts, middle_cuts))
    return np.vstack([_rows(window, pairs[cuts.holds], np.c_[cuts.wide, cuts.narrow][cuts.holds]) for cuts in families])


def _count_shared(window: Window) -> Ints:
    """Return, for every two sections, the number of jobs that are present in both."""
    count = len(window.loads)
    stays = np.bincount(window.first * count + window.last - 1, minlength=count**2).reshape(count, count)
    spanning = np.triu(stays.cumsum(axis=0)[:, ::-1].cumsum(axis=1)[:, ::-1])
    return np.maximum(spanning, spanning.T)


def _rows(window: Window, pairs: Ints, times: Ints) -> Floats:
    """Turn cuts on the clearances into rows over the areas, as `paths.concavity_cut` does."""
    excess = (times * window.ceilings[pairs]).sum(axis=1) - window.size
    pairs, times, excess = pairs[excess > 0], times[excess > 0], excess[excess > 0]
    upper = window.ceilings[pairs].astype(np.float64)
    slopes = times * window.size / (2 * upper - np.minimum(excess[:, None] / times, upper))
    rows = np.zeros((len(pairs), len(window.loads) + 1))
    np.put_along_axis(rows, pairs, slopes, axis=1)
    rows[:, -1] = (slopes * upper**2).sum(axis=1) * (1 + ROUNDING) - excess * float(window.size)
    return rows
