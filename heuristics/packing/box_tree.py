"""A tree of bounding boxes over time and position, which finds the placed jobs that are in another's way."""

from typing import NamedTuple

import numpy as np

from ...model.data.sections import Ints
from ...model.integer.window import Window
from ...model.runtime.kernel import inner, signed

LEAF_JOBS = 8
FIRST, LAST, LOW, HIGH = range(4)
_FAR = 1 << 62


class BoxTree(NamedTuple):
    """Node 1 is the root, node k has the children 2k and 2k + 1, and the second half of the nodes are leaves."""

    jobs: Ints
    """The jobs of the leaves, from the first leaf to the last."""
    leaves: Ints
    """Each job's leaf."""
    boxes: Ints
    """For each node, the FIRST and LAST sections and the LOW and HIGH edges of the jobs that were placed under it."""


def new_box_tree(window: Window, jobs: Ints, expected: Ints) -> BoxTree:
    """Return an empty tree for these jobs. It is quickest if each is placed near its `expected` position."""
    # A block of time sees about as many arrivals as there are jobs present, so a stay spans only a few blocks.
    blocks = np.cumsum(1 / window.loads[window.first[jobs]]).astype(np.int64)
    jobs = jobs[np.argsort(blocks * (window.size + 1) + expected[jobs], kind="stable")]
    count, leaves = 1 << (len(jobs) // LEAF_JOBS).bit_length(), np.zeros(len(window.first), np.int64)
    leaves[jobs] = count + np.arange(len(jobs)) // LEAF_JOBS
    return BoxTree(jobs, leaves, np.tile([_FAR, -_FAR, _FAR, -_FAR], (2 * count, 1)))


@inner
def enclose(tree: BoxTree, window: Window, job: int, position: int) -> None:
    """Grow the boxes above the job so that they hold it at this position."""
    node, low, high = tree.leaves[job], position - window.halves[job], position + window.halves[job]
    while node:
        box = tree.boxes[node]
        box[FIRST], box[LAST] = min(box[FIRST], window.first[job]), max(box[LAST], window.last[job])
        box[LOW], box[HIGH] = min(box[LOW], low), max(box[HIGH], high)
        node >>= 1


@inner
def find_placed(tree: BoxTree, window: Window, placed: Ints, box: tuple[int, int, int, int], found: Ints) -> int:
    """List in `found` the placed jobs that reach into the box, and return their number."""
    first, last, low, high = box
    boxes, half, node, count = tree.boxes, len(tree.boxes) // 2, signed(1), signed(0)
    while node:
        in_time = (boxes[node, FIRST] < last) & (boxes[node, LAST] > first)
        if in_time & (boxes[node, LOW] <= high) & (boxes[node, HIGH] >= low):
            if node < half:
                node *= 2
                continue
            for job in tree.jobs[(node - half) * LEAF_JOBS : (node - half + 1) * LEAF_JOBS]:
                meets = (placed[job] > 0) & (window.first[job] < last) & (window.last[job] > first)
                found[count] = job
                count += meets & (placed[job] - window.halves[job] <= high) & (placed[job] + window.halves[job] >= low)
        while node & 1:
            node >>= 1
        node += node > 0
    return signed(count)
