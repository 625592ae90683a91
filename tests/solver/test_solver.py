"""`solve` and `improve`, from end to end."""

import os
import random
import signal
import threading
from fractions import Fraction

import naive
import pytest

from elbowroom import InfeasibleError, InputError, check, improve, solve
from elbowroom.model.runtime.faults import BugWarning
from elbowroom.solver.search import pool, proving
from elbowroom.solver.search.tasks import Outcome

BUSY = naive.random_spans(1, 60, horizon=100, longest=40)
SEARCHES = ["auto", "cpsat"]


@pytest.fixture
def brief(monkeypatch):
    """Without a time limit, stop after less counted work than usual."""
    monkeypatch.setattr(pool, "MOST_WORK", 0.4)


@pytest.mark.parametrize("method", SEARCHES)
@pytest.mark.parametrize(("count", "depth", "dimensions"), [(6, 3, 1), (4, 4, 1), (4, 2, 2), (3, 3, 2)])
def test_optimal_means_optimal(method, count, depth, dimensions):
    for seed in range(12):
        spans = naive.random_spans(seed, count)
        result = solve(spans, method=method, depth=depth, dimensions=dimensions)
        assert (result.status, result.objective) == ("optimal", naive.optimum(spans, depth, dimensions))
        assert naive.score(spans, naive.points_of(result.placement)) == result.objective


@pytest.mark.parametrize("method", SEARCHES)
@pytest.mark.parametrize("dimensions", [1, 2])
def test_optimal_means_optimal_among_pins(method, dimensions):
    for seed in range(15):
        rng, spans, depth = random.Random(seed), naive.random_spans(seed, 5), 4 - dimensions
        pins = {job: [x, "0.5"][:dimensions] for job, x in enumerate(rng.sample(["0.2", "1/3", "0.5", "0.75"], 2))}
        result = solve(naive.instance_of(spans, pins), method=method, depth=depth, dimensions=dimensions)
        assert (result.status, result.objective) == ("optimal", naive.optimum(spans, depth, dimensions, pins))


@pytest.mark.parametrize("method", ["auto", "cpsat", "dyadic", "weighted", "layered"])
def test_a_pin_that_no_unit_holds_comes_back_exactly_and_the_bound_holds(method):
    pins = {0: ["0.50000000000000000001"], 2: ["0.123456789123456789"]}
    result = solve(naive.instance_of(naive.NOTE, pins), method=method, depth=3)
    assert [result.placement[name] for name in "13"] == [Fraction(pin) for [pin] in pins.values()]
    assert result.objective <= naive.optimum(naive.NOTE, 3, pins=pins) <= result.upper_bound


def test_the_finest_grid_is_solved_to_the_last_step():
    result = solve([(4, 42), (33, 67), (30, 48)], depth=30)
    assert result.status == "optimal" and result.objective >= solve(result.instance, depth=12).objective


def test_pins_on_a_shallow_grid_are_placed_exactly_when_they_can_be():
    outcomes = set()
    for seed in range(150):
        rng, spans = random.Random(seed), naive.random_spans(seed, 7, horizon=14, longest=7)
        pins = {job: [Fraction(step, 4)] for job, step in enumerate(rng.sample([1, 2, 3], 3))}
        try:
            placed = solve(naive.instance_of(spans, pins), method="dyadic", depth=2).objective > 0
        except InfeasibleError:
            placed = False
        assert placed == (naive.optimum(spans, 2, pins=pins) is not None)
        outcomes.add(placed)
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    ("pins", "message"),
    [
        ({0: ["0.2"], 1: ["0.2"]}, "'2' and '1' meet"),
        ({0: ["1"]}, "outside the walls"),
        ({0: ["0.5"] * 2}, "dimension"),
    ],
)
def test_bad_pins_are_refused(pins, message):
    with pytest.raises(InputError, match=message):
        solve(naive.instance_of(naive.NOTE, pins))


@pytest.mark.parametrize("method", SEARCHES)
def test_huge_lengths_never_give_a_false_optimum(method, brief):
    for seed in range(4):
        rng = random.Random(seed)
        times = [time * 10**19 + rng.randrange(9) for time in range(19)]
        spans = [(times[a], times[d]) for a, d in naive.random_spans(seed, 4)]
        result, best = solve(spans, method=method, depth=3), naive.optimum(spans, 3)
        assert result.objective <= best <= result.upper_bound < best * (1 + Fraction(1, 10**6))


@pytest.mark.parametrize("dimensions", [1, 2])
def test_auto_beats_every_construction_and_repeats_itself(dimensions, brief):
    first, second = (solve(BUSY, seed=7, workers=2, dimensions=dimensions) for _ in range(2))
    assert (first.placement, first.upper_bound) == (second.placement, second.upper_bound)
    for method in ("dyadic", "weighted", "layered"):
        assert first.objective > solve(BUSY, method=method, dimensions=dimensions).objective


def test_with_no_time_auto_is_still_as_good_as_every_construction():
    found = solve(BUSY, time_limit=0).objective
    assert all(found >= solve(BUSY, method=method).objective for method in ("dyadic", "weighted", "layered"))


@pytest.mark.parametrize("method", SEARCHES)
def test_a_component_of_several_regions_gains(method, monkeypatch):
    monkeypatch.setattr(pool, "MOST_WORK", 2.0)
    spans = naive.random_spans(2, 2500, horizon=40_000, longest=90) + [(200 * k, 200 * k + 210) for k in range(200)]
    assert solve(spans, method=method, workers=2).objective > solve(spans, method="weighted").objective


def test_the_search_stops_at_the_gap():
    loose, tight = solve(BUSY, gap=0.2, workers=1), solve(BUSY, gap=0.08, workers=1)
    assert tight.gap <= 0.08 < loose.gap <= 0.2


@pytest.mark.parametrize("by_signal", [False, True])
def test_a_stop_keeps_what_the_progress_reported(by_signal):
    stop, seen = threading.Event(), []

    def watch(progress):
        if progress.stage == "searching":
            seen.append(progress)
            if len(seen) == 2:
                os.kill(os.getpid(), signal.SIGINT) if by_signal else stop.set()

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        result = solve(BUSY, time_limit=600, progress=watch, stop=stop)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, previous)
    assert result.interrupted and result.objective >= seen[1].objective * (1 - 1e-12) >= seen[0].objective * (1 - 1e-12)


def test_a_bound_below_the_answer_is_never_reported(monkeypatch, brief):
    monkeypatch.setattr(proving, "_tighten", lambda *_: Outcome(0.01, bound=1))
    with pytest.warns(BugWarning, match="beat a bound"):
        result = solve(BUSY)
    assert result.status == "feasible" and result.gap > 0.02 and "which is a bug" in result.notices[0]


def test_times_too_fine_for_a_float_are_refused():
    with pytest.raises(InputError, match="round them"):
        solve([(Fraction(1, 10**350), 9), (0, 5)])


def test_a_range_scales_positions_and_the_objective():
    result = solve(naive.NOTE, range=(100, 900), method="dyadic")
    assert (list(result.placement.values()), result.objective) == ([500, 300, 700, 200], 1800)
    assert solve(naive.NOTE, range=(-1, 1), method="dyadic", dimensions=2).objective == Fraction(7, 2)


@pytest.mark.parametrize("method", ["auto", "cpsat", "dyadic", "weighted"])
@pytest.mark.parametrize("spans", [[], [(3, 3)], [(3, 3), (0, 2)]])
def test_no_jobs_and_jobs_of_zero_length(spans, method):
    result = solve(naive.instance_of(spans), method=method)
    assert result.status == "optimal" and len(result.placement) == len(spans)
    assert not spans or (result.placement["1"] == 0.5 and "zero length" in result.notices[0])


@pytest.mark.parametrize(
    "options",
    [
        {"method": "best"},
        {"time_limit": -1},
        {"time_limit": float("nan")},
        {"gap": 2},
        {"depth": 0},
        {"depth": 31},
        {"depth": 2.5},
        {"workers": 0},
        {"dimensions": 3},
        {"range": (5, 5)},
        {"range": (0, "inf")},
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError):
        solve(naive.NOTE, **options)


@pytest.mark.parametrize("method", ["auto", "dyadic"])
def test_improve_never_loses_ground(method, brief):
    for seed in range(8):
        spans = naive.random_spans(seed, 12, horizon=30)
        start = solve(spans, gap=0.02, range=(0, 1), depth=17).placement
        start = {name: x + Fraction(seed % 2, 10**9) for name, x in start.items()}
        result = improve(spans, start, method=method, time_limit=0.05)
        assert check(spans, start).objective <= result.objective <= result.upper_bound


def test_an_off_grid_start_is_kept_unless_a_depth_is_given():
    spans, thirds = [(0, 3), (0, 3)], {"2": Fraction(2, 3), "1": Fraction(1, 3)}
    kept, snapped = improve(spans, thirds), improve(spans, thirds, depth=3)
    assert (kept.placement, list(kept.placement), kept.status) == (thirds, ["1", "2"], "optimal")
    assert snapped.objective == Fraction(3, 4) and "snapped" in snapped.notices[0]


def test_the_bound_of_a_kept_start_covers_all_real_positions():
    spans, near = [(0, 30), (0, 30), (29, 30)], Fraction(1, 10**7)
    best = check(spans, ["1/3", "2/3", "1/2"]).objective
    kept = improve(spans, [Fraction(1, 3) + near, Fraction(2, 3), Fraction(1, 2)])
    assert kept.objective < best <= kept.upper_bound and kept.status == "feasible"


def test_improve_mends_an_infeasible_start_and_says_how():
    result = improve(naive.NOTE, {"1": 0.5, "2": 0.5, "3": 7, "9": 0.1})
    assert result.objective == Fraction(9, 4)
    for phrase in ("had no position", "dropped", "outside", "sharing a position"):
        assert any(phrase in notice for notice in result.notices)
