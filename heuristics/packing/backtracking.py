"""An exact search for any placement on the line: depth first, from the low wall up.

If a placement exists, so does one in which no job can move down. So the search takes a job that can stand lowest, and
either puts it there, below every job still to be placed, or bars that position, so that it must rest on another job.
It branches in the section that has failed most often for each candidate, and prunes when a section's jobs no longer fit
above its floor. Once the placed jobs split the others in time, each part is solved alone. The order of building, the
pruning and the splitting are ideas of M. D. Moffitt's MiniMalloc (ASPLOS 2023).
"""

from typing import NamedTuple

from ...model.kernel import inner, kernel, signed, unsigned
from ...model.sections import Flags, Floats, Ints
from ...model.window import Window
from .greedy import round_up, separation

FOUND, EXHAUSTED, CUT_OFF = range(3)
_FAR = 1 << 60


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


class Sections(NamedTuple):
    tops: Ints
    """How high its jobs may reach."""
    totals: Ints
    """The sum of the sizes of the jobs still to be placed."""
    floors: Ints
    """How low those jobs may reach."""
    candidates: Ints
    failures: Floats


class Stacks(NamedTuple):
    decisions: Ints
    """Rows of a job, its former `barred`, the length of the trail, and the first and last section of its part."""
    trail: Ints
    """Rows of a job and its former position."""


class _Part(NamedTuple):
    """The earliest jobs still to be placed that hang together in time."""

    begin: int
    end: int
    low: int
    high: int
    level: int
    """The least `_edge` among those that are not barred."""


@kernel
def descend(window: Window, jobs: Jobs, sections: Sections, stacks: Stacks, limit: int, halt: Ints) -> tuple[int, int]:
    """Search from the root through at most `limit` nodes. Returns the outcome and the number of nodes."""
    depth = trail = 0
    for job in range(len(jobs.placed)):
        if not window.fixed[job]:
            jobs.positions[job] = _clear_of_fixed(window, jobs, job, window.lowest[job])
    for node in range(limit):
        part = _next_part(window, jobs)
        if part.begin == part.end or halt[0]:
            return FOUND if part.begin == part.end else CUT_OFF, node
        if part.level < _FAR and _bound_jobs(window, jobs, sections, part) and _fits(window, jobs, sections, part):
            job, row = _branch(window, jobs, sections, part), stacks.decisions[depth]
            row[0], row[1], row[2], row[3], row[4] = job, jobs.barred[job], trail, part.low, part.high
            depth, trail = depth + 1, _place(window, jobs, sections, job, stacks.trail, trail)
        else:
            depth, trail = _backtrack(window, jobs, sections, stacks, part, (depth, trail))
            if not depth:
                return EXHAUSTED, node
    return CUT_OFF, limit


@inner
def _edge(window: Window, jobs: Jobs, job: int) -> int:
    """Return twice the job's low edge, plus 1 unless it takes no room: such a point may stand below its equals."""
    return 2 * (jobs.positions[job] - window.halves[job]) + (window.halves[job] + window.least > 0)


@inner
def _is_barred(jobs: Jobs, job: int) -> bool:
    return jobs.barred[job] == jobs.positions[job]


@inner
def _next_part(window: Window, jobs: Jobs) -> _Part:
    begin, count = 0, len(jobs.placed)
    while begin < count and jobs.placed[begin]:
        begin += 1
    low = window.first[min(begin, count - 1)]
    end, high, level = begin, low + 1, _FAR
    while end < count and window.first[end] < high:
        if not jobs.placed[end]:
            high = max(high, window.last[end])
            if not _is_barred(jobs, end):
                level = min(level, _edge(window, jobs, end))
        end += 1
    return _Part(begin, end, low, high, level)


@inner
def _bound_jobs(window: Window, jobs: Jobs, sections: Sections, part: _Part) -> bool:
    """Set the jobs' bounds. Returns False if one is too high, or if a barred job could be moved down to its bar."""
    for job in range(part.begin, part.end):
        lowest = jobs.positions[job] + window.step * _is_barred(jobs, job)
        jobs.bounds[job] = max(lowest, (part.level >> 1) + window.halves[job])
    for job in range(part.begin, part.end):
        if jobs.placed[job]:
            continue
        if _is_barred(jobs, job):
            resting, is_blocked = _FAR, False
            for other in range(part.begin, jobs.ends[job]):
                if not jobs.placed[other] and window.last[other] > window.first[job] and other != job:
                    apart = separation(window, job, other)
                    resting = min(resting, jobs.bounds[other] + apart)
                    is_blocked |= jobs.bounds[other] < jobs.positions[job] + apart
            if not is_blocked:
                return False
            jobs.bounds[job] = max(jobs.bounds[job], round_up(window, resting))
        if jobs.bounds[job] > window.highest[job]:
            sections.failures[window.first[job]] += 1
            return False
    return True


@inner
def _fits(window: Window, jobs: Jobs, sections: Sections, part: _Part) -> bool:
    """Return whether each section has room above its floor for the jobs still to be placed."""
    floors, fits = sections.floors, True
    for section in range(part.low, part.high):
        floors[section] = _FAR
    for job in range(part.begin, part.end):
        if not jobs.placed[job]:
            edge = jobs.bounds[job] - window.halves[job]
            for section in range(unsigned(window.first[job]), unsigned(window.last[job])):
                floors[section] = min(floors[section], edge)
    for section in range(part.low, part.high):
        if floors[section] + sections.totals[section] > sections.tops[section]:
            sections.failures[section] += 1
            fits = False
    return fits


@inner
def _is_candidate(window: Window, jobs: Jobs, part: _Part, job: int) -> bool:
    is_low = _edge(window, jobs, job) - part.level < max(2 * jobs.leeways[job] - 1, 1)
    return is_low and not jobs.placed[job] and not _is_barred(jobs, job)


@inner
def _branch(window: Window, jobs: Jobs, sections: Sections, part: _Part) -> int:
    """Return the candidate of least rank in the section with the most failures for each candidate."""
    candidates, chosen, most, best = sections.candidates, -1, -1.0, -1
    for section in range(part.low, part.high):
        candidates[section] = 0
    for job in range(part.begin, part.end):
        if _is_candidate(window, jobs, part, job):
            for section in range(unsigned(window.first[job]), unsigned(window.last[job])):
                candidates[section] += 1
    for section in range(part.low, part.high):
        if candidates[section] and sections.failures[section] > most * candidates[section]:
            chosen, most = section, sections.failures[section] / candidates[section]
    for job in range(part.begin, part.end):
        is_present = window.first[job] <= chosen < window.last[job]
        if is_present and _is_candidate(window, jobs, part, job) and (best < 0 or jobs.ranks[job] < jobs.ranks[best]):
            best = job
    return best


@inner
def _clear_of_fixed(window: Window, jobs: Jobs, job: int, position: int) -> int:
    """Return the first position of the grid, from this one up, at which no fixed job is in the way."""
    position = round_up(window, position)
    for index in range(len(jobs.obstacles)):
        other = signed(jobs.obstacles[index])
        if window.first[other] < window.last[job] and window.first[job] < window.last[other] and other != job:
            apart = separation(window, job, other)
            if abs(position - window.lowest[other]) < apart:
                position = round_up(window, window.lowest[other] + apart)
    return position


@inner
def _mark(window: Window, jobs: Jobs, sections: Sections, job: int) -> None:
    """Switch the job between placed and not placed."""
    jobs.placed[job] = not jobs.placed[job]
    change = -jobs.sizes[job] if jobs.placed[job] else jobs.sizes[job]
    for section in range(unsigned(window.first[job]), unsigned(window.last[job])):
        sections.totals[section] += change


@inner
def _place(window: Window, jobs: Jobs, sections: Sections, job: int, trail: Ints, length: int) -> int:
    """Place the job below all its neighbours that are still to be placed. Returns the new length of the trail."""
    _mark(window, jobs, sections, job)
    for other in range(jobs.ends[job]):
        if not jobs.placed[other] and window.last[other] > window.first[job]:
            above = jobs.positions[job] + separation(window, job, other)
            if jobs.positions[other] < above and not (window.fixed[job] and window.fixed[other]):
                trail[length, 0], trail[length, 1] = other, jobs.positions[other]
                jobs.positions[other], length = _clear_of_fixed(window, jobs, other, above), length + 1
    return length


@inner
def _backtrack(
    window: Window, jobs: Jobs, sections: Sections, stacks: Stacks, failed: _Part, lengths: tuple[int, int]
) -> tuple[int, int]:
    """Undo decisions back to the last placing that bears on the failed part, and bar that position instead.

    Takes and returns the lengths of the two stacks. No decision is left if the search is exhausted.
    """
    (depth, trail), low, high = lengths, failed.low, failed.high
    while depth:
        row = stacks.decisions[depth - 1]
        job, bears = row[0], row[3] <= low and high <= row[4]
        while trail > row[2]:
            trail -= 1
            jobs.positions[stacks.trail[trail, 0]] = stacks.trail[trail, 1]
        if jobs.placed[job]:
            _mark(window, jobs, sections, job)
            if bears:
                jobs.barred[job] = jobs.positions[job]
                break
        if bears:
            low, high = row[3], row[4]
        jobs.barred[job], depth = row[1], depth - 1
    return depth, trail
