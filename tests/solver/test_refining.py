"""CP-SAT's neighbourhoods, the warm starts, and the ways out of a bad order on a tight quay."""

import random

import numpy as np
import pytest

import elbowroom
from elbowroom.heuristics.annealing.mending import mend
from elbowroom.model.cpsat.reordering import Reordering
from elbowroom.model.data.settings import Settings
from elbowroom.model.integer.conflict_graph import ConflictGraph
from elbowroom.model.integer.gaps import clearances, is_feasible
from elbowroom.model.integer.problem import Problem
from elbowroom.model.runtime.budget import Budget
from elbowroom.solver.search import pool
from elbowroom.solver.search.steering import run_steered
from elbowroom.solver.search.subproblems import subproblem_of
from elbowroom.solver.starts import best_starts


def full_quay(seed, count, size=120):
    """Return ships that found a berth, first come, first served, so that a plan exists."""
    rng, now, berths, ships = random.Random(seed), 0, [], []
    while len(ships) < count:
        now, width = now + 1, 2 * rng.randint(5, 16)
        berths = sorted(berth for berth in berths if berth[2] > now)
        edges = [0, *(edge for berth in berths for edge in berth[:2]), size]
        if holes := [left for left, right in zip(edges[::2], edges[1::2], strict=True) if right - left >= width]:
            berths.append((holes[0], holes[0] + width, now + rng.randint(3, 12)))
            ships.append({"id": f"s{len(ships)}", "arrival": now, "departure": berths[-1][2], "width": width})
    return ships


def started(ships, **keywords):
    settings = Settings.of(range=(0, 120), **keywords)
    problem = Problem(elbowroom.read_jobs(ships, width_column="width"), settings.space)
    return best_starts(problem, settings, Budget()).incumbent


@pytest.mark.parametrize("step", [None, 1])
def test_every_order_that_the_model_finds_keeps_the_rules(step):
    found = 0
    for seed in range(8):
        incumbent, rng = started(full_quay(seed, 25, size=118), step=step), np.random.default_rng(seed)
        problem = incumbent.problem
        part = subproblem_of(incumbent, np.arange(4, 20))
        window = part.window
        reordered = ~window.fixed & (rng.random(len(part.jobs)) < 0.6)
        pairs = ConflictGraph(problem.first, problem.last).edges_at(part.jobs[reordered], part.jobs)
        blocks = np.arange(0, len(window.loads), 3)
        model = Reordering(window, part.positions, reordered, part.jobs.searchsorted(pairs), blocks, 4)
        if (positions := model.solve(Budget(0.1, seed)).positions) is not None:
            assert is_feasible(window, positions, clearances(window, positions))
            assert (positions[window.fixed] == part.positions[window.fixed]).all()
            assert not (positions[~window.fixed] % window.step).any()
            found += (positions != part.positions).any()
    assert found >= 4


def test_a_neighbourhood_is_connected():
    graph = ConflictGraph(np.array([0, 1, 2, 5]), np.array([2, 3, 6, 7]))
    assert graph.component(0, np.array([3, 0, 1])).tolist() == [0, 1]
    assert sorted(map(sorted, graph.edges_at(np.array([2]), np.arange(4)).tolist())) == [[1, 2], [2, 3]]


@pytest.mark.parametrize("warm_start", ["dyadic", "weighted", "layered"])
def test_cpsat_betters_the_warm_start_that_is_named_and_never_anneals(warm_start, monkeypatch):
    monkeypatch.setattr(pool, "MOST_WORK", 0.2)
    spans = [(ship["arrival"], ship["departure"]) for ship in full_quay(0, 40)]
    result = elbowroom.solve(spans, method="cpsat", warm_start=warm_start)
    assert result.start_objective == elbowroom.solve(spans, method=warm_start).objective < result.objective
    assert "cpsat" in {step.engine for step in result.history} and "annealing" not in result.engine_seconds


@pytest.mark.parametrize("seed", range(4))
def test_mending_removes_overlaps(seed):
    incumbent = started(full_quay(seed, 60), step=1)
    window, positions = incumbent.problem.whole, incumbent.positions.copy()
    positions[[10, 45]] = positions[[9, 44]].clip(window.lowest[[10, 45], None], window.highest[[10, 45], None])
    assert clearances(window, positions).min() < window.least
    mended, _ = mend(window, positions, Budget(5.0, seed))
    assert is_feasible(window, mended, clearances(window, mended))


@pytest.mark.parametrize("direction", [1, -1])
def test_a_long_stay_is_steered_from_the_wall_to_the_middle(direction):
    ships = [*full_quay(1, 20, size=80), {"id": "long", "arrival": 0, "departure": 2000, "width": 20}]
    for ship in ships:
        ship["arrival"], ship["departure"] = sorted((direction * ship["arrival"], direction * ship["departure"]))
    incumbent = started(ships, step=1)
    problem = incumbent.problem
    section, whole = int(np.argmax(problem.lengths)), subproblem_of(incumbent, np.arange(len(ships)))
    long = int(np.flatnonzero((problem.first <= section) & (section < problem.last))[0])
    whole.positions[long] = problem.lowest[long]
    ends = [run_steered(whole, section, Budget(0.02, seed)).proposal.positions for seed in range(4)]
    alone = [clearances(problem.whole, end) for end in ends]
    assert max(found[section] for found in alone if found.min() >= problem.least) >= 0.9 * problem.ceilings[section]
