"""What the user's function is given, how its faults are reported, and the searches on more jobs than CP-SAT takes."""

import json
from fractions import Fraction

import naive
import numpy as np
import pytest
from click.testing import CliRunner
from naive_constraints import MEANINGS, Rules, aligned, apart, kept_plans, left, near, options_of, within
from ortools.math_opt.io.python import mps_converter
from ortools.math_opt.python import mathopt
from ortools.sat.python import cp_model

from elbowroom import InfeasibleError, InputError, check, formulate, improve, read_jobs, solve
from elbowroom.cli import main
from elbowroom.formats.output.export import render_model
from elbowroom.model.data.settings import Settings
from elbowroom.model.runtime.budget import Budget
from elbowroom.solver.user_constraints.on_problem import ProblemConstraints
from elbowroom.verify.checking import constraints_of
from elbowroom.verify.user_rules import ConstraintCheck

SHIPS = [{"id": name, "arrival": 0, "departure": 4, "Draft": draft} for name, draft in (("a", 13), ("b", 9), ("c", 5))]


def run(tmp_path, program, *line):
    (tmp_path / "jobs.csv").write_text("id,arrival,departure\na,0,4\nb,1,5\n")
    (tmp_path / "own.py").write_text(program)
    flags = "--range", "0", "12", "--step", "1", "--constraints", str(tmp_path / "own.py")
    return CliRunner().invoke(main, [line[0], str(tmp_path / "jobs.csv"), *map(str, line[1:]), *flags])


def test_the_function_sees_rows_and_converts_places_and_distances():
    seen = []

    def constraints(f):
        seen.extend([f.row("a")["Draft"], f.at(130), f.units(30), f.size * f.unit, len(f.positions), f.instance.ids])

    solve(SHIPS, range=(100, 160), step=2, constraints=constraints)
    assert seen == ["13", 15, 15, 60, 3, ("a", "b", "c")]
    assert formulate(SHIPS, range=(100, 160), step=2).at(130) == 15


def test_a_contradiction_names_only_the_constraints_that_are_to_blame():
    def constraints(f):
        for name in f.instance.ids:
            f.model.add(f.positions[name] >= 1).with_name(f"{name} is harmless")
        for one, other in ("ab", "bc", "ca"):
            f.model.add(f.positions[one] < f.positions[other]).with_name(f"{one} before {other}")

    with pytest.raises(InfeasibleError) as error:
        solve(SHIPS, constraints=constraints)
    assert all(f"'{name}'" in str(error.value) for name in ("a before b", "b before c", "c before a"))
    assert "harmless" not in str(error.value) and set(error.value.jobs) == set("abc")


def test_a_constraint_on_no_job_can_be_impossible_too():
    with pytest.raises(InfeasibleError, match="never"):
        solve(SHIPS, constraints=lambda f: f.model.add(False).with_name("never"))


def test_check_names_the_broken_constraint_and_its_jobs_even_off_the_grid():
    def constraints(f):
        f.model.add(f.positions["a"] >= f.at("0.3")).with_name("deep")

    assert check(SHIPS, {"a": "0.3", "b": 0.5, "c": 0.7}, constraints=constraints).feasible
    (fault,) = check(SHIPS, {"a": "0.29999", "b": 0.5, "c": 0.7}, constraints=constraints).violations
    assert (fault.kind, fault.jobs) == ("constraint", ("a",)) and "'deep'" in fault.message


@pytest.mark.parametrize(
    ("keywords", "named"),
    [
        ({"constraints": lambda f: f.model.add(f.positions["a"] > 1), "method": "weighted"}, "weighted"),
        ({"constraints": "rules.py"}, "function"),
    ],
)
def test_what_cannot_be_kept_is_refused(keywords, named):
    with pytest.raises(InputError, match=named):
        solve(SHIPS, **keywords)


def test_a_job_that_is_never_present_is_not_bound():
    result = solve([(0, 4), (2, 2)], depth=3, constraints=lambda f: [f.model.add(x >= 6) for x in f.positions.values()])
    assert (result.placement[1], result.status) == (Fraction(3, 4), "optimal")


@pytest.mark.parametrize(
    ("program", "said"),
    [
        ("def constraints(f):\n    f.positions['z']\n", ["line 2", "KeyError", "no job has the id 'z'"]),
        ("def constraints(f):\n    f.row('a')['draft']\n", ["line 2", "'draft'", "'arrival'"]),
        ("def constraints(f)\n", ["line 1", "SyntaxError"]),
        ("raise SystemExit\n", ["line 1", "SystemExit"]),
        ("x = 1\n", ["defines no function"]),
    ],
)
def test_a_fault_in_the_file_is_shown_as_the_users_own(tmp_path, program, said):
    done = run(tmp_path, program, "solve")
    assert done.exit_code == 2 and all(text in done.stderr for text in said) and "bug" not in done.stderr


def test_the_commands_keep_the_constraints_and_their_printing_stays_out_of_the_result(tmp_path):
    program = "def constraints(f):\n    print('hello')\n    f.model.add(f.positions['a'] >= f.at(10))\n"
    done = run(tmp_path, program, "solve", "--json")
    assert json.loads(done.stdout)["placements"][0]["position"] == 10
    (tmp_path / "plan.csv").write_text("id,position\na,4\nb,8\n")
    assert run(tmp_path, program, "verify", tmp_path / "plan.csv").exit_code == 1
    assert json.loads(run(tmp_path, program, "improve", tmp_path / "plan.csv", "--max-moves", "min", "--json").stdout)[
        "moved"
    ] == ["a"]
    assert run(tmp_path, program, "export", "-o", tmp_path / "model.mps").exit_code == 0
    assert run(tmp_path, program, "solve", "-o", tmp_path / "own.py").exit_code == 2


def test_an_exported_milp_has_the_constrained_optimum():
    for seed in range(12):
        case = naive.Case(naive.random_spans(seed, 3, 4, 5), size=10, step=1)
        rules = Rules(seed, case, 2, (left, near, apart, within, aligned))
        content, _ = render_model(formulate(case.instance, constraints=rules, **case.keywords).model, ".mps")
        solved = mathopt.solve(
            mathopt.Model.from_model_proto(mps_converter.mps_to_model_proto(content.decode())), mathopt.SolverType.HIGHS
        )
        best = kept_plans(case, rules, options_of(case)).best()
        assert solved.objective_value() == pytest.approx(best) if best else not solved.has_primal_feasible_solution()


def test_a_constraint_that_is_not_linear_is_refused_by_name_in_a_milp():
    model = formulate(
        SHIPS, depth=4, constraints=lambda f: f.model.add_modulo_equality(0, f.positions["a"], 2).with_name("even")
    ).model
    with pytest.raises(InputError, match="'even'"):
        render_model(model, ".mps")


def planted(seed, count, load, kinds, many):
    """A case with more jobs than are solved whole, and random rules that one known placement keeps."""
    case = naive.Case(naive.random_spans(seed, count, 10 * count // load, 20), size=12 * load, step=1)
    plan = solve(case.instance, method="layered", **case.keywords).placement
    rules = Rules(seed, case, 8 * many, kinds)
    rules.rules = [r for r in rules.rules if MEANINGS[r[0]](*(plan[job + 1] for job, _ in r[1]), r[2])][:many]
    return case, rules


@pytest.mark.parametrize("seed", range(4))
def test_any_choice_of_staying_or_moving_into_the_derived_zones_keeps_the_constraints(seed):
    case, rules = planted(seed, 12, 2, tuple(MEANINGS), 10)
    problem, rng = case.problem, np.random.default_rng(seed)
    user = constraints_of(problem.instance, Settings.of(constraints=rules, **case.keywords), None)
    plan = solve(case.instance, constraints=rules, time_limit=0, **case.keywords).placement
    positions, known = problem.snap(plan), ConstraintCheck.of(user, problem.instance, plan, problem.space)
    assert not known.broken(Budget())
    window, zones = ProblemConstraints(problem, user, positions, known.values, Budget()).restrict(
        positions, np.arange(12), problem.whole
    )
    visited = set()
    for _ in range(150):
        zones.draw(window, positions, rng)
        positions = np.where(rng.random(12) < 0.7, rng.integers(window.lowest, window.highest + 1), positions[:, 0])[
            :, None
        ]
        assert rules.hold([[point] for point in problem.placement(positions).points]).all()
        visited.add(positions.tobytes())
    assert len(visited) > 100


@pytest.mark.parametrize(("count", "load"), [(60, 5), (300, 70)])
def test_a_larger_search_keeps_the_constraints_and_so_does_replanning(count, load):
    case, rules = planted(1, count, load, (left, near, apart, aligned), 15)
    result = solve(case.instance, constraints=rules, gap=0.3, time_limit=3, **case.keywords)
    assert all(MEANINGS[add](*(result.placement[job + 1] for job, _ in jobs), k) for add, jobs, k in rules.rules)
    plain = solve(case.instance, method="weighted", **case.keywords)
    mended = improve(case.instance, plain, constraints=rules, max_moves="min", time_limit=3)
    assert 0 < len(mended.moves) <= 30 and check(case.instance, mended, constraints=rules).feasible


def test_formulate_gives_constraints_on_positions_to_the_tuned_search(monkeypatch):
    formulation = formulate(naive.NOTE, depth=4)
    formulation.model.add_linear_expression_in_domain(formulation.positions["1"], cp_model.Domain(1, 2))
    monkeypatch.setattr(type(formulation), "_solve_whole", None)
    assert formulation.solve().placement["1"] == Fraction(1, 8)


def test_a_zone_as_wide_as_its_job_acts_as_a_pin_on_the_default_grid():
    jobs = read_jobs(
        [{"id": "a", "arrival": 0, "departure": 1, "w": 100, "lo": 150, "hi": 250}],
        width_column="w",
        low_column="lo",
        high_column="hi",
    )
    assert solve(jobs, range=(0, 600)).placement["a"] == 200
    with pytest.raises(InfeasibleError):
        solve(jobs, range=(0, 600), depth=10)
