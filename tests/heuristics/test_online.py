"""The online policies, each against a naive restatement of its rule."""

import itertools
import math
import pickle
import random
from collections import Counter
from fractions import Fraction

import pytest

from elbowroom.heuristics.online.placer import OnlinePlacer, replay
from elbowroom.heuristics.online.policies import DEPTH, POLICIES
from elbowroom.model.data.errors import InputError
from elbowroom.model.data.instance import Instance
from elbowroom.model.data.space import Space
from elbowroom.verify.audit import audit

HALF = Fraction(1, 2)
EVERY_PLACER = [*((policy, 1) for policy in POLICIES), ("random", 2), ("first", 2)]


def churn(placer, seed, events=600):
    """Drive a placer through tides of load; yield each new position with those that were present before it."""
    rng, present = random.Random(seed), {}
    for event in range(events):
        if present and rng.random() < (0.75 if event // 100 % 2 else 0.25):
            name = rng.choice(list(present))
            placer.depart(name)
            del present[name]
        else:
            position = placer.arrive(event)
            yield position, set(present.values())
            present[event] = position


def tree_levels(dimensions):
    level, offset = [(HALF,) * dimensions], HALF / 2
    signs = [(-1,), (1,)] if dimensions == 1 else [(-1, -1), (1, -1), (-1, 1), (1, 1)]
    while True:
        yield [point[0] for point in level] if dimensions == 1 else level
        level = [tuple(c + s * offset for c, s in zip(point, sign, strict=True)) for point in level for sign in signs]
        offset /= 2


def best_free_points(taken, dimensions):
    return next(free for level in tree_levels(dimensions) if (free := [p for p in level if p not in taken]))


def gaps(positions):
    return list(itertools.pairwise([0, *sorted(positions), 1]))


@pytest.mark.parametrize("dimensions", [1, 2])
def test_first_takes_the_first_free_point_of_the_tree(dimensions):
    for position, taken in churn(OnlinePlacer("first", dimensions=dimensions), seed=1):
        assert position == best_free_points(taken, dimensions)[0]


@pytest.mark.parametrize("dimensions", [1, 2])
def test_random_takes_a_free_point_of_the_shallowest_level(dimensions):
    for position, taken in churn(OnlinePlacer("random", dimensions=dimensions), seed=2):
        assert position in best_free_points(taken, dimensions)


@pytest.mark.parametrize("load", [8, 12])  # the fourth level nearly empty, and over half full
def test_random_is_uniform(load):
    placer, draws = OnlinePlacer("random"), Counter()
    free = best_free_points({placer.arrive(job) for job in range(load)}, 1)
    for _ in range(500 * len(free)):
        draws[placer.arrive("visitor")] += 1
        placer.depart("visitor")
    assert sorted(draws) == free
    assert all(420 < count < 580 for count in draws.values())


def test_a_seed_repeats_and_another_differs():
    first, again, other = ([p for p, _ in churn(OnlinePlacer("random", seed=seed), 3)] for seed in (5, 5, 6))
    assert first == again != other


def test_widest_halves_the_lowest_of_the_widest_gaps():
    for position, taken in churn(OnlinePlacer("widest"), seed=4):
        low, high = max(gaps(taken), key=lambda gap: gap[1] - gap[0])
        assert position == Fraction(low + high, 2)


def test_widest_stops_deepening():
    placer = OnlinePlacer("widest")
    placer.arrive(0)
    for job in range(1, 300):  # each job halves the gap beside the last, which tends to 1/3 and 2/3
        position = placer.arrive(job)
        placer.depart(job - 1)
    assert position.denominator <= 2**DEPTH
    assert float(position) == pytest.approx(2 / 3) or float(position) == pytest.approx(1 / 3)


def test_log_takes_the_first_free_point_of_its_sequence():
    sequence = [round(math.log2(2 * colour + 3) % 1, 8) for colour in range(200)]
    for position, taken in churn(OnlinePlacer("log"), seed=5):
        used = {round(float(p), 8) for p in taken}
        assert round(float(position), 8) == next(p for p in sequence if p not in used)


@pytest.mark.parametrize(("policy", "ratio"), [("log", 0.721), ("first", 0.5), ("random", 0.5), ("widest", 0.5)])
def test_the_clearance_keeps_its_share_of_the_peak_ceiling(policy, ratio):
    peak = 0
    for position, taken in churn(OnlinePlacer(policy), seed=6):
        peak = max(peak, len(taken) + 1)
        assert min(high - low for low, high in gaps({position, *taken})) * (peak + 1) >= ratio


def test_log_keeps_its_guarantee_under_a_heavy_load():
    placer, load = OnlinePlacer("log"), 20_000
    positions = [float(placer.arrive(job)) for job in range(load)]
    assert min(high - low for low, high in gaps(positions)) * (load + 1) >= 0.721


@pytest.mark.parametrize("policy", POLICIES)
def test_a_float_holds_every_position(policy):
    assert all(float(position) == position for position, _ in churn(OnlinePlacer(policy), seed=7))


@pytest.mark.parametrize(("policy", "dimensions"), EVERY_PLACER)
def test_the_state_follows_the_jobs_present(policy, dimensions):
    placer = OnlinePlacer(policy, dimensions=dimensions)
    empty = len(pickle.dumps(placer))
    for job in range(3000):
        placer.arrive(job)
    for job in range(2999):
        placer.depart(job)
    assert len(pickle.dumps(placer)) < empty + 1000


@pytest.mark.parametrize(("policy", "dimensions"), EVERY_PLACER)
def test_a_refused_event_changes_nothing(policy, dimensions):
    troubled, calm = (OnlinePlacer(policy, dimensions=dimensions) for _ in range(2))
    for job in range(20):
        assert troubled.arrive(job) == calm.arrive(job)
        with pytest.raises(InputError, match=f"job {job} is already present"):
            troubled.arrive(job)
        with pytest.raises(InputError, match="job 'nobody' is not present"):
            troubled.depart("nobody")
    assert len(troubled) == 20
    assert 19 in troubled
    assert "nobody" not in troubled


def test_positions_are_in_the_units_of_the_range():
    line, square = OnlinePlacer("first", range=("-1/3", 0.2)), OnlinePlacer("first", dimensions=2, range=(100, 900))
    assert [line.arrive(job) for job in "ab"] == [Fraction(-1, 15), Fraction(-1, 5)]
    assert [square.arrive(job) for job in "abc"] == [(500, 500), (300, 300), (700, 300)]


@pytest.mark.parametrize(
    ("policy", "dimensions", "message"),
    [("widest", 2, "'widest' has no meaning"), ("log", 2, "'log' has no meaning"), ("best", 1, "no policy 'best'")],
)
def test_a_policy_is_refused_by_name(policy, dimensions, message):
    with pytest.raises(InputError, match=message):
        OnlinePlacer(policy, dimensions=dimensions)


def test_replay_goes_by_time_then_departures_then_input_order():
    instance = Instance(("z", "y", "early", "instant"), (2, 2, 0, 3), (5, 4, 2, 3))
    placer = OnlinePlacer(range=(0, 8))
    assert list(replay(instance, placer).items()) == [("z", 4), ("y", 2), ("early", 4), ("instant", 4)]
    assert len(placer) == 0


@pytest.mark.parametrize(("policy", "dimensions"), EVERY_PLACER)
def test_a_replay_is_feasible(policy, dimensions):
    rng = random.Random(8)
    arrivals = tuple(rng.choices(range(60), k=200))
    instance = Instance(tuple(map(str, range(200))), arrivals, tuple(a + rng.randrange(15) for a in arrivals))
    placement = replay(instance, OnlinePlacer(policy, dimensions=dimensions))
    assert audit(instance, placement, Space(dimensions), Fraction(0), DEPTH).violations == ()


def test_replay_refuses_pins():
    with pytest.raises(InputError, match=r"job 'a' is pinned.*use solve"):
        replay(Instance(("a",), (0,), (1,), pins={"a": (HALF,)}), OnlinePlacer())
