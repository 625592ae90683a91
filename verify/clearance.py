"""The exact clearance of every section, by a sweep.

A heap holds distances from edge to edge, each with the time at which one of its two jobs departs. Every entry that has
not expired is the distance of two jobs that are present, and the smallest such distance is always among them.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from heapq import heapify, heappop, heappush
from typing import Any, NamedTuple

import numpy as np

Exact = Any
"""An integer or a fraction."""
Points = Sequence[tuple[Exact, ...]]
Walls = tuple[Exact, Exact]
Heap = list[tuple[Exact, int, int, int]]
"""Each entry is a distance, the time at which it ends, and the two jobs on either side of it."""
WALL = -1


class Section(NamedTuple):
    begin: int
    end: int
    load: int
    clearance: Exact
    job: int
    neighbour: int


class _Line:
    """The walls and the jobs present, in order of their centres.

    Only neighbours can set the clearance, and if any two jobs overlap, then so do two neighbours.
    """

    def __init__(self, points: Points, halves: Sequence[Exact], departures: Sequence[int], walls: Walls) -> None:
        self.points, self.xs, self.jobs = points, list(walls), [WALL, WALL]
        self.halves, self.ends = [*halves, 0], [*departures, max(departures)]  # the last entries are the walls'

    def arrive(self, job: int, heap: Heap) -> None:
        xs, jobs, halves, ends, x = self.xs, self.jobs, self.halves, self.ends, self.points[job][0]
        place = bisect_left(xs, x, 1, len(xs) - 1)
        left, right, half, end = jobs[place - 1], jobs[place], halves[job], ends[job]
        heappush(heap, (x - xs[place - 1] - half - halves[left], end if end < ends[left] else ends[left], left, job))
        heappush(heap, (xs[place] - x - half - halves[right], end if end < ends[right] else ends[right], job, right))
        xs.insert(place, x)
        jobs.insert(place, job)

    def depart(self, job: int, heap: Heap) -> None:
        xs, jobs, halves, ends = self.xs, self.jobs, self.halves, self.ends
        place = jobs.index(job, bisect_left(xs, self.points[job][0], 1, len(xs) - 1))
        del xs[place], jobs[place]
        if len(jobs) > 2:
            left, right = jobs[place - 1], jobs[place]
            end = ends[left] if ends[left] < ends[right] else ends[right]
            heappush(heap, (xs[place] - xs[place - 1] - halves[left] - halves[right], end, left, right))


class _Square:
    """The jobs present, in order of departure. A neighbour matters only if all who stay longer are farther away."""

    def __init__(self, points: Points, departures: Sequence[int], walls: Walls) -> None:
        small = all(type(c) is int and abs(c) < 2**62 for point in points for c in point)
        self.points, self.departures, self.walls = points, departures, walls
        self.keys: list[tuple[int, int]] = []
        self.xy = np.zeros((2, len(points)), np.int64 if small else object)

    def arrive(self, job: int, heap: Heap) -> None:
        (x, y), departure, load = self.points[job], self.departures[job], len(self.keys)
        heappush(heap, (min(min(x, y) - self.walls[0], self.walls[1] - max(x, y)), departure, job, WALL))
        distances, end = np.maximum(abs(self.xy[0, :load] - x), abs(self.xy[1, :load] - y)), load
        while end:
            end = int(distances[:end].argmin())
            other = self.keys[end][1]
            heappush(heap, (distances.item(end), min(departure, self.departures[other]), other, job))
            if self.departures[other] >= departure:
                break
        place = bisect_left(self.keys, (-departure, job))
        self.keys.insert(place, (-departure, job))
        self.xy[:, place + 1 : load + 1] = self.xy[:, place:load]
        self.xy[:, place] = x, y

    def depart(self, job: int, heap: Heap) -> None:
        self.keys.pop()  # everyone who departs now is at the end, and all go before the next arrival


def sections(
    arrivals: Sequence[int],
    departures: Sequence[int],
    points: Points,
    halves: Sequence[Exact],
    walls: Sequence[Walls],
    line_of: Sequence[int],
) -> Iterator[Section]:
    """Yield each section in which a job is present, with its clearance and who sets it.

    Each line has its `walls`. A wall is only `neighbour`, unless the clearance is a whole line that is empty.
    """
    jobs = [job for job in range(len(points)) if arrivals[job] < departures[job]]
    if not jobs:
        return
    is_line = len(points[0]) == 1
    lines = [
        _Line(points, halves, departures, ends) if is_line else _Square(points, departures, ends) for ends in walls
    ]
    # Event j is job j's departure and event j + n its arrival. The sort is stable, so departures come first.
    times, count = [*departures, *arrivals], len(points)
    events = sorted(jobs + [job + count for job in jobs], key=times.__getitem__)
    # The shortest line is one free space while it is empty, and has smaller ones otherwise.
    heap: Heap = [(min(high - low for low, high in walls), max(departures), WALL, WALL)]
    now = load = room = 0
    for event in events:
        time = times[event]
        if load and time > now:
            if len(heap) > room:  # large distances never reach the top, so they have to be cleared out
                heap = [entry for entry in heap if entry[1] > now]
                heapify(heap)
                room = 4 * len(heap) + 64
            while heap[0][1] <= now:
                heappop(heap)
            clearance, _, one, other = heap[0]
            if one == WALL:
                one, other = other, one
            yield Section._make((now, time, load, clearance, one, other))
        now = time
        if event >= count:
            lines[line_of[event - count]].arrive(event - count, heap)
            load += 1
        else:
            lines[line_of[event]].depart(event, heap)
            load -= 1
