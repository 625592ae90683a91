"""The counting cuts of a window, as rows of the LP."""

import numpy as np

from ...data.sections import Floats, Ints
from ...integer.window import Window
from .counting import UNIT, find_cuts

ROUNDING = 2.0**-49
"""This share of a row's limit exceeds the error of the few operations that make the row."""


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
    """Return the violated cuts as rows over the areas: `paths.concavity_cut`, for many at once."""
    excess = (factors * window.ceilings[pairs]).sum(axis=1) - window.size * UNIT
    pairs, factors, excess = pairs[excess > 0], factors[excess > 0], excess[excess > 0]
    upper = window.ceilings[pairs].astype(np.float64)
    slopes = factors * (window.size / UNIT) / (2 * upper - np.minimum(excess[:, None] / factors, upper))
    rows = np.zeros((len(pairs), len(window.loads) + 1))
    np.put_along_axis(rows, pairs, slopes, axis=1)
    rows[:, -1] = (slopes * upper**2).sum(axis=1) * (1 + ROUNDING) - excess * (window.size / UNIT)
    return rows
