"""Under widths, zones, a least clearance, a step and pins, no bound is below the optimum that brute force finds."""

import math
import random
from dataclasses import replace
from fractions import Fraction

import naive
import pytest

from elbowroom import solve
from elbowroom.model.bounds.blocks import Block
from elbowroom.model.bounds.branching import Search
from elbowroom.model.bounds.quick import quick_bound
from elbowroom.model.effort import Effort, Halt
from elbowroom.model.gaps import settled

NOISE = Fraction(1, 10**15)


def feasible_cases(seeds):
    for seed in seeds:
        case = naive.random_case(seed, count=4 + seed % 2)
        if (best := naive.best(case)) is not None:
            yield case, best


def bounds_of(case):
    """The quick bound, the chain cuts, the window cuts, and branch and bound; and the last one's placement."""
    problem = case.problem.relaxed
    start = problem.pins + ~problem.pinned[:, None] * problem.lowest[:, None]
    block, found = Block(problem, 0, len(problem.sections)), [quick_bound(problem.instance, problem.space)]
    for seed in range(2):
        block.tighten(start, Effort(0.002, seed, Halt()))
        found.append(problem.bound(block.bound))
    search = Search(settled(problem.whole, start), start, -1, Halt())
    found.append(problem.bound(math.floor(search.run(-1, 0.5, 10**6))))
    return found, naive.points_of(problem.placement(search.positions))


@pytest.mark.parametrize("batch", range(3))
def test_every_bound_holds_and_branch_and_bound_is_exact(batch):
    cases = list(feasible_cases(range(200 * batch, 200 * batch + 200)))
    for case, best in cases:
        bounds, points = bounds_of(case)
        assert best == min(bounds) == bounds[-1] == naive.judge(case, points), case
    assert len(cases) > 80


def test_russian_dolls_close_a_long_chain_of_more_jobs_than_a_word_has_bits():
    rng, spans = random.Random(3), [(4 * job, 4 * job + 5 + job % 3 * 2) for job in range(70)]
    zones = {job: rng.choice([(None, 8), (4, None)]) for job in range(70)}
    case = naive.Case(spans, {}, {job: rng.choice([0, 1, 2]) for job in range(70)}, zones, size=12, step=1)
    result = solve(case.instance, workers=1, **case.keywords)
    problem = case.problem
    block, positions = Block(problem, 0, len(problem.sections)), problem.snap(result.placement)
    while not block._dolls.finished:
        block.tighten(positions, Effort(0.05, 0, Halt()))
    assert result.objective <= problem.bound(block.bound) <= result.objective * Fraction(1001, 1000)


def test_widths_and_pins_that_no_unit_holds_still_give_bounds():
    rounded = 0
    for case, _ in feasible_cases(range(1000, 1150)):
        widths = {job: width - NOISE for job, width in case.widths.items() if width}
        noisy = replace(case, widths=widths, pins={job: (x + NOISE / 4,) for job, (x,) in case.pins.items()})
        if (best := naive.best(noisy)) is not None:
            rounded += noisy.problem.relaxed is not noisy.problem
            assert best <= min(bounds_of(noisy)[0]), noisy
    assert rounded > 30
