"""Whether some jobs fit at all: the window that asks it, the answer, and a quick proof that they do not."""

from typing import NamedTuple

import numpy as np

from ..data.sections import Flags, Ints, clique_spans, count_present, sum_present
from .window import Window

PIN_ROUNDING = 2
"""Two pins that had to be rounded may be this much too close, so a pin off the grid counts as that much smaller."""
MOST_SECTIONS, MOST_STRETCHES = 300, 64
"""`find_overfull` looks at so many sections, and in each at the stretches that begin at so many places."""
MOST_ENTRIES = 20_000
"""It looks at fewer sections where their loads would add up to more than this."""


class Decision(NamedTuple):
    positions: Ints | None
    """A feasible placement, if one was found."""
    impossible: bool
    """Whether it is proved that there is none."""
    work: float


def select(window: Window, jobs: Ints, fixed: Flags, positions: Ints) -> Window:
    """Return a window of these jobs alone, which asks only for feasibility. `fixed` and `positions` are theirs.

    Its sections are the largest sets of jobs that are present together. On the line, a fixed job's `lowest` and
    `highest` are its position.
    """
    first, last = clique_spans(window.first[jobs], window.last[jobs])
    loads = count_present(first, last, int(last.max()))
    lowest, highest = (np.where(fixed, positions[:, 0], ends[jobs]) for ends in (window.lowest, window.highest))
    return window._replace(
        first=first,
        last=last,
        fixed=fixed,
        halves=window.halves[jobs],
        lowest=lowest,
        highest=highest,
        weights=np.ones(len(loads)),
        loads=loads,
        ceilings=np.full(len(loads), window.least),
    )


def sizes_of(window: Window) -> Ints:
    """Return each job's width plus the clearance above it, for a window from `select`."""
    return np.maximum(2 * window.halves + window.least - PIN_ROUNDING * (window.lowest % window.step > 0), 0)


def find_overfull(window: Window, positions: Ints, suspects: Flags) -> Ints | None:
    """Return jobs that are present together and need more room than their zones and pins give, if it finds any.

    The window is from `select`. Only the fullest sections that hold one of the `suspects` are examined.
    """
    count = len(window.loads)
    sections = np.flatnonzero(count_present(window.first[suspects], window.last[suspects], count))
    totals = sum_present(window.first, window.last, sizes_of(window), count)[sections]
    on_grid = ~(window.fixed & (positions % window.step).any(axis=1))
    blocks = _blocks(window, on_grid) if positions.shape[1] == 1 else []
    frontier, worst, most = np.maximum.accumulate(window.last), None, 0
    looked_at = min(MOST_SECTIONS, MOST_ENTRIES // int(window.loads.max()) + 1)
    for section in sections[np.argsort(-totals, kind="stable")[:looked_at]].tolist():
        begin, end = np.searchsorted(frontier, section, "right"), np.searchsorted(window.first, section, "right")
        present = begin + np.flatnonzero(window.last[begin:end] > section)
        if not blocks and len(present[on_grid[present]]) > _square_capacity(window):
            return present[on_grid[present]]
        for kind, block in enumerate(blocks):
            excess, among = _excess(*block[:, present])
            if excess > most and (worst is None or kind == 0):
                worst, most = present[among], excess * (kind == 0)
    return worst


def _blocks(window: Window, on_grid: Flags) -> list[Ints]:
    """Return ways to see the jobs as blocks that cannot overlap: rows of sizes, low ends and high ends, all doubled.

    The first is their true size. On the grid, two neighbours are also a whole number of steps apart: at least the mean
    of their sizes in whole steps, if these are both even or both odd.
    """
    low, high = 2 * (window.lowest - window.halves), 2 * (window.highest + window.halves + window.least)
    blocks = [np.stack([2 * sizes_of(window), low, high])]
    steps = np.maximum(-(-(2 * window.halves + window.least) // window.step), 1)
    for parity in (0, 1):
        size = (steps - (steps - parity) % 2) * window.step * on_grid
        blocks.append(np.stack([2 * size, 2 * window.lowest - size, 2 * window.highest + size]))
    return blocks


def _excess(sizes: Ints, lows: Ints, highs: Ints) -> tuple[int, Flags]:
    """Return the most by which the blocks that are confined to one stretch exceed it, and which they are."""
    order, begins = np.argsort(highs, kind="stable"), np.unique(lows)
    begins = begins[:: -(-len(begins) // MOST_STRETCHES), None]
    inside = lows[order] >= begins
    excess = np.where(inside, np.cumsum(inside * sizes[order], axis=1) - (highs[order] - begins), 0)
    row, column = np.unravel_index(excess.argmax(), excess.shape)
    return int(excess[row, column]), (lows >= begins[row]) & (highs <= highs[order[column]])


def _square_capacity(window: Window) -> int:
    """Return how many points of the grid can keep the least clearance in the square."""
    apart = -(-window.least // window.step)
    return max((window.size - window.least) // window.step // apart, 0) ** 2
