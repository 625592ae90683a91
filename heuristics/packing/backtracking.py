"""An exact search for any placement on the line: depth first, from the low wall up.

If a placement exists, so does one in which no job can move down. So the search takes a job that can stand lowest, and
either puts it there, below every job still to be placed, or bars that position, so that it must rest on another job.
It branches in the section that has failed most often for each candidate, and prunes when a section's jobs no longer fit
above its floor. Once the placed jobs split the others in time, each part is solved alone. The order of building, the
pruning and the splitting are ideas of M. D. Moffitt's MiniMalloc (ASPLOS 2023).
"""

from typing import NamedTuple

from ...model.data.sections import Ints
from ...model.integer.window import Window
from ...model.runtime.kernel import inner, kernel, signed, unsigned
from .greedy import round_up, separation
from .pruning import FAR, Jobs, Part, Skyline, bound_jobs, edge_of, is_barred, next_part, sections_fit

FOUND, EXHAUSTED, CUT_OFF = range(3)


class Stacks(NamedTuple):
    decisions: Ints
    """Rows of a job, its former `barred`, the length of the trail, and the first and last section of its part."""
    trail: Ints
    """Rows of a job and its former position."""


@kernel
def descend(window: Window, jobs: Jobs, skyline: Skyline, stacks: Stacks, limit: int, halt: Ints) -> tuple[int, int]:
    """Search from the root through at most `limit` nodes. Returns the outcome and the number of nodes."""
    depth = trail = 0
    for job in range(len(jobs.placed)):
        if not window.fixed[job]:
            jobs.positions[job] = _clear_of_fixed(window, jobs, job, window.lowest[job])
    for node in range(limit):
        part = next_part(window, jobs)
        if part.begin == part.end or halt[0]:
            return FOUND if part.begin == part.end else CUT_OFF, node
        if part.level < FAR and bound_jobs(window, jobs, skyline, part) and sections_fit(window, jobs, skyline, part):
            job, row = _branch(window, jobs, skyline, part), stacks.decisions[depth]
            row[0], row[1], row[2], row[3], row[4] = job, jobs.barred[job], trail, part.low, part.high
            depth, trail = depth + 1, _place(window, jobs, skyline, job, stacks.trail, trail)
        else:
            depth, trail = _backtrack(window, jobs, skyline, stacks, part, (depth, trail))
            if not depth:
                return EXHAUSTED, node
    return CUT_OFF, limit


@inner
def _is_candidate(window: Window, jobs: Jobs, part: Part, job: int) -> bool:
    is_low = edge_of(window, jobs, job) - part.level < max(2 * jobs.leeways[job] - 1, 1)
    return is_low and not jobs.placed[job] and not is_barred(jobs, job)


@inner
def _branch(window: Window, jobs: Jobs, skyline: Skyline, part: Part) -> int:
    """Return the candidate of least rank in the section with the most failures for each candidate."""
    candidates, chosen, most, best = skyline.candidates, -1, -1.0, -1
    for section in range(part.low, part.high):
        candidates[section] = 0
    for job in range(part.begin, part.end):
        if _is_candidate(window, jobs, part, job):
            for section in range(unsigned(window.first[job]), unsigned(window.last[job])):
                candidates[section] += 1
    for section in range(part.low, part.high):
        if candidates[section] and skyline.failures[section] > most * candidates[section]:
            chosen, most = section, skyline.failures[section] / candidates[section]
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
def _mark(window: Window, jobs: Jobs, skyline: Skyline, job: int) -> None:
    """Switch the job between placed and not placed."""
    jobs.placed[job] = not jobs.placed[job]
    change = -jobs.sizes[job] if jobs.placed[job] else jobs.sizes[job]
    for section in range(unsigned(window.first[job]), unsigned(window.last[job])):
        skyline.totals[section] += change


@inner
def _place(window: Window, jobs: Jobs, skyline: Skyline, job: int, trail: Ints, length: int) -> int:
    """Place the job below all its neighbours that are still to be placed. Returns the new length of the trail."""
    _mark(window, jobs, skyline, job)
    for other in range(jobs.ends[job]):
        if not jobs.placed[other] and window.last[other] > window.first[job]:
            above = jobs.positions[job] + separation(window, job, other)
            if jobs.positions[other] < above and not (window.fixed[job] and window.fixed[other]):
                trail[length, 0], trail[length, 1] = other, jobs.positions[other]
                jobs.positions[other], length = _clear_of_fixed(window, jobs, other, above), length + 1
    return length


@inner
def _backtrack(
    window: Window, jobs: Jobs, skyline: Skyline, stacks: Stacks, failed: Part, lengths: tuple[int, int]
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
            _mark(window, jobs, skyline, job)
            if bears:
                jobs.barred[job] = jobs.positions[job]
                break
        if bears:
            low, high = row[3], row[4]
        jobs.barred[job], depth = row[1], depth - 1
    return depth, trail
