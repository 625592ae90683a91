"""The three outcomes of the search for a first placement, and the largest least clearance."""

import itertools
import random
import re
import threading
from dataclasses import replace
from fractions import Fraction

import naive
import numpy as np
import pytest
from naive import Case

from elbowroom import InfeasibleError, check, improve, solve
from elbowroom.heuristics.constructions import CONSTRUCTIONS, Construction
from elbowroom.heuristics.packing.greedy import pack_lowest
from elbowroom.model.integer.fitting import Decision
from elbowroom.solver.feasibility import completing, ejection, exact, first_placement

METHODS = list(CONSTRUCTIONS)


def solved(case, **keywords):
    return solve(case.instance, **case.keywords | {"method": "weighted"} | keywords)


def refusal(case, **keywords):
    with pytest.raises(InfeasibleError) as caught:
        solved(case, **keywords)
    return str(caught.value)


def only(case, jobs):
    pins, widths, zones = (
        {new: rule[old] for new, old in enumerate(jobs) if old in rule} for rule in (case.pins, case.widths, case.zones)
    )
    return replace(case, spans=[case.spans[job] for job in jobs], pins=pins, widths=widths, zones=zones)


@pytest.mark.parametrize(("dimensions", "count"), [(1, 300), (2, 100)])
def test_every_plan_and_every_refusal_agrees_with_brute_force(dimensions, count):
    refused = 0
    for seed in range(count):
        case = naive.random_case(seed, 4 + (dimensions == 1 and seed % 5 == 0), dimensions)
        if naive.best(case) is not None:
            assert not naive.faults(case, solved(case, method=METHODS[seed % 3]).placement.points), seed
            continue
        refused += 1
        if named := sorted(int(name) - 1 for name in re.findall(r"'(\d)'", refusal(case))):
            assert naive.best(only(case, named)) is None, seed
    assert count / 20 < refused < count / 1.5


def test_cp_sat_alone_decides_the_same(monkeypatch):
    monkeypatch.setattr(exact, "MOST_PAIRS", -1)
    monkeypatch.setattr(completing, "find_overfull", lambda *_: None)
    for seed in range(60):
        case = naive.random_case(seed)
        if naive.best(case) is None:
            refusal(case)
        else:
            assert not naive.faults(case, solved(case).placement.points), seed


def test_an_overfull_moment_is_named_with_the_room_that_it_lacks():
    case = Case([(0, 2), (3, 9), (8, 12), (20, 30)], widths={0: 50, 1: 60, 2: 50, 3: 50}, size=100, least=2)
    assert refusal(case).startswith(
        "'2' and '3' cannot fit together at time 8: with a clearance of 2, they need 116, which is 16 more than there "
        "is from 0 to 100;"
    )


def test_a_refusal_carries_its_jobs_and_its_time_and_points_to_leaving_out():
    crowd = Case([(0, 2), (3, 9), (8, 12), (7, 10)], size=3, step=1)
    wide = replace(crowd, spans=crowd.spans[:3], widths={1: 60, 2: 50}, size=100)
    walled = replace(wide, spans=crowd.spans[:2], widths={1: 60}, least=30)
    for case, jobs, time in ((crowd, {"2", "3", "4"}, 8), (wide, {"2", "3"}, 8), (walled, {"2"}, 3)):
        with pytest.raises(InfeasibleError, match=r"leave.out") as caught:
            solved(case)
        assert (set(caught.value.jobs), caught.value.time) == (jobs, time)


def test_an_overfull_zone_names_only_the_jobs_in_it():
    case = Case([(0, 5)] * 3, widths={0: 20, 1: 25, 2: 10}, zones={0: (30, 70), 1: (35, 70)}, size=100)
    assert "'2' and '1' cannot fit together at time 0: they need 45, which is 5 more than" in refusal(case)


def test_a_conflict_without_an_overfull_moment_is_shrunk_to_its_core():
    crowd = [(time, time + 3) for time in range(40)]
    widths = dict.fromkeys(range(40), 2) | {40: 55, 41: 4}
    message = refusal(Case([*crowd, (10, 22), (20, 30)], {41: (50,)}, widths, size=100, step=1))
    assert message.startswith("'41' and '42' (pinned) cannot fit together at time 20, however they are arranged")


def test_the_grid_is_blamed_when_a_finer_one_would_do():
    case = Case([(0, 5), (1, 6)], widths={0: 300, 1: 700}, size=1000)
    assert "only the grid is to blame; use a larger depth, or a step" in refusal(case, depth=12)
    assert solved(case, step=50).tightest.clearance == 0
    crowd = Case([(0, 5)] * 17, size=100, least=4, step=3)
    assert "and 9 more cannot fit together at time 0 on the grid of step 3, and only the grid" in refusal(crowd)


def test_the_square_says_how_much_a_side_lacks():
    assert "they need 12 to a side, which is 2 more" in refusal(Case([(0, 1)] * 5, size=10, least=3, dimensions=2))


def test_a_fit_that_hangs_on_rounding_is_never_called_impossible():
    part = Fraction("0.3333333333333")
    case = Case(
        [(0, 1)] * 3, {0: (Fraction(1, 2),)}, {0: Fraction(1, 2) - part / 10**12, 1: Fraction(1, 4), 2: Fraction(1, 4)}
    )
    try:
        assert not naive.faults(case, solved(case).placement.points)
    except TimeoutError as error:
        assert "gave up" in str(error)


@pytest.fixture
def undecided(monkeypatch):
    """No construction and no search finds anything."""
    for method in METHODS:
        monkeypatch.setitem(CONSTRUCTIONS, method, lambda *_: Construction(None))
    monkeypatch.setattr(completing, "pack", lambda problem: problem.pins)
    monkeypatch.setattr(completing, "fill_by_ejection", lambda _, partial, *__: partial)
    monkeypatch.setattr(completing, "decide", lambda *_: Decision(None, False, 1.0))
    monkeypatch.setattr(first_placement, "LEAST_SECONDS", 0)


@pytest.mark.usefixtures("undecided")
def test_running_out_of_work_time_or_patience_is_a_timeout_that_names_the_stretch():
    case, stop, stages = Case([(0, 1), (3, 9), (5, 12)], widths={1: 50, 2: 40}, size=100), threading.Event(), []
    with pytest.raises(
        TimeoutError, match=r"gave up with neither .*: the jobs from time 3 to time 12 resisted.*leave.out"
    ):
        solved(only(case, [1, 2]), progress=lambda progress: stages.append(progress.stage))
    assert "fitting" in stages
    with pytest.raises(TimeoutError, match="ran out of time"):
        solved(case, time_limit=0)
    stop.set()
    with pytest.raises(TimeoutError, match="was stopped"):
        solved(case, stop=stop)


@pytest.mark.usefixtures("undecided")
@pytest.mark.parametrize("method", ["weighted", "layered"])
def test_a_feasible_start_is_the_plan_in_hand(method):
    case = Case([(3, 9), (5, 12)], widths={0: 50, 1: 40}, size=100, step=1)
    start = {"1": 26, "2": 75}
    result = improve(case.instance, start, **case.keywords, method=method, time_limit=0)
    assert result.objective >= check(case.instance, start, **case.keywords).objective


def test_a_feasible_start_among_many_pins_on_a_shallow_grid_needs_no_search(monkeypatch):
    monkeypatch.setattr(completing, "decide", None)
    rng, spans, start, pins = random.Random(0), [], {}, {}
    for point in range(1, 8):
        times = sorted(rng.sample(range(400), 30))
        for span in itertools.pairwise(times):
            pins |= {len(spans): (Fraction(point, 8),)} if rng.random() < 0.3 else {}
            spans.append(span)
            start[str(len(spans))] = Fraction(point, 8)
    assert CONSTRUCTIONS["weighted"](naive.problem_of(spans, 3, pins=pins)).positions is None
    instance = naive.instance_of(spans, pins)
    assert improve(instance, start, depth=3, time_limit=0).objective >= check(instance, start).objective


def test_a_broken_start_is_mended_near_its_fault():
    spans = [(time, time + 3) for time in range(60)]
    case = Case(spans, widths=dict.fromkeys(range(60), 30), size=100, step=1)
    problem = case.problem
    start = problem.pins + [[(17, 50, 83)[job % 3] * problem.step] for job in range(60)]
    broken = start.copy()
    broken[30] = broken[31]
    mended = first_placement.repair_start(problem, broken, first_placement.Budget())
    assert not naive.faults(case, problem.placement(mended).points)
    assert (mended != start).sum() <= 6


@pytest.mark.parametrize(("dimensions", "count"), [(1, 80), (2, 20)])
def test_max_finds_and_proves_the_largest_least_clearance(dimensions, count):
    for seed in range(count):
        case = replace(naive.random_case(seed, dimensions=dimensions), least=0)
        if (widest := naive.enumerate_placements(case).widest()) is None:
            continue
        result = solved(case, min_clearance="max")
        assert result.min_clearance_proved and result.tightest.clearance == widest, seed
        assert 0 <= widest - result.min_clearance < 1e-9, seed
        assert Fraction(str(float(result.min_clearance))) == result.min_clearance


def test_max_then_makes_the_sum_largest():
    for seed in range(12):
        case = replace(naive.random_case(seed), least=0)
        if (widest := naive.enumerate_placements(case).widest()) is not None:
            result = solved(case, min_clearance="max", method="auto")
            assert result.objective == naive.best(replace(case, least=widest)), seed


def test_max_never_falls_below_a_feasible_start():
    jobs = [(0, 4), (1, 5)]
    for start in ({"1": Fraction(1, 3), "2": Fraction(2, 3)}, {"1": 0.25, "2": 0.75}):
        result = improve(jobs, start, min_clearance="max", time_limit=0)
        assert result.tightest.clearance >= check(jobs, start).tightest.clearance
        assert check(jobs, result.placement, min_clearance=result.min_clearance).feasible


def long_tight_case(seed, count=400, size=100):
    """Each arrival takes an end of the widest free stretch, so a placement exists."""
    rng, jobs = random.Random(seed), []
    for time in range(count):
        edges = [
            0,
            *(edge for _, end, *ends in sorted(jobs, key=lambda job: job[2]) if end > time for edge in ends),
            size,
        ]
        low, high = max(zip(edges[::2], edges[1::2], strict=True), key=lambda free: free[1] - free[0])
        if width := min(rng.randrange(6, 40, 2), high - low):
            left = rng.choice([low, high - width])
            jobs.append((time, time + rng.randint(2, 12), left, left + width))
    pins = {job: (Fraction(left + right, 2),) for job, (*_, left, right) in enumerate(jobs) if job % 40 == 0}
    widths = {job: right - left for job, (*_, left, right) in enumerate(jobs)}
    return Case([job[:2] for job in jobs], pins, widths, size=size + 10, step=1)


def test_a_long_tight_schedule_is_placed_the_same_way_each_time():
    case = long_tight_case(0)
    result = solved(case)
    assert any("searched for a placement" in notice for notice in result.notices)
    assert solved(case).placement.points == result.placement.points


def test_ejection_alone_places_a_schedule_that_stays_near_its_peak():
    rng = random.Random(0)
    spans = [(10 * job, 10 * job + rng.randint(150, 450)) for job in range(600)]
    widths = {job: rng.randint(90, 360) for job in range(600)}
    peak = max(sum(map(widths.get, present)) for _, present in naive.sections(spans))
    case = Case(spans, widths=widths, size=peak * 109 // 100, step=1)
    partial = pack_lowest(case.problem.whole, case.problem.pins)
    positions = ejection.fill_by_ejection(case.problem, partial, 3, np.random.default_rng(0), first_placement.Budget())
    assert not partial.all() and check(case.instance, case.problem.placement(positions), **case.keywords).feasible


def test_a_rolling_horizon_keeps_the_rules_on_a_quay_that_stays_full(monkeypatch):
    rng, spans, widths, rolled, roll = random.Random(0), [], {}, [], completing.Completion._roll
    for now in range(0, 2500, 5):
        width = round(9 * 4 ** rng.random())
        if width + sum(widths[job] for job, (_, departure) in enumerate(spans) if departure > now) <= 190:
            widths[len(spans)] = width
            spans.append((now, now + 1 + int(rng.expovariate(1 / 100))))
    monkeypatch.setattr(completing, "fill_by_ejection", lambda problem, partial, *_: partial.copy())
    monkeypatch.setattr(
        completing.Completion, "_roll", lambda *arguments: rolled.append(roll(*arguments)) or rolled[-1]
    )
    case = Case(spans, widths=widths, size=215, step=1)
    assert check(case.instance, solved(case).placement, **case.keywords).feasible and any(rolled)


@pytest.mark.parametrize("dimensions", [1, 2])
def test_the_cheapest_cell_agrees_with_brute_force(dimensions):
    for seed in range(100):
        rng = np.random.default_rng(seed)
        first = rng.integers(0, 12, (7, dimensions))
        last, prices = first + rng.integers(-1, 9, first.shape), rng.choice([1, 2, 5, ejection.PINNED_PRICE], 7)
        totals = {
            cell: sum(
                price
                for low, high, price in zip(first, last, prices, strict=True)
                if all(low <= cell) and all(high >= cell)
            )
            for cell in itertools.product(range(4, 10), repeat=dimensions)
        }
        cell = ejection.cheapest_cell(first, last, prices, (4, 9), rng, first_placement.Budget())
        best = min(totals.values())
        assert cell is None if best >= ejection.PINNED_PRICE else totals[tuple(cell)] == best


@pytest.mark.parametrize("least", [1, "max"])
@pytest.mark.parametrize(("dimensions", "widths"), [(1, {0: 2}), (2, {})])
def test_jobs_that_are_never_present_need_no_search(dimensions, widths, least):
    case = Case([(3, 3)], widths=widths, size=10, step=1, dimensions=dimensions)
    for method in [*METHODS, "auto"]:
        assert solved(case, method=method, min_clearance=least).objective == 0
