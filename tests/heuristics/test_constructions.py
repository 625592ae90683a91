"""The note's methods against its pseudo-code, and the guarantees of `layered`."""

import math
from fractions import Fraction
from pathlib import Path

import naive
import numpy as np
import pytest

from elbowroom import InfeasibleError, check, conflict_graph, read_jobs, solve
from elbowroom.heuristics.constructions import lattice, mend, on_other_trees, weighted

CASES = Path(__file__).parents[1] / "cases"
METHODS = ["dyadic", "weighted", "layered"]


def tree(dimensions):
    """The nodes breadth first, by splitting each cell."""
    level, half = [(Fraction(1, 2),) * dimensions], Fraction(1, 4)
    signs = [(-1,), (1,)] if dimensions == 1 else [(-1, -1), (1, -1), (-1, 1), (1, 1)]
    while True:
        yield from level
        level = [tuple(c + s * half for c, s in zip(p, sign, strict=True)) for p in level for sign in signs]
        half /= 2


def as_the_note_says(spans, by_time, dimensions):
    def priority(job):
        seen = [(len(present), length) for length, present in naive.sections(spans) if job in present]
        lowest = min(seen)[0]
        return lowest, -sum(length for load, length in seen if load == lowest) * by_time, job

    placed = {}
    for job in sorted(range(len(spans)), key=priority):
        taken = {
            at for other, at in placed.items() if spans[other][0] < spans[job][1] and spans[job][0] < spans[other][1]
        }
        placed[job] = next(point for point in tree(dimensions) if point not in taken)
    return [placed[job] for job in range(len(spans))]


def test_the_notes_example():
    result = solve(naive.NOTE, method="dyadic")
    assert list(result.placement.values()) == [Fraction(1, 2), Fraction(1, 4), Fraction(3, 4), Fraction(1, 8)]
    assert result.objective == Fraction(9, 4)
    assert solve(naive.NOTE, method="dyadic", dimensions=2).objective == Fraction(7, 8)


@pytest.mark.parametrize("dimensions", [1, 2])
@pytest.mark.parametrize("method", ["dyadic", "weighted"])
def test_the_notes_methods_match_its_pseudo_code(method, dimensions):
    for seed in range(25):
        spans = naive.random_spans(seed, 30, horizon=20 + 4 * seed, longest=25)
        found = solve(spans, method=method, dimensions=dimensions).placement
        assert naive.points_of(found) == as_the_note_says(spans, method == "weighted", dimensions)


def test_the_notes_lemma_is_false():
    jobs = read_jobs(CASES / "lemma-counterexample.csv")
    job, sections = jobs.index["j8"], jobs.sections
    assert sections.loads[sections.first[job] : sections.last[job]].min() == 3
    assert solve(jobs, method="dyadic").placement["j8"] == Fraction(1, 16)  # the lemma promises eighths


def test_the_notes_ratio_is_false():
    jobs = CASES / "ratio-counterexample.csv"
    notes, better = solve(jobs, method="dyadic"), check(jobs, CASES / "ratio-counterexample-better.csv")
    assert (notes.objective, better.objective) == (Fraction(271, 8), Fraction(298605, 2048))
    assert notes.objective < better.objective / 4 < solve(jobs, method="layered").objective


@pytest.mark.parametrize(("dimensions", "depth", "share"), [(1, None, 0.3604), (1, 6, 1 / 4), (2, None, 1 / 8)])
def test_layered_keeps_its_share_of_the_ceiling_in_every_section(dimensions, depth, share):
    for seed in range(40):
        spans = naive.random_spans(seed, 28, horizon=5 + 3 * seed, longest=30)
        points = naive.points_of(solve(spans, method="layered", dimensions=dimensions, depth=depth).placement)
        for _, present in naive.sections(spans):
            gaps = len(present) + 1 if dimensions == 1 else math.isqrt(len(present) - 1) + 2
            assert (naive.clearance([points[job] for job in present]) * gaps) ** dimensions >= share


@pytest.mark.parametrize("dimensions", [1, 2])
@pytest.mark.parametrize("method", METHODS)
def test_every_method_fits_whenever_the_peak_does(method, dimensions):
    fell_back = 0
    for seed in range(60):
        spans = naive.random_spans(seed, 40, horizon=45 + seed, longest=12)
        peak = max(len(present) for _, present in naive.sections(spans))
        depth = next(depth for depth in range(1, 9) if (2**depth - 1) ** dimensions >= peak)
        result = solve(spans, method=method, depth=depth, dimensions=dimensions)
        assert naive.score(spans, naive.points_of(result.placement)) == result.objective
        assert all((c * 2**depth).denominator == 1 for point in result.placement.points for c in point)
        moved = result.placement != solve(spans, method=method, dimensions=dimensions).placement
        assert moved == any("fell back" in notice for notice in result.notices)
        fell_back += moved
        with pytest.raises(InfeasibleError, match=f"use depth={depth} or more"):
            solve(spans, method=method, depth=depth - 1, dimensions=dimensions)
    assert fell_back


@pytest.mark.parametrize("dimensions", [1, 2])
@pytest.mark.parametrize("depth", [4, 6, None])
def test_the_further_warm_starts_are_feasible(depth, dimensions):
    for seed in range(20):
        spans = naive.random_spans(seed, 25, horizon=40, longest=15)
        problem = naive.problem_of(spans, depth, dimensions)
        starts = [lattice(problem).positions, *on_other_trees(problem, weighted(problem).colours)]
        assert len(starts) > 1 or depth == 4
        assert all(naive.score(spans, naive.points_of(problem.placement(start))) for start in starts)


def test_mending_moves_only_what_it_must():
    problem = naive.problem_of([(0, 4), (1, 5), (2, 6), (7, 8)], depth=3)
    assert mend(problem, np.array([[4], [4], [0], [3]])).positions.ravel().tolist() == [4, 2, 6, 3]


def test_the_conflict_graph_joins_jobs_that_meet_and_no_others():
    spans = [*naive.random_spans(1, 40, horizon=30), (5, 5), (3, 7), (3, 7), (7, 9)]
    graph = conflict_graph(spans)
    meet = {(i, j) for j, b in enumerate(spans) for i, a in enumerate(spans[:j]) if max(a[0], b[0]) < min(a[1], b[1])}
    assert {tuple(sorted(edge)) for edge in graph.edges} == meet
    assert graph.nodes[43] == {"id": "44", "arrival": 7, "departure": 9}
