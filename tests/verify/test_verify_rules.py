"""Widths, zones, the least clearance and the step in the verifier, against their naive definitions."""

import json
import random
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import naive
import pytest

from elbowroom import InputError, Placement, check, solve
from elbowroom.formats import render_result, render_verdict
from elbowroom.formats.output.summary import summarise_result
from elbowroom.model.data.space import Space
from elbowroom.model.runtime.faults import BugWarning
from elbowroom.verify.answers import verified
from elbowroom.verify.pair_rules import PAIRS_LISTED

QUAY = naive.instance_of([(0, 4), (2, 6), (5, 9)], widths={0: 20, 1: 40, 2: 10}, zones={1: (30, None), 2: (None, 95)})


def found(verdict):
    return [(violation.kind, "".join(sorted(violation.jobs))) for violation in verdict.violations]


@pytest.mark.parametrize("dimensions", [1, 2])
def test_violations_and_objective_match_the_definitions(dimensions):
    kinds, scored = set(), 0
    for seed in range(400):
        rng = random.Random(seed)
        case = naive.random_case(seed, rng.choice([2, 3, 6]), dimensions)
        case = replace(case, spans=[*case.spans, (3, 3)])
        shifts = [0] * 20 + [Fraction(1, 2), -1, Fraction(1, 10**70 + 1)]
        points = [tuple(c + rng.choice(shifts) for c in rng.choice(case.grid())) for _ in case.spans]
        points = [case.pins.get(job, point) if seed % 9 else point for job, point in enumerate(points)]
        verdict = check(case.instance, Placement(case.instance.ids, tuple(points)), **case.keywords)
        expected = naive.faults(case, points)
        named = {(v.kind, int(name) - 1) for v in verdict.violations for name in v.jobs}
        assert named == {(kind, job) for kind, jobs in expected for job in jobs}
        pairs = {(v.kind, tuple(sorted(int(name) - 1 for name in v.jobs))) for v in verdict.violations}
        assert {(kind, jobs) for kind, jobs in expected if len({points[job] for job in jobs}) == 2} <= pairs
        assert verdict.objective == naive.judge(replace(case, pins={}, zones={}, least=0, step=None), points)
        assert not verdict.feasible or verdict.objective <= verdict.upper_bound
        kinds, scored = kinds | {kind for kind, _ in expected}, scored + verdict.feasible
    assert kinds >= {"clash", "outside", "too-close", "pin", "off-grid"} and scored > 15


@pytest.mark.parametrize(
    ("positions", "options", "expected", "is_scored", "words"),
    [
        ((20, 50, 75), {}, [], True, ""),
        ((10, 50, 90), {}, [], True, ""),
        ((25, 50, 90), {}, [("clash", "12")], False, "overlap by 5, first at time 2"),
        ((9, 50, 90), {}, [("outside", "1")], False, "an edge 1 outside"),
        ((15, 49, 90), {}, [("zone", "2")], True, "1 below the low end"),
        ((15, 50, 92), {}, [("zone", "3")], True, "2 above the high end"),
        ((17, 50, 90), {"min_clearance": 5}, [("too-close", "12")], True, "are 3 apart"),
        ((14, 50, 90), {"min_clearance": 5}, [("too-close", "1")], True, "4 from a wall"),
        ((15, 50, 90), {"min_clearance": 5}, [], True, ""),
        ((15, 54, 90), {"step": 6}, [("off-grid", "1")], True, "step 6"),
    ],
)
def test_each_way_to_fail(positions, options, expected, is_scored, words):
    verdict = check(QUAY, list(positions), range=(0, 100), **options)
    assert (found(verdict), verdict.objective is not None) == (expected, is_scored)
    assert all(words in violation.message for violation in verdict.violations)


def test_a_wide_job_clashes_with_all_that_it_covers():
    jobs = naive.instance_of([(0, 9)] * 4, widths={0: 60})
    assert found(check(jobs, [50, 30, 25, 80], range=(0, 100))) == [("clash", "12"), ("clash", "13")]


def test_points_may_touch_an_edge_but_not_each_other():
    jobs = naive.instance_of([(0, 9)] * 3, widths={0: 20})
    assert check(jobs, [50, 40, 60], range=(0, 100)).objective == 0
    assert found(check(jobs, [50, 40, 40], range=(0, 100))) == [("clash", "23")]


def test_every_job_is_named_in_few_violations_when_everything_overlaps():
    count = 1000
    jobs = naive.instance_of([(0, 1)] * count, widths=dict.fromkeys(range(count), 5000))
    violations = check(jobs, list(range(3000, 3000 + count)), range=(0, 9000)).violations
    assert len(violations) <= count + PAIRS_LISTED
    assert {name for violation in violations for name in violation.jobs} == set(jobs.ids)


def test_the_square_refuses_widths_and_a_step_refuses_a_depth():
    with pytest.raises(InputError, match="square takes no widths"):
        check(QUAY, [(0.5, 0.5)] * 3, dimensions=2)
    with pytest.raises(InputError, match="choose one"):
        check(naive.NOTE, [0.5, 0.25, 0.75, 0.125], depth=3, step=0.125)


def test_digits_that_a_spreadsheet_cut_are_restored_on_a_step():
    verdict = check([(0, 1), (0, 1)], ["0.333333333333333", "0.666666666666667"], step="1/3")
    assert (verdict.feasible, verdict.objective) == (True, Fraction(1, 3))


def result_of(positions, space, bound=None, jobs=QUAY):
    return verified(jobs, Placement(jobs.ids, tuple((Fraction(x),) for x in positions)), space, None, bound)


def test_a_bound_that_the_placement_beats_is_reported_as_a_bug():
    space = Space.of(1, (0, 100), step=1)
    with pytest.warns(BugWarning):
        result = result_of((15, 50, 90), space, bound=Fraction(1))
    assert result.upper_bound == result_of((15, 50, 90), space).upper_bound
    assert "which is a bug" in result.notices[0]
    with pytest.raises(BugWarning):
        result_of((15, 50, 90), space, bound=Fraction(1))


def test_json_holds_the_rules_exactly():
    result = result_of((15, 50, 90), Space.of(1, (0, 100), "10/3", "0.1"))
    written = json.loads(render_result(result, as_json=True), parse_float=Fraction)
    assert (written["depth"], written["step"], written["min_clearance_exact"]) == (None, Fraction(1, 10), "10/3")
    verdict = json.loads(render_verdict(check(QUAY, written, range=(0, 100))))
    assert verdict["mean_clearance"] == float(written["mean_clearance"]) == float(result.mean_clearance)
    plain = json.loads(render_result(solve(naive.NOTE, method="dyadic"), as_json=True))
    assert (plain["step"], plain["min_clearance"]) == (None, 0)


def test_the_summary_states_the_least_clearance_or_suggests_one():
    result = result_of((15, 50, 90), Space.of(1, (0, 100), 5, 1))
    assert "step 1" in summarise_result(result, 0) and summarise_result(result, 0).endswith("Least clearance 5")
    assert "5 (proved the largest" in summarise_result(replace(result, min_clearance_proved=True), 0)
    assert "not proved" in summarise_result(replace(result, min_clearance_proved=False), 0)
    space = Space.of(1, (0, 100), step=1)
    assert "min_clearance" not in summarise_result(result_of((18, 50, 90), space), 0)
    assert "room for 13.33: " in summarise_result(result_of((19, 50, 90), space), 0)


@pytest.mark.parametrize("flags", [[], ["--quiet"]])
def test_the_command_line_shows_a_caught_bug_once(flags, tmp_path):
    (tmp_path / "jobs.csv").write_text("id,arrival,departure\na,0,4\n")
    program = "from elbowroom import cli, verify; verify.answers.quick_bound = lambda *_: 1; cli.main()"
    command = [sys.executable, "-c", program, "solve", tmp_path / "jobs.csv", "--method", "dyadic", *flags]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert done.stderr.count("which is a bug") == 1 and "a,0,4,0.5" in done.stdout
