"""Symmetry breaking on the line: of the orders that must score alike, branch and bound searches only one."""

from ..data.sections import Ints
from ..integer.window import Window
from ..runtime.kernel import inner
from .job_sets import put_left
from .paths import FIRST, LAST, SOURCE, TARGET


@inner
def break_symmetry(lefts: Ints, pairs: Ints, has_twin: Ints, window: Window) -> None:
    """Order each set of twins; then the jobs that span the window, or else one pair if mirror images score alike."""
    mirrors = window.size % window.step == 0
    for job in range(len(lefts)):
        mirrors &= not window.fixed[job] and window.lowest[job] + window.highest[job] == window.size
        for other in range(job):
            if _are_twins(window, other, job):
                put_left(lefts, other, job)
                has_twin[other] = has_twin[job] = 1
    if _count_separators(window) > 1:
        _order_compartments(lefts, window)
        return
    heaviest, chosen = -1.0, -1
    for pair in range(len(pairs) if mirrors else 0):
        row, weight = pairs[pair], 0.0
        for section in range(row[FIRST], row[LAST]):
            weight += window.weights[section] * window.ceilings[section]
        if weight > heaviest and not (has_twin[row[SOURCE]] or has_twin[row[TARGET]]):
            heaviest, chosen = weight, pair
    if chosen >= 0:
        put_left(lefts, pairs[chosen, SOURCE], pairs[chosen, TARGET])


@inner
def _are_twins(window: Window, one: int, other: int) -> bool:
    """Return whether two free jobs can change places in any placement."""
    stay = window.first[one] == window.first[other] and window.last[one] == window.last[other]
    zone = window.lowest[one] == window.lowest[other] and window.highest[one] == window.highest[other]
    free = not (window.fixed[one] | window.fixed[other])
    return stay and zone and free and window.halves[one] == window.halves[other]


@inner
def _spans(window: Window, job: int) -> bool:
    return window.first[job] == 0 and window.last[job] == len(window.weights)


@inner
def _count_separators(window: Window) -> int:
    """Count the jobs that span the window, if the *compartments* between them and the walls can change places.

    They can if no job is fixed or has a zone, and if the compartments' edges are on the grid.
    """
    count, step, movable = 0, window.step, window.size % window.step == 0
    for job in range(len(window.first)):
        margin = max(window.lowest[job], window.size - window.highest[job]) - window.halves[job]
        movable &= not window.fixed[job] and margin < window.least + step
        if _spans(window, job):
            count += 1
            movable &= window.halves[job] % step == 0
    return count if movable else 0


@inner
def _order_compartments(lefts: Ints, window: Window) -> None:
    """Put the spanning jobs in the order of their numbers, and the i-th of the other jobs left of the i-th of them.

    Any placement can be brought to that form, by sorting its compartments by the lowest number of a job in each.
    """
    previous, other = -1, 0
    for job in range(len(lefts)):
        if _spans(window, job):
            if previous >= 0:
                put_left(lefts, previous, job)
            while other < len(lefts) and _spans(window, other):
                other += 1
            if other < len(lefts):
                put_left(lefts, other, job)
            previous, other = job, other + 1
