"""The annealer's moves. Each sets NEW_X and NEW_Y of the jobs that it moves."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.kernel import approximate
from ...model.sections import Ints
from .softmin import NEW_X, NEW_Y, Field, X, Y, has_moved

RandomState = NDArray[np.uint64]
FAR = 1e30


class Exchange(NamedTuple):
    """What becomes of the jobs that a moved job lands on."""

    radius: float
    """Those nearer than this are moved in their turn."""
    mirrored: bool
    """Whether they are reflected as the first job was, or step back by as much as the newcomer came."""


@approximate
def uniform(rng: RandomState) -> float:
    """The top 53 bits of a 64-bit linear congruential generator."""
    rng[0] = rng[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(np.int64(rng[0] >> np.uint64(11))) * 2.0**-53


@approximate
def below(rng: RandomState, count: int) -> int:
    return int(uniform(rng) * count)


@approximate
def some_ceiling(field: Field, job: int, rng: RandomState) -> float:
    """The scale of a move: the ceiling at a random moment of the job's stay."""
    window = field.window
    return float(window.ceilings[window.first[job] + below(rng, window.last[job] - window.first[job])])


@approximate
def _on_grid(field: Field, coordinate: float) -> float:
    step = field.window.step
    return min(max(np.floor(coordinate / step + 0.5) * step, step), field.window.size - step)


@approximate
def nudge(field: Field, job: int, rng: RandomState, stride: float) -> None:
    length = max(stride * uniform(rng), field.window.step)
    for axis in range(field.dimensions):
        field.jobs[job, NEW_X + axis] = _on_grid(field, field.jobs[job, X + axis] + length * (2 * uniform(rng) - 1))


@approximate
def jump(field: Field, job: int, rng: RandomState) -> None:
    """To the middle of the gap around a random point: a gap of the job's whole stay, or of one moment in it."""
    jobs, window = field.jobs, field.window
    first, last = window.first[job], window.last[job]
    if uniform(rng) < 0.5:
        first += below(rng, last - first)
        last = first + 1
    x, y = window.size * uniform(rng), window.size * uniform(rng) * (field.dimensions - 1)
    left, right, down, up = x, window.size - x, y, window.size - y
    for other in field.met[field.start[job] : field.start[job + 1]]:
        absent = 0.0 if (window.first[other] < last) & (window.last[other] > first) else FAR
        dx, dy = jobs[other, X] - x, jobs[other, Y] - y
        right = min(right, (dx if dx >= abs(dy) else FAR) + absent)
        left = min(left, (-dx if -dx >= abs(dy) else FAR) + absent)
        if field.dimensions == 2:
            up = min(up, (dy if dy >= abs(dx) else FAR) + absent)
            down = min(down, (-dy if -dy >= abs(dx) else FAR) + absent)
    jobs[job, NEW_X] = _on_grid(field, x + (right - left) / 2)
    if field.dimensions == 2:
        jobs[job, NEW_Y] = _on_grid(field, y + (up - down) / 2)


@approximate
def mirror(field: Field, job: int) -> None:
    for axis in range(field.dimensions):
        field.jobs[job, NEW_X + axis] = field.window.size - field.jobs[job, X + axis]


@approximate
def onto_partner(field: Field, job: int, rng: RandomState, tries: int) -> int:
    """Onto the job whose stay is most alike without being the same, of a few that it meets. Returns it, or -1."""
    window, count = field.window, field.start[job + 1] - field.start[job]
    best, chosen = 1 << 60, -1
    for _ in range(tries if count else 0):
        other = int(field.met[field.start[job] + below(rng, count)])
        difference = abs(window.first[other] - window.first[job]) + abs(window.last[other] - window.last[job])
        if (difference > 0) & (difference < best) & (not window.fixed[other]):
            best, chosen = difference, other
    if chosen >= 0:
        field.jobs[job, NEW_X], field.jobs[job, NEW_Y] = field.jobs[chosen, X], field.jobs[chosen, Y]
    return chosen


@approximate
def follow(field: Field, moved: Ints, exchange: Exchange) -> int:
    """Extend the move of `moved[0]` to every job that it lands on, to those that they land on, and so on.

    This swaps two whole chains of jobs, or mirrors a stretch of time. Returns the number of jobs moved, negated if
    there are too many or one leaves the walls.
    """
    jobs, size, count, done = field.jobs, field.window.size, 1, 0
    while done < count:
        job, done = moved[done], done + 1
        x, y, new_x, new_y = jobs[job, X], jobs[job, Y], jobs[job, NEW_X], jobs[job, NEW_Y]
        if not (0 < new_x < size and (field.dimensions == 1 or 0 < new_y < size)):
            return -count
        for other in field.met[field.start[job] : field.start[job + 1]]:
            dx, dy = jobs[other, X] - new_x, jobs[other, Y] - new_y
            if max(abs(dx), abs(dy)) < exchange.radius and not (field.window.fixed[other] or has_moved(jobs, other)):
                if count == len(moved):
                    return -count
                sign = -1.0 if exchange.mirrored else 1.0
                jobs[other, NEW_X], jobs[other, NEW_Y] = x + sign * dx, y + sign * dy
                moved[count] = other
                count += has_moved(jobs, other)
    return count
