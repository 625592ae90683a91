"""Re-planning on plans too large for brute force, and its limits, messages and output."""

import json
import math
import random
import subprocess
import sys
import threading
from dataclasses import replace
from fractions import Fraction

import naive
import numpy as np
import pytest

from elbowroom import InfeasibleError, InputError, Placement, check, improve, read_placement, solve
from elbowroom.formats import render_result
from elbowroom.formats.output.summary import summarise_result
from elbowroom.model.data.settings import Settings
from elbowroom.model.data.space import Space
from elbowroom.model.integer.problem import Problem
from elbowroom.model.runtime.budget import Budget
from elbowroom.solver.goal import IMPOSSIBLE, Goal
from elbowroom.solver.repair import polishing, scoring
from elbowroom.solver.repair.conflict_groups import lift_blocked
from elbowroom.solver.repair.part_search import PartSearch
from elbowroom.solver.repair.positions_model import Others, PositionsModel
from elbowroom.solver.repair.relocation import relocate
from elbowroom.solver.repair.working_plan import WorkingPlan
from elbowroom.solver.stages import first_plan

TEN = {"range": (0, 10), "step": 1}
CHAIN = naive.instance_of([(0, 2), (1, 3), (0, 1), (2, 3)], widths=dict.fromkeys(range(4), 4))
CHAIN_START = [2, 2, 8, 8]
"""The first two jobs clash, and neither can move unless a third does."""


@pytest.fixture
def without_cpsat(monkeypatch):
    monkeypatch.setattr(polishing, "polish", lambda _: None)


def delayed(spans, jobs, delay):
    return [(a + delay * (job in jobs), d + delay * (job in jobs)) for job, (a, d) in enumerate(spans)]


def quay(seed, count):
    """Ships in three full lanes, as a case and its plan. The lanes differ in width, so most ships fit few gaps."""
    rng, spans, widths, plan = random.Random(seed), [], {}, []
    for centre, widest in ((8, 14), (20, 8), (30, 10)):
        now = 0
        for _ in range(count // 3):
            widths[len(spans)] = rng.randint(widest - 6, widest)
            spans.append((now := now + rng.randint(1, 12), now := now + rng.randint(4, 12)))
            plan.append(centre)
    return naive.Case(spans, widths=widths, size=40, least=1, step=1), plan


def plan_of(case, start):
    instance, space = case.instance, Space.of(case.dimensions, (0, case.size), case.least, case.step)
    given = read_placement(start, instance)
    plan = WorkingPlan(
        Problem(instance, space, None, given.point_of), Goal(instance, Settings.of(max_moves="min"), given), Budget()
    )
    lift_blocked(plan, check(instance, start, **case.keywords).violations)
    return plan


def test_the_fewest_moves_match_one_model_of_the_whole_plan():
    seen = set()
    for seed in range(12):
        case, start = quay(seed, 30)
        case = replace(case, spans=delayed(case.spans, random.Random(seed).sample(range(30), 6), 7))
        plan = plan_of(case, start)
        fewest = PositionsModel(plan, np.arange(30), Others.PRICED).solve(Budget(math.inf, 0)).bound
        if fewest != IMPOSSIBLE:
            fewest = fewest.moves
            result = improve(case.instance, start, max_moves="min", **case.keywords)
            assert (len(result.moves), result.fewest_moves_proved) == (fewest, True)
            seen.add(fewest)
    assert max(seen) >= 4


def test_independent_delays_add_up():
    copies = 12
    spans = [
        (a + 5 * k, d + 5 * k) for k in range(copies) for a, d in zip(CHAIN.arrivals, CHAIN.departures, strict=True)
    ]
    jobs = naive.instance_of(spans, widths=dict.fromkeys(range(len(spans)), 4))
    result = improve(jobs, CHAIN_START * copies, max_moves="min", method="weighted", **TEN)
    assert (len(result.moves), result.fewest_moves_proved) == (2 * copies, True)


@pytest.mark.parametrize("dimensions", [1, 2])
def test_one_job_goes_to_its_best_cell(dimensions):
    for seed in range(60):
        case = replace(naive.random_case(seed, 7, dimensions), pins={})
        points = []
        for _ in case.spans:
            options = [tuple(c - Fraction(seed % 3, 7) for c in point) for point in case.grid()]
            fitting = [point for point in options if not naive.faults(replace(case, step=None), [*points, point])]
            points.append(random.Random(seed).choice(fitting or [None]))
        if None not in points[:-1]:
            plan = plan_of(case, Placement(case.instance.ids[:-1], tuple(points[:-1])))
            best = naive.enumerate_placements(case, [*([point] for point in points[:-1]), case.grid()]).best()
            assert relocate(plan, plan.problem.jobs.tolist().index(6)) == (best is not None)
            assert best is None or naive.judge(replace(case, step=None), plan.placement().points) == best


def test_a_spare_move_goes_where_it_gains_most():
    spans = [(10 * k, 10 * k + (9 if k == 23 else 1 + k % 5)) for k in range(40)]
    [move] = improve(spans, [1] * 40, max_moves=1, **TEN).moves
    assert (move.id, move.before, move.after) == ("24", 1, 5)


def test_jobs_at_equal_gaps_move_together_even_if_a_lesser_move_must_be_undone(without_cpsat):
    spans = [(0, 100)] * 40 + [(k, k + 1) for k in range(100, 140)] + [(0, 140)]
    start = [*(10 * k for k in range(1, 37)), 11, 21, 31, 41, *[250] * 40, 370]
    pins = {job: (start[job],) for job in range(40, 80)}
    result = improve(naive.instance_of(spans, pins), start, max_moves=4, range=(0, 500), step=1)
    assert result.tightest.clearance >= 9


def test_many_moves_go_to_the_ordinary_search(without_cpsat):
    spans = naive.random_spans(2, 60, horizon=200, longest=20)
    start = [Fraction(job + 1, 1000) for job in range(60)]
    results = [improve(spans, start, max_moves=most, method="weighted") for most in (0, 15, 60)]
    assert [len(result.moves) for result in results[:2]] == [0, 15]
    assert results[0].objective < results[1].objective < results[2].objective
    assert results[2].objective >= solve(spans, method="weighted").objective


def test_estimated_scores_never_cost_ground(monkeypatch, without_cpsat):
    monkeypatch.setitem(scoring.MOST_ENTRIES, 1, 12)
    for seed in range(4):
        spans = naive.random_spans(seed, 30, horizon=60, longest=30)
        start = solve(spans, method="weighted")
        assert improve(spans, start, max_moves=3).objective >= start.objective


def test_a_large_batch_of_new_jobs_moves_nobody(monkeypatch):
    monkeypatch.setattr(first_plan, "MOST_PLACED_SINGLY", 20)
    spans = naive.random_spans(1, 200, horizon=300)
    start = dict(list(solve(spans, method="weighted").placement.items())[:100])
    result = improve(spans, start, max_moves=0, method="weighted")
    assert result.moves == () and len(result.placement) == 200


def test_a_change_that_there_is_no_time_to_examine_still_keeps_most_homes(monkeypatch):
    monkeypatch.setattr(first_plan, "FIRST_WORK", 0)
    case, start = quay(1, 90)
    case = replace(case, size=60, spans=delayed(case.spans, range(10, 90, 10), 9))
    result = improve(case.instance, start, max_moves="min", method="weighted", **case.keywords)
    assert 0 < len(result.moves) <= 8


def test_new_cancelled_and_instant_jobs_are_ordinary():
    jobs = naive.instance_of([(0, 4), (2, 6), (3, 3), (3, 3), (1, 5)], pins={1: (7,)})
    result = improve(jobs, {"1": "10/3", "2": 6, "3": 0.5, "4": 12, "gone": 5}, max_moves="min", **TEN)
    assert dict(result.placement) == {"1": Fraction(10, 3), "2": 7, "3": 0.5, "4": 5, "5": 5}
    assert [move.id for move in result.moves] == ["2", "4"] and result.fewest_moves_proved
    assert "left 2 jobs of the start in place, off the grid of step 1" in result.notices


def test_a_grid_that_is_too_coarse_for_the_plan_does_not_disturb_it():
    assert improve([(0, 1)] * 3, [0.2, 0.5, 0.8], max_moves=2, depth=1).moves == ()


def test_homes_with_no_common_denominator_are_exact():
    start = [Fraction(2) + Fraction(1, 10**35 + k) for k in (1, 2)] + [8 - Fraction(1, 10**35 + k) for k in (3, 7)]
    result = improve(CHAIN, start, max_moves="min", method="weighted", **TEN)
    assert (len(result.moves), result.fewest_moves_proved) == (2, True)


def test_the_deepest_square_is_mended():
    result = improve([(0, 2), (1, 3), (1, 2)], [(0.3, 0.3)] * 3, max_moves="min", dimensions=2, depth=30)
    assert len(result.moves) == 2 and result.objective >= 0.49


def test_an_empty_plan_needs_no_move():
    assert improve(naive.instance_of([]), Placement((), ()), max_moves=3, min_clearance="max").moves == ()


def test_too_few_moves_are_refused_only_with_a_proof(monkeypatch):
    with pytest.raises(InfeasibleError, match="at least 2 moves, and the fewest found is 2"):
        improve(CHAIN, CHAIN_START, max_moves=1, **TEN)
    stop = threading.Event()
    stop.set()
    monkeypatch.setattr(PartSearch, "run", lambda *_: None)
    with pytest.raises(TimeoutError, match="before it settled whether 1 move"):
        improve(CHAIN, CHAIN_START, max_moves=1, stop=stop, **TEN)
    result = improve(CHAIN, CHAIN_START, max_moves="min", stop=stop, **TEN)
    assert result.interrupted and "the fewest found; not proved" in summarise_result(result, 0)


def test_pins_that_clash_are_bad_input():
    with pytest.raises(InputError, match="both are pinned"):
        improve(naive.instance_of([(0, 2), (1, 3)], {0: (3,), 1: (3,)}), [3, 5], max_moves="min", **TEN)


@pytest.mark.parametrize("limit", [-1, 1.5, "few", True, "", "²"])
def test_a_bad_limit_is_refused(limit):
    with pytest.raises(InputError, match="give a whole number, 0 or more, or min"):
        improve(CHAIN, CHAIN_START, max_moves=limit, **TEN)


def test_an_untimed_run_repeats_itself_and_reports_its_stages():
    case, start = quay(3, 30)
    stages = []
    runs = [
        improve(case.instance, start, max_moves=np.int64(3), progress=lambda p: stages.append(p.stage), **case.keywords)
        for _ in range(2)
    ]
    assert runs[0].moves == runs[1].moves != ()
    assert list(dict.fromkeys(stages)) == ["repairing", "improving", "verifying", "done"]


def test_the_output_lists_the_moves_and_reads_back():
    result = improve([(0, 4), (2, 6)], [2, 2], max_moves="min", method="weighted", **TEN)
    [move] = result.moves
    assert f"1 job (proved the fewest)\n  '{move.id}' from 2 to {move.after}" in summarise_result(result, 0)
    written = json.loads(render_result(result, as_json=True))
    assert written["moved"] == [move.id] and check([(0, 4), (2, 6)], written, **TEN).objective == result.objective


def test_one_simple_delay_loads_no_solver():
    program = """
import sys, elbowroom
spans, start = [(k, k + 3) for k in range(99)], [1 + k % 3 * 3 for k in range(99)]
spans[50] = 50, 54
assert len(elbowroom.improve(spans, start, max_moves="min", range=(0, 10)).moves) == 1
assert not {"numba", "ortools", "networkx"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", program], check=True)
