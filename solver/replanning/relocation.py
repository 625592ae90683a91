"""The best cell for one job while all the others stand still."""

import itertools

import numpy as np

from ...model.data.sections import Flags, Floats, Ints
from .scoring import TOLERANCE, Stretch
from .working_plan import LIFTED, Plan

LATTICE_SIDE = 24
"""The square is first sampled on a lattice with this many cells to a side, which is all of a coarse grid."""
REFINED = 4
"""The number of the best samples around which the square is then searched more finely."""
_AROUND = np.array(list(itertools.product(range(-2, 3), repeat=2)))


def relocate(plan: Plan, job: int) -> bool:
    """Put the job on the free cell that scores most. If it has none, leave it lifted and return False."""
    plan.put(job, LIFTED)
    lowest, highest = plan.limits(job)
    if lowest > highest:
        return False
    if plan.first[job] == plan.last[job]:
        cell = min(max(plan.steps // 2, lowest), highest)
    else:
        search = _best_on_line if plan.dimensions == 1 else _best_in_square
        cell = search(plan, job, lowest, highest)
    if cell is not None:
        plan.put(job, cell)
    return cell is not None


def within(cells: Ints, first: Ints, last: Ints) -> Flags:
    """Return, for each cell and each box from `first` to `last`, whether the cell lies in the box."""
    return np.asarray(((cells[:, None] >= first) & (cells[:, None] <= last)).all(axis=2))


def _merits(stretch: Stretch, gaps: Floats) -> Floats:
    """Return the value with each row of gaps. Among equal values, the cell with more room around it wins."""
    return stretch.value_with(gaps) + TOLERANCE / 100 * gaps**stretch.plan.dimensions @ stretch.weights


def _best_on_line(plan: Plan, job: int, lowest: int, highest: int) -> int | None:
    """Search each run of free cells exactly. The value is concave there, and peaks at a weighted median.

    In a section, the job lowers the clearance until it is far enough from its left neighbour, and again once it is
    too near its right one. The slope of the value falls by the section's length at each of these two points.
    """
    begins, ends = _free_runs(plan, job, lowest, highest)
    if not len(begins):
        return None
    stretch = Stretch(plan, *plan.span([job]))
    left, right = _edges_around(stretch, begins)
    left, right = left + plan.radii[job], right - plan.radii[job]
    enough = np.minimum(stretch.clearances, (right - left) / 2)
    bends = np.hstack([left + enough, right - enough])
    order = np.argsort(bends, axis=1)
    fallen, runs = np.cumsum(np.tile(stretch.weights, 2)[order], axis=1) / stretch.weights.sum(), np.arange(len(begins))
    peak = sum(bends[runs, order[runs, (fallen < 1 + shift).sum(axis=1)]] for shift in (-TOLERANCE, TOLERANCE)) / 2
    cells = np.clip([np.floor(peak), np.ceil(peak)], begins, ends)
    merits = _merits(stretch, np.minimum(cells[:, :, None] - left, right - cells[:, :, None]))
    plan.work += 3e-4 + 1e-7 * bends.size
    return int(cells.flat[merits.argmax()])


def _free_runs(plan: Plan, job: int, lowest: int, highest: int) -> tuple[Ints, Ints]:
    """Return the first and the last cell of each run of free cells that no other job's centre divides."""
    first, last = (ends[:, 0] for ends in plan.blocked(job, plan.neighbours(job)))
    order = np.lexsort((last, first))
    begins = np.maximum.accumulate(np.append(lowest, last[order] + 1))
    ends = np.minimum(np.append(first[order] - 1, highest), highest)
    return begins[begins <= ends], ends[begins <= ends]


def _edges_around(stretch: Stretch, cells: Ints) -> tuple[Floats, Floats]:
    """Return, for each cell and section, the nearest edge or wall on the left and on the right."""
    count, sections, centres = len(stretch.jobs) + 1, np.arange(len(stretch.weights)), stretch.spots[:, 0]
    wanted = sections * count + np.searchsorted(centres, cells)[:, None]
    after = np.searchsorted(stretch.section * count + stretch.rank, wanted)
    starts = np.searchsorted(stretch.section, np.arange(len(sections) + 1))
    highs, lows = (np.append((centres + sign * stretch.radii)[stretch.rank], 0) for sign in (1, -1))
    left = np.where(after > starts[:-1], highs[after - 1], 0)
    return left, np.where(after < starts[1:], lows[after], stretch.plan.extent)


def _best_in_square(plan: Plan, job: int, lowest: int, highest: int) -> Ints | None:
    """Sample a lattice, and refine the best cells by pattern search."""
    first, last = plan.blocked(job, plan.neighbours(job))
    stretch = Stretch(plan, *plan.span([job]))
    occupied, starts = np.unique(stretch.section, return_index=True)

    def best_of(cells: Ints) -> Ints:
        cells = np.unique(cells, axis=0)
        cells = cells[~within(cells, first, last).any(axis=1)]
        gaps = np.repeat(stretch.to_walls(cells.astype(np.float64))[:, None], len(stretch.weights), axis=1)
        distances = np.abs(cells[:, None] - stretch.spots).max(axis=2)[:, stretch.rank]
        gaps[:, occupied] = np.minimum(gaps[:, occupied], np.minimum.reduceat(distances, starts, axis=1))
        plan.work += 3e-4 + 1e-8 * len(cells) * (len(stretch.rank) + 10 * len(first))
        return cells[np.argsort(-_merits(stretch, gaps), kind="stable")[:REFINED]]

    side = np.linspace(lowest, highest, LATTICE_SIDE).round().astype(np.int64)
    cells, stride = best_of(np.array(list(itertools.product(side, repeat=2)))), (highest - lowest) // LATTICE_SIDE * 2
    while len(cells) and stride:
        stride //= 3
        cells = best_of(np.clip(cells[:, None] + _AROUND * max(stride, 1), lowest, highest).reshape(-1, 2))
    return cells[0] if len(cells) else None
