"""A cell list: it finds the jobs near a point in a time that does not depend on the load.

Time is cut into blocks of about one stay, and each block's line or square into cells that are a few ceilings wide. A
job is linked into one cell of every block that it stays in.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.data.sections import Floats, Ints, lower_ranges, spread
from ...model.integer.window import Window, expand
from ...model.runtime.kernel import approximate, unsigned

X, Y, NEW_X, NEW_Y, REACH, HALF, FIRST, LAST = range(8)
"""The columns of the table of jobs: see `softmin.Field`."""
BEGIN, OFFSET, SIDE, WIDEST = range(4)
NEXT, JOB = range(2)

BLOCK_STAYS = 1.2
"""In a block, this many times as many jobs arrive as are present."""
CELL_CEILINGS = 2


class Cells(NamedTuple):
    blocks: Ints
    """A row per block: the section at which it BEGINs, the OFFSET of its cells, their number to a SIDE, and half the
    width of its WIDEST job. A last row begins at the end."""
    stays: Ints
    """A row per job: its first block, the block after its last, and its first entry."""
    heads: NDArray[np.uint32]
    """Each cell's first entry. Entry 0 ends a list."""
    entries: NDArray[np.uint32]
    """A row per job and block: the NEXT entry of the same cell, and the JOB."""
    scale: float
    """The factor from a coordinate to its share of the range."""


def no_cells(jobs: int) -> Cells:
    """Return a cell list in which no job is in any block."""
    stays, heads = np.zeros((jobs, 3), np.int64), np.zeros(0, np.uint32)
    return Cells(np.zeros((0, 4), np.int64), stays, heads, heads.reshape(0, 2), 0.0)


def new_cells(window: Window, dimensions: int) -> Cells:
    """Return empty cells, for `insert` to fill."""
    count = len(window.loads)
    arrived = np.cumsum(np.bincount(window.first, minlength=count) / (BLOCK_STAYS * window.loads + 2))
    begins = np.flatnonzero(np.diff(np.floor(arrived - arrived[0]), prepend=-1))
    first, last = np.searchsorted(begins, window.first, "right") - 1, np.searchsorted(begins, window.last)
    sides = np.maximum(spread(np.maximum.reduceat(window.loads, begins), dimensions) // CELL_CEILINGS, 1)
    cells, widest = sides**dimensions, -lower_ranges(np.zeros_like(begins), first, last, -window.halves)
    blocks = np.vstack([np.stack([begins, np.cumsum(cells) - cells, sides, widest], axis=1), [count, 0, 0, 0]])
    stays = np.stack([first, last, 1 + np.cumsum(last - first) - (last - first)], axis=1)
    entries = np.zeros(((last - first).sum() + 1, 2), np.uint32)
    entries[1:, JOB] = expand(first, last)[0]
    return Cells(blocks, stays, np.zeros(cells.sum(), np.uint32), entries, 1 / window.size)


@approximate
def cell_index(cells: Cells, side: int, coordinate: float) -> int:
    return min(max(int(coordinate * cells.scale * side), 0), side - 1)


@approximate
def _cell(cells: Cells, block: int, x: float, y: float) -> int:
    side = cells.blocks[block, SIDE]
    return unsigned(cells.blocks[block, OFFSET] + cell_index(cells, side, y) * side + cell_index(cells, side, x))


@approximate
def insert(cells: Cells, jobs: Floats, job: int) -> None:
    """Link the job into the cells of its position."""
    first, last, entry = cells.stays[job, 0], cells.stays[job, 1], cells.stays[job, 2]
    for block in range(first, last):
        cell = _cell(cells, block, jobs[job, X], jobs[job, Y])
        cells.entries[entry + block - first, NEXT], cells.heads[cell] = cells.heads[cell], entry + block - first


@approximate
def relocate(cells: Cells, jobs: Floats, job: int) -> None:
    """Take the job from the cells of its position to those of its new one."""
    entries, heads, first = cells.entries, cells.heads, cells.stays[job, 0]
    for block in range(first, cells.stays[job, 1]):
        old = _cell(cells, block, jobs[job, X], jobs[job, Y])
        new = _cell(cells, block, jobs[job, NEW_X], jobs[job, NEW_Y])
        if old != new:
            entry, before = cells.stays[job, 2] + block - first, heads[old]
            if before == entry:
                heads[old] = entries[entry, NEXT]
            else:
                while entries[before, NEXT] != entry:
                    before = entries[before, NEXT]
                entries[before, NEXT] = entries[entry, NEXT]
            entries[entry, NEXT], heads[new] = heads[new], entry
