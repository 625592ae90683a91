"""A formulation's start, graph, sections and sides, an objective of the user's own, and the user's own solver."""

import itertools
import re
from fractions import Fraction

import pytest
from ortools.linear_solver.python import model_builder
from ortools.sat.python import cp_model

from elbowroom import InfeasibleError, InputError, check, formulate, solve
from elbowroom.formats.output.export import render_model

JOBS = [(1, 8), (0, 6), (2, 4), (3, 5)]
BEST = Fraction(9, 4)
SHIPS = [{"id": name, "arrival": k, "departure": k + 3, "width": 3 + k} for k, name in enumerate("abcd")]
SPACES = [
    {"range": (0, 40), "step": 1},
    {"range": (0, 40), "edge_step": 2},
    {"line": {"North": (0, 24), "South": (100, 116)}, "step": 1},
]


def solver_of(f, **parameters):
    solver = cp_model.CpSolver()
    for name, value in {"num_workers": 1, "linearization_level": 2, **parameters}.items():
        setattr(solver.parameters, name, value)
    solver.solve(f.model)
    return solver


def tightest_of(f):
    f.model.add_min_equality(tightest := f.model.new_int_var(0, f.size, ""), f.clearances)
    return tightest


def test_the_graph_and_the_sections_are_keyed_by_id():
    stays = {"a": (0.5, 2), "b": (1, 3), "never": (1, 1), "c": (2, 3), "d": (7, 8)}
    f = formulate([{"id": name, "arrival": a, "departure": d} for name, (a, d) in stays.items()], depth=4)
    assert set(f.graph) == set(stays) and set(map(frozenset, f.graph.edges)) == {frozenset("ab"), frozenset("bc")}
    assert f.graph.nodes["a"]["arrival"] == Fraction(1, 2) and len(f.sections) == len(f.clearances)
    assert f.sections == ((0.5, 1, ("a",)), (1, 2, ("a", "b")), (2, 3, ("b", "c")), (7, 8, ("d",)))
    with pytest.raises(InputError, match="not two jobs that meet"):
        f.left_of("a", "c")
    with pytest.raises(KeyError, match="no job has the id"):
        f.left_of("a", "z")


@pytest.mark.parametrize("order", ["1234", "4213", "3142"])
def test_sides_fix_an_order(order):
    f = formulate(JOBS, depth=4)
    f.model.add_bool_and(f.left_of(a, b) for a, b in itertools.pairwise(order))
    placement = f.solve(workers=1).placement
    assert "".join(sorted(placement, key=placement.__getitem__)) == order


def test_two_pinned_jobs_have_a_side_and_the_square_has_none():
    jobs = [{"id": name, "arrival": 0, "departure": 1, "pin": pin} for name, pin in (("a", 0.75), ("b", 0.25))]
    f = formulate(jobs, pin_column="pin", depth=3)
    f.model.add_bool_or(f.left_of("b", "a"))
    assert f.solve().status == "optimal"
    f.model.add_bool_or(f.left_of("a", "b"))
    with pytest.raises(InfeasibleError):
        f.solve()
    with pytest.raises(InputError, match="for the line"):
        formulate(JOBS, dimensions=2, depth=2).left_of(1, 2)


@pytest.mark.parametrize("space", SPACES, ids=str)
def test_a_start_is_the_hint_and_a_solver_s_answer_comes_back_in_the_user_s_terms(space):
    keywords = {"width_column": "width", **space}
    start = solve(SHIPS, method="layered", **keywords)
    f = formulate(SHIPS, start=start, **keywords)
    assert set(f.graph) == {job for section in f.sections for job in section.jobs} == set("abcd")
    assert len(f.sections) == len(f.clearances)
    kept, best = f.result(solver_of(f, fix_variables_to_their_hinted_value=True)), f.result(solver_of(f))
    assert (dict(kept.placement), kept.lines, kept.notices) == (dict(start.placement), start.lines, ())
    assert best.status == "optimal" and kept.upper_bound >= best.objective == check(SHIPS, best, **keywords).objective


def test_a_start_that_breaks_a_rule_is_repaired_with_a_notice():
    f = formulate(JOBS, depth=4, start={"1": 0.5, "2": 0.5, "3": 0.25})
    result = f.result(solver_of(f, fix_variables_to_their_hinted_value=True))
    assert result.placement["3"] == 0.25 and "another position for 2 jobs" in result.notices[0]


@pytest.mark.parametrize("factor", [1, 0.5, 1 / 3, -2])
def test_a_changed_objective_is_the_cost(factor):
    f = formulate(JOBS, depth=4)
    (f.model.maximize if factor > 0 else f.model.minimize)(factor * tightest_of(f) + 1)
    for result in f.solve(workers=1), f.result(solver_of(f)):
        assert result.cost == 3 * Fraction(factor).limit_denominator() + 1 and result.cost_proved
        assert result.tightest.clearance == Fraction(3, 16) and result.upper_bound >= BEST


@pytest.mark.parametrize(
    "limit", [{"relative_gap_limit": 0.9}, {"absolute_gap_limit": 99}, {"stop_after_first_solution": True}], ids=str
)
def test_a_search_that_stops_early_proves_nothing(limit):
    f = formulate(JOBS, depth=4, start={"1": 0.125, "2": 0.25, "3": 0.375, "4": 0.5})
    f.model.add(f.clearances[0] >= 0)
    for result in f.solve(workers=1, cpsat_param=limit), f.result(solver_of(f, **limit)):
        assert result.objective < BEST <= result.upper_bound
    f.model.maximize(tightest_of(f))
    for result in f.solve(workers=1, cpsat_param=limit), f.result(solver_of(f, **limit)):
        assert result.cost == 3 or not result.cost_proved


def test_fixed_hints_prove_no_cost():
    f = formulate(JOBS, depth=4)
    f.model.minimize(f.positions["1"])
    assert f.result(solver_of(f, fix_variables_to_their_hinted_value=True)).cost_proved is False


def test_the_bound_of_an_earlier_objective_does_not_count():
    f = formulate(JOBS, depth=4)
    f.model.minimize(f.positions["1"])
    solver = solver_of(f)
    f.model.maximize(f.positions["1"])
    assert f.result(solver).cost_proved is False


def test_a_solver_without_a_solution_of_this_model_is_refused():
    f = formulate(JOBS, depth=4)
    with pytest.raises(InputError, match="no answer"):
        f.result(cp_model.CpSolver())
    with pytest.raises(TimeoutError):
        f.result(solver_of(f, max_time_in_seconds=0))
    solver = solver_of(f)
    f.model.add(f.positions["1"] != solver.value(f.positions["1"]))
    with pytest.raises(InputError, match="as it now stands"):
        f.result(solver)
    f.model.add(f.positions["1"] == f.positions["2"])
    with pytest.raises(InfeasibleError):
        f.result(solver_of(f))


@pytest.mark.parametrize("factor", [2, 0.5])
def test_the_objective_of_a_function_of_constraints_is_kept_and_exported(factor):
    f = formulate(JOBS, depth=4, constraints=lambda f: f.model.minimize(factor * f.positions["1"] + 7))
    result = f.solve(workers=1)
    assert (result.cost, result.cost_proved, result.placement["1"]) == (factor + 7, True, Fraction(1, 16))
    content, legend = render_model(f.model, ".mps")
    milp, solver = model_builder.Model(), model_builder.Solver("scip")
    assert milp.import_from_mps_string(content.decode()) and solver.solve(milp) == model_builder.SolveStatus.OPTIMAL
    assert solver.objective_value == pytest.approx(-factor) and "less its constant 7, negated" in legend[1]


def test_the_whole_model_is_logged_and_has_a_history(capfd):
    f, seen = formulate(JOBS, depth=4, start={"1": 0.125, "2": 0.25, "3": 0.375, "4": 0.5}), []
    f.model.add(f.clearances[0] >= 0)
    result = f.solve(workers=1, log=True, progress=seen.append, cpsat_param={"log_search_progress": True})
    out, err = capfd.readouterr()
    assert not out and "Starting CP-SAT" in err and re.search(r"cpsat +objective 2.25 ", err)
    assert [result.history[0].engine, result.history[-1].engine] == ["hint", "cpsat"]
    assert result.start_objective == Fraction(9, 8) and result.history[-1].objective == BEST
    assert seen[0].stage == "searching" and result.engine_seconds["cpsat"] > 0
