"""Where the jobs that have no position are drawn: side by side, beyond the low wall."""

import heapq
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ..model.data.instance import Instance

MARGIN = Fraction(1, 20)
"""The share of the range that is shown beyond each wall."""
LANE, ALL_LANES = Fraction(1, 15), Fraction(1, 3)
"""On the line, the most that one lane and all lanes together may take, as shares of the range."""
FEWEST_PLACES = 3
"""In the square, the places below the wall are no farther apart than if there were this many."""


class WaitingArea(NamedTuple):
    """All lengths are shares of the range, counted from the low wall."""

    points: dict[str, tuple[Fraction, ...]]
    half: Fraction = Fraction(0)
    """Half of the width at which each job is drawn."""
    edge: Fraction = -MARGIN
    """The lowest position that the picture must show."""


def waiting_area(instance: Instance, jobs: Sequence[str], dimensions: int) -> WaitingArea:
    """Return a place for each of these jobs, such that no two that are present together share one."""
    lane_of = _lanes(instance, jobs)
    count = max(lane_of.values(), default=-1) + 1
    if not count:
        return WaitingArea({})
    if dimensions == 2:
        places = [(Fraction(lane, max(count, FEWEST_PLACES)), -MARGIN) for lane in range(count)]
        return WaitingArea({job: places[lane] for job, lane in lane_of.items()}, edge=-2 * MARGIN)
    pitch = min(LANE, ALL_LANES / count)
    places = [(-MARGIN / 4 - pitch * lane - pitch / 2,) for lane in range(count)]
    return WaitingArea({job: places[lane] for job, lane in lane_of.items()}, pitch * 3 / 7, -MARGIN / 2 - pitch * count)


def _lanes(instance: Instance, jobs: Sequence[str]) -> dict[str, int]:
    """Give each job, in order of arrival, the first lane that is free."""
    lane_of: dict[str, int] = {}
    taken: list[tuple[int, int]] = []
    free: list[int] = []
    for job in sorted(map(instance.index.__getitem__, jobs), key=instance.arrivals.__getitem__):
        while taken and taken[0][0] <= instance.arrivals[job]:
            heapq.heappush(free, heapq.heappop(taken)[1])
        lane = lane_of[instance.ids[job]] = heapq.heappop(free) if free else len(taken)
        heapq.heappush(taken, (instance.departures[job], lane))
    return lane_of
