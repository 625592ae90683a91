"""The state of the depth-first search at a node, and the bounds that prune it."""

from typing import NamedTuple

from ...model.data.sections import Flags, Floats, Ints
from ...model.integer.window import Window
from ...model.runtime.kernel import inner, unsigned
from .greedy import round_up, separation

FAR = 1 << 60


class Jobs(NamedTuple):
    """The state of each job. A fixed job is one whose `lowest` is its `highest`."""

    sizes: Ints
    """The least room that it takes in a section."""
    ends: Ints
    """The number of jobs that arrive before it departs."""
    obstacles: Ints
    """The fixed jobs, in order of their low edges."""
    leeways: Ints
    """It is a candidate if its low edge is less than this above the lowest: no neighbour then fits below it."""
    ranks: Ints
    """Of the candidates, that of least rank is tried first."""
    placed: Flags
    positions: Ints
    """Its position, or until it is placed, the lowest that the placed and the fixed jobs leave it."""
    barred: Ints
    """The last position that it was barred from."""
    bounds: Ints
    """A lower bound on its position."""


class Skyline(NamedTuple):
    """The state of each section."""

    tops: Ints
    """How high its jobs may reach."""
    totals: Ints
    """The sum of the sizes of the jobs still to be placed."""
    floors: Ints
    """How low those jobs may reach."""
    candidates: Ints
    failures: Floats


class Part(NamedTuple):
    """The earliest jobs still to be placed that hang together in time."""

    begin: int
    end: int
    low: int
    high: int
    level: int
    """The least `edge_of` among those that are not barred."""


@inner
def edge_of(window: Window, jobs: Jobs, job: int) -> int:
    """Return twice the job's low edge, plus 1 unless it takes no room: such a point may stand below its equals."""
    return 2 * (jobs.positions[job] - window.halves[job]) + (window.halves[job] + window.least > 0)


@inner
def is_barred(jobs: Jobs, job: int) -> bool:
    return jobs.barred[job] == jobs.positions[job]


@inner
def next_part(window: Window, jobs: Jobs) -> Part:
    begin, count = 0, len(jobs.placed)
    while begin < count and jobs.placed[begin]:
        begin += 1
    low = window.first[min(begin, count - 1)]
    end, high, level = begin, low + 1, FAR
    while end < count and window.first[end] < high:
        if not jobs.placed[end]:
            high = max(high, window.last[end])
            if not is_barred(jobs, end):
                level = min(level, edge_of(window, jobs, end))
        end += 1
    return Part(begin, end, low, high, level)


@inner
def bound_jobs(window: Window, jobs: Jobs, skyline: Skyline, part: Part) -> bool:
    """Set the jobs' bounds. Returns False if one is too high, or if a barred job could be moved down to its bar."""
    for job in range(part.begin, part.end):
        lowest = jobs.positions[job] + window.step * is_barred(jobs, job)
        jobs.bounds[job] = max(lowest, (part.level >> 1) + window.halves[job])
    for job in range(part.begin, part.end):
        if jobs.placed[job]:
            continue
        if is_barred(jobs, job):
            resting, is_blocked = FAR, False
            for other in range(part.begin, jobs.ends[job]):
                if not jobs.placed[other] and window.last[other] > window.first[job] and other != job:
                    apart = separation(window, job, other)
                    resting = min(resting, jobs.bounds[other] + apart)
                    is_blocked |= jobs.bounds[other] < jobs.positions[job] + apart
            if not is_blocked:
                return False
            jobs.bounds[job] = max(jobs.bounds[job], round_up(window, resting))
        if jobs.bounds[job] > window.highest[job]:
            skyline.failures[window.first[job]] += 1
            return False
    return True


@inner
def sections_fit(window: Window, jobs: Jobs, skyline: Skyline, part: Part) -> bool:
    """Return whether each section has room above its floor for the jobs still to be placed."""
    floors, fits = skyline.floors, True
    for section in range(part.low, part.high):
        floors[section] = FAR
    for job in range(part.begin, part.end):
        if not jobs.placed[job]:
            edge = jobs.bounds[job] - window.halves[job]
            for section in range(unsigned(window.first[job]), unsigned(window.last[job])):
                floors[section] = min(floors[section], edge)
    for section in range(part.low, part.high):
        if floors[section] + skyline.totals[section] > skyline.tops[section]:
            skyline.failures[section] += 1
            fits = False
    return fits
