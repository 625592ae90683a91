"""The annealer at high loads and under the rules, and the starts on fitted sequences."""

import random
import tracemalloc

import naive
import numpy as np
import pytest

from elbowroom.heuristics.annealing import neighbours
from elbowroom.heuristics.annealing.annealer import _run, anneal
from elbowroom.heuristics.annealing.fitted_sequences import on_fitted_sequences
from elbowroom.heuristics.annealing.moves import new_mover
from elbowroom.heuristics.annealing.order import Order
from elbowroom.heuristics.annealing.schedule import plan_schedule
from elbowroom.heuristics.annealing.slack import share_slack
from elbowroom.heuristics.annealing.slices import find_slices
from elbowroom.heuristics.annealing.softmin import CROWDING, new_field, prepare
from elbowroom.heuristics.annealing.spacing import Spacing
from elbowroom.heuristics.annealing.tuning import tuning_for
from elbowroom.heuristics.constructions import layered, weighted
from elbowroom.model.integer.gaps import clearances, is_feasible
from elbowroom.model.runtime.budget import Budget, Halt


def steady(count, load):
    return naive.random_spans(1, count, horizon=500 * count // load, longest=1000)


def wide_problem(seed, count=60, load=6):
    rng, spans = random.Random(seed), steady(count, load)
    widths, zones = {job: rng.choice([0, 10, 45]) for job in range(count)}, {1: (None, 40 * load), 2: (30 * load, None)}
    return naive.Case(spans, {0: [50]}, widths, zones, size=70 * load, least=2, step=1).problem


def summed_crowding(window, positions, operations):
    """The crowding after one stage of so many operations, as the moves have kept it; and where they left the jobs."""
    field, tuning = new_field(window, positions), tuning_for(window)
    schedule = plan_schedule(field, tuning, True, 0.01)
    scales = schedule.scales if operations > 1 else schedule.scales * np.nan  # which rejects the only move
    schedule = schedule._replace(stages=schedule.stages[:1], operations=operations, scales=scales)
    prepare(field)
    _run(field, schedule, new_mover(window, tuning, 1), Halt().flag)
    return field.slices[CROWDING], field.jobs[:, : positions.shape[1]].astype(np.int64)


@pytest.mark.parametrize("kind", ["line", "square", "widths"])
def test_moves_among_cells_keep_the_crowding_that_lists_of_all_pairs_give(kind, monkeypatch):
    problem = (
        wide_problem(1, 400, 60)
        if kind == "widths"
        else naive.problem_of(steady(400, 60), None, 1 + (kind == "square"))
    )
    start = weighted(problem).positions
    monkeypatch.setattr(neighbours, "MOST_MET", 0)
    kept, moved = summed_crowding(problem.whole, start, 2_000_000)
    monkeypatch.setattr(neighbours, "MOST_MET", 10**6)
    afresh, still = summed_crowding(problem.whole, moved, 1)
    assert (moved != start).any(axis=1).mean() > 0.5 and (still == moved).all()
    assert kept[:-3] == pytest.approx(afresh[:-3], rel=1e-5)


def test_neither_the_slices_of_a_stay_nor_the_memory_of_a_job_grow_with_the_load():
    costs = []
    for load in (200, 2000):
        problem = naive.problem_of(steady(6 * load, load))
        window, start, edges = problem.whole, layered(problem).positions, find_slices(problem.whole)
        tracemalloc.start()
        new_field(window, start)
        memory = tracemalloc.get_traced_memory()[1] / len(start)
        tracemalloc.stop()
        costs.append((np.mean(edges.searchsorted(window.last) - edges.searchsorted(window.first)), memory))
    assert costs[1][0] < 1.5 * costs[0][0] < 60 and costs[1][1] < 1.5 * costs[0][1]


def test_annealing_gains_at_a_load_of_a_thousand():
    problem = naive.problem_of([(job % 3, 3 + job % 4) for job in range(1100)])
    window, start = problem.whole, weighted(problem).positions
    end = anneal(window, start, True, Budget(0.4, 1))
    assert window.value(clearances(window, end), 1) > 1.05 * window.value(clearances(window, start), 1)


def test_the_spacing_lp_keeps_the_rules_and_annealing_gains_under_them():
    for seed in range(6):
        problem = wide_problem(seed)
        window, start = problem.whole, weighted(problem).positions
        spaced = Spacing(window, start).solve(Halt())
        annealed = anneal(window, start, True, Budget(0.03, seed))
        values = []
        for positions in (start, spaced, annealed):
            found = clearances(window, positions)
            assert is_feasible(window, positions, found)
            assert (positions[window.fixed] == start[window.fixed]).all() and not (positions % window.step).any()
            values.append(window.value(found, 1))
        assert values[0] < values[1] < values[2]


@pytest.mark.parametrize("kind", ["line", "square", "widths"])
def test_sharing_the_slack_keeps_the_rules_and_gains(kind):
    for seed in range(6):
        spans, dimensions = naive.random_spans(seed, 80, horizon=200, longest=60), 1 + (kind == "square")
        pins = {0: ["0.3"] * dimensions}
        problem = wide_problem(seed) if kind == "widths" else naive.problem_of(spans, None, dimensions, pins)
        window, start = problem.whole, weighted(problem).positions
        if kind != "widths":  # a tree's gaps are all tight
            start = anneal(window, start, True, Budget(0.005, seed))
        shared = share_slack(Order(window, start), 12)
        before, after = clearances(window, start), clearances(window, shared)
        assert is_feasible(window, shared, after)
        assert (shared[window.fixed] == start[window.fixed]).all()
        assert window.value(after, dimensions) > window.value(before, dimensions)


@pytest.mark.parametrize("depth", [6, None])
def test_fitted_sequences_are_feasible_and_suit_the_loads_that_last(depth):
    """Four jobs stay long after the rest, so fifths beat the tree's eighths."""
    problem = naive.problem_of([(0, 1)] * 40 + [(0, 100)] * 4, depth)
    built, window = weighted(problem), problem.whole
    starts = list(on_fitted_sequences(problem, built.colours, built.positions, 0))
    assert all(is_feasible(window, start, clearances(window, start)) for start in starts)
    best = max(window.value(clearances(window, start), 1) for start in starts)
    assert best > 1.3 * window.value(clearances(window, built.positions), 1)
