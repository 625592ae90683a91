"""The words above a picture: what the placement scores, or what is wrong with it."""

from collections.abc import Iterator

from ...model.data.numbers import spell
from ...model.data.wording import counted
from ..scene import Scene
from .safe_text import plain

FAULTS_LISTED = 4
NAME_WIDTH = 14
"""The most room for an id, in ems."""


def title(scene: Scene) -> str:
    jobs, verdict = counted(len(scene.instance), "job"), scene.verdict
    if verdict.violations or verdict.objective is None:
        return f"{jobs}: infeasible, with {counted(len(verdict.violations), 'violation')}"
    share = scene.share_of_ceiling()
    moved = "" if scene.moves is None else f", {len(scene.moves):,} moved"
    return f"{jobs}{moved}: objective {spell(verdict.objective, 6)}" + (
        f", {share:.1%} of the ceiling" if share else ""
    )


def summary(scene: Scene) -> Iterator[str]:
    instance, mean, tightest = scene.instance, scene.verdict.mean_clearance, scene.verdict.tightest
    if not len(instance.sections):
        yield "No job is ever present."
        return
    span = f"From {instance.spell_moment(min(instance.arrivals))} to {instance.spell_time(max(instance.departures))}"
    yield f"{span}. Peak load {instance.sections.peak:,}." + (f" Mean clearance {spell(mean, 4)}." if mean else "")
    if tightest:
        one, other, *_ = *(plain(name, NAME_WIDTH) for name in tightest.jobs), "a wall"
        when = scene.instance.spell_moment(int(tightest.time / instance.tick))
        yield f"Tightest at {when}: a clearance of {spell(tightest.clearance, 4)} between {one} and {other}."


def faults(scene: Scene) -> Iterator[str]:
    violations = scene.violations
    yield from (violation.message for violation in violations[:FAULTS_LISTED])
    if len(violations) > FAULTS_LISTED:
        yield f"and {len(violations) - FAULTS_LISTED:,} more, which verify lists"
