"""The whole search under the rules, against brute force."""

import random
from dataclasses import replace
from fractions import Fraction

import naive
import pytest

from elbowroom import check, solve
from elbowroom.solver.search import pool


@pytest.mark.parametrize(("method", "dimensions", "count"), [("auto", 1, 300), ("auto", 2, 60), ("cpsat", 1, 60)])
def test_optimal_means_optimal_under_the_rules(method, dimensions, count):
    for seed in range(count):
        case = naive.random_case(seed, dimensions=dimensions)
        if (best := naive.best(case)) is not None:
            result = solve(case.instance, method=method, workers=1, **case.keywords)
            assert (result.status, result.objective) == ("optimal", best), case
            assert naive.judge(case, naive.points_of(result.placement)) == best


def test_widths_with_a_floats_noise_give_a_true_bound_and_a_plan_near_it():
    for seed in range(40):
        case = naive.random_case(seed)
        case = replace(case, widths={job: width - Fraction(1, 10**15) for job, width in case.widths.items() if width})
        if best := naive.best(case):
            result = solve(case.instance, workers=1, gap=1e-6, **case.keywords)
            assert best * (1 - Fraction(1, 10**5)) <= result.objective <= best <= result.upper_bound, case


def test_many_tiny_components_are_each_solved_exactly():
    groups = [naive.random_spans(seed, 4) for seed in range(230)]
    result = solve([(20 * k + a, 20 * k + d) for k, spans in enumerate(groups) for a, d in spans], depth=3)
    assert (result.status, result.objective) == ("optimal", sum(naive.optimum(spans, 3) for spans in groups))


def test_the_search_gains_on_a_busy_quay(monkeypatch):
    monkeypatch.setattr(pool, "MOST_WORK", 0.3)
    rng, spans = random.Random(1), naive.random_spans(1, 70, horizon=150, longest=30)
    widths = {job: rng.choice([0, 40, 90, 150]) for job in range(70)}
    jobs = naive.instance_of(spans, {0: [700]}, widths, {1: (None, 500), 2: (900, None)})
    rules = {"range": (0, 1500), "min_clearance": 5, "step": 1}
    result = solve(jobs, workers=2, **rules)
    assert check(jobs, result, **rules).feasible and result.gap < 0.2
    assert result.objective > 1.2 * solve(jobs, method="weighted", **rules).objective
