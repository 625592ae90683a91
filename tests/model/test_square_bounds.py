"""No bound in the square is below the optimum, which brute force or CP-SAT finds, or below any placement."""

import itertools
import math
import random
from dataclasses import replace
from fractions import Fraction

import naive
import numpy as np
import pytest

from elbowroom.heuristics.constructions import weighted
from elbowroom.model.bounds.quick import quick_bound
from elbowroom.model.bounds.square.blocks import SquareBlock
from elbowroom.model.bounds.square.branching import SquareSearch
from elbowroom.model.bounds.square.counting import MOST_BESIDE_CORNERS, UNIT, find_cuts
from elbowroom.model.bounds.square.cuts import counting_cuts
from elbowroom.model.data.space import Space
from elbowroom.model.integer.gaps import clearances, settled
from elbowroom.model.runtime.budget import Budget, Halt


def small_case(seed):
    """A case for brute force. Some have pins on or off the grid, a least clearance, or a range of no whole steps."""
    rng = random.Random(seed)
    count, size = rng.choice([(5, 4), (4, 5), (4, 6), (3, 8), (4, Fraction(11, 2))])
    spans = naive.random_spans(seed, count, horizon=rng.choice([4, 12]))
    case = naive.Case(spans, size=size, least=rng.choice([0, 0, 1, Fraction(3, 2)]), step=1, dimensions=2)
    for job in range(seed % 3):
        pin = tuple(c - rng.choice([0, 0, Fraction(1, 3)]) for c in rng.choice(case.grid()))
        pinned = replace(case, pins=case.pins | {job: pin})
        case = case if naive.faults(pinned, [pinned.pins.get(other) for other in range(count)]) else pinned
    return case


def search_of(problem, **keywords):
    """A search that knows no placement."""
    return SquareSearch(settled(problem.whole, problem.pins), problem.pins, 0, Halt(), **keywords)


def tightened(problem, positions, calls, work):
    block = SquareBlock(problem, 0, len(problem.sections))
    for seed in range(calls):
        block.tighten(positions, Budget(work, seed))
        yield block.bound


@pytest.mark.parametrize("batch", range(3))
def test_branch_and_bound_finds_the_optimum_and_every_bound_holds(batch):
    exact = 0
    for seed in range(100 * batch, 100 * batch + 100):
        case = small_case(seed)
        if (best := naive.best(case)) is None:
            continue
        problem = case.problem.relaxed
        assert best <= quick_bound(case.instance, problem.space)
        search = search_of(problem)
        assert search.run(1.05 * float(best / problem.unit), 0.5, 10**6) * problem.unit >= best
        bound = problem.bound(search.close(10**6))
        assert best <= bound and best <= problem.bound(min(tightened(problem, weighted(problem).positions, 3, 0.003)))
        found = naive.judge(case, naive.points_of(problem.placement(search.positions))) if search.value else 0
        assert int(search.value) * problem.unit <= found
        if problem.step == 1:
            assert bound == best == found
            exact += 1
    assert exact > 30


def test_the_optimum_is_that_of_cpsat_on_finer_grids_and_higher_loads():
    from elbowroom import solve

    for seed in range(12):
        problem = naive.problem_of(naive.random_spans(seed, 6, horizon=10), 4, 2)
        result = solve(problem.instance, dimensions=2, depth=4, method="cpsat", workers=1)
        assert result.objective <= search_of(problem).close(10**7) * problem.unit <= result.upper_bound


@pytest.mark.parametrize("depth", [14, 30])
def test_cuts_change_no_optimum_and_windows_stay_above_it(depth):
    lowered = 0
    for seed in range(15):
        problem = naive.problem_of(naive.random_spans(seed, 7, horizon=40, longest=20), depth, 2)
        search = search_of(problem, cuts=np.zeros((0, len(problem.sections) + 1)))
        margin = 1e-6 * problem.score(problem.ceilings)
        bound, found = search.run(0, margin, 10**7), problem.score(clearances(problem.whole, search.positions))
        assert found <= bound <= found + 2 * margin
        assert found <= search_of(problem).run(0, margin, 10**7) <= found + 2 * margin
        counted, *_, last = tightened(problem, weighted(problem).positions, 4, 0.005)
        assert found <= last <= counted
        assert found * problem.unit <= quick_bound(problem.instance, Space(2), depth)
        lowered += last < counted
    assert lowered > 3


def fill(points, clearance, rng, size=840):
    """Add points at this clearance while any fits: from a corner on, and beside the walls or other points."""
    points = list(points)
    axes = [
        {(c + k * clearance) for c in (0, size, *(point[axis] for point in points)) for k in range(-12, 13)}
        for axis in (0, 1)
    ]
    axes = [
        sorted((c for c in axis if clearance <= c <= size - clearance), reverse=rng.random() < 0.5) for axis in axes
    ]
    free = np.array(list(itertools.product(*axes)))
    for point in points:  # the list grows
        free = free[np.abs(free - point).max(axis=1) >= clearance]
        if point is points[-1] and len(free):
            points.append(tuple(free[0]))
    return points


def test_no_packing_breaks_a_counting_cut():
    tight = 0
    for seed in range(800):
        rng = random.Random(seed)
        side = rng.choice([1, 2, 2, 2, 3, 4, 5, 6])
        narrow = 840 // rng.randint(side + 2, side + 5) + rng.choice([0, 0, 1, 10])
        wide = max(840 // (side + 1) - rng.choice([0, 0, 0, 5, 20]), narrow)
        lattice = list(itertools.product(range(wide, wide * side + 1, wide), repeat=2))
        few = max(1, side**2 - rng.randint(0, 2))
        shared = lattice if seed % 2 else rng.sample(lattice, len(lattice))
        shared = shared[: max(1, few - rng.choice([0, 0, 1, 2, 3, 2 * side]))]
        loads = np.array([few, len(fill(shared, narrow, rng))])
        used = find_cuts(np.array([[0, 1]]), np.array([len(shared)]), loads)[1] @ [wide, narrow] / UNIT
        assert (used <= 840).all()
        tight += (used == 840).any()
    assert tight > 20


@pytest.mark.parametrize(("few", "shared"), [(2, 2), (3, 2), (3, 3), (4, 1), (4, 2), (4, 3)])
def test_branch_and_bound_agrees_with_the_table_of_the_corner_cuts(few, shared):
    for extra in (0, 1):
        others = MOST_BESIDE_CORNERS[few - 2, shared - 1] + extra - shared
        problem = naive.problem_of([(0, 2)] * shared + [(0, 1)] * (few - shared) + [(1, 2)] * others, 10, 2)
        window = problem.whole._replace(weights=np.array([1 / (1 / 9 - 1 / 16), 1 / (1 / 16 - 4 / 81)]))
        on_the_cut = window.value(np.array([256, 256]), 2)
        bound = SquareSearch(window, problem.pins, 0, Halt(), cuts=np.zeros((0, 3))).run(1.001 * on_the_cut, 0, 10**6)
        assert (bound < 1.002 * on_the_cut) == extra


def test_the_quick_bound_takes_the_counting_cuts():
    assert quick_bound(naive.instance_of([(0, 2), (1, 2)]), Space(2)) == pytest.approx(1 / 4 + 1 / 16)
    assert quick_bound(naive.instance_of([(0, 9)] * 9 + [(8, 9)]), Space(2)) == pytest.approx(8 / 16 + 1 / 64)


@pytest.mark.parametrize(
    ("shared", "load", "left"), [(1, 2, 1 / 4), (4, 5, 1 / 6), (9, 10, 1 / 8), (8, 10, 3 / 16), (1, 14, 1 / 6)]
)
def test_a_section_at_its_ceiling_leaves_the_next_only_so_much(shared, load, left):
    problem = naive.problem_of([(0, 2)] * shared + [(1, 2)] * (load - shared), None, 2)
    (first, second, limit), *_ = counting_cuts(problem.whole)
    assert math.sqrt((limit - first * problem.ceilings[0] ** 2) / second) / problem.size == pytest.approx(left, 1e-3)


def test_a_search_that_is_halted_or_out_of_pivots_claims_nothing():
    problem, halt = naive.problem_of(naive.random_spans(0, 12), None, 2), Halt()
    assert search_of(problem).run(0, 0.5, 5) == math.inf
    halt.set()
    assert SquareSearch(problem.whole, problem.pins, 0, halt).run(0, 0.5, 10**9) > 0.5 * problem.score(problem.ceilings)
