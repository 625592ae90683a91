"""Under widths, zones, a least clearance, a step and pins, no bound is below the optimum that brute force finds."""

import math
import random
from dataclasses import replace
from fractions import Fraction

import naive
import numpy as np
import pytest

from elbowroom.model.bounds import groups
from elbowroom.model.bounds.blocks import Block, _without_grid
from elbowroom.model.bounds.branching import Search
from elbowroom.model.bounds.chains import binding_chains
from elbowroom.model.bounds.first_order import FirstOrderBlock
from elbowroom.model.bounds.quick import quick_bound
from elbowroom.model.bounds.russian_doll_search import DECAY, DOLL_SECTIONS
from elbowroom.model.integer.gaps import clearances, settled
from elbowroom.model.runtime.budget import Budget, Halt

NOISE = Fraction(1, 10**15)


def feasible_cases(seeds):
    for seed in seeds:
        case = naive.random_case(seed, count=4 + seed % 2)
        if (best := naive.best(case)) is not None:
            yield case, best


def bounds_of(case):
    """The quick bound, the chain cuts by both methods, window cuts, and branch and bound; and the last's placement."""
    problem = case.problem.relaxed
    start = problem.pins + ~problem.pinned[:, None] * problem.lowest[:, None]
    block, found = Block(problem, 0, len(problem.sections)), [quick_bound(problem.instance, problem.space)]
    long_block = FirstOrderBlock(problem, 0, len(problem.sections))
    long_block.tighten(start, Budget(1e-4))
    found.append(problem.bound(long_block.bound))
    for seed in range(2):
        block.tighten(start, Budget(0.002, seed))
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


def test_ordering_the_compartments_between_jobs_that_stay_throughout_loses_no_optimum():
    solved = 0
    for seed in range(150):
        rng = random.Random(seed)
        spans = [(0, 6)] * rng.choice([2, 2, 3]) + [(a, min(d, 6)) for a, d in naive.random_spans(seed, 3, 5, 3)]
        widths = {job: rng.choice([0, 0, 1, 2, 2]) for job in range(len(spans))} if seed % 3 else {}
        size = rng.choice([10, 11, Fraction(21, 2)]) if len(spans) < 6 else 8
        case = naive.Case(spans, widths=widths, size=size, least=rng.choice([0, 0, 1]), step=1)
        if (best := naive.best(case)) is not None:
            problem, solved = case.problem, solved + 1
            assert bounds_of(case)[0][-1] == best, case
            relaxed = Search(_without_grid(problem.whole), problem.pins, -1, Halt())
            assert relaxed.run(-1, 0.5, 10**6) * problem.unit >= best, case
    assert solved > 80


@pytest.mark.parametrize("most_ends", [2, 16])
def test_no_placement_breaks_the_cut_of_a_confined_group(most_ends, monkeypatch):
    """The zones are drawn closely around a placement, so that many cuts are tight on it."""
    monkeypatch.setattr(groups, "MOST_ENDS", most_ends)
    tight = 0
    for seed in range(150):
        rng, spans = random.Random(seed), naive.random_spans(seed, 10)
        places = [6 * place for place in rng.sample(range(1, 13), 10)]
        zones = {job: (x - rng.choice([2, 2, 3, 99]), x + rng.choice([2, 2, 3, 99])) for job, x in enumerate(places)}
        case = naive.Case(spans, {}, {job: rng.choice([2, 4, 4]) for job in range(10)}, zones, size=78, step=1)
        problem = case.problem
        found = clearances(problem.whole, np.array(places)[problem.jobs, None] * problem.step)
        chains = binding_chains(problem.whole)
        terms = chains.times * [found[a:b].max() for a, b in zip(chains.first, chains.last, strict=True)]
        used = np.add.reduceat(terms, chains.start[:-1])
        assert (used <= chains.room).all()
        tight += (used == chains.room).any()
    assert tight > 20


def test_jobs_that_share_a_short_zone_bound_the_clearance_before_any_branching():
    case = naive.Case([(0, 1)] * 4, {}, dict.fromkeys(range(4), 10), dict.fromkeys(range(3), (100, 140)), 300, step=1)
    assert bounds_of(case)[0][2] == pytest.approx(5)


def best_of_chain(case):
    """The optimum and its positions by dynamic programming, where each job meets only the one before and the next."""
    spans, best = case.spans, [(0, (), 0)]
    for job, (arrival, departure) in enumerate(spans):
        shared = spans[job - 1][1] - arrival if job else 0
        alone = (spans[job + 1][0] if job + 1 < len(spans) else departure) - arrival - shared
        before, best = best, []
        for (x,) in (point for point in case.grid() if not naive.faults(case, [None] * job + [point])):
            wall, options = min(x, case.size - x) - case.half(job), []
            for value, path, last_wall in before:
                gap = min(wall, last_wall, abs(x - path[-1]) - case.half(job) - case.half(job - 1)) if job else 0
                if gap >= 0 and path[-1:] != (x,):
                    options.append((value + shared * gap + alone * wall, (*path, x), wall))
            best += sorted(options)[-1:]
    return max(best)[:2]


def test_russian_dolls_close_a_chain_of_more_jobs_than_a_word_has_bits():
    rng, spans = random.Random(3), [(9 * job, 9 * job + 10 + job % 5) for job in range(70)]
    zones = {job: [(None, 14), (6, None)][job % 2] for job in range(70) if job % 9}
    case = naive.Case(spans, {}, {job: rng.choice([0, 2, 4]) for job in range(70)}, zones, size=20, step=1)
    problem, (best, path) = case.problem, best_of_chain(case)
    count, positions = len(problem.sections), np.array(path, np.int64)[:, None]
    block = Block(problem, 0, count)
    for _ in range(count // DOLL_SECTIONS + 4):
        block._solve_doll(block._dolls, np.arange(70), positions, Halt())
    assert block._dolls.finished and problem.score(clearances(problem.whole, positions)) * problem.unit == best
    search = Search(problem.whole, 0 * positions, best / problem.unit - 1.0, Halt(), cuts=block._cuts[:-5], decay=DECAY)
    assert math.floor(search.run(0, 0.5, 10**6)) * problem.unit == best
    assert problem.score(clearances(problem.whole, search.positions)) * problem.unit == best


def test_widths_and_pins_that_no_unit_holds_still_give_bounds():
    rounded = 0
    for case, _ in feasible_cases(range(1000, 1150)):
        widths = {job: width - NOISE for job, width in case.widths.items() if width}
        noisy = replace(case, widths=widths, pins={job: (x + NOISE / 4,) for job, (x,) in case.pins.items()})
        if (best := naive.best(noisy)) is not None:
            rounded += noisy.problem.relaxed is not noisy.problem
            assert best <= min(bounds_of(noisy)[0]), noisy
    assert rounded > 30
