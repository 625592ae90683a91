"""The summary at the top of the page: the figures that a planner needs, each with its explanation."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from ...model.data.numbers import spell
from ...model.data.wording import counted
from ..scene import Scene
from ..subject import NO_BOUND


class Figure(NamedTuple):
    label: str
    value: str
    note: str
    explanation: str


def status(scene: Scene) -> str:
    verdict = scene.verdict
    if verdict.violations:
        return f"Infeasible: {counted(len(verdict.violations), 'violation')}"
    return "Optimal" if NO_BOUND != verdict.upper_bound == verdict.objective else "Feasible"


def period(scene: Scene) -> str:
    instance = scene.instance
    if not instance.ids:
        return ""
    return f"From {instance.spell_moment(min(instance.arrivals))} to {instance.spell_time(max(instance.departures))}"


def figures(scene: Scene) -> Iterator[Figure]:
    instance = scene.instance
    explanation = "How many jobs there are, and the most that are present at the same time."
    yield Figure("Jobs", f"{len(instance):,}", f"up to {instance.sections.peak:,} at once", explanation)
    yield from _clearances(scene)
    yield from _quality(scene)
    if scene.moves is not None:
        explanation = "The jobs that had a position in the plan that was improved, and now have another."
        yield Figure("Moved", f"{len(scene.moves):,}", f"of {counted(len(instance), 'job')}", explanation)


def _clearances(scene: Scene) -> Iterator[Figure]:
    mean, tightest, space = scene.verdict.mean_clearance, scene.verdict.tightest, scene.space
    if mean is not None and tightest is not None:
        yield Figure(
            "Mean clearance",
            _number(mean, 4),
            f"range {_number(space.low)} to {_number(space.high)}",
            "The clearance is the smallest gap at a moment, from edge to edge, between two jobs or a job and a wall. "
            "This is its average over the time in which any job is present, in the units of the range.",
        )
        yield Figure(
            "Tightest",
            _number(tightest.clearance, 4),
            f"at {scene.instance.spell_moment(int(tightest.time / scene.instance.tick))}",
            "The smallest clearance in the whole plan, and when it first occurs. --min-clearance sets a floor.",
        )
    if space.min_clearance:
        explanation = "The rule that no gap, to a job or to a wall, may ever be smaller than this."
        yield Figure("Least clearance", _number(space.min_clearance), "required at all times", explanation)


def _quality(scene: Scene) -> Iterator[Figure]:
    verdict, share = scene.verdict, scene.share_of_ceiling()
    if verdict.objective is None or verdict.gap is None:
        explanation = "A plan has no score while jobs clash, lie outside the walls, or do not have one position each."
        yield Figure("Objective", "none", "mend the violations first", explanation)
        return
    summed = "clearance" if scene.space.dimensions == 1 else "square of the clearance"
    unit = "" if scene.instance.time_kind == "number" else " in seconds"
    yield Figure(
        "Objective",
        _number(verdict.objective),
        "" if share is None else f"{share:.1%} of the ceiling",
        f"The {summed}, summed over time{unit}; more is better. The ceiling is what it would be if the jobs could be "
        "spread evenly anew at every moment, which fixed positions seldom allow.",
    )
    if verdict.upper_bound != NO_BOUND and verdict.feasible:
        proved = verdict.objective == verdict.upper_bound
        yield Figure(
            "Gap to optimal",
            "0%" if proved else f"≤ {max(math.ceil(verdict.gap * 1e4), 1) / 100:.2f}%",
            f"bound {_number(verdict.upper_bound)}",
            "It is proved that no plan on the grid that keeps the rules has an objective above the bound. "
            "The gap is the most that a better plan could still gain, as a share of the bound.",
        )


def _number(value: Fraction, digits: int = 7) -> str:
    """Return the value rounded, or as a whole number with commas between the thousands if it is large but not huge."""
    return f"{round(value):,}" if 10**5 <= abs(value) < 10**15 else spell(value, digits)
