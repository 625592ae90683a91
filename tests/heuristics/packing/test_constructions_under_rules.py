"""The constructions under the rules, against their definitions, and the spread starts."""

import math
from dataclasses import replace
from fractions import Fraction

import naive
import numpy as np
import pytest

from elbowroom import InfeasibleError, solve
from elbowroom.heuristics.completion import pack
from elbowroom.heuristics.constructions import dyadic, lattice, layered, mend, weighted
from elbowroom.heuristics.packing.starts import spread_starts
from elbowroom.model.integer.point_sequences import dyadic_point


def problems(count, dimensions=1, **changes):
    for seed in range(count):
        case = replace(naive.random_case(seed, 5, dimensions), **changes)
        try:
            yield case, case.problem
        except InfeasibleError:
            continue


def first_points(case, problem):
    """The note's method by definition, with each point of the tree at its nearest step; None if a job finds none."""
    tree = [dyadic_point(colour, case.dimensions, 8) for colour in range(100)]
    nearest = [[math.floor(Fraction(c * case.size, 256) / case.step + Fraction(1, 2)) for c in point] for point in tree]
    tree = list(dict.fromkeys(tuple(case.step * c for c in point) for point in nearest))
    points = [case.pins.get(job) for job in range(len(case.spans))]
    for job in problem.jobs[np.lexsort((problem.jobs, problem.classes))].tolist():
        fitting = (point for point in tree if not naive.faults(case, [*points[:job], point, *points[job + 1 :]]))
        points[job] = points[job] or next(fitting, None)
    return None if None in points else tuple(points)


@pytest.mark.parametrize(("dimensions", "changes"), [(1, {}), (2, {"pins": {}, "size": 7})])
def test_each_job_takes_its_first_point_that_fits_or_the_construction_says_so(dimensions, changes):
    fell_back = []
    for case, problem in problems(80 // dimensions, dimensions, **changes):
        built, expected = dyadic(problem), first_points(case, problem)
        assert bool(built.fallback) == (expected is None), case
        assert expected is None or problem.placement(built.positions).points == expected, case
        fell_back.append(expected is None)
    assert not all(fell_back) and (any(fell_back) or dimensions == 2)


@pytest.mark.parametrize("dimensions", [1, 2])
def test_whatever_is_built_or_mended_keeps_the_rules(dimensions):
    for case, problem in problems(100, dimensions):
        wild = np.random.default_rng(0).integers(0, problem.steps, problem.pins.shape) * problem.step
        wild = np.where(problem.pinned[:, None], problem.pins, wild * wild.all(axis=1, keepdims=True))
        for built in (weighted(problem), layered(problem), lattice(problem), mend(problem, wild)):
            if built.positions is not None:
                assert not naive.faults(case, problem.placement(built.positions).points), case
                assert np.array_equal(mend(problem, built.positions).positions, built.positions), case


def test_spread_starts_keep_the_rules_and_beat_a_bare_packing():
    gains = []
    for case, problem in problems(60):
        if (plan := pack(problem)).all():
            starts = spread_starts(problem, plan, lambda partial: partial, 0)
            distinct = {problem.placement(start).points for start in starts if start is not None}
            scores = [naive.judge(case, points) for points in distinct]
            assert None not in scores, case
            gains.append(max(scores) - naive.judge(case, problem.placement(plan).points))
    assert sum(gains) > 0


def test_a_fallback_is_reported():
    instance = naive.instance_of([(0, 2), (1, 3)], widths={0: 4, 1: 5})
    (notice,) = solve(instance, range=(0, 10), step="1/2", method="dyadic").notices
    assert notice == "dyadic found no room for a job, so it fell back and packed the jobs from the low wall up"
