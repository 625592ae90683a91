"""The CP-SAT model as the user gets it: its hint, its rules, and the user's own constraints."""

from fractions import Fraction

import naive
import numpy as np
import pytest
from ortools.sat.python import cp_model

from elbowroom import InfeasibleError, InputError, formulate, solve
from elbowroom.api import formulating
from elbowroom.model.cpsat.model import Answer, Model


def hinted_objective(model):
    assert sorted(model.proto.solution_hint.vars) == list(range(len(model.proto.variables)))
    solver = cp_model.CpSolver()
    solver.parameters.fix_variables_to_their_hinted_value, solver.parameters.catch_sigint_signal = True, False
    assert solver.solve(model) == cp_model.OPTIMAL
    return solver.objective_value


@pytest.mark.parametrize("dimensions", [1, 2])
def test_the_hint_is_complete_and_feasible_and_scores_as_the_best_construction(dimensions):
    for seed in range(8):
        jobs = naive.instance_of(naive.random_spans(seed, 14, 20), {0: ["0.3"] * dimensions} if seed % 2 else {})
        model = formulate(jobs, depth=8, dimensions=dimensions).model
        built = [solve(jobs, method=m, depth=8, dimensions=dimensions) for m in ("dyadic", "weighted", "layered")]
        assert hinted_objective(model) == pytest.approx(max(result.objective for result in built))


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


@pytest.mark.parametrize(("dimensions", "count", "seeds"), [(1, 4, 60), (2, 3, 10)])
def test_under_the_rules_the_hint_is_feasible_and_the_optimum_is_that_of_brute_force(dimensions, count, seeds):
    for seed in range(seeds):
        case = naive.random_case(seed, count, dimensions)
        if (best := naive.best(case)) is None:
            with pytest.raises(InfeasibleError):
                formulate(case.instance, **case.keywords).solve(workers=1)
            continue
        formulation = formulate(case.instance, **case.keywords)
        assert hinted_objective(formulation.model) <= best + 1e-9, seed
        result = formulation.solve(workers=1)
        assert result.objective == result.upper_bound == best, seed


@pytest.mark.parametrize("dimensions", [1, 2])
def test_the_hint_is_feasible_with_a_pin_that_must_be_rounded(dimensions):
    jobs = naive.instance_of(naive.NOTE, {0: ["0.3333333333"] * dimensions})
    assert hinted_objective(formulate(jobs, dimensions=dimensions).model) > 0


def test_units_follow_the_step_when_the_range_is_no_multiple_of_it():
    formulation = formulate(naive.NOTE, range=(100, 165), step=10)
    formulation.model.add(formulation.positions["1"] == formulation.units(60))
    assert formulation.solve().placement["1"] == 160


def test_a_model_with_rounded_widths_claims_no_proof():
    third = Fraction(1, 3) + Fraction(1, 10**13)
    case = naive.Case([(0, 2), (1, 3)], widths={0: third, 1: third}, step=Fraction(1, 8))
    formulation = formulate(case.instance, **case.keywords)
    result = formulation.solve()
    assert result.upper_bound >= naive.best(case) and "proves nothing" in result.notices[-1]
    formulation.model.add(formulation.positions["1"] == formulation.positions["2"])
    with pytest.raises(TimeoutError, match="proves nothing"):
        formulation.solve()


def test_the_model_is_built_without_a_hint_if_no_plan_is_found_in_time(monkeypatch):
    def give_up(*_):
        raise TimeoutError

    monkeypatch.setattr(formulating.run, "fit", give_up)
    formulation = formulate(naive.NOTE, depth=4)
    monkeypatch.undo()
    assert not len(formulation.model.proto.solution_hint.vars)
    assert formulation.solve().objective == Fraction(9, 4)


def test_when_time_runs_out_the_hint_is_returned_only_if_it_keeps_the_users_constraints():
    formulation = formulate(naive.NOTE, depth=4)
    model, first = formulation.model, formulation.positions["1"]
    model.add(formulation.clearances[0] >= 1)  # so that CP-SAT gets the whole model
    hinted = formulation.solve(time_limit=0).placement["1"]
    model.add(model.new_int_var(0, 99, "unhinted") == first + 1)
    assert formulation.solve(time_limit=0).placement["1"] == hinted
    model.add(first != formulation.units(hinted))
    with pytest.raises(TimeoutError):
        formulation.solve(time_limit=0)


def test_a_solution_that_is_worse_than_the_hint_gives_way_to_it(monkeypatch):
    monkeypatch.setattr(Model, "solve", lambda *_: Answer(np.array([[1], [2], [3], [4]]), None, False, 0))
    formulation = formulate(naive.NOTE, depth=4)
    formulation.model.add(formulation.clearances[0] >= 1)
    assert formulation.solve().objective == Fraction(9, 4)


def test_a_model_with_no_job_needs_no_time():
    assert formulate([(1, 1)]).solve(time_limit=0).objective == 0
