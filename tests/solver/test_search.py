"""The parts of the local search, each against plain arithmetic."""

import math
import time

import naive
import numpy as np
import pytest

from elbowroom.heuristics.annealing.annealer import anneal
from elbowroom.heuristics.annealing.spacing import Spacing
from elbowroom.heuristics.constructions import layered, weighted
from elbowroom.model.data.settings import Settings
from elbowroom.model.integer.conflict_graph import ConflictGraph
from elbowroom.model.integer.gaps import clearances
from elbowroom.model.runtime.budget import Budget, Halt
from elbowroom.solver.search import pool
from elbowroom.solver.search.high_load_annealing import crowded_sections
from elbowroom.solver.search.improving import Improver
from elbowroom.solver.search.incumbent import Incumbent, Proposal
from elbowroom.solver.search.planner import Planner
from elbowroom.solver.search.regions import REGION_SECTIONS, find_regions
from elbowroom.solver.search.tasks import Outcome, Task


def whole(spans, **options):
    problem = naive.problem_of(spans, **options)
    return problem, problem.window(0, len(problem.sections))[1]


@pytest.mark.parametrize("dimensions", [1, 2])
def test_the_searchs_clearances_are_the_true_ones(dimensions):
    for seed in range(40):
        spans = naive.random_spans(seed, 25, horizon=30)
        problem, window = whole(spans, depth=7, dimensions=dimensions)
        positions = np.random.default_rng(seed).integers(1, 128, (25, dimensions))
        points = naive.points_of(problem.placement(positions))
        expected = [128 * naive.clearance([points[job] for job in present]) for _, present in naive.sections(spans)]
        assert clearances(window, positions).tolist() == expected


@pytest.mark.parametrize("dimensions", [1, 2])
@pytest.mark.parametrize("depth", [5, None])
def test_annealing_gains_stays_on_the_grid_and_leaves_pins(dimensions, depth):
    pins = {0: ["0.3"] * dimensions, 1: ["0.75"] * dimensions}
    problem, window = whole(
        naive.random_spans(1, 40, horizon=50, longest=20), depth=depth, dimensions=dimensions, pins=pins
    )
    start = layered(problem).positions
    end = anneal(window, start, True, Budget(0.05, 1))
    assert clearances(window, end).min() > 0
    assert window.value(clearances(window, end), dimensions) > 1.1 * window.value(clearances(window, start), dimensions)
    assert (end[window.fixed] == start[window.fixed]).all() and not (end[~window.fixed] % window.step).any()


def test_the_spacing_lp_is_the_best_placement_in_its_order():
    for seed in range(15):
        problem, window = whole(naive.random_spans(seed, 3, horizon=3), depth=12)
        start = weighted(problem).positions
        value = window.value(clearances(window, Spacing(window, start).solve(Halt())), 1)
        order, grid = np.argsort(start[:, 0]), range(256, 4096, 256)
        rivals = [np.array([[a], [b], [c]])[np.argsort(order)] for a in grid for b in grid for c in grid if a < b < c]
        assert value >= 0.998 * max(window.value(clearances(window, rival), 1) for rival in rivals)


def test_the_incumbent_refuses_a_loss_and_a_clash():
    problem, _ = whole([(0, 100), (99, 101)], depth=3)
    incumbent = Incumbent(problem)
    incumbent.adopt(np.array([[2], [4]]))
    assert incumbent.offer(Proposal(0, 3, np.array([0]), np.array([[1]]))) == 0
    assert incumbent.offer(Proposal(0, 3, np.array([0]), np.array([[4]]))) == 0  # better, but for the clash
    assert incumbent.offer(Proposal(0, 3, np.array([0, 1]), np.array([[4], [2]]))) == 196
    assert incumbent.score == 400


def test_a_long_component_is_cut_into_regions_that_cover_it():
    problem, _ = whole([(3 * job, 3 * job + 10) for job in range(3000)])
    incumbent = Incumbent(problem)
    incumbent.adopt(weighted(problem).positions)
    regions = list(find_regions(incumbent, batching=True))
    assert [region.low for region in regions] + [len(problem.sections)] == [0] + [region.high for region in regions]
    assert all(0 < region.high - region.low <= REGION_SECTIONS and not region.whole for region in regions)


@pytest.mark.parametrize(("limit", "threads"), [(5, 2), (math.inf, 64)])
def test_only_counted_work_gets_more_threads_than_cores(limit, threads, monkeypatch):
    monkeypatch.setattr(pool, "usable_cores", lambda: 2)
    problem, _ = whole(naive.NOTE)
    incumbent = Incumbent(problem)
    incumbent.adopt(weighted(problem).positions)
    clock = Budget(deadline=time.monotonic() + limit)
    assert (
        pool.Pool(incumbent, ConflictGraph(problem.first, problem.last), Settings.of(workers=64), clock).workers
        == threads
    )


def test_a_task_leaves_alone_the_jobs_that_another_regions_task_may_meet():
    problem, _ = whole([(3 * job, 3 * job + 10) for job in range(3000)])
    incumbent = Incumbent(problem)
    incumbent.adopt(weighted(problem).positions)
    improver = Improver(
        incumbent, ConflictGraph(problem.first, problem.last), np.random.default_rng(0), Settings.of(workers=2)
    )
    one, other = (improver.plan(region, 10) for region in list(find_regions(incumbent, batching=True))[:2])
    assert one.sections.start < one.sections.stop <= other.sections.start < other.sections.stop


def test_a_core_lasts_through_a_dip_but_not_through_a_night():
    loads = np.array([1, 4, 9, 4, 9, 4, 1, 4, 1, 9, 4])
    assert np.flatnonzero(crowded_sections(loads, high=5, low=2)).tolist() == [2, 3, 4, 9]


def test_a_slow_machine_gets_less_work_for_its_seconds():
    problem, _ = whole([(0, 2), (1, 3)])
    search, task = (
        pool.Pool(Incumbent(problem), ConflictGraph(problem.first, problem.last), Settings.of(), Budget()),
        Task(None, "restart", 5.0, None),
    )
    assert search._timed(task, Outcome(5.0), seconds=10).work == pytest.approx(5, rel=0.01)
    assert search._timed(task._replace(kind="cuts"), Outcome(0.1), seconds=3).work == pytest.approx(1.5, rel=0.01)


def test_crowded_regions_divide_the_work_evenly_however_late_their_turn():
    day = naive.random_spans(1, 300, horizon=1000, longest=600)
    problem, _ = whole([(arrival + 2000 * k, departure + 2000 * k) for k in range(6) for arrival, departure in day])
    incumbent = Incumbent(problem)
    incumbent.adopt(weighted(problem).positions)
    planner, left, longest = (
        Planner(incumbent, ConflictGraph(problem.first, problem.last), Settings.of(workers=1)),
        2.0,
        {},
    )
    while left > 0.01 and (task := planner.next_task(left, left)):
        planner.commit(task, Outcome(task.work, final=True))
        left, longest[task.region] = left - task.work, max(longest.get(task.region, 0), task.work)
    assert len(longest) == 6 and max(longest.values()) < 1.6 * min(longest.values())
