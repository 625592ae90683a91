"""Finding the jobs that are near a job: from a list of all that it meets if those are few, or else from a cell list."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.data.sections import Floats, Ints, range_minima
from ...model.integer.window import Window, count_pairs, meeting_pairs
from ...model.runtime.kernel import approximate, signed, unsigned
from .cells import (
    BEGIN,
    FIRST,
    HALF,
    JOB,
    LAST,
    NEXT,
    OFFSET,
    REACH,
    SIDE,
    WIDEST,
    Cells,
    X,
    Y,
    cell_index,
    new_cells,
    no_cells,
)

MOST_MET = 90
"""Where a job meets more than so many on average, cells are faster than lists."""


class Neighbours(NamedTuple):
    listed: bool
    start: Ints
    met: NDArray[np.uint32]
    """If `listed`, job j meets the jobs `met[start[j]:start[j + 1]]`."""
    reach: NDArray[np.float32]
    """For each entry of `met`, the largest ceiling that the two jobs share, rounded up."""
    cells: Cells
    near: NDArray[np.uint32]
    """The answer to the latest `find_near`."""
    operations: Ints
    """Counts the work done."""
    dimensions: int


class Probe(NamedTuple):
    """Two points, and how far around them to look: `cutoff` times a pair's reach, plus `slack`, from edge to edge."""

    x: float
    y: float
    other_x: float
    other_y: float
    cutoff: float
    slack: float


def new_neighbours(window: Window, dimensions: int, spans: Ints, ceilings: Floats) -> Neighbours:
    """`spans` are the jobs' ranges of slices, and `ceilings` those of the slices."""
    count = len(window.first)
    listed = 2 * count_pairs(window) <= MOST_MET * count
    earlier, later = meeting_pairs(window) if listed else np.zeros((2, 0), np.int64)
    owner, met = np.append(later, earlier), np.append(earlier, later).astype(np.uint32)
    reach = -range_minima(-ceilings, spans[later, 0], np.minimum(spans[earlier, 1], spans[later, 1])) * (1 + 1e-6)
    order = np.argsort(owner.astype(np.min_scalar_type(count)), kind="stable")
    lists = (
        np.append(0, np.cumsum(np.bincount(owner, minlength=count))),
        met[order],
        np.tile(reach, 2)[order].astype(np.float32),
    )
    cells = no_cells(count) if listed else new_cells(window, dimensions)
    return Neighbours(listed, *lists, cells, np.zeros(count + 1, np.uint32), np.zeros(1, np.int64), dimensions)


@approximate
def around(x: float, y: float, cutoff: float, slack: float) -> Probe:
    return Probe(x, y, x, y, cutoff, slack)


@approximate
def find_near(neighbours: Neighbours, jobs: Floats, job: int, probe: Probe) -> int:
    """Fill `near` with the jobs that meet this one and would be near it at either point. Returns their number.

    The job itself and a few others may be among them. The test of a candidate has no branch to mispredict.
    """
    if not neighbours.listed:
        return _search_cells(neighbours, jobs, job, probe)
    margin, count = jobs[job, HALF] + probe.slack, unsigned(0)
    for entry in range(unsigned(neighbours.start[job]), unsigned(neighbours.start[job + 1])):
        other = neighbours.near[count] = neighbours.met[entry]
        count += unsigned(_to_edge(neighbours, jobs, other, probe) <= probe.cutoff * neighbours.reach[entry] + margin)
    neighbours.operations[0] += (neighbours.start[job + 1] - neighbours.start[job]) // 2
    return signed(count)


@approximate
def _to_edge(neighbours: Neighbours, jobs: Floats, other: int, probe: Probe) -> float:
    """Return the distance from the nearer point to the job's edge."""
    one, two = abs(jobs[other, X] - probe.x), abs(jobs[other, X] - probe.other_x)
    if neighbours.dimensions == 2:
        one, two = max(one, abs(jobs[other, Y] - probe.y)), max(two, abs(jobs[other, Y] - probe.other_y))
    return min(one, two) - jobs[other, HALF]


@approximate
def _search_cells(neighbours: Neighbours, jobs: Floats, job: int, probe: Probe) -> int:
    """Go through the cells of the box around both points, in each block of the job's stay."""
    cells, reach, first, last = neighbours.cells, jobs[job, REACH], jobs[job, FIRST], jobs[job, LAST]
    margin, count, visits, since = jobs[job, HALF] + probe.slack, unsigned(0), 0, -1.0
    for block in range(unsigned(cells.stays[job, 0]), unsigned(cells.stays[job, 1])):
        side, radius = cells.blocks[block, SIDE], probe.cutoff * reach + margin + cells.blocks[block, WIDEST]
        left, right = _covering(cells, side, probe.x, probe.other_x, radius)
        bottom, top = _covering(cells, side, probe.y, probe.other_y, radius) if neighbours.dimensions == 2 else (0, 1)
        for row in range(bottom, top):
            offset = cells.blocks[block, OFFSET] + row * side
            for cell in range(unsigned(offset + left), unsigned(offset + right)):
                entry, visits = cells.heads[cell], visits + 3
                while entry:
                    other, entry = cells.entries[entry, JOB], cells.entries[entry, NEXT]
                    meets = (jobs[other, FIRST] < last) & (jobs[other, LAST] > first) & (jobs[other, FIRST] >= since)
                    limit = probe.cutoff * min(reach, jobs[other, REACH]) + margin
                    neighbours.near[count], visits = other, visits + 1
                    count += unsigned(meets & (_to_edge(neighbours, jobs, other, probe) <= limit))
        since = float(cells.blocks[block + unsigned(1), BEGIN])  # earlier arrivals were seen in this block
    neighbours.operations[0] += visits
    return signed(count)


@approximate
def _covering(cells: Cells, side: int, one: float, other: float, radius: float) -> tuple[int, int]:
    """Return the range of cells on one axis that lie within the radius of either coordinate, or between them."""
    return cell_index(cells, side, min(one, other) - radius), cell_index(cells, side, max(one, other) + radius) + 1
