"""A cell list: it finds the jobs near a point in a time that does not depend on the load.

Time is cut into blocks of about one stay, and each block's line or square into cells that are a few ceilings wide. A
job is linked into one cell of every block that it stays in.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.kernel import approximate, signed, unsigned
from ...model.sections import Floats, Ints, lower_ranges, spread
from ...model.window import Window, expand

X, Y, NEW_X, NEW_Y, REACH, HALF, FIRST, LAST = range(8)
"""The columns of the table of jobs: see `softmin.Field`."""
BEGIN, OFFSET, SIDE, WIDEST = range(4)
NEXT, JOB = range(2)

BLOCK_STAYS, BLOCK_JOBS = 1.2, 6
"""A block sees this many times its load arrive, and at least so many jobs."""
CELL_CEILINGS = 2
ONE_CELL_LOAD = 14
"""Up to this load, looking at every job of a block costs less than visiting several cells."""


class Buckets(NamedTuple):
    blocks: Ints
    """A row per block: the section at which it BEGINs, the OFFSET of its cells, their number to a SIDE, and half the
    width of its WIDEST job. A last row begins at the end."""
    stays: Ints
    """A row per job: its first block, the block after its last, and its first entry."""
    heads: NDArray[np.uint32]
    """Each cell's first entry. Entry 0 ends a list."""
    entries: NDArray[np.uint32]
    """A row per job and block: the NEXT entry of the same cell, and the JOB."""
    near: NDArray[np.uint32]
    """The answer to the latest `find_near`."""
    visits: Ints
    """Counts the cells and entries looked at, as a measure of work."""
    scale: float
    """From a coordinate to its share of the range."""
    dimensions: int


class Probe(NamedTuple):
    """A point, and how far around it to look: `cutoff` times a pair's reach, plus `slack`, from edge to edge."""

    x: float
    y: float
    cutoff: float
    slack: float


def new_buckets(window: Window, dimensions: int) -> Buckets:
    """Empty cells, for `insert` to fill."""
    count = len(window.loads)
    arrived = np.cumsum(np.bincount(window.first, minlength=count) / np.maximum(BLOCK_STAYS * window.loads, BLOCK_JOBS))
    begins = np.flatnonzero(np.diff(np.floor(arrived - arrived[0]), prepend=-1))
    first, last = np.searchsorted(begins, window.first, "right") - 1, np.searchsorted(begins, window.last)
    peaks = np.maximum.reduceat(window.loads, begins)
    sides = np.where(peaks > ONE_CELL_LOAD, np.maximum(spread(peaks, dimensions) // CELL_CEILINGS, 1), 1)
    cells, widest = sides**dimensions, -lower_ranges(np.zeros_like(begins), first, last, -window.halves)
    job, _ = expand(first, last)
    entries = np.zeros((len(job) + 1, 2), np.uint32)
    entries[1:, JOB] = job
    return Buckets(
        np.vstack([np.stack([begins, np.cumsum(cells) - cells, sides, widest], axis=1), [count, 0, 0, 0]]),
        np.stack([first, last, 1 + np.cumsum(last - first) - (last - first)], axis=1),
        np.zeros(cells.sum(), np.uint32),
        entries,
        np.zeros(len(first) + 1, np.uint32),
        np.zeros(1, np.int64),
        1 / window.size,
        dimensions,
    )


@approximate
def _index(buckets: Buckets, side: int, coordinate: float) -> int:
    return min(max(int(coordinate * buckets.scale * side), 0), side - 1)


@approximate
def _cell(buckets: Buckets, block: int, x: float, y: float) -> int:
    side = buckets.blocks[block, SIDE]
    return unsigned(buckets.blocks[block, OFFSET] + _index(buckets, side, y) * side + _index(buckets, side, x))


@approximate
def insert(buckets: Buckets, jobs: Floats, job: int) -> None:
    """Link the job into the cells of its position."""
    first, last, entry = buckets.stays[job, 0], buckets.stays[job, 1], buckets.stays[job, 2]
    for block in range(first, last):
        cell = _cell(buckets, block, jobs[job, X], jobs[job, Y])
        buckets.entries[entry + block - first, NEXT], buckets.heads[cell] = buckets.heads[cell], entry + block - first


@approximate
def relocate(buckets: Buckets, jobs: Floats, job: int) -> None:
    """Take the job from the cells of its position to those of its new one."""
    entries, heads, first = buckets.entries, buckets.heads, buckets.stays[job, 0]
    for block in range(first, buckets.stays[job, 1]):
        old = _cell(buckets, block, jobs[job, X], jobs[job, Y])
        new = _cell(buckets, block, jobs[job, NEW_X], jobs[job, NEW_Y])
        if old != new:
            entry, before = buckets.stays[job, 2] + block - first, heads[old]
            if before == entry:
                heads[old] = entries[entry, NEXT]
            else:
                while entries[before, NEXT] != entry:
                    before = entries[before, NEXT]
                entries[before, NEXT] = entries[entry, NEXT]
            entries[entry, NEXT], heads[new] = heads[new], entry


@approximate
def find_near(buckets: Buckets, jobs: Floats, job: int, probe: Probe) -> int:
    """Fill `near` with the jobs that meet this one and would be near it at the probe's point. Returns their number.

    The job itself may be among them. The test of an entry has no branch to mispredict.
    """
    reach, first, last = jobs[job, REACH], jobs[job, FIRST], jobs[job, LAST]
    margin, count, visits, since = jobs[job, HALF] + probe.slack, unsigned(0), 0, -1.0
    for block in range(unsigned(buckets.stays[job, 0]), unsigned(buckets.stays[job, 1])):
        side, radius = buckets.blocks[block, SIDE], probe.cutoff * reach + margin + buckets.blocks[block, WIDEST]
        left, right = _index(buckets, side, probe.x - radius), _index(buckets, side, probe.x + radius) + 1
        bottom, top = 0, 1
        if buckets.dimensions == 2:
            bottom, top = _index(buckets, side, probe.y - radius), _index(buckets, side, probe.y + radius) + 1
        for row in range(bottom, top):
            offset = buckets.blocks[block, OFFSET] + row * side
            for cell in range(unsigned(offset + left), unsigned(offset + right)):
                entry, visits = buckets.heads[cell], visits + 3
                while entry:
                    other, entry = buckets.entries[entry, JOB], buckets.entries[entry, NEXT]
                    distance = max(abs(jobs[other, X] - probe.x), abs(jobs[other, Y] - probe.y)) - jobs[other, HALF]
                    meets = (jobs[other, FIRST] < last) & (jobs[other, LAST] > first) & (jobs[other, FIRST] >= since)
                    buckets.near[count], visits = other, visits + 1
                    count += unsigned(meets & (distance <= probe.cutoff * min(reach, jobs[other, REACH]) + margin))
        since = float(buckets.blocks[block + unsigned(1), BEGIN])  # earlier arrivals were seen in this block
    buckets.visits[0] += visits
    return signed(count)
