"""Packing at high loads: the skyline, the padded starts, and the limit on greedy placement."""

import random
from fractions import Fraction

import naive
import numpy as np
import pytest

from elbowroom import InfeasibleError, solve
from elbowroom.heuristics.annealing.order import Order
from elbowroom.heuristics.annealing.slack import share_slack
from elbowroom.heuristics.completion import keep_feasible, pack
from elbowroom.heuristics.packing import greedy
from elbowroom.heuristics.packing.padded_skyline import padded_skylines
from elbowroom.heuristics.packing.skyline import pack_skyline
from elbowroom.model.data.sections import sum_present
from elbowroom.model.data.space import Space
from elbowroom.model.integer.gaps import clearances, is_feasible
from elbowroom.model.integer.problem import Problem
from elbowroom.model.runtime.budget import Budget


def ships(spans, room, zones=0.0, pins=0):
    """Jobs 9 to 36 wide, in `room` times the range that they need. Pins go to jobs that are spread over the list."""
    rng = random.Random(0)
    widths = {job: rng.randint(9, 36) for job in range(len(spans))}
    first, last = np.array(spans).T
    size = int(room * sum_present(first, last, np.array(list(widths.values())) + 1, last.max()).max())
    pinned = {k * (len(spans) // pins): [(k + 1) * size // (pins + 1)] for k in range(pins)}
    lows = {job: rng.randrange(size // 2) for job in widths if rng.random() < zones and job not in pinned}
    zoned = {job: (low, low + size // 2) for job, low in lows.items()}
    return Problem(naive.instance_of(spans, pins=pinned, widths=widths, zones=zoned), Space.of(1, (0, size), 1, 1))


def steady(count, load):
    rng = random.Random(1)
    arrivals = [rng.randrange(10 * count) for _ in range(count)]
    return [(arrival, arrival + 1 + int(rng.expovariate(0.1 / load))) for arrival in arrivals]


def is_kept(problem, positions):
    return positions.all() and is_feasible(problem.whole, positions, clearances(problem.whole, positions))


def test_the_skyline_keeps_every_rule_for_the_jobs_that_find_room():
    whole = 0
    for seed in range(150):
        case = naive.random_case(seed, 6, 1)
        try:
            problem = case.problem
        except InfeasibleError:
            continue
        stacked = pack_skyline(problem.whole, problem.pins)
        assert stacked.all() and (stacked[problem.pinned] == problem.pins[problem.pinned]).all(), case
        stacked[~problem.whole.allows(stacked)] = 0
        assert np.array_equal(keep_feasible(problem, stacked), stacked), case
        if stacked.all():
            assert not naive.faults(case, problem.placement(stacked).points), case
            whole += 1
    assert whole > 30


@pytest.mark.parametrize(
    ("spans", "rules"),
    [
        (steady(6000, 300), {"room": 1.08}),
        (steady(6000, 300), {"room": 1.3, "zones": 0.3, "pins": 20}),
        ([(job % 50, 60 + job % 37) for job in range(10_000)], {"room": 1.03}),
    ],
)
def test_high_loads_are_packed_tightly(spans, rules):
    problem = ships(spans, **rules)
    assert is_kept(problem, pack(problem))


@pytest.mark.parametrize(("rules", "share"), [({}, 0.52), ({"zones": 0.3, "pins": 5}, 0.4)])
def test_padded_skylines_keep_the_rules_and_reach_much_of_the_ceiling(rules, share):
    problem = ships(steady(2000, 80), 1.6, **rules)
    starts, window = list(padded_skylines(problem, Budget(), 1.0)), problem.whole
    assert all(is_kept(problem, start) for start in starts)
    busy = window.loads > 50
    assert clearances(window, starts[-1])[busy].sum() > share * window.ceilings[busy].sum()


def test_only_a_first_placement_that_is_short_of_time_is_packed_coarsely():
    problem = ships(steady(3000, 300), 1.5)
    fine = next(padded_skylines(problem, Budget(), 1.0))
    assert np.array_equal(next(padded_skylines(problem, Budget(), 1.0, is_first=True)), fine)
    (coarse,) = padded_skylines(problem, Budget(deadline=-1e9), 1.0, is_first=True)
    assert is_kept(problem, coarse) and not np.array_equal(coarse, fine)
    assert problem.score(clearances(problem.whole, coarse)) > 0.9 * problem.score(clearances(problem.whole, fine))


def test_a_budget_that_is_over_ends_the_skylines():
    budget = Budget()
    budget.stop.set()
    assert not list(padded_skylines(ships(steady(500, 40), 1.6), budget, 1.0))


def test_spacing_parts_overlapping_jobs_exactly_if_their_order_fits():
    spans, widths = [(0, 1)] * 3, dict.fromkeys(range(3), 30)
    instance = naive.instance_of(spans, widths=widths, zones={0: (50, 100)})
    window = Problem(instance, Space.of(1, (0, 110), 2, 1)).whole
    spaced = share_slack(Order(window, np.array([[80], [20], [25]]) * window.step), 5)
    assert clearances(window, spaced).min() == 3 * window.step  # the zone leaves 10 for the three lower clearances
    assert share_slack(Order(window, np.array([[70], [75], [20]]) * window.step), 5) is None


def test_a_construction_that_would_look_at_too_many_neighbours_packs_instead(monkeypatch):
    monkeypatch.setattr(greedy, "LEAST_NEIGHBOURS", 0)
    monkeypatch.setattr(greedy, "NEIGHBOURS_PER_JOB", 5)
    problem = ships(steady(300, 40), 3)
    result = solve(problem.instance, range=(0, problem.space.high), step=1, method="weighted")
    assert "fell back and packed" in result.notices[0]


def test_mending_in_the_square_drops_just_the_later_jobs_that_are_too_close():
    rng, spans = np.random.default_rng(0), naive.random_spans(0, 300, horizon=100, longest=40)
    problem = Problem(naive.instance_of(spans, pins={7: ["0.5", "0.5"]}), Space.of(2, None, Fraction(1, 16)), 6)
    positions = np.where(problem.pinned[:, None], problem.pins, rng.integers(4, 61, problem.pins.shape) * problem.step)
    expected = problem.pins.copy()
    for job in np.flatnonzero(~problem.pinned):
        met = (problem.first < problem.last[job]) & (problem.last > problem.first[job]) & (expected[:, 0] > 0)
        if not (np.abs(expected[met] - positions[job]).max(axis=1) < problem.least).any():
            expected[job] = positions[job]
    assert np.array_equal(keep_feasible(problem, positions), expected)


@pytest.mark.parametrize(("room", "least"), [(1.6, 8), (1.06, 1)])
def test_a_high_load_gets_a_placement_and_what_clearance_there_is_however_short_the_limit(room, least):
    problem = ships(steady(6000, 300), room)
    result = solve(problem.instance, range=(0, problem.space.high), step=1, min_clearance=1, time_limit=1e-3)
    positions = problem.snap(result.placement)
    assert np.median(clearances(problem.whole, positions)) * problem.grid.unit >= least
