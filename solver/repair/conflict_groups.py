"""What is wrong with the start: the jobs that cannot stay, and the groups of jobs that cannot all stay."""

from collections.abc import Iterable, Iterator, Mapping
from heapq import heapify, heappop, heappush
from typing import NamedTuple

import numpy as np

from ...model.data.result import Violation
from ...model.data.sections import Floats
from .working_plan import LIFTED, WorkingPlan

Graph = Mapping[int, set[int]]


class Group(NamedTuple):
    """A connected component of the graph of conflicts between homes, or one job that cannot stay."""

    jobs: frozenset[int]
    movers: tuple[int, ...]
    """Without these, the rest can stay. They are a vertex cover, found greedily."""
    bound: int
    """No fewer of the jobs can move."""


def lift_blocked(working: WorkingPlan, violations: Iterable[Violation]) -> list[int]:
    """Lift the jobs whose homes are too close to a pin. Return the other free jobs that may be in conflict."""
    problem, kinds = working.problem, ("clash", "too-close", "pin", "missing")
    named, index = np.zeros(len(problem.instance), bool), problem.instance.index
    named[
        [index[name] for violation in violations if violation.kind in kinds for name in violation.jobs if name in index]
    ] = True
    suspects = np.flatnonzero(named[problem.jobs] & working.can_stay).tolist()
    for pin in (job for job in suspects if working.pinned[job]):
        if working.budget.is_spent:  # any job may be in the way of the pins that are left
            suspects = list(range(len(working.cells)))
            break
        working.can_stay[working.conflicts(pin, working.home[pin])] = False
    working.cells[~working.can_stay] = LIFTED
    return sorted(job for job in suspects if working.can_stay[job] and not working.pinned[job])


def find_groups(working: WorkingPlan, suspects: list[int]) -> list[Group]:
    """Return the groups of a placement after `lift_blocked`. Once the budget is spent, suspects simply move."""
    graph, unexamined = {}, []
    for count, job in enumerate(suspects):
        if working.budget.is_spent:
            unexamined = suspects[count:]
            break
        graph[job] = set(working.conflicts(job, working.home[job]).tolist())
    graph = {job: others & graph.keys() for job, others in graph.items()}
    groups = [Group(frozenset([job]), (job,), 0) for job in unexamined]
    groups += [
        Group(frozenset([job]), (job,), int(working.has_home[job]))
        for job in np.flatnonzero(~working.can_stay).tolist()
    ]
    return groups + [_group_of(jobs, graph, working.worths) for jobs in components(graph) if len(jobs) > 1]


def components(graph: Graph) -> Iterator[list[int]]:
    """Yield the connected components of a graph, each in order. Loading networkx takes longer than a simple repair."""
    seen: set[int] = set()
    for root in sorted(graph):
        if root not in seen:
            seen.add(root)
            found = [root]
            for job in found:
                found += graph[job] - seen
                seen |= graph[job]
            yield sorted(found)


def _group_of(jobs: list[int], graph: Graph, worths: Floats) -> Group:
    """Of each clique in a greedy partition, all but one job must move."""
    movers, counted, bound = _greedy_cover(jobs, graph, worths), set[int](), 0
    for job in sorted(jobs, key=lambda job: len(graph[job])):
        candidates = set() if job in counted else graph[job] - counted
        counted.add(job)
        while candidates:
            counted.add(member := min(candidates))
            candidates &= graph[member]
            bound += 1
    return Group(frozenset(jobs), tuple(sorted(movers)), bound)


def _greedy_cover(jobs: list[int], graph: Graph, worths: Floats) -> set[int]:
    """Return a vertex cover. The job stays next whose remaining rivals are worth least beside itself.

    With equal worths the cover is least on a forest, which is what a few late jobs give.
    """
    rivalry = {job: float(worths[list(graph[job])].sum()) for job in jobs}
    queue, movers, stayers = [(rivalry[job] / worths[job], job) for job in jobs], set[int](), set[int]()
    heapify(queue)
    while queue:
        if (job := heappop(queue)[1]) in movers or job in stayers:
            continue
        stayers.add(job)
        for mover in graph[job] - movers:
            movers.add(mover)
            for other in graph[mover] - movers - stayers:
                rivalry[other] -= worths[mover]
                heappush(queue, (rivalry[other] / worths[other], other))
    return movers
