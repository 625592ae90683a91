"""The exact search for any placement, and the quick proof that there is none, against brute force."""

import random

import naive
import numpy as np
import pytest

from elbowroom import InfeasibleError
from elbowroom.heuristics.packing.restarts import backtrack
from elbowroom.model.integer.fitting import find_overfull, select
from elbowroom.model.runtime.budget import Budget
from elbowroom.solver.feasibility.exact import decide


def window_of(problem):
    return select(problem.whole, np.arange(len(problem.jobs)), problem.pinned, problem.pins)


def points(problem, positions):
    return list(problem.placement(positions).points)


def test_backtracking_and_overfull_moments_agree_with_brute_force():
    outcomes = []
    for seed in range(500):
        case = naive.random_case(seed, 4 + seed % 2)
        try:
            problem = case.problem
        except InfeasibleError:
            continue
        window, exists = window_of(problem), naive.best(case) is not None
        decision = backtrack(window, Budget(1, seed))
        assert decision.impossible != exists, seed
        assert not exists or not naive.faults(case, points(problem, decision.positions)), seed
        overfull = find_overfull(window, problem.pins, np.ones(len(problem.jobs), bool)) is not None
        assert not (overfull and exists), seed
        outcomes.append((exists, overfull))
    assert min(map(outcomes.count, [(True, False), (False, True), (False, False)])) > 10


def tiling(seed, cuts, size=240):
    """A range and a time that are cut into jobs with no room to spare."""
    rng, tiles = random.Random(seed), [(0, 1000, size)]
    for _ in range(cuts):
        tiles.sort(key=lambda tile: (tile[1] - tile[0]) * tile[2] * rng.random())
        arrival, departure, width = tiles.pop()
        moment, part = rng.randint(arrival, departure), 2 * rng.randint(0, width // 2)
        by_time = [(arrival, moment, width), (moment, departure, width)]
        halves = by_time if rng.random() < 0.6 else [(arrival, departure, part), (arrival, departure, width - part)]
        tiles += [tile for tile in halves if tile[0] < tile[1] and tile[2]]
    return [tile[:2] for tile in tiles], {job: tile[2] for job, tile in enumerate(tiles)}


@pytest.mark.parametrize("seed", range(4))
def test_a_perfect_tiling_is_put_together_again(seed):
    spans, widths = tiling(seed, 60)
    case = naive.Case(spans, widths=widths, size=240, step=1)
    problem = case.problem
    positions = backtrack(window_of(problem), Budget(5, 0)).positions
    assert not naive.faults(case, points(problem, positions))


def crowded_case(seed, count):
    """Too large for brute force, and about as likely to fit as not."""
    rng = random.Random(seed)
    widths = {job: rng.choice([0, *range(3, 12)] if seed % 3 == 0 else range(3, 12)) for job in range(count)}
    spans, least = naive.random_spans(seed, count, count, 7), rng.choice([0, 0, 1])
    peak = max(sum(widths[job] + least for job in present) for _, present in naive.sections(spans))
    size = max(peak + rng.randint(1, 5), 24)
    zones = {job: rng.choice([(None, size - 6), (5, None)]) for job in rng.sample(range(count), count // 3)}
    return naive.Case(spans, {0: (rng.randint(11, size - 12),)}, widths, zones, size, least, rng.choice([1, 2]))


def test_backtracking_agrees_with_cp_sat_on_larger_cases():
    outcomes = []
    for seed in range(30):
        case = crowded_case(seed, 12)
        problem = case.problem
        window = window_of(problem)
        ours = backtrack(window, Budget(0.1, 0))
        theirs = decide(window, problem.pins, False, 10, Budget(0.3, 0))
        assert not (ours.impossible and theirs.positions is not None), seed
        assert ours.positions is None or not naive.faults(case, points(problem, ours.positions)), seed
        outcomes.append((ours.impossible, theirs.impossible))
    assert outcomes.count((True, True)) > 3 and outcomes.count((False, False)) > 3
