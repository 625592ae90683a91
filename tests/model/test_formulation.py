"""The CP-SAT model: its hint, a user's constraints, and the exported files."""

from fractions import Fraction

import naive
import pytest
from google.protobuf import text_format
from ortools.linear_solver.python import model_builder
from ortools.sat import cp_model_pb2
from ortools.sat.python import cp_model

from elbowroom import InfeasibleError, InputError, formulate, solve
from elbowroom.formats.output.export import render_model


@pytest.mark.parametrize("dimensions", [1, 2])
def test_the_hint_is_complete_and_feasible_and_scores_as_the_best_construction(dimensions):
    for seed in range(8):
        jobs = naive.instance_of(naive.random_spans(seed, 14, 20), {0: ["0.3"] * dimensions} if seed % 2 else {})
        model = formulate(jobs, depth=8, dimensions=dimensions).model
        assert sorted(model.proto.solution_hint.vars) == list(range(len(model.proto.variables)))
        solver = cp_model.CpSolver()
        solver.parameters.fix_variables_to_their_hinted_value, solver.parameters.catch_sigint_signal = True, False
        assert solver.solve(model) == cp_model.OPTIMAL
        built = [solve(jobs, method=m, depth=8, dimensions=dimensions) for m in ("dyadic", "weighted", "layered")]
        assert solver.objective_value == pytest.approx(max(result.objective for result in built))


def solve_file(content, suffix):
    if suffix == ".mps":
        milp, solver = model_builder.Model(), model_builder.Solver("scip")
        assert milp.import_from_mps_string(content.decode())
        assert solver.solve(milp) == model_builder.SolveStatus.OPTIMAL
        return solver.objective_value
    text = (
        text_format.MessageToString(cp_model_pb2.CpModelProto.FromString(content))
        if suffix == ".pb"
        else content.decode()
    )
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    assert model.proto.parse_text_format(text)
    solver.parameters.catch_sigint_signal = False
    assert solver.solve(model) == cp_model.OPTIMAL
    return solver.objective_value


@pytest.mark.parametrize("suffix", [".pbtxt", ".pb", ".mps"])
@pytest.mark.parametrize(("dimensions", "depth", "count"), [(1, 4, 4), (2, 3, 3)])
def test_each_export_reaches_the_optimum(suffix, dimensions, depth, count):
    for seed in range(4):
        spans, pins = naive.random_spans(seed, count, 5), {1: ["0.3"] * dimensions} if seed % 2 else {}
        content = render_model(
            formulate(naive.instance_of(spans, pins), depth=depth, dimensions=dimensions).model, suffix
        )
        assert solve_file(content, suffix) == pytest.approx(naive.optimum(spans, depth, dimensions, pins))


def test_the_milp_keeps_every_digit():
    milp = model_builder.Model()
    assert milp.import_from_mps_string(render_model(formulate([(0, 7)], depth=25).model, ".mps").decode())
    position, clearance = milp.var_from_index(0), milp.var_from_index(1)
    assert (position.upper_bound, clearance.objective_coefficient) == (2**25 - 1, 7 / 2**25)


def test_exported_names_are_readable_and_distinct_whatever_the_ids():
    jobs = {"Sea Star": (0, 4), "Sea/Star": (1, 5), "Ñ": (2, 6), "tug": (3, 7)}
    content = render_model(formulate(jobs, depth=3, range=(0, 80)).model, ".mps")
    assert all(name in content for name in (b"x_Sea_Star.0", b"x_Sea_Star.1", b"x_tug", b"clearance_0", b"apart_"))
    assert solve_file(content, ".mps") == pytest.approx(80 * naive.optimum(list(jobs.values()), 3))


@pytest.mark.parametrize("step", [1, 15])
@pytest.mark.parametrize("workers", [1, 2])
def test_a_users_constraint_is_honoured_on_either_side(step, workers):
    formulation = formulate(naive.NOTE, depth=4, range=(0, 160))
    formulation.model.add(formulation.positions["1"] == formulation.units(10 * step))
    result = formulation.solve(workers=workers)
    assert (result.placement["1"], result.status) == (10 * step, "optimal")
    assert result.objective == 160 * naive.optimum(naive.NOTE, 4, pins={0: [Fraction(step, 16)]})


def test_another_objective_does_not_pass_for_a_bound():
    formulation = formulate(naive.NOTE, depth=4)
    formulation.model.minimize(formulation.positions["1"] - 16)
    result = formulation.solve()
    assert (result.placement["1"], result.status) == (Fraction(1, 16), "feasible")
    assert result.upper_bound >= Fraction(9, 4)


def test_impossible_constraints_are_reported():
    formulation = formulate(naive.NOTE, depth=4)
    formulation.model.add(formulation.positions["1"] == formulation.positions["2"])
    with pytest.raises(InfeasibleError):
        formulation.solve()


def test_a_model_too_large_to_build_is_refused():
    with pytest.raises(InputError, match="constraints"):
        formulate([(job, job + 300) for job in range(5000)])
