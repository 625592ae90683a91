"""The sentences that the figures and the page share: the time span, the rules, the gap, and what is amiss."""

import math
from collections.abc import Iterator, Mapping
from pathlib import PurePath
from typing import Any

from ..formats.output.summary import has_earlier_goals
from ..model.data.instance import Instance
from ..model.data.numbers import spell
from ..model.data.time_units import spell_seconds
from ..model.data.wording import counted, listed
from .scene import Scene
from .subject import NO_BOUND

VIOLATIONS_LISTED, LEFT_OUT_LISTED = 4, 12
READING_RULES = {"where": "rows where", "period": "period", "hold_after": "hold after", "default_stay": "default stay"}
"""The reading keywords that decide which jobs are drawn and for how long."""


def time_span(instance: Instance) -> str:
    if not instance.ids:
        return ""
    return f"From {instance.spell_moment(min(instance.arrivals))} to {instance.spell_time(max(instance.departures))}"


def rules(scene: Scene) -> str:
    """Return the rules that the plan is held to, in one line."""
    instance, space, search = scene.instance, scene.space, scene.subject.search
    reading = instance.source.reading
    walls = space.lines or [("range", space.low, space.high)]
    parts = [
        *(f"{name} {spell(low, 15)} to {spell(high, 15)}" for name, low, high in walls),
        space.min_clearance and f"least clearance {spell(space.min_clearance)}",
        space.step and f"step {spell(space.step)}",
        space.edge_step and f"low edges on a step of {spell(space.edge_step)}",
        search and search.depth and f"grid of depth {search.depth}",
        search and search.default_step and f"grid of step {spell(search.default_step)}",
        instance.pins and f"{counted(len(instance.pins), 'job')} pinned",
        scene.subject.kept and f"{counted(len(scene.subject.kept), 'job')} kept by hand",
        scene.zones and f"{counted(len(scene.zones), 'job')} with a zone",
        scene.subject.constraints and f"constraints of {PurePath(scene.subject.constraints).name}",
        search and isinstance(search.max_moves, int) and f"at most {counted(search.max_moves, 'move')}",
        *(f"{words} {_spell_setting(reading[key])}" for key, words in READING_RULES.items() if reading.get(key)),
    ]
    return "Rules: " + " · ".join(part for part in parts if isinstance(part, str))


def _spell_setting(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{key}={_spell_setting(item)}" for key, item in value.items())
    return ", ".join(map(_spell_setting, value)) if isinstance(value, list | tuple) else str(value)


def is_sum_largest(scene: Scene) -> bool:
    verdict = scene.verdict
    return verdict.feasible and NO_BOUND != verdict.upper_bound == verdict.objective


def is_optimal(scene: Scene) -> bool:
    """Return whether every goal is proved."""
    search = scene.subject.search
    return is_sum_largest(scene) and (search.status == "optimal" if search else not has_earlier_goals(scene.verdict))


def spell_gap(gap: float) -> str:
    """Return the gap as a percentage, rounded up so that it stays true as a limit."""
    return f"{max(math.ceil(gap * 1e4), 1) / 100:.2f}%"


def first_violations(scene: Scene) -> Iterator[str]:
    violations = scene.violations
    yield from (violation.message for violation in violations[:VIOLATIONS_LISTED])
    if len(violations) > VIOLATIONS_LISTED:
        yield f"and {len(violations) - VIOLATIONS_LISTED:,} more, which verify lists"


def left_out_sentence(scene: Scene) -> str:
    """Return a sentence that names the jobs that are left out, or nothing if there are none."""
    jobs = [", ".join(filter(None, [scene.caption(job), wait_of(scene, job)])) for job in scene.subject.left_out]
    proof = left_out_proof(scene)
    more = [f"{len(jobs) - LEFT_OUT_LISTED:,} more"] if len(jobs) > LEFT_OUT_LISTED else []
    names = "; ".join(jobs[:LEFT_OUT_LISTED] + more) if scene.subject.waits else listed(jobs, LEFT_OUT_LISTED)
    return f"Left out{proof and f' ({proof})'}: {names}." if jobs else ""


def left_out_proof(scene: Scene) -> str:
    """Return whether the search proved that no plan leaves out less, or nothing if there was no such search."""
    search = scene.subject.search
    if search is None or search.least_left_out_proved is None:
        return ""
    least = "least priority" if scene.instance.priorities else "fewest"
    return f"proved the {least}" if search.least_left_out_proved else f"the {least} found; not proved"


def cost_proof(scene: Scene) -> str:
    """Return whether the search proved that no plan has a better cost, or nothing if there was no such search."""
    search = scene.subject.search
    if search is None or search.cost_proved is None:
        return ""
    best = "least" if scene.instance.has_preferences else "best"
    return f"proved the {best}" if search.cost_proved else f"the {best} found; not proved"


def wait_of(scene: Scene, job: str) -> str:
    """Return how much later a job that is left out would fit, or nothing if that is not known."""
    if job not in scene.subject.waits:
        return ""
    if (wait := scene.subject.waits[job]) is None:
        return "fits at no later time"
    length = spell(wait) if scene.instance.time_kind == "number" else spell_seconds(wait)
    return f"fits {length} later" if wait else "fits without waiting"
