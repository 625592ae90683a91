"""The warm start, the history, the log, and the parameters of CP-SAT."""

import json
import random
import re
from fractions import Fraction

import pytest
from click.testing import CliRunner

from elbowroom import InputError, improve, solve
from elbowroom.cli import main
from elbowroom.model.runtime.history import History, Step, ending_in

JOBS = [(1, 8), (0, 6), (2, 4), (3, 5)]
_RNG = random.Random(3)
SHIPS = [
    {"id": f"s{k}", "arrival": k, "departure": k + _RNG.randint(2, 5), "width": _RNG.randint(3, 9), "wish": 5 * k}
    for k in range(14)
]
QUAY = {"range": (0, 70), "width_column": "width", "workers": 1, "time_limit": 0.5}


def apart(f):
    f.model.add(f.positions["1"] + f.units(0.5) <= f.positions["2"])


def assert_history_leads_to(result):
    steps = result.history
    assert result.start_objective == steps[0].objective
    assert (steps[-1].objective, steps[-1].upper_bound) == (result.objective, result.upper_bound)
    assert all(type(step.objective) is type(step.upper_bound) is Fraction for step in steps)
    for figures in zip(*((step.seconds, step.objective, -step.upper_bound) for step in steps), strict=True):
        assert list(figures) == sorted(figures)
    assert min(result.engine_seconds.values()) >= 0


@pytest.mark.parametrize(
    "keywords",
    [
        {},
        {"method": "cpsat"},
        {"method": "layered"},
        {"edge_step": 2},
        {"preferred_column": "wish", "preferred_within": 10},
        {"min_clearance": "max"},
        {"range": (0, 20), "leave_out": True},
        {"range": None, "line": {"North": (0, 40), "South": (0, 30)}},
        {"range": None, "line": {"North": (0, 12), "South": (0, 8)}, "leave_out": True},
    ],
    ids=str,
)
def test_the_history_leads_from_the_warm_start_to_the_answer(keywords):
    result = solve(SHIPS, **QUAY | keywords)
    assert_history_leads_to(result)
    assert json.loads(result.to_json())["start_objective"] == float(result.start_objective)


@pytest.mark.parametrize("keywords", [{"max_moves": 3}, {"max_moves": 12}, {"warm_start": "given"}], ids=str)
@pytest.mark.parametrize("grid", [{}, {"edge_step": 2}], ids=str)
def test_the_history_of_improve_begins_with_the_given_plan(keywords, grid):
    start = solve(SHIPS, method="layered", **QUAY | grid)
    result = improve(SHIPS, start, **QUAY | grid | keywords)
    assert_history_leads_to(result)
    assert (result.history[0].engine, result.start_objective) == ("given", start.objective)


@pytest.mark.parametrize("name", [None, "dyadic", "weighted", "layered"])
def test_the_warm_start_is_named_and_has_the_score_of_its_construction(name):
    result = solve(JOBS, depth=4, warm_start=name)
    built = result.history[0].engine
    assert name in (None, built) and result.start_objective == solve(JOBS, depth=4, method=built).objective


def test_a_long_history_is_thinned_and_keeps_its_ends():
    history = History()
    for k in range(5000):
        history.add(Step(k, "cpsat", Fraction(k), Fraction(9000)))
    steps = ending_in(history.steps, Step(5000, "given", Fraction(5000), Fraction(8000)))
    assert 500 <= len(steps) <= 1000 and [steps[k].objective for k in (0, -2, -1)] == [0, 4999, 5000]
    assert history.gains == {"cpsat": 4999}


def test_the_log_has_stages_gains_and_engines(capfd):
    result = solve(SHIPS, log=True, **QUAY)
    out, err = capfd.readouterr()
    assert not out and " s  searching\n" in err and f"objective {float(result.objective):.7g} " in err
    gains = dict(re.findall(r"^(\w+) +[\d.]+ s  gain (\S+)$", err, re.MULTILINE))
    assert gains.keys() == result.engine_seconds.keys()
    assert sum(map(float, gains.values())) == pytest.approx(float(result.objective - result.start_objective), 1e-4)
    solve(JOBS)
    assert capfd.readouterr() == ("", "")


def test_a_settings_file_and_flags_give_the_options(tmp_path):
    (jobs := tmp_path / "jobs.csv").write_text("id,arrival,departure\n1,1,8\n2,0,6\n3,2,4\n4,3,5\n")
    (settings := tmp_path / "own.toml").write_text("log = true\ncpsat-param = { log_search_progress = true }\n")
    for flags in ["--settings", settings], ["--log", "--cpsat-param", "log_search_progress=true"]:
        done = CliRunner().invoke(main, ["solve", str(jobs), "--method=cpsat", "--depth=4", "--json", *map(str, flags)])
        assert json.loads(done.stdout)["objective"] == 2.25
        assert all(text in done.stderr for text in ("Starting CP-SAT", " s  gain ", "Warm start "))


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"warm_start": "best"}, "use one of dyadic"),
        ({"warm_start": "given"}, "use improve"),
        ({"warm_start": "dyadic", "method": "layered"}, "does not search"),
        ({"log": "yes"}, "True or False"),
        ({"cpsat_param": ["symmetry_level"]}, "NAME=VALUE"),
        ({"cpsat_param": {"linearisation_level": 2}}, "the nearest are linearization_level"),
        ({"cpsat_param": {"linearization_level": 1.5}}, "a whole number"),
        ({"cpsat_param": {"linearization_level": "1,only_solve_ip:true"}}, "a whole number"),
        ({"cpsat_param": {"cp_model_presolve": "perhaps"}}, "true or false"),
        ({"cpsat_param": {"search_branching": "quick"}}, "FIXED_SEARCH"),
        ({"cpsat_param": {"num_workers": -1}}, "num_workers"),
        ({"cpsat_param": {"subsolvers": "nothing"}}, "nothing"),
        ({"cpsat_param": {"fix_variables_to_their_hinted_value": True}}, "proof false"),
    ],
    ids=str,
)
def test_a_bad_option_is_refused_before_the_search(keywords, message):
    with pytest.raises(InputError, match=message):
        solve(JOBS, progress=pytest.fail, **keywords)


@pytest.mark.parametrize(
    "parameters",
    [
        {"relative_gap_limit": 0.9},
        {"absolute_gap_limit": 1e9},
        {"stop_after_first_solution": True},
        {"search_branching": "fixed_search", "ignore_subsolvers": "core,no_lp", "log_prefix": 'a "b"'},
    ],
    ids=str,
)
def test_no_parameter_makes_a_proof_false(parameters):
    jobs = [{"id": k + 1, "arrival": a, "departure": d, "wish": 0.5} for k, (a, d) in enumerate(JOBS)]
    for keywords in {"method": "cpsat"}, {"constraints": apart}, {"preferred_column": "wish"}:
        best = solve(jobs, depth=4, workers=1, **keywords)
        result = solve(jobs, depth=4, workers=1, time_limit=0.3, cpsat_param=parameters, **keywords)
        assert result.upper_bound >= best.objective and (result.cost == best.cost or not result.cost_proved)


def test_the_verifier_does_not_get_the_parameters():
    start = {"1": 0.25, "2": 0.75, "3": 0.5, "4": 0.125}
    result = improve(JOBS, start, constraints=apart, depth=4, time_limit=0.3, cpsat_param={"max_time_in_seconds": 0})
    assert result.placement["2"] - result.placement["1"] >= 0.5
