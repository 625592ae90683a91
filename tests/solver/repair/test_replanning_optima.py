"""The fewest moves, the best sum for so many moves and the largest clearance, against brute force."""

import random
from dataclasses import replace
from fractions import Fraction

import naive
import pytest

from elbowroom import InfeasibleError, Placement, improve
from elbowroom.model.data.numbers import spellable


def random_start(case, seed):
    """Mostly a feasible placement that is then disturbed. Some jobs are new, and some are off the grid."""
    rng, points = random.Random(seed), []
    for job in range(len(case.spans)):
        shift = rng.choice([0, 0, 0, Fraction(1, 3), Fraction(-1, 4)]) * (seed % 2)
        options = [tuple(c + shift for c in point) for point in case.grid()]
        fitting = [point for point in options if not naive.faults(replace(case, step=None), [*points, point])]
        point = case.pins.get(job) or rng.choice(fitting or options)
        points.append(rng.choice([point] * 6 + [rng.choice(options)] * 3 + [None]))
    return points


def every_plan(case, start):
    """All the placements in which each job stays or is on the grid, and the number of moves in each."""
    homes = [[point] if point else [] for point in start]
    options = [[case.pins[job]] if job in case.pins else case.grid() + home for job, home in enumerate(homes)]
    moved = [[start[job] not in (None, point) for point in points] for job, points in enumerate(options)]
    moves = sum(naive.along(job, flags, len(start)).astype(int) for job, flags in enumerate(moved))
    return naive.enumerate_placements(case, options), moves


def replanned(case, start, max_moves, **changes):
    given = {name: point for name, point in zip(case.instance.ids, start, strict=True) if point}
    placement = Placement(tuple(given), tuple(given.values()))
    keywords = case.keywords | changes
    result = improve(case.instance, placement, max_moves=max_moves, method="weighted", **keywords)
    points = result.placement.points
    assert naive.judge(replace(case, step=None, least=result.min_clearance), points) == result.objective
    assert all(start[job] == points[job] for _, (job,) in naive.faults(case, points))
    assert [move.id for move in result.moves] == [name for name in given if given[name] != points[int(name) - 1]]
    return result


@pytest.mark.parametrize(("dimensions", "count", "seeds"), [(1, 4, 50), (1, 5, 12), (2, 4, 12)])
def test_moves_and_sums_match_brute_force(dimensions, count, seeds):
    seen = set()
    for seed in range(seeds):
        case = naive.random_case(seed, count, dimensions)
        start = random_start(case, seed)
        plans, moves = every_plan(case, start)
        if not plans.feasible.any():
            with pytest.raises(InfeasibleError):
                replanned(case, start, "min")
            continue
        fewest, result = int(moves[plans.feasible].min()), replanned(case, start, "min")
        assert (len(result.moves), result.fewest_moves_proved) == (fewest, True)
        assert result.objective == plans.best(moves <= fewest)
        limit = fewest + seed % 3
        result = replanned(case, start, limit)
        assert len(result.moves) <= limit and result.objective == plans.best(moves <= limit)
        assert result.upper_bound >= plans.best()
        if fewest:
            with pytest.raises(InfeasibleError, match=f"the fewest found is {fewest};"):
                replanned(case, start, fewest - 1)
        seen.add(fewest)
    assert seen >= {0, 2}


@pytest.mark.parametrize("dimensions", [1, 2])
def test_the_largest_clearance_for_so_many_moves_matches_brute_force(dimensions):
    for seed in range(9):
        case = replace(naive.random_case(seed, 4, dimensions), least=0)
        start = random_start(case, seed)
        plans, moves = every_plan(case, start)
        if plans.feasible.any():
            limit = int(moves[plans.feasible].min()) + seed % 3
            plans = plans._replace(feasible=plans.feasible & (moves <= limit))
            result = replanned(case, start, limit if seed % 3 else "min", min_clearance="max")
            assert (result.min_clearance, result.min_clearance_proved) == (spellable(plans.widest()), True)
            assert result.objective == plans.best(plans.tightest * plans.unit >= plans.widest())
