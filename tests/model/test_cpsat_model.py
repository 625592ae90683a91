"""The CP-SAT model of a window, against brute force."""

from fractions import Fraction

import naive
import numpy as np
import pytest

from elbowroom import InfeasibleError
from elbowroom.model.cpsat.constraints import break_mirror_symmetry
from elbowroom.model.cpsat.model import Model
from elbowroom.model.runtime.budget import Budget

BUDGET = Budget(10, 0)


@pytest.mark.parametrize(("dimensions", "count", "seeds"), [(1, 4, 200), (2, 3, 30)])
def test_optima_and_impossibility_agree_with_brute_force_whatever_the_hint(dimensions, count, seeds):
    outcomes = set()
    for seed in range(seeds):
        case = naive.random_case(seed, count, dimensions)
        best = naive.best(case)
        try:
            problem = case.problem
        except InfeasibleError:
            assert best is None, seed
            continue
        wild = np.random.default_rng(seed).integers(1, problem.size, problem.pins.shape) * (seed % 2)
        model = Model(problem.whole, problem.lengths, np.where(problem.pinned[:, None], problem.pins, wild))
        if problem.whole.is_symmetric():
            break_mirror_symmetry(model.variables)
        answer = model.solve(BUDGET)
        assert answer.finished and (answer.positions is None) == (best is None), seed
        if best is not None:
            points = naive.points_of(problem.placement(answer.positions))
            assert naive.judge(case, points) == problem.bound(answer.bound) == best, seed
        outcomes.add(best is None)
    assert outcomes == {True, False}


def test_a_job_with_no_position_makes_the_model_infeasible_and_not_invalid():
    problem = naive.problem_of(naive.NOTE, 4)
    window = problem.whole._replace(lowest=np.full(4, 9), highest=np.full(4, 8))
    assert Model(window, problem.lengths, problem.pins).solve(BUDGET)[:3] == (None, None, True)


def test_pins_that_touch_only_before_rounding_leave_the_model_feasible():
    third = Fraction(1, 3) + Fraction(1, 10**13)
    pins, widths = {0: (third / 2,), 1: ((1 + third) / 2,)}, {0: third, 1: 1 - third}
    problem = naive.Case([(0, 2), (0, 2), (2, 3)], pins=pins, widths=widths, step=Fraction(1, 4)).problem
    assert Model(problem.whole, problem.lengths, problem.pins).solve(BUDGET).positions is not None


@pytest.mark.parametrize("pin", ["0.3333333333", "0.1234567891234"])
def test_a_ten_digit_pin_in_the_square_gives_the_optimum_and_a_close_bound(pin):
    spans, pins = [(0, 2), (1, 3), (1, 4)], {0: [pin, "0.5"]}
    problem, best = naive.problem_of(spans, 3, 2, pins), naive.optimum(spans, 3, 2, pins)
    answer = Model(problem.whole, problem.lengths, problem.pins).solve(BUDGET)
    assert naive.score(spans, naive.points_of(problem.placement(answer.positions))) == best
    assert best <= problem.bound(answer.bound) < best * Fraction(100_001, 100_000)
