"""Starts for high loads on the line: a skyline packing of padded jobs, spaced by longest paths.

The pads give each moment a *target* clearance. It follows the ceiling only slowly, since a packing loses room wherever
the clearance changes. The few jobs that also see a low load are first spread over the range, and packed near there.
"""

import math
from collections.abc import Iterator

import numpy as np

from ...model.data.sections import Floats, Ints, lower_ranges
from ...model.integer.gaps import clearances
from ...model.integer.problem import Problem
from ...model.integer.window import Window
from ...model.runtime import costs
from ...model.runtime.budget import Budget
from ..annealing.annealer import anneal
from ..annealing.order import Order
from ..annealing.schedule import sweep_work
from ..annealing.slack import share_slack
from ..colouring import first_fit
from ..constructions import weighted_order
from .greedy import WIDEST, fit
from .skyline import pack_skyline

FOLLOWING = (0.92, 0.04), (0.78, 0.15)
"""The first pass fills at least this share of the range, where the ceiling changes by at most this share in a stay.

The first pair is for the ups and downs of a steady load, and the second for large swings.
"""
CORRECTION = 0.7
"""The next pass's targets make up for this share of the room that was left over or lacking."""
MOST_PASSES, MOST_FAILURES = 8, 2
"""The passes end early once so many in a row have gained nothing."""
FINE_PASSES = 4
"""A run's first placement is packed coarsely, unless there is time for so many passes."""
SPACING_ROUNDS = 4
STRAY_DISTANCE = 0.02
"""A job this share of the range above its highest position would cost all the jobs below it too much clearance."""
LOW_LOAD = 0.15
"""The jobs that see a load below this share of the peak are given a home."""
HOME_LEEWAY = 0.1
"""A job may stand above its home by this share of the distance between jobs at the lowest load that it sees."""
HOME_SWEEPS, MOST_HOME_WORK = 500, 0.5
"""The homes are annealed with so many moves for each job, if that takes at most so many nominal seconds."""


def padded_skylines(
    problem: Problem, budget: Budget, share: float, is_first: bool = False, anneals: bool = True
) -> Iterator[Ints]:
    """Yield ever better placements. Each pass corrects its targets by the height that the last one reached.

    The first pass may take all the budget, and the others end within this share of it. If this `is_first`
    placement of the run, that pass outlasts the deadline if it must. No other follows if it fails.
    """
    stage = budget.stage(budget.work_left, share)
    window, low_load = problem.whole, LOW_LOAD * problem.sections.peak
    homes = _find_homes(problem, low_load, budget, anneals)
    events = np.bincount(window.first, minlength=len(window.loads)) + np.bincount(window.last)[:-1]
    stays, width = np.cumsum(events / (2 * np.maximum(window.loads, low_load))), 2 * window.halves.mean()
    # A pitch is a distance from centre to centre. Unlike a clearance, it is in proportion to the height of the packing.
    pitches = np.max([fill * _envelope(window.ceilings + width + 1, stays, slope) for fill, slope in FOLLOWING], axis=0)
    best, failures, opening = -1.0, 0, budget.part(deadline=math.inf) if is_first else budget
    is_hurried = is_first and budget.seconds_left < FINE_PASSES * costs.SKYLINE_JOB * len(problem.jobs)
    for _ in range(MOST_PASSES):
        targets = np.clip(pitches - width, window.least, window.ceilings).astype(np.int64)
        padded = _padded_for(problem, targets, homes)
        packed = pack_skyline(padded, problem.pins, stage if best >= 0 else opening, is_hurried and best < 0)
        if not packed.all():
            return
        spaced = share_slack(Order(window, _without_strays(window, packed)), SPACING_ROUNDS, targets)
        if spaced is not None and (value := window.value(clearances(window, spaced), 1)) > best:
            best, failures = value, 0
            yield spaced
        elif best < 0 or (failures := failures + 1) == MOST_FAILURES:
            return
        # A job that is above its zone counts as that far beyond the wall.
        spare = lower_ranges(
            np.full_like(targets, window.size), window.first, window.last, window.highest - packed[:, 0]
        )
        pitches *= _envelope(window.size / (window.size - spare + targets), stays, FOLLOWING[0][1]) ** CORRECTION


def _without_strays(window: Window, packed: Ints) -> Ints:
    """Move the jobs that ended far too high into the widest holes, longest stay first, where there are any."""
    strays = np.flatnonzero(packed[:, 0] > window.highest + STRAY_DISTANCE * window.size)
    moved = fit(window, packed, strays[np.argsort((window.first - window.last)[strays], kind="stable")], WIDEST)
    return np.where(moved > 0, moved, packed)


def pad(window: Window, pads: Ints) -> Window:
    """Return the window with each job wider by its pad on both sides, and twice that farther from the walls."""
    to_wall = window.halves + window.least + 2 * pads
    lowest = np.clip(-(-to_wall // window.step) * window.step, window.lowest, window.highest)
    highest = np.clip((window.size - to_wall) // window.step * window.step, lowest, window.highest)
    return window._replace(halves=window.halves + pads, lowest=lowest, highest=highest)


def _padded_for(problem: Problem, targets: Ints, homes: Ints) -> Window:
    """Return the window in which each job is padded to the mean target of its stay, and kept near its home if any."""
    window, sums = problem.whole, np.append(0, np.cumsum(np.maximum(targets - problem.least, 0)))
    pads = (sums[window.last] - sums[window.first]) // (2 * (window.last - window.first))
    padded = pad(window, pads)
    leeways = (HOME_LEEWAY * window.size / (problem.classes + 1)).astype(np.int64)
    lowest = np.clip(homes - padded.halves, padded.lowest, window.highest)
    highest = np.clip(homes + leeways, lowest, window.highest)
    return padded._replace(lowest=lowest, highest=np.where(homes > 0, highest, window.highest))


def _envelope(values: Floats, stays: Floats, slope: float) -> Floats:
    """Return the highest curve below the values whose logarithm changes by at most `slope` in a stay, smoothed.

    `stays` gives the time of each value, counted in stays.
    """
    logs, rise = np.log(values), slope * stays
    forward = np.minimum.accumulate(logs - rise) + rise
    backward = np.minimum.accumulate((logs + rise)[::-1])[::-1] - rise
    sums = np.append(0, np.cumsum(np.minimum(forward, backward)))
    first, last = np.searchsorted(stays, stays - 1), np.searchsorted(stays, stays + 1, "right")
    return np.exp((sums[last] - sums[first]) / (last - first))


def _find_homes(problem: Problem, low_load: float, budget: Budget, anneals: bool) -> Ints:
    """Return a good position for each job in the sections with a load below this one, and 0 for the other jobs.

    The busy sections are left out, so two jobs that meet only there may get one home. The packing parts them.
    """
    whole, is_low = problem.whole, problem.sections.loads < low_load
    homes, has_home, numbers = np.zeros_like(whole.first), problem.classes < low_load, np.append(0, np.cumsum(is_low))
    order = weighted_order(problem)
    order = np.cumsum(has_home)[order[has_home[order]]] - 1
    window = whole._replace(
        first=numbers[whole.first],
        last=numbers[whole.last],
        weights=whole.weights[is_low],
        loads=whole.loads[is_low],
        ceilings=whole.ceilings[is_low],
    ).only(has_home)
    if window.fixed.all():
        return homes
    colours = np.empty_like(order)
    colours[order] = first_fit(window, order)
    mantissas, depths = np.frexp(colours + 1)  # colour c takes point number c of 1/2, 1/4, 3/4, 1/8, …
    tree = ((2 * mantissas - 1 + 0.5**depths) * problem.steps).astype(np.int64) * problem.step
    spreads = [np.where(window.fixed, problem.pins[has_home, 0], tree.clip(window.lowest, window.highest))[:, None]]
    if anneals and (work := HOME_SWEEPS * sweep_work(window).sum()) <= min(MOST_HOME_WORK, budget.seconds_left / 10):
        spreads.append(anneal(window, spreads[0], True, budget.part(work)))
    homes[has_home] = max(spreads, key=lambda spread: window.value(clearances(window, spread), 1))[:, 0]
    return homes
