"""What is wrong with the start: the jobs that cannot stay, and the groups of jobs that cannot all stay."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ...model.data.result import Violation
from .working_placement import LIFTED, WorkingPlacement

Graph = Mapping[int, set[int]]


class Group(NamedTuple):
    """A connected component of the graph of conflicts between homes, or one job that cannot stay."""

    jobs: frozenset[int]
    movers: tuple[int, ...]
    """Without these, the rest can stay. They are a vertex cover, found greedily."""
    bound: int
    """No fewer of the jobs can move."""


def lift_blocked(working: WorkingPlacement, violations: Iterable[Violation]) -> list[int]:
    """Lift the jobs whose homes are too close to a pin. Return the other free jobs that may be in conflict."""
    problem, kinds = working.problem, ("clash", "too-close", "pin", "missing")
    named, index = np.zeros(len(problem.instance), bool), problem.instance.index
    named[[index[name] for violation in violations if violation.kind in kinds for name in violation.jobs]] = True
    suspects = np.flatnonzero(named[problem.jobs] & working.can_stay).tolist()
    for pin in (job for job in suspects if working.pinned[job]):
        if working.budget.is_spent:  # any job may be in the way of the pins that are left
            suspects = list(range(len(working.cells)))
            break
        working.can_stay[working.conflicts(pin, working.home[pin])] = False
    working.cells[~working.can_stay] = LIFTED
    return sorted(job for job in suspects if working.can_stay[job] and not working.pinned[job])


def find_groups(working: WorkingPlacement, suspects: list[int]) -> list[Group]:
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
    return groups + [_group_of(jobs, graph) for jobs in components(graph) if len(jobs) > 1]


def components(graph: Graph) -> Iterator[list[int]]:
    """Yield the connected components of a graph, each in order."""
    seen: set[int] = set()
    for root in sorted(graph):
        if root not in seen:
            seen.add(root)
            found = [root]
            for job in found:
                found += graph[job] - seen
                seen |= graph[job]
            yield sorted(found)


def _group_of(jobs: list[int], graph: Graph) -> Group:
    """The jobs with the fewest conflicts stay first. Of each clique in a greedy partition, all but one must move."""
    movers, counted, bound = set[int](), set[int](), 0
    for job in sorted(jobs, key=lambda job: len(graph[job])):
        if job not in movers:
            movers |= graph[job]
        candidates = set() if job in counted else graph[job] - counted
        counted.add(job)
        while candidates:
            counted.add(member := min(candidates))
            candidates &= graph[member]
            bound += 1
    return Group(frozenset(jobs), tuple(sorted(movers)), bound)
