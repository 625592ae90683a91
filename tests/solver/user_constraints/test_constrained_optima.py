"""Optima, refusals, fewest moves and least left out under random constraints, against brute force."""

import itertools
import random
from dataclasses import replace
from fractions import Fraction

import naive
import numpy as np
import pytest
from naive_constraints import Rules, apart, by_id, kept_plans, left, moves_from, options_of, random_start, within

from elbowroom import InfeasibleError, check, improve, solve
from elbowroom.model.data.numbers import spellable

SHAPES = pytest.mark.parametrize(("dimensions", "count", "seeds"), [(1, 4, range(30)), (2, 3, range(8))])


@SHAPES
def test_the_optimum_is_proved_and_so_is_impossibility(dimensions, count, seeds):
    outcomes = set()
    for seed in seeds:
        case = naive.random_case(seed, count, dimensions)
        rules = Rules(seed, case, 2)
        best = kept_plans(case, rules, options_of(case)).best()
        outcomes.add(best is None)
        if best is None:
            with pytest.raises(InfeasibleError):
                solve(case.instance, constraints=rules, **case.keywords)
            continue
        result = solve(case.instance, constraints=rules, method=["auto", "cpsat"][seed % 4 == 0], **case.keywords)
        assert (result.objective, result.status, rules.calls) == (best, "optimal", 1), seed
        assert rules.hold([[point] for point in result.placement.points]).all()
    assert outcomes == {True, False}


@SHAPES
def test_check_finds_a_broken_constraint_exactly_when_there_is_one(dimensions, count, seeds):
    for seed in seeds:
        case = naive.random_case(seed, count, dimensions)
        rules, start = Rules(seed, case, 2), random_start(seed, case)
        kinds = {
            fault.kind for fault in check(case.instance, by_id(start), constraints=rules, **case.keywords).violations
        }
        assert ("constraint" not in kinds) == rules.hold([[point] for point in start]).all(), seed


@SHAPES
def test_the_moves_are_the_fewest_and_a_limit_below_that_is_refused(dimensions, count, seeds):
    for seed in seeds:
        case = naive.random_case(seed, count, dimensions)
        rules, start = Rules(seed, case, 2), random_start(seed, case)
        options = options_of(case, start)
        plans, moves = kept_plans(case, rules, options), moves_from(start, options)

        def replanned(limit, case=case, start=start, rules=rules):
            return improve(case.instance, by_id(start), max_moves=limit, constraints=rules, **case.keywords)

        if not plans.feasible.any():
            with pytest.raises(InfeasibleError):
                replanned("min")
            continue
        fewest, result = int(moves[plans.feasible].min()), replanned("min")
        assert (len(result.moves), result.fewest_moves_proved) == (fewest, True), seed
        assert rules.hold([[point] for point in result.placement.points]).all()
        assert result.objective <= plans.best() <= result.upper_bound
        if all(point in case.grid() for point in start):
            assert replanned(fewest + 1).objective == plans.best(moves <= fewest + 1), seed
        if fewest:
            with pytest.raises(InfeasibleError, match="too few"):
                replanned(fewest - 1)


def test_the_largest_least_clearance_respects_the_constraints():
    for seed in range(16):
        case = replace(naive.random_case(seed), least=0)
        rules = Rules(seed, case, 1)
        plans = kept_plans(case, rules, options_of(case))
        if plans.feasible.any():
            result = solve(case.instance, constraints=rules, **case.keywords | {"min_clearance": "max"})
            assert (result.min_clearance, result.min_clearance_proved) == (spellable(plans.widest()), True), seed


def subsets(case, rules, start=None):
    """Yield each set of unpinned jobs without which there is a plan, and the fewest moves of such a plan."""
    every, jobs = options_of(case, start), range(len(case.spans))
    for size in range(len(jobs) - len(case.pins) + 1):
        for out in itertools.combinations(sorted(set(jobs) - set(case.pins)), size):
            kept = [job for job in jobs if job not in out]
            fewer, options = naive.only(case, kept), [every[job] for job in kept]
            feasible = naive.enumerate_placements(fewer, options).feasible if kept else np.array(True)
            feasible = feasible & rules.hold([[None] if job in out else every[job] for job in jobs]).reshape(
                feasible.shape
            )
            if feasible.any():
                yield (
                    out,
                    int(moves_from([start[job] for job in kept], options)[feasible].min()) if start and kept else 0,
                )


@SHAPES
def test_the_least_priority_is_left_out(dimensions, count, seeds):
    lost = set()
    for seed in seeds:
        case, rng = naive.random_case(seed, count, dimensions), random.Random(seed)
        rules = Rules(seed, case, seed % 3, (left, apart, within))
        priorities = [rng.choice([0, 1, 1, 2, Fraction(7, 2)]) if seed % 2 else 1 for _ in case.spans]
        jobs = replace(case.instance, priorities=by_id([(Fraction(priority),) for priority in priorities]))
        if not (possible := [out for out, _ in subsets(case, rules)]):
            with pytest.raises(InfeasibleError):
                solve(jobs, leave_out=True, constraints=rules, **case.keywords)
            continue
        result = solve(jobs, leave_out=True, constraints=rules, **case.keywords)
        least = min(sum(priorities[job] for job in out) for out in possible)
        assert sum(priorities[int(name) - 1] for name in result.left_out) == least, seed
        assert result.least_left_out_proved and result.status == "optimal" and 0 not in result.waits.values(), seed
        assert check(jobs, result, constraints=rules).objective == result.objective
        lost.add(len(result.left_out))
    assert len(lost) > 1


@pytest.mark.parametrize("limit", ["min", 1])
def test_leaving_out_few_comes_before_moving_few(limit):
    for seed in range(20):
        case = replace(naive.random_case(seed), pins={})
        rules, start = Rules(seed, case, seed % 2, (left, apart, within)), random_start(seed, case)
        plans = [(len(out), moves) for out, moves in subsets(case, rules, start) if limit == "min" or moves <= limit]
        result = improve(
            case.instance, by_id(start), leave_out=True, max_moves=limit, constraints=rules, **case.keywords
        )
        assert len(result.left_out) == min(plans)[0] and result.least_left_out_proved, seed
        assert len(result.moves) == min(plans)[1] if limit == "min" else len(result.moves) <= limit, seed
