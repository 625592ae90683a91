"""The verifier against a naive rescoring, and each kind of violation."""

import random
from fractions import Fraction

import naive
import pytest

from elbowroom import InputError, Placement, check, solve

GOOD = {"1": 0.5, "2": 0.25, "3": 0.75, "4": 0.125}


@pytest.mark.parametrize("dimensions", [1, 2])
@pytest.mark.parametrize("denominators", [[8], [1000], range(10**9, 10**9 + 999)], ids=["clashing", "decimal", "wild"])
def test_the_objective_matches_a_naive_rescoring(dimensions, denominators):
    for seed in range(60):
        rng = random.Random(seed)
        spans = [*naive.random_spans(seed, rng.choice([2, 9, 70]), horizon=90), (4, 4)]
        points = [
            tuple(Fraction(rng.randrange(1, n), n) for n in rng.choices(denominators, k=dimensions)) for _ in spans
        ]
        verdict = check(spans, Placement(naive.instance_of(spans).ids, tuple(points)), dimensions=dimensions)
        assert verdict.objective == naive.score(spans, points)
        assert verdict.feasible == (verdict.objective is not None)
        assert (verdict.objective or 0) <= verdict.upper_bound


@pytest.mark.parametrize(
    ("placement", "options", "expected"),
    [
        (GOOD | {"2": 0.5}, {}, [("clash", {"1", "2"})]),
        (GOOD | {"3": 1, "4": -0.1}, {}, [("outside", {"3"}), ("outside", {"4"})]),
        ({"1": 0.5, "2": 0.25, "3": 0.75}, {}, [("missing", {"4"})]),
        (GOOD | {"5": 0.3}, {}, [("unknown", {"5"})]),
        ([*GOOD.items(), ("4", 0.125)], {}, [("duplicate", {"4"})]),
        (GOOD, {"depth": 2}, [("off-grid", {"4"})]),
        (GOOD, {"claimed": "2.2500001"}, [("claim", set())]),
        (GOOD, {"claimed": 2}, [("claim", set())]),
        ({"1": 0.5, "2": 0.5, "3": 0}, {}, [("missing", {"4"}), ("outside", {"3"}), ("clash", {"1", "2"})]),
    ],
)
def test_each_violation_names_its_jobs(placement, options, expected):
    verdict = check(naive.NOTE, placement, **options)
    assert not verdict.feasible
    assert [(violation.kind, set(violation.jobs)) for violation in verdict.violations] == expected


def test_a_moved_pin_is_a_violation():
    [violation] = check(naive.instance_of(naive.NOTE, {2: ["0.7"]}), GOOD).violations
    assert (violation.kind, violation.jobs) == ("pin", ("3",))


def test_jobs_that_only_touch_do_not_clash():
    verdict = check([(0, 1), (1, 2)], [0.5, 0.5])
    assert (verdict.feasible, verdict.objective, verdict.gap) == (True, 1, 0)


@pytest.mark.parametrize("claimed", ["1/3", 1 / 3, "0.3333333333"])
def test_a_true_claim_passes_as_a_fraction_a_float_or_as_printed(claimed):
    assert check([(0, 1)], ["1/3"], claimed=claimed).feasible


def test_the_tightest_moment_and_the_mean_clearance():
    verdict = check(naive.NOTE, {"1": 500, "2": 300, "3": 550, "4": 700}, range=(100, 900))
    assert (verdict.tightest.time, verdict.tightest.clearance, verdict.tightest.jobs) == (2, 50, ("1", "3"))
    assert verdict.mean_clearance == verdict.objective / 8


@pytest.mark.parametrize("walls", [(0, 1), ("87.5", 108)])
def test_positions_cut_to_fifteen_digits_are_still_on_the_grid(walls):
    spans = naive.random_spans(3, 30)
    result = solve(spans, method="layered", depth=24, range=walls)
    resaved = {name: f"{float(position):.15g}" for name, position in result.placement.items()}
    verdict = check(spans, resaved, depth=24, range=walls)
    assert (verdict.feasible, verdict.objective) == (True, result.objective)
    assert "15 digits" in verdict.notices[0]
    assert not check(
        spans, {name: f"{float(text):.9g}" for name, text in resaved.items()}, depth=24, range=walls
    ).feasible


def test_a_third_is_on_no_grid():
    assert not check([(0, 1)], ["1/3"], depth=60).feasible


def test_a_placement_of_the_other_geometry_is_refused():
    with pytest.raises(InputError, match="set dimensions"):
        check(naive.NOTE, GOOD, dimensions=2)
