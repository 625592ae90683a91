"""Preferred positions and objectives of the user's own. test_goals_in_order.py holds them against brute force."""

import json
import random
from dataclasses import replace
from fractions import Fraction

import naive
import pytest

from elbowroom import InputError, check, improve, solve, write_placement
from elbowroom.formats import render_verdict
from elbowroom.formats.output.summary import summarise_result, summarise_verdict
from elbowroom.solver.search import pool
from elbowroom.solver.stages import costs

ROWS = [
    {"id": "Alder", "arrival": 0, "departure": 9, "length": 100, "yard": 151},
    {"id": "Birch", "arrival": 2, "departure": 6, "length": 100, "yard": 171},
    {"id": "Cedar", "arrival": 20, "departure": 30, "length": 100, "yard": ""},
]
QUAY = {"range": (0, 600), "width_column": "length", "preferred_column": "yard"}


def test_on_the_default_grid_the_cost_is_the_least_at_any_real_positions():
    result = solve(ROWS, preferred_within=0.3, **QUAY)
    assert (result.cost, result.cost_proved, result.placement["Cedar"]) == (Fraction("79.4"), True, 300)


def test_points_that_could_always_come_nearer_have_no_proved_cost():
    result = solve([row | {"yard": 150} for row in ROWS[:2]], range=(0, 600), preferred_column="yard")
    assert 0 < result.cost < 1 and (result.cost_proved, result.status) == (False, "feasible")


def test_a_plan_remembers_both_flags_and_the_next_day_keeps_those_that_have_arrived(tmp_path):
    write_placement(solve(ROWS, preferred_within=10, step=1, **QUAY), tmp_path / "plan.json")
    written = json.loads((tmp_path / "plan.json").read_text())
    assert (written["cost"], written["cost_proved"], check(ROWS, tmp_path / "plan.json").cost) == (60, True, 60)
    home, changed = written["placements"][0]["position"], [ROWS[0] | {"yard": 500}, ROWS[1] | {"yard": 400}, ROWS[2]]
    result = improve(changed, tmp_path / "plan.json", now=1)
    assert (result.placement["Alder"], result.cost) == (home, 490 - home) and 390 <= result.placement["Birch"] <= 410


def test_the_summary_names_the_farthest_jobs_and_says_that_the_bound_ignores_the_cost():
    result = solve([ROWS[0], ROWS[1] | {"yard": -40}], step=1, **QUAY)
    assert (
        "Cost            90 (proved the least)\n  'Birch' is 90 from its preferred position, -40"
        in summarise_result(result, 0)
    )
    assert "on plans without the cost" in summarise_result(replace(result, upper_bound=result.objective + 1), 0)


@pytest.mark.parametrize(
    ("rows", "keywords", "message"),
    [
        ([ROWS[0], ROWS[1] | {"yard": "north"}], {}, "row 2.*'north'"),
        (ROWS, {"dimensions": 2, "width_column": None}, "the square takes no preferred positions"),
        (ROWS, {"preferred_within": -1}, "0 or more"),
        (ROWS, {"preferred_within": 5, "preferred_column": None}, "add preferred_column"),
        (ROWS, {"constraints": lambda f: f.model.minimize(f.positions["Alder"])}, "is a cost too"),
    ],
)
def test_unusable_costs_are_refused(rows, keywords, message):
    with pytest.raises(InputError, match=message):
        solve(rows, **QUAY | keywords)


def test_an_objective_may_have_fractions_an_offset_and_no_job():
    def constraints(f):
        f.model.maximize(f.positions["1"] * (1 / 3) + 0.1 * f.model.new_int_var(-5, 7, "") + 2)

    result = solve(naive.NOTE, range=(0, 10), step=1, constraints=constraints)
    assert (result.cost, result.status) == (Fraction(57, 10), "optimal")
    assert check(naive.NOTE, [3, 5, 7, 9], range=(0, 10), step=1, constraints=constraints).cost == Fraction(37, 10)


@pytest.mark.parametrize(
    "keywords", [{}, {"min_clearance": "max"}, {"leave_out": True, "range": (0, 12)}, {"max_moves": 2}]
)
def test_zones_hold_the_cost_of_many_jobs_and_the_bound_ignores_them(keywords, monkeypatch):
    for seed in range(5):
        rng, widths = random.Random(seed), {job: 2 + job % 3 for job in range(6)}
        jobs = naive.instance_of(naive.random_spans(seed, 6, 12, 6), widths=widths)
        jobs, given = (
            replace(jobs, preferred={name: rng.randrange(30) for name in jobs.ids}),
            {"range": (0, 30), "step": 1},
        )
        start = solve(replace(jobs, preferred={}), method="layered", **given).placement
        exact = improve(jobs, start, preferred_within=1, **given | keywords)
        with monkeypatch.context() as patch:
            patch.setattr(costs, "MOST_TRADING", 0)
            patch.setattr(pool, "MOST_WORK", 0.05)
            held = improve(jobs, start, preferred_within=1, time_limit=0.5, **given | keywords)
        assert held.cost == exact.cost == check(jobs, held).cost and not held.min_clearance_proved
        assert "min_clearance" in keywords or held.objective <= exact.objective <= held.upper_bound


@pytest.mark.parametrize(
    ("preferred", "leave_out", "is_optimal"), [({}, False, True), ({"1": Fraction(2)}, False, False), ({}, True, False)]
)
def test_the_verifier_calls_no_plan_optimal_that_has_a_cost_or_leaves_a_job_out(preferred, leave_out, is_optimal):
    jobs = replace(naive.instance_of([(0, 1), (2, 3)][: 1 + leave_out]), preferred=preferred)
    verdict = check(jobs, {"1": 5}, range=(0, 10), leave_out=leave_out)
    assert verdict.feasible and verdict.gap == 0 and "optimal" not in render_verdict(verdict)
    assert ("optimal" in summarise_verdict(jobs, verdict)) == is_optimal


def test_stretches_of_time_that_do_not_meet_are_each_proved():
    rows = [
        row
        | {"id": f"{row['id']} {day}", "arrival": row["arrival"] + 10 * day, "departure": row["departure"] + 10 * day}
        for day in range(15)
        for row in ROWS[:2]
    ]
    one, all_ = (solve(each, step=1, preferred_within=5, **QUAY) for each in (rows[:2], rows))
    assert (all_.status, all_.cost, all_.objective) == ("optimal", 15 * one.cost, 15 * one.objective)
