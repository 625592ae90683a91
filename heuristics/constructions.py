"""Placements built in one pass: the note's two methods, `layered`, and further starts for the search."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..model.data.sections import Ints, spread
from ..model.integer.point_sequences import grid_point, log_point
from ..model.integer.problem import Problem
from .colouring import at_colours, first_fit, points_of
from .completion import keep_feasible, needs_kernel, on_tree, pack
from .covers import cover_colours

LOG_STEPS = 10
"""With fewer grid steps than this per job, rounding makes the logarithmic points worse than the dyadic ones."""


class Construction(NamedTuple):
    positions: Ints | None
    """None where the rules, or pins on a shallow grid, leave some job no room."""
    fallback: str = ""
    """What was done instead, if the method itself does not fit."""
    colours: Ints | None = None
    """Where the note's tree placed every job, each one's place in it."""


def dyadic(problem: Problem) -> Construction:
    """Run the note's method: by class, then input order, each job takes the first free point of the tree.

    It has no guarantee; docs/guarantees.md has an instance on which it scores under a quarter of the optimum.
    """
    return _on_tree(problem, np.lexsort((problem.jobs, problem.classes)))


def weighted(problem: Problem) -> Construction:
    """Run the note's practical improvement: within a class, the jobs that spend most time at that load go first."""
    return _on_tree(problem, weighted_order(problem))


def weighted_order(problem: Problem) -> Ints:
    sections, classes = problem.sections, problem.classes
    by_load = np.argsort(sections.loads, kind="stable")
    keys = sections.loads[by_load] * len(sections) + by_load
    elapsed = np.append(0, np.cumsum(sections.lengths[by_load]))
    begin, end = (np.searchsorted(keys, classes * len(sections) + edge) for edge in (problem.first, problem.last))
    _, time_rank = np.unique(elapsed[end] - elapsed[begin], return_inverse=True)
    return np.lexsort((problem.jobs, -time_rank, classes))


def layered(problem: Problem) -> Construction:
    """Colour the jobs by covers of time, so that a section of load N sees only the first 2N points of a sequence.

    Every section gets 1/(4 ln 2) of its ceiling, less one grid step, on the line and 1/8 in the square. On a coarse
    line it gets 1/4, as long as the colours fit. Pins and rules void all three; see docs/guarantees.md.
    """
    colours = cover_colours(problem.first, problem.last)
    count, fallback = int(colours.max(initial=-1)) + 1, ""
    if count > problem.capacity:
        return _packed(problem)
    if problem.dimensions == 1 and problem.steps >= LOG_STEPS * (problem.sections.peak + 1):
        points = points_of(problem, lambda colour, _, depth: (log_point(colour, depth),), count)
    else:
        points = points_of(problem, grid_point, count)
        if problem.dimensions == 1 and not problem.has_rules:
            fallback = "used the dyadic points" + ", which guarantee 1/4 of the ceiling" * bool(problem.depth)
    mended = mend(problem, np.where(problem.pinned[:, None], problem.pins, at_colours(points, colours)))
    return Construction(mended.positions, mended.fallback or fallback)


def lattice(problem: Problem) -> Construction:
    """Spread the fewest colours evenly over each component, which is optimal where the load never changes."""
    colours = first_fit(problem.whole, np.arange(len(problem.jobs)))
    edges = problem.sections.component_edges
    gaps = spread(np.maximum.reduceat(problem.sections.loads, edges[:-1]), problem.dimensions)
    gaps = gaps[np.searchsorted(edges, problem.first, "right") - 1]
    cells = np.stack([colours % (gaps - 1), colours // (gaps - 1)][: problem.dimensions], axis=1)
    points = (cells + 1) * problem.steps // gaps[:, None] * problem.step
    return mend(problem, np.where(problem.pinned[:, None], problem.pins, points))


def on_other_trees(problem: Problem, colours: Ints) -> Iterator[Ints]:
    """Yield the same colours on each full grid that is refined by halves, but for one level at which it is by thirds.

    Halves suit loads just under 2, 4, 8, … to a side, and these suit loads just under 3, 6, 12, …
    """
    count, dimensions, steps = int(colours.max()) + 1, problem.dimensions, problem.steps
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
    """Give a free point to every job that breaks a rule or has no position, and leave the others where they are."""
    filled = on_tree(problem, keep_feasible(problem, positions), np.arange(len(positions)), whole_grid=True)
    return Construction(filled.positions) if filled.positions.all() else _packed(problem)


def _on_tree(problem: Problem, order: Ints) -> Construction:
    filled = on_tree(problem, problem.pins, order)
    if not filled.positions.all():
        return _packed(problem)
    return Construction(filled.positions, colours=None if problem.pinned.any() or problem.has_rules else filled.colours)


def _packed(problem: Problem) -> Construction:
    positions = problem.pins
    if needs_kernel(problem):
        from .packing.greedy import pack_lowest

        positions = pack_lowest(problem.whole, positions)
    positions = positions if positions.all() else pack(problem)
    fallback = "packed the jobs from the low wall up" if problem.has_rules else "placed the jobs in order of arrival"
    return Construction(positions if positions.all() else None, fallback)


CONSTRUCTIONS: dict[str, Callable[[Problem], Construction]] = {
    "weighted": weighted,
    "dyadic": dyadic,
    "layered": layered,
}
