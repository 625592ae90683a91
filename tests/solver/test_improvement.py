"""`improve` under the rules: it never loses ground, and says what it mended and what moved."""

import random
from dataclasses import replace
from fractions import Fraction

import naive
import pytest

from elbowroom import InfeasibleError, Placement, improve, solve

HUNDRED = {"range": (0, 100), "method": "weighted"}


@pytest.mark.parametrize("is_on_grid", [True, False])
def test_a_feasible_start_never_loses_ground(is_on_grid):
    tried = 0
    for seed in range(36):
        case, rng = naive.random_case(seed), random.Random(seed)
        judged = case if is_on_grid else replace(case, step=None)
        options = [(x + Fraction(not is_on_grid, 7),) for (x,) in case.grid()]
        starts = ([case.pins.get(job, rng.choice(options)) for job in range(4)] for _ in range(40))
        if start := next((points for points in starts if not naive.faults(judged, points)), None):
            result = improve(
                case.instance, Placement(case.instance.ids, tuple(start)), method="layered", **judged.keywords
            )
            points, tried = result.placement.points, tried + 1
            assert naive.judge(judged, start) <= naive.judge(judged, points) == result.objective <= result.upper_bound
            assert [move.id for move in result.moves] == [str(j + 1) for j in range(4) if start[j] != points[j]]
    assert tried > 9


def test_a_start_that_fits_only_off_the_grid_is_the_answer_unless_the_grid_was_chosen():
    jobs = naive.instance_of([(0, 1)] * 3, widths=dict.fromkeys(range(3), Fraction(100, 3)))
    start = [Fraction(50, 3), 50, Fraction(250, 3)]
    result = improve(jobs, start, **HUNDRED)
    assert (list(result.placement.values()), result.moves) == (start, ())
    with pytest.raises(InfeasibleError):
        improve(jobs, start, step=1, **HUNDRED)


def test_a_step_snaps_the_start():
    result = improve([(0, 1)] * 2, ["100/3", "200/3"], step=1, **HUNDRED)
    assert list(result.placement.values()) == [33, 67] and "snapped" in result.notices[0]


def test_the_notices_count_the_jobs_of_each_kind_once():
    jobs = naive.instance_of([(0, 1)] * 4, widths=dict.fromkeys(range(4), 10), zones={3: (None, 60)})
    notices = improve(jobs, [20, 31, 42, 80], min_clearance=2, **HUNDRED).notices
    assert notices[0].startswith("found 3 jobs without the least clearance")
    assert notices[1].startswith("placed anew 1 job that the start has outside the zone")


def test_max_prefers_a_wider_tightest_moment_to_a_larger_sum():
    spans = [(0, 100), (99, 100)]
    widened = improve(spans, [50, 25], min_clearance="max", step=1, **HUNDRED)
    assert (widened.min_clearance, widened.min_clearance_proved) == (33, True)
    kept = improve(spans, ["100/3", "200/3"], min_clearance="max", **HUNDRED)
    assert (kept.min_clearance, kept.moves) == (Fraction("33.33333333"), ())


def test_only_improve_has_moves():
    assert solve(naive.NOTE, method="weighted").moves is None
