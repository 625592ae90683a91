"""More jobs than room: who is left out, for how long they would wait, and how that combines with the other features."""

from dataclasses import replace
from fractions import Fraction

import naive
import pytest

from elbowroom import check, improve, solve

QUAY = {"range": (0, 10), "step": 1, "leave_out": True}


def test_a_wait_is_the_least_delay_at_which_the_job_fits():
    waited = 0
    for seed, dimensions in [(seed, 1) for seed in range(25)] + [(seed, 2) for seed in range(8)]:
        case = naive.random_case(seed, 6, dimensions)
        result = solve(case.instance, leave_out=True, method="weighted", **case.keywords)
        points = [result.placement.point_of.get(name) for name in case.instance.ids]
        for job in (int(name) - 1 for name in result.left_out):

            def fits(delay, job=job, case=case, points=points):
                spans = [(a + delay, d + delay) if other == job else (a, d) for other, (a, d) in enumerate(case.spans)]
                trials = ([*points[:job], point, *points[job + 1 :]] for point in case.grid())
                return any(not naive.faults(replace(case, spans=spans), trial) for trial in trials)

            assert result.waits[str(job + 1)] == next(filter(fits, range(15)), None), seed
            waited += 1
    assert waited > 10


def test_with_room_for_all_nothing_is_left_out():
    result = solve(naive.NOTE, leave_out=True)
    assert (result.left_out, result.least_left_out_proved, result.objective) == ((), True, Fraction(9, 4))


def test_a_job_that_is_wider_than_the_range_never_fits():
    result = solve(naive.instance_of([(0, 2), (0, 2)], widths={0: 11, 1: 4}), **QUAY)
    assert (result.left_out, result.waits, result.placement[2]) == (("1",), {"1": None}, 5)


def test_every_job_may_be_left_out():
    result = solve(naive.instance_of([(0, 2)], widths={0: 11}), **QUAY)
    assert (result.left_out, result.objective, len(result.placement)) == (("1",), 0, 0)


def test_a_job_that_has_arrived_is_kept_whatever_its_priority():
    jobs = replace(naive.instance_of([(0, 9), (3, 9)], widths={0: 6, 1: 6}), priorities={"1": 1, "2": 5})
    assert improve(jobs, {"1": 4}, **QUAY).left_out == ("1",)
    result = improve(jobs, {"1": 4}, now=1, **QUAY)
    assert (result.left_out, result.placement[1], result.waits) == (("2",), 4, {"2": 6})


def test_a_start_off_the_grid_that_holds_more_jobs_than_the_grid_can_is_kept():
    jobs = naive.instance_of([(0, 2)] * 3, widths=dict.fromkeys(range(3), Fraction(10, 3)))
    start = {"1": Fraction(5, 3), "2": 5, "3": Fraction(25, 3)}
    result = improve(jobs, start, range=(0, 10), leave_out=True)
    assert (result.left_out, dict(result.placement)) == ((), start)


def test_a_wait_respects_the_constraints():
    jobs = naive.instance_of([(0, 5), (1, 3)], pins={0: [8]}, widths={0: 3, 1: 3})
    result = solve(jobs, constraints=lambda f: f.model.add(f.positions[2] >= f.at(7)), **QUAY)
    assert (result.left_out, result.waits) == (("2",), {"2": 4})


@pytest.mark.parametrize("load", [6, 40])
def test_a_large_overfull_schedule_gets_a_verified_plan(load):
    spans = naive.random_spans(0, 600, 6000 // load, 20)
    jobs = naive.instance_of(spans, widths={job: 4 + job % 7 for job in range(600)})
    result = solve(jobs, range=(0, 8 * load), step=1, min_clearance=1, leave_out=True, method="weighted", time_limit=1)
    assert 0 < len(result.left_out) < 200 and 0 not in result.waits.values()
    assert check(jobs, result).objective == result.objective
