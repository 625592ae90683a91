"""The words above a figure: what the placement scores, its time span, and its tightest moment."""

from collections.abc import Iterator

from ...model.data.numbers import spell
from ...model.data.wording import counted
from ..captions import cost_proof, is_optimal, rules, spell_gap, time_span
from ..scene import Scene
from .safe_text import plain

NAME_WIDTH = 18
"""The most room for a job's name, in ems."""


def title(scene: Scene) -> str:
    """Return the counts and the objective. The gap is given only where a search has measured it."""
    subject, verdict = scene.subject, scene.verdict
    jobs = counted(len(scene.instance), "job")
    jobs += f", {len(subject.left_out):,} left out" if subject.left_out else ""
    if verdict.violations or verdict.objective is None:
        return f"{jobs}: infeasible, with {counted(len(verdict.violations), 'violation')}"
    jobs += "" if subject.moves is None else f", {len(subject.moves):,} moved"
    score = f"{jobs}: objective {spell(verdict.objective, 6)}"
    if is_optimal(scene):
        return f"{score}, proved optimal"
    return f"{score}, at most {spell_gap(verdict.gap)} from optimal" if subject.search and verdict.gap else score


def summary(scene: Scene) -> Iterator[str]:
    instance, mean, tightest = scene.instance, scene.verdict.mean_clearance, scene.verdict.tightest
    if not len(instance.sections):
        yield "No job is ever present."
        return
    load = f"Up to {scene.peak:,} at once."
    load += f" Mean clearance {spell(mean, 4)}." if mean else ""
    if (cost := scene.verdict.cost) is not None:
        proof = cost_proof(scene)
        load += f" Cost {spell(cost, 6)}{proof and f' ({proof})'}."
    yield f"{time_span(instance)}. {load}"
    if tightest:
        one, other, *_ = *(plain(scene.caption(job), NAME_WIDTH) for job in tightest.jobs), "a wall", ""
        where = f"between {one} and {other}" if tightest.jobs else "on a line that is empty"
        when = instance.spell_moment(int(tightest.time / instance.tick))
        yield f"Tightest at {when}: a clearance of {spell(tightest.clearance, 4)} {where}."
    yield rules(scene)
