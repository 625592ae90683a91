"""What is wrong with the start: the jobs that cannot stay, and the groups of jobs that cannot all stay."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ...model.data.result import Violation
from .allowance import Allowance
from .working_plan import LIFTED, Plan

Graph = Mapping[int, set[int]]


class Group(NamedTuple):
    """A connected component of the graph of conflicts between homes, or one job that cannot stay."""

    jobs: frozenset[int]
    movers: tuple[int, ...]
    """Without these, the rest can stay. They are a vertex cover, found greedily."""
    bound: int
    """No fewer of the jobs can move."""


def lift_offenders(plan: Plan, violations: Iterable[Violation]) -> list[int]:
    """Lift the jobs that break a rule by themselves or against a pin. Return the others that the violations name."""
    index, suspects = {name: job for job, name in enumerate(plan.ids)}, set[int]()
    for violation in violations:
        jobs = [index[name] for name in violation.jobs if name in index]
        if violation.kind in ("outside", "zone", "too-close") and len(jobs) == 1 and not plan.pinned[jobs[0]]:
            plan.can_stay[jobs] = False
        elif violation.kind in ("clash", "too-close", "pin", "missing"):
            suspects.update(jobs)
    for pin in (job for job in suspects if plan.pinned[job]):
        plan.can_stay[plan.conflicts(pin, plan.home[pin])] = False
    plan.cells[~plan.can_stay] = LIFTED
    return sorted(job for job in suspects if plan.can_stay[job] and not plan.pinned[job])


def find_groups(plan: Plan, suspects: list[int], allowance: Allowance) -> list[Group]:
    """Return the groups of a plan whose offenders are lifted. Once the allowance is spent, suspects simply move."""
    graph, unexamined = {}, []
    for count, job in enumerate(suspects):
        if allowance.is_spent_after(count):
            unexamined = suspects[count:]
            break
        graph[job] = set(plan.conflicts(job, plan.home[job]).tolist())
    graph = {job: others & graph.keys() for job, others in graph.items()}
    groups = [Group(frozenset([job]), (job,), 0) for job in unexamined]
    groups += [
        Group(frozenset([job]), (job,), int(plan.has_home[job])) for job in np.flatnonzero(~plan.can_stay).tolist()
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
