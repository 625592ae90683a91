"""The exact clearance of every section, by a sweep.

A heap holds distances between jobs, each with the time at which one of the two departs. Whatever is in it and has
not expired is a true distance, and the smallest gap is always among them.
"""

import heapq
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

Exact = Any
"""An integer or a fraction."""
Distance = tuple[Exact, int, int, int]
"""How far, until when, and between which two jobs."""
WALL = -1


class Section(NamedTuple):
    begin: int
    end: int
    load: int
    clearance: Exact
    job: int
    neighbour: int


class _Line:
    """The jobs present, in order of position. Only neighbours can set the clearance."""

    def __init__(self, points: Sequence[tuple[Exact, ...]], departures: Sequence[int]) -> None:
        self.points, self.departures = points, departures
        self.row: list[tuple[Exact, int]] = []

    def arrive(self, job: int) -> list[Distance]:
        entry = (self.points[job][0], job)
        place = bisect_left(self.row, entry)
        self.row.insert(place, entry)
        return self._gap_before(place) + self._gap_before(place + 1)

    def depart(self, job: int) -> list[Distance]:
        place = bisect_left(self.row, (self.points[job][0], job))
        del self.row[place]
        return self._gap_before(place)

    def _gap_before(self, place: int) -> list[Distance]:
        if not 0 < place < len(self.row):
            return []
        (left, one), (right, other) = self.row[place - 1], self.row[place]
        return [(right - left, min(self.departures[one], self.departures[other]), one, other)]


class _Square:
    """The jobs present, in order of departure. A neighbour matters only if all who stay longer are farther away."""

    def __init__(self, points: Sequence[tuple[Exact, ...]], departures: Sequence[int]) -> None:
        small = all(type(c) is int and abs(c) < 2**62 for point in points for c in point)
        self.points, self.departures = points, departures
        self.keys: list[tuple[int, int]] = []
        self.xy = np.zeros((2, len(points)), np.int64 if small else object)

    def arrive(self, job: int) -> list[Distance]:
        (x, y), departure, load = self.points[job], self.departures[job], len(self.keys)
        distances = np.maximum(abs(self.xy[0, :load] - x), abs(self.xy[1, :load] - y))
        found, end = [], load
        while end:
            end = int(distances[:end].argmin())
            other = self.keys[end][1]
            found.append((distances.item(end), min(departure, self.departures[other]), other, job))
            if self.departures[other] >= departure:
                break
        place = bisect_left(self.keys, (-departure, job))
        self.keys.insert(place, (-departure, job))
        self.xy[:, place + 1 : load + 1] = self.xy[:, place:load]
        self.xy[:, place] = x, y
        return found

    def depart(self, job: int) -> list[Distance]:
        self.keys.pop()  # everyone who departs now is at the end, and all go before the next arrival
        return []


def sections(
    arrivals: Sequence[int], departures: Sequence[int], points: Sequence[tuple[Exact, ...]], walls: tuple[Exact, Exact]
) -> Iterator[Section]:
    """Each section in which a job is present, with its clearance and who sets it."""
    jobs = [job for job in range(len(points)) if arrivals[job] < departures[job]]
    if not jobs:
        return
    present = (_Line if len(points[0]) == 1 else _Square)(points, departures)
    events = [(departures[job], False, job) for job in jobs] + [(arrivals[job], True, job) for job in jobs]
    events.sort()
    heap: list[Distance] = []
    (low, high), now, load = walls, events[0][0], 0
    for time, arrives, job in events:
        if load and time > now:
            if len(heap) > 16 * load + 64:
                heap = [entry for entry in heap if entry[1] > now]
                heapq.heapify(heap)
            while heap[0][1] <= now:
                heapq.heappop(heap)
            clearance, _, one, other = heap[0]
            yield Section(now, time, load, clearance, one, other)
        now = time
        load += 1 if arrives else -1
        if arrives:
            point = points[job]
            heapq.heappush(heap, (min(min(point) - low, high - max(point)), departures[job], job, WALL))
        for entry in present.arrive(job) if arrives else present.depart(job):
            heapq.heappush(heap, entry)
