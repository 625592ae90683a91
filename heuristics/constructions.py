"""Placements built in one pass, in O(n log n)-like time: the note's two methods and `layered`."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..model.problem import Problem
from ..model.sections import Ints, spread
from ..model.sequences import dyadic_point, grid_point, log_point
from .colouring import clashing, fill, first_fit, points_of
from .covers import cover_colours

LOG_STEPS = 10
"""With fewer grid steps than this per job, rounding makes the logarithmic points worse than the dyadic ones."""


class Construction(NamedTuple):
    positions: Ints | None
    """None only where pins and a shallow depth leave first fit no room."""
    fallback: str = ""
    """What was done instead, if the method itself does not fit at the depth."""
    colours: Ints | None = None
    """Where the note's tree placed every job, each one's place in it."""


def dyadic(problem: Problem) -> Construction:
    """The note's method: by class, then input order, each job takes the first free point of the tree.

    It has no guarantee; docs/guarantees.md has an instance on which it scores under a quarter of the optimum.
    """
    return _on_tree(problem, np.lexsort((problem.jobs, problem.classes)))


def weighted(problem: Problem) -> Construction:
    """The note's practical improvement: within a class, the jobs that spend most time at that load go first."""
    sections, classes = problem.sections, problem.classes
    by_load = np.argsort(sections.loads, kind="stable")
    keys = sections.loads[by_load] * len(sections) + by_load
    elapsed = np.append(0, np.cumsum(sections.lengths[by_load]))
    begin, end = (np.searchsorted(keys, classes * len(sections) + edge) for edge in (problem.first, problem.last))
    _, time_rank = np.unique(elapsed[end] - elapsed[begin], return_inverse=True)
    return _on_tree(problem, np.lexsort((problem.jobs, -time_rank, classes)))


def layered(problem: Problem) -> Construction:
    """Colours from covers of time, so that a section of load N sees only the first 2N points of a sequence.

    Every section gets 1/(4 ln 2) of its ceiling, less one grid step, on the line and 1/8 in the square. On a coarse
    line it gets 1/4, as long as the colours fit. Pins void all three. The proofs are in docs/guarantees.md.
    """
    colours = cover_colours(problem.first, problem.last)
    count, fallback = int(colours.max(initial=-1)) + 1, ""
    if count > problem.capacity:
        return _by_arrival(problem)
    if problem.dimensions == 1 and 2**problem.depth >= LOG_STEPS * (problem.sections.peak + 1):
        points = points_of(problem, lambda colour, _, depth: (log_point(colour, depth),), count)
    else:
        points = points_of(problem, grid_point, count)
        fallback = "used the dyadic points, which guarantee 1/4 of the ceiling" if problem.dimensions == 1 else ""
    mended = mend(problem, np.where(problem.pinned[:, None], problem.pins, points[colours]))
    return Construction(mended.positions, mended.fallback or fallback)


def lattice(problem: Problem) -> Construction:
    """The fewest colours, spread evenly over each component: optimal where the load never changes."""
    colours = first_fit(problem, np.arange(len(problem.jobs)))
    edges = problem.sections.component_edges
    gaps = spread(np.maximum.reduceat(problem.sections.loads, edges[:-1]), problem.dimensions)
    gaps = gaps[np.searchsorted(edges, problem.first, "right") - 1]
    cells = np.stack([colours % (gaps - 1), colours // (gaps - 1)][: problem.dimensions], axis=1)
    points = (cells + 1) * 2**problem.depth // gaps[:, None] * problem.step
    return mend(problem, np.where(problem.pinned[:, None], problem.pins, points))


def on_other_trees(problem: Problem, colours: Ints) -> Iterator[Ints]:
    """The same colours on each full grid that is refined by halves, but for one level at which it is by thirds.

    Halves suit loads just under 2, 4, 8, … to a side, and these suit loads just under 3, 6, 12, …
    """
    count, dimensions, steps = int(colours.max()) + 1, problem.dimensions, 2**problem.depth
    side = int(spread(np.array(count), dimensions))
    for level in range(side.bit_length() + dimensions - 1):
        points, cells = [], 1
        while cells < side:
            parts = 3 if cells == 2**level else 2
            cells *= parts
            grid = np.indices([cells - 1] * dimensions).reshape(dimensions, -1).T + 1
            new = grid[(grid % parts).any(axis=1)]
            points.append(new[np.argsort((new % parts).max(axis=1), kind="stable")] * steps // cells)
        if cells <= steps:
            yield np.concatenate(points)[colours] * problem.step


def mend(problem: Problem, positions: Ints) -> Construction:
    """Give a free point to every job that clashes or has no position, and leave the others where they are."""
    kept = np.where((clashing(problem, positions) | ~positions.all(axis=1))[:, None], 0, positions)
    filled = fill(problem, kept, np.arange(len(kept)), grid_point, problem.capacity)
    return _by_arrival(problem) if filled is None else Construction(filled.positions)


def _on_tree(problem: Problem, order: Ints) -> Construction:
    nodes = (2 ** (problem.dimensions * problem.depth) - 1) // (2**problem.dimensions - 1)
    filled = fill(problem, problem.pins, order, dyadic_point, nodes)
    if filled is None:
        return _by_arrival(problem)
    return Construction(filled.positions, colours=None if problem.pinned.any() else filled.colours)


def _by_arrival(problem: Problem) -> Construction:
    """Without pins, first fit in order of arrival needs no more points than the peak load."""
    filled = fill(problem, problem.pins, np.arange(len(problem.jobs)), grid_point, problem.capacity)
    return Construction(filled and filled.positions, "placed the jobs in order of arrival")


CONSTRUCTIONS: dict[str, Callable[[Problem], Construction]] = {
    "weighted": weighted,
    "dyadic": dyadic,
    "layered": layered,
}
