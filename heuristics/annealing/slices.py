"""Time as the annealer sees it: at high loads, runs of sections are merged into slices.

A stay spans about twice as many sections as the load, but only a dozen or two slices, whatever the load. Who meets
whom stays exact. Only the time in which a pair counts is rounded outward, to whole slices.
"""

import numpy as np

from ...model.data.sections import Ints
from ...model.integer.window import Window

EXACT_LOAD = 30
"""Up to about this load, each section is a slice."""
SLICES_PER_TURNOVER = 10.0
"""Beyond it, so many slices pass while as many jobs come or go as are present."""
SLICE_DRIFT = 0.03
"""Where the load is rising or falling, it changes by about this share in a slice."""


def find_slices(window: Window) -> Ints:
    """Return the first section of each slice, and then the number of sections. A long section is a slice by itself."""
    count, sections = len(window.loads), np.arange(len(window.loads))
    quota = np.maximum((window.loads - EXACT_LOAD) / SLICES_PER_TURNOVER, 1)
    events = np.bincount(window.first, minlength=count) + np.bincount(window.last, minlength=count + 1)[:count]
    low, high = np.maximum(sections - window.loads, 0), np.minimum(sections + window.loads, count)
    elapsed = np.append(0, np.cumsum(window.weights))
    is_long = window.weights * (high - low) >= quota * (elapsed[high] - elapsed[low])
    reach = np.ceil(quota).astype(np.int64)
    before, after = window.loads[np.maximum(sections - reach, 0)], window.loads[np.minimum(sections + reach, count - 1)]
    drift = np.abs(after - before) / (2 * reach * window.loads * SLICE_DRIFT)
    progress = np.where(is_long | np.roll(is_long, 1), 1, np.minimum(np.maximum(events / quota, drift), 1))
    marks = np.floor(np.cumsum(progress) + 1e-9)
    return np.append(np.flatnonzero(np.diff(marks, prepend=-1)), count)
