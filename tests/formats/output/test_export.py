"""Exported models reach the true optimum in CP-SAT, SCIP and HiGHS, in the units that they state."""

import itertools
import re
from fractions import Fraction

import naive
import pytest
from google.protobuf import text_format
from ortools.math_opt.io.python import mps_converter
from ortools.math_opt.python import mathopt
from ortools.sat import cp_model_pb2
from ortools.sat.python import cp_model

from elbowroom import formulate
from elbowroom.formats.output.export import render_model

MILP_SOLVERS = {"scip": mathopt.SolverType.GSCIP, "highs": mathopt.SolverType.HIGHS}
READERS = [".pbtxt", ".pb", *MILP_SOLVERS]


def read_milp(content):
    return mathopt.Model.from_model_proto(mps_converter.mps_to_model_proto(content.decode()))


def solve_export(formulation, reader):
    """Return the objective and each variable's value, converted to the user's units by what the file says."""
    content, legend = render_model(formulation.model, ".mps" if reader in MILP_SOLVERS else reader)
    assert all(sentence.encode() in content for sentence in legend)
    if reader in MILP_SOLVERS:
        result = mathopt.solve(read_milp(content), MILP_SOLVERS[reader])
        assert result.termination.reason == mathopt.TerminationReason.OPTIMAL
        factor = re.search(r"multiplied by (\S+)\.", legend[1])
        objective = result.objective_value() / float(factor[1] if factor else 1)
        values = {variable.name: round(value) for variable, value in result.variable_values().items()}
    else:
        text = (
            text_format.MessageToString(cp_model_pb2.CpModelProto.FromString(content))
            if reader == ".pb"
            else content.decode()
        )
        model, solver = cp_model.CpModel(), cp_model.CpSolver()
        assert model.proto.parse_text_format(text)
        solver.parameters.catch_sigint_signal = False
        assert solver.solve(model) == cp_model.OPTIMAL
        names = [variable.name for variable in model.proto.variables]
        objective, values = solver.objective_value, dict(zip(names, solver.response_proto.solution, strict=True))
    unit = Fraction(re.search(r"units of (\S+)", legend[0])[1])
    return objective, {name: value * unit for name, value in values.items()}


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize(("dimensions", "count", "seeds"), [(1, 4, 16), (2, 3, 4)])
def test_each_export_reaches_the_optimum_under_the_rules_and_its_variables_count_one_unit(
    reader, dimensions, count, seeds
):
    for seed in range(seeds):
        case = naive.random_case(seed, count, dimensions)
        if (best := naive.best(case)) is None:
            continue
        objective, values = solve_export(formulate(case.instance, **case.keywords), reader)
        points = [tuple(values[f"{axis}_{job + 1}"] for axis in "xy"[:dimensions]) for job in range(count)]
        lengths = [length for length, _ in naive.sections(case.spans)]
        summed = sum(length * values[f"clearance_{k}"] ** dimensions for k, length in enumerate(lengths))
        assert objective == pytest.approx(best) and naive.judge(case, points) == summed == best, seed


@pytest.mark.parametrize("solver", MILP_SOLVERS)
def test_tiny_costs_do_not_mislead_a_solver(solver):
    objective, _ = solve_export(formulate([(0, 2), (1, 3)], dimensions=2, depth=13), solver)
    assert objective == pytest.approx(1 / 2, rel=1e-3)  # side by side in the middle, each scores 1/4 while alone


@pytest.mark.parametrize("solver", MILP_SOLVERS)
@pytest.mark.parametrize("high", [Fraction(1, 10**9), 10**25])
def test_the_size_of_the_range_does_not_mislead_a_solver(solver, high):
    objective, _ = solve_export(formulate(naive.NOTE, depth=6, range=(0, high)), solver)
    assert objective / high == pytest.approx(2.25)


def test_the_milp_keeps_every_digit():
    milp = read_milp(render_model(formulate([(0, 7)], depth=25).model, ".mps")[0])
    position, clearance = milp.variables()
    assert (position.upper_bound, milp.objective.get_linear_coefficient(clearance)) == (2**25 - 1, 7e7 / 2**25)


def test_exported_names_are_readable_and_distinct_whatever_the_ids():
    jobs = {"Sea Star": (0, 4), "Sea/Star": (1, 5), "Ñ": (2, 6), "tug": (3, 7)}
    objective, values = solve_export(formulate(jobs, depth=3, range=(0, 80)), "scip")
    assert {"x_Sea_Star.0", "x_Sea_Star.1", "x_tug", "clearance_0"} <= values.keys()
    assert objective == pytest.approx(80 * naive.optimum(list(jobs.values()), 3))


@pytest.mark.parametrize("values", list(itertools.product((0, 1), repeat=4)))
def test_an_exclusive_or_holds_in_mps_when_an_odd_number_is_true(values):
    model = formulate([(0, 1)], depth=2).model
    a, b, c, enforced = switches = [model.new_bool_var(name) for name in "abce"]
    model.add_bool_xor(a, ~b, c).only_enforce_if(enforced)
    for switch, value in zip(switches, values, strict=True):
        model.add(switch == value)
    answer = mathopt.solve(read_milp(render_model(model, ".mps")[0]), mathopt.SolverType.HIGHS)
    is_odd = (values[0] + (1 - values[1]) + values[2]) % 2 == 1
    assert answer.has_primal_feasible_solution() == (is_odd or not values[3])
