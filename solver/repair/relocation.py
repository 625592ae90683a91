"""The best cell for one job while all the others stand still."""

import itertools
import math

import numpy as np

from ...model.data.sections import Floats, Ints
from ...model.runtime import costs
from ..feasibility.ejection import within
from .scoring import TOLERANCE, Stretch
from .working_plan import LIFTED, WorkingPlan

LATTICE_SIDE = 24
"""The square is first sampled on a lattice with this many cells to a side, which is all of a coarse grid."""
REFINED = 4
"""The number of the best samples around which the square is then searched more finely."""
MOST_SAMPLED_PAIRS = 2_000_000
"""The lattice is made coarser where its cells times the job's neighbours would be more than this."""
_AROUND = np.array(list(itertools.product(range(-2, 3), repeat=2)))


def relocate(working: WorkingPlan, job: int) -> bool:
    """Put the job on the free cell that scores most. If it has none, leave it lifted and return False."""
    working.put(job, LIFTED)
    lowest, highest = working.limits(job)
    if lowest > highest:
        return False
    search = _best_on_line if working.problem.dimensions == 1 else _best_in_square
    cell = search(working, job, lowest, highest)
    if cell is not None:
        working.put(job, cell)
    return cell is not None


def place_quickly(working: WorkingPlan, job: int) -> bool:
    """Put a lifted job on a free cell that is far from all that it meets, without scoring. Returns False if none.

    The choice is among the middles of the free runs on the line, and the cells of a lattice in the square.
    """
    (lowest, highest), (first, last) = working.limits(job), working.blocked(job, working.neighbours(job))
    if lowest > highest:
        return False
    if working.problem.dimensions == 1:
        begins, ends = _free_runs(first, last, lowest, highest)
        cells, margins = (begins + ends) // 2, ends - begins
    else:
        cells = _lattice(lowest, highest, len(first))
        axis = np.unique(cells[:, 0])[:, None]
        across, up = (np.maximum(first[:, k] - axis, axis - last[:, k]) - 1 for k in (0, 1))
        to_jobs = np.maximum(across[:, None], up).min(axis=2, initial=highest).ravel()
        margins = np.minimum(to_jobs, np.minimum(cells - lowest, highest - cells).min(axis=1))
        working.budget.charge(costs.RELOCATION + costs.LATTICE_PER_PAIR * len(cells) * len(first))
    if is_free := margins.max(initial=-1) >= 0:
        working.put(job, cells[margins.argmax()])
    return bool(is_free)


def _merits(stretch: Stretch, gaps: Floats) -> Floats:
    """Return the value with each row of gaps. Among equal values, the cell with more room around it wins."""
    return stretch.value_with(gaps) + TOLERANCE / 100 * gaps**stretch.working.problem.dimensions @ stretch.weights


def _best_on_line(working: WorkingPlan, job: int, lowest: int, highest: int) -> int | None:
    """Search each run of free cells exactly. The value is concave there, and peaks at a weighted median.

    In a section, the job lowers the clearance until it is far enough from its left neighbour, and again once it is
    too near its right one. The slope of the value falls by the section's length at each of these two points.
    """
    begins, ends = _free_runs(*working.forbidden(job), lowest, highest)
    if not len(begins):
        return None
    stretch = Stretch(working, *working.span([job]))
    left, right = _edges_around(stretch, begins)
    left, right = left + working.radii[job], right - working.radii[job]
    enough = np.minimum(stretch.clearances, (right - left) / 2)
    bends = np.hstack([left + enough, right - enough])
    order = np.argsort(bends, axis=1)
    fallen, runs = np.cumsum(np.tile(stretch.weights, 2)[order], axis=1) / stretch.weights.sum(), np.arange(len(begins))
    peak = sum(bends[runs, order[runs, (fallen < 1 + shift).sum(axis=1)]] for shift in (-TOLERANCE, TOLERANCE)) / 2
    cells = np.clip([np.floor(peak), np.ceil(peak)], begins, ends)
    merits = _merits(stretch, np.minimum(cells[:, :, None] - left, right - cells[:, :, None]))
    working.budget.charge(costs.RELOCATION + costs.RELOCATION_PER_BEND * bends.size)
    return int(cells.flat[merits.argmax()])


def _free_runs(first: Ints, last: Ints, lowest: int, highest: int) -> tuple[Ints, Ints]:
    """Return the first and the last cell of each run of free cells that no other job's centre divides."""
    first, last = first[:, 0], last[:, 0]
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
    return left, np.where(after < starts[1:], lows[after], stretch.working.extent)


def _lattice(lowest: int, highest: int, neighbours: int) -> Ints:
    side = min(LATTICE_SIDE, math.isqrt(MOST_SAMPLED_PAIRS // max(neighbours, 1)) + 1)
    axis = np.unique(np.linspace(lowest, highest, side).round().astype(np.int64))
    return np.stack(np.meshgrid(axis, axis, indexing="ij"), axis=-1).reshape(-1, 2)


def _best_in_square(working: WorkingPlan, job: int, lowest: int, highest: int) -> Ints | None:
    """Sample a lattice, and refine the best cells by pattern search."""
    first, last = working.blocked(job, working.neighbours(job))
    stretch = Stretch(working, *working.span([job]))
    occupied, starts = np.unique(stretch.section, return_index=True)

    def best_of(cells: Ints) -> Ints:
        cells = np.unique(cells, axis=0)
        cells = cells[~within(cells, first, last).any(axis=1)]
        gaps = np.repeat(stretch.to_walls(cells.astype(np.float64))[:, None], len(stretch.weights), axis=1)
        distances = np.abs(cells[:, None] - stretch.spots).max(axis=2)[:, stretch.rank]
        gaps[:, occupied] = np.minimum(gaps[:, occupied], np.minimum.reduceat(distances, starts, axis=1))
        each = costs.SAMPLING_PER_PAIR * len(first) + costs.SAMPLING_PER_ENTRY * len(stretch.rank)
        working.budget.charge(costs.RELOCATION + each * len(cells))
        return cells[np.argsort(-_merits(stretch, gaps), kind="stable")[:REFINED]]

    lattice = _lattice(lowest, highest, len(first))
    cells, stride = best_of(lattice), (highest - lowest) // math.isqrt(len(lattice)) * 2
    while len(cells) and stride:
        stride //= 3
        cells = best_of(np.clip(cells[:, None] + _AROUND * max(stride, 1), lowest, highest).reshape(-1, 2))
    return cells[0] if len(cells) else None
