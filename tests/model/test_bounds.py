"""No bound is below the optimum, which brute force finds."""

import math
import random
from fractions import Fraction

import naive
import pytest

from elbowroom.heuristics.constructions import weighted
from elbowroom.model.bounds.blocks import Block
from elbowroom.model.bounds.branching import Search
from elbowroom.model.bounds.chains import find_chains
from elbowroom.model.bounds.first_order import FirstOrderBlock
from elbowroom.model.bounds.quick import quick_bound
from elbowroom.model.data.space import Space
from elbowroom.model.integer.gaps import clearances, settled
from elbowroom.model.runtime.budget import Budget, Halt
from elbowroom.solver.search.incumbent import Incumbent
from elbowroom.solver.search.proving import Prover
from elbowroom.solver.search.regions import find_regions


def small_case(seed):
    """Spans, a depth and pins, of which a third have one pin and a third two, on or off the grid."""
    rng = random.Random(seed)
    count, depth = rng.choice([(6, 3), (5, 3), (4, 4), (3, 5)])
    places = rng.sample([Fraction(1, 2), Fraction(1, 8), Fraction(1, 3), Fraction(7, 10), Fraction(3, 4)], seed % 3)
    return naive.random_spans(seed, count, horizon=rng.choice([4, 12])), depth, {j: [p] for j, p in enumerate(places)}


def tightened(problem, low, high, calls, work, kind=Block):
    block, positions = kind(problem, low, high), weighted(problem).positions[problem.meeting(low, high)]
    for seed in range(calls):
        block.tighten(positions, Budget(work, seed))
        yield block.bound


@pytest.mark.parametrize("batch", range(4))
def test_every_bound_holds_against_brute_force(batch):
    lowered = 0
    for seed in range(100 * batch, 100 * batch + 100):
        spans, depth, pins = small_case(seed)
        problem, best = naive.problem_of(spans, depth, pins=pins), naive.optimum(spans, depth, pins=pins)
        instance, count = problem.instance, len(problem.sections)
        assert best <= quick_bound(instance, Space(), depth) and best <= quick_bound(instance, Space())
        chain, windows = map(problem.bound, tightened(problem, 0, count, 2, 0.004))
        assert best <= windows <= chain
        assert best <= problem.bound(min(tightened(problem, 0, count, 2, 1e-4, FirstOrderBlock)))
        lowered += windows < chain
        halves = [(0, count // 2), (count // 2, count)] if count > 1 else [(0, 1)]
        assert best <= problem.bound(sum(min(tightened(problem, *half, 2, 0.002)) for half in halves))
    assert lowered > 10


@pytest.mark.parametrize("batch", range(3))
def test_branch_and_bound_finds_the_optimum_and_any_target_leaves_a_bound(batch):
    for seed in range(1000 + 100 * batch, 1100 + 100 * batch):
        spans, depth, pins = small_case(seed)
        problem, best = naive.problem_of(spans, depth, pins=pins), naive.optimum(spans, depth, pins=pins)
        window, start = problem.whole, weighted(problem).positions
        search = Search(settled(window, start), start, 0, Halt())
        assert search.run(1.05 * float(best / problem.unit), 0.5, 10**6) * problem.unit >= best
        bound = math.floor(search.run(0, 0.5, 10**6)) * problem.unit
        assert bound == best == naive.score(spans, naive.points_of(problem.placement(search.positions)))


def test_window_cuts_stay_above_the_optimum_on_longer_instances():
    """Brute force is out of reach here, so the optimum is that of branch and bound without the cuts."""
    for seed in range(25):
        problem = naive.problem_of(naive.random_spans(seed, 12, horizon=60, longest=25), depth=8)
        count = len(problem.sections)
        search = Search(problem.whole, weighted(problem).positions, 0, Halt())
        assert search.run(0, 0.5, 10**7) < search.value + 1
        chain, *_, last = tightened(problem, 0, count, 4, 0.01)
        assert search.value <= last <= chain


def nested(count):
    times = sorted(random.Random(0).sample(range(20 * count), 2 * count))
    return list(zip(times[:count], times[::-1], strict=False))


def test_a_simplex_that_reaches_its_limit_of_pivots_goes_on_in_the_next_call():
    problem = naive.problem_of(nested(60))
    first, *_, last = tightened(problem, 0, len(problem.sections), 4, 1e-3)
    assert 0.97 * last < problem.score(clearances(problem.whole, weighted(problem).positions)) <= last < 0.97 * first


@pytest.mark.parametrize("spans", [nested(40), naive.random_spans(1, 150, 60, 50), naive.random_spans(2, 60, 99, 30)])
def test_the_first_order_method_comes_near_the_optimum_of_the_lp_and_never_below_it(spans):
    problem = naive.problem_of(spans)
    count = len(problem.sections)
    block, ceiling = Block(problem, 0, count), problem.score(problem.ceilings)
    while not block._solved:
        block.tighten(problem.pins, Budget(0))
    for bound in tightened(problem, 0, count, 4, 0.01, FirstOrderBlock):
        assert bound >= block.bound * (1 - 1e-6)
    assert bound - block.bound < 0.05 * (ceiling - block.bound)


def test_a_search_at_a_high_load_gets_its_bound_from_long_blocks():
    problem = naive.problem_of(naive.random_spans(3, 400, 1000, 200))
    (region,) = find_regions(incumbent := Incumbent(problem), batching=True)
    blocks = Prover(incumbent, cpsat_only=False)._blocks_of(region)
    assert [type(block) for block in blocks] == [Block, FirstOrderBlock, Block]
    assert [region.low, *(block.high for block in blocks)] == [*(block.low for block in blocks), region.high]


def test_a_large_problem_with_low_loads_gets_one_long_block_and_then_short_ones(monkeypatch):
    monkeypatch.setattr("elbowroom.solver.search.proving.MANY_SECTIONS", 100)
    problem = naive.problem_of([(3 * job, 3 * job + 7 + job * job % 11) for job in range(150)])
    (incumbent := Incumbent(problem)).adopt(weighted(problem).positions)
    (region,), prover = find_regions(incumbent, batching=True), Prover(incumbent, cpsat_only=False)
    (long,) = prover._blocks_of(region)
    while not long.exhausted:
        assert incumbent.score <= prover.plan(region, 1).run(Budget(0.01)).bound == long.bound < region.bound
    assert [type(block) for block in prover._blocks_of(region)] == [Block] * len(prover._blocks_of(region)) != [Block]


def test_a_halted_first_order_method_still_gives_a_bound():
    problem, budget = naive.problem_of(nested(40)), Budget(1)
    block = FirstOrderBlock(problem, 0, len(problem.sections))
    budget.halt.set()
    block.tighten(problem.pins, budget)
    assert block.bound >= problem.score(clearances(problem.whole, weighted(problem).positions))


def test_no_placement_breaks_a_chain_cut():
    for seed in range(200):
        rng, spans = random.Random(seed), naive.random_spans(seed, 12)
        points = [(Fraction(step, 13),) for step in rng.sample(range(1, 13), 12)]
        found = [naive.clearance([points[job] for job in present]) for _, present in naive.sections(spans)]
        chains = find_chains(naive.problem_of(spans).window(0, len(found))[1])
        terms = [
            times * max(found[a:b])
            for a, b, times in zip(chains.first, chains.last, chains.times.tolist(), strict=True)
        ]
        assert all(sum(terms[chains.start[t] : chains.start[t + 1]]) <= 1 for t in range(len(found)))


def test_the_quick_bound_in_the_square_holds_against_brute_force():
    for seed in range(60):
        spans, pins = naive.random_spans(seed, 4), {0: ["0.3", "0.5"]} if seed % 2 else {}
        assert naive.optimum(spans, 2, 2, pins) <= quick_bound(naive.instance_of(spans, pins), Space(2), 2)


def test_the_quick_bound_is_tight_for_an_even_spread_and_below_the_ceiling_elsewhere():
    assert quick_bound(naive.instance_of([(0, 3), (0, 3)]), Space()) == 1
    assert quick_bound(naive.instance_of([(0, 3), (0, 3)]), Space(), 3) == Fraction(3, 4)
    assert quick_bound(naive.instance_of([(0, 3), (1, 3)]), Space()) == 1  # the ceiling is 7/6
