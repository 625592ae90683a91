"""The annealer's moves. Each sets NEW_X and NEW_Y of the jobs that it moves, on the grid and within their limits."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.data.sections import Floats, Ints
from ...model.integer.window import Window
from ...model.runtime.kernel import approximate, signed
from .cells import FIRST, HALF, LAST, NEW_X, NEW_Y, REACH, X, Y
from .neighbours import around, find_near
from .softmin import FAR, Field, distance, has_moved
from .tuning import Chances, Sizes, Tuning

RandomState = NDArray[np.uint64]
USUAL_MET = 30
"""With a cell list, the search for a partner makes as many tries as if a job met so many others."""
GAP_SEARCH, NEIGHBOUR_SEARCH = 2.5, 1.3
"""The ends of a gap, and a job's neighbours, are looked for within so many times its reach."""
NUDGE, PUSH, JUMP, JUMP_CHAIN, SWAP, SWAP_CHAINS, OVERTAKE, MIRROR = range(len(Chances._fields))


class Mover(NamedTuple):
    thresholds: Floats
    """The running chances of the kinds of move, but for the last."""
    sizes: Sizes
    rng: RandomState
    moved: Ints
    """The jobs of the move on trial. Its length limits a chain."""
    orders: Ints
    """The jobs in order of arrival, and in order of departure."""
    ranks: Ints
    """Each job's place in those two orders."""


def new_mover(window: Window, tuning: Tuning, seed: int) -> Mover:
    orders = np.stack([np.arange(len(window.last)), np.argsort(window.last, kind="stable")])
    thresholds, rng = np.cumsum(tuning.chances)[:-1] / sum(tuning.chances), np.array([seed], np.uint64)
    moved = np.zeros(tuning.sizes.longest_chain, np.int64)
    return Mover(thresholds, tuning.sizes, rng, moved, orders, np.argsort(orders))


@approximate
def uniform(rng: RandomState) -> float:
    """Return the top 53 bits of a 64-bit linear congruential generator, as a number from 0 up to 1."""
    rng[0] = rng[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(np.int64(rng[0] >> np.uint64(11))) * 2.0**-53


@approximate
def below(rng: RandomState, count: int) -> int:
    return int(uniform(rng) * count)


@approximate
def _send(field: Field, job: int, x: float, y: float) -> None:
    """Set the job's new position to the nearest one that it may take."""
    step, lowest, highest = field.window.step, field.window.lowest[job], field.window.highest[job]
    field.jobs[job, NEW_X] = min(max(np.floor(x / step + 0.5) * step, lowest), highest)
    if field.dimensions == 2:
        field.jobs[job, NEW_Y] = min(max(np.floor(y / step + 0.5) * step, lowest), highest)


@approximate
def _nudge(field: Field, job: int, rng: RandomState, stride: float) -> None:
    length = max(stride * uniform(rng), field.window.step)
    across, up = length * (2 * uniform(rng) - 1), length * (2 * uniform(rng) - 1)
    _send(field, job, field.jobs[job, X] + across, field.jobs[job, Y] + up)


@approximate
def _jump(field: Field, job: int, mover: Mover, ceiling: float) -> None:
    """Move to the gap around a random point: a gap of the job's whole stay, or of one moment in it.

    The job goes to the middle of the gap, or beside one of its ends.
    """
    jobs, window, rng = field.jobs, field.window, mover.rng
    first, last = window.first[job], window.last[job]
    if uniform(rng) < 0.5:
        first += below(rng, last - first)
        last = first + 1
    lowest, room = window.lowest[job], window.highest[job] - window.lowest[job]
    x, y = lowest + room * uniform(rng), (lowest + room * uniform(rng)) * (field.dimensions - 1)
    far = GAP_SEARCH * jobs[job, REACH] + window.halves[job]
    left, right, down, up = min(x, far), min(window.size - x, far), min(y, far), min(window.size - y, far)
    for other in field.neighbours.near[
        : find_near(field.neighbours, jobs, job, around(x, y, GAP_SEARCH, far * field.neighbours.listed))
    ]:
        present = (jobs[other, FIRST] < last) & (jobs[other, LAST] > first) & (other != job)
        dx, dy, extra = jobs[other, X] - x, jobs[other, Y] - y, -float(window.halves[other]) if present else FAR
        right = min(right, (dx if dx >= abs(dy) else FAR) + extra)
        left = min(left, (-dx if -dx >= abs(dy) else FAR) + extra)
        if field.dimensions == 2:
            up = min(up, (dy if dy >= abs(dx) else FAR) + extra)
            down = min(down, (-dy if -dy >= abs(dx) else FAR) + extra)
    spare = max((left + right) / 2 - window.halves[job] - ceiling, 0.0) * (uniform(rng) < mover.sizes.beside)
    _send(field, job, x + (right - left) / 2 + (spare if uniform(rng) < 0.5 else -spare), y + (up - down) / 2)


@approximate
def _random_partner(field: Field, job: int, mover: Mover) -> int:
    """Return a random job that this one meets if those are listed, or else one that comes or goes near its time."""
    neighbours, rng = field.neighbours, mover.rng
    if neighbours.listed:
        count = neighbours.start[job + 1] - neighbours.start[job]
        return signed(neighbours.met[neighbours.start[job] + below(rng, count)]) if count else job
    side, draw = below(rng, 2), 2 * uniform(rng) - 1
    offset = draw * (1.5 + field.window.loads[field.window.first[job]] * draw * draw)
    return mover.orders[side, min(max(mover.ranks[side, job] + int(np.floor(offset + 0.5)), 0), len(field.jobs) - 1)]


@approximate
def _similar_job(field: Field, job: int, mover: Mover, share: float) -> int:
    """Return the job most like this one, but not equal to it, among a random share of those it meets; or -1."""
    jobs, start, best, chosen = field.jobs, field.neighbours.start, FAR, -1
    per_unit = field.window.loads[field.window.first[job]] / jobs[job, REACH]
    tries = int(
        1 + share * (start[job + 1] - start[job] if field.neighbours.listed else USUAL_MET) * uniform(mover.rng)
    )
    field.neighbours.operations[0] += 3 * tries
    for _ in range(tries):
        other = _random_partner(field, job, mover)
        difference = abs(jobs[other, FIRST] - jobs[job, FIRST]) + abs(jobs[other, LAST] - jobs[job, LAST])
        difference += abs(jobs[other, HALF] - jobs[job, HALF]) * per_unit
        meets = (jobs[other, FIRST] < jobs[job, LAST]) & (jobs[other, LAST] > jobs[job, FIRST])
        if meets & (difference > 0) & (difference < best) & (not field.window.fixed[other]):
            best, chosen = difference, other
    return chosen


@approximate
def _neighbour(field: Field, job: int, rng: RandomState) -> int:
    """Return a random free job that is near this one, or -1."""
    count = find_near(
        field.neighbours, field.jobs, job, around(field.jobs[job, X], field.jobs[job, Y], NEIGHBOUR_SEARCH, 0.0)
    )
    other = signed(field.neighbours.near[below(rng, count)])
    return -1 if count == 0 or other == job or field.window.fixed[other] else other


@approximate
def _follow(field: Field, moved: Ints, pushing: bool, radius: float) -> int:
    """Extend the move of `moved[0]` to each job that it comes within `radius` of, to those that they do, and so on.

    They are pushed along, or else mirrored about the middle of the first job's move, which swaps two whole chains of
    jobs or turns a stretch of time around. Returns the number of jobs moved, negated if there are too many.
    """
    jobs, count, done = field.jobs, 1, 0
    while done < count:
        job, done = signed(moved[done]), done + 1
        x, y, new_x, new_y = jobs[job, X], jobs[job, Y], jobs[job, NEW_X], jobs[job, NEW_Y]
        for other in field.neighbours.near[: find_near(field.neighbours, jobs, job, around(new_x, new_y, 0.0, radius))]:
            if field.window.fixed[other] or has_moved(jobs, other):
                continue
            if pushing and distance(jobs, job, other, NEW_X) >= distance(jobs, job, other, X):
                continue
            if count == len(moved):
                return -count
            at_x, at_y = jobs[other, X], jobs[other, Y]
            to = (at_x + new_x - x, at_y + new_y - y) if pushing else (x + new_x - at_x, y + new_y - at_y)
            _send(field, signed(other), to[0], to[1])
            moved[count] = other
            count += has_moved(jobs, other)
    return count


@approximate
def propose(field: Field, mover: Mover, power: int) -> int:
    """Make a random move that starts from `mover.moved[0]`. Returns the number of jobs moved, negated if it failed."""
    jobs, window, sizes, rng, job = field.jobs, field.window, mover.sizes, mover.rng, signed(mover.moved[0])
    draw, kind = uniform(rng), 0
    for threshold in mover.thresholds:
        kind += draw >= threshold
    ceiling = float(window.ceilings[window.first[job] + below(rng, window.last[job] - window.first[job])])
    if kind <= PUSH:
        _nudge(field, job, rng, (ceiling + field.shift) * sizes.stride / power)
    elif kind <= JUMP_CHAIN:
        _jump(field, job, mover, ceiling)
    elif kind == MIRROR:
        _send(field, job, window.size - jobs[job, X], window.size - jobs[job, Y])
    else:
        tries = sizes.swap_tries if kind == SWAP else sizes.chain_tries
        other = _similar_job(field, job, mover, tries) if kind < OVERTAKE else _neighbour(field, job, rng)
        if other < 0:
            return -1
        # Neighbours keep their outer edges. Others line up at either edge, or at their centres.
        side = np.sign(jobs[other, X] - jobs[job, X]) if kind == OVERTAKE else float(below(rng, 3) - 1)
        offset = side * (jobs[other, HALF] - jobs[job, HALF])
        _send(field, job, jobs[other, X] + offset, jobs[other, Y])
        if kind == SWAP:
            _send(field, other, jobs[job, X] + offset, jobs[job, Y])
            mover.moved[1] = other
            return 2 if has_moved(jobs, job) and has_moved(jobs, other) else -2
    if not has_moved(jobs, job):
        return -1
    if kind in (NUDGE, JUMP):
        return 1
    least, most = (0.5, 1.0) if kind == PUSH else (sizes.least_radius, sizes.most_radius)
    radius = least + (most - least) * uniform(rng)
    return _follow(field, mover.moved, kind == PUSH, field.shift + ceiling * radius)
