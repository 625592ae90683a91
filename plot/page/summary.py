"""The summary at the top of the page: a tile for each number that a planner needs, with its explanation."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from ...model.data.numbers import spell
from ...model.data.wording import counted
from ..captions import cost_proof, is_optimal, is_sum_largest, left_out_proof, spell_gap
from ..scene import Scene
from ..subject import NO_BOUND


class Tile(NamedTuple):
    label: str
    value: str
    note: str
    explanation: str


def status(scene: Scene) -> str:
    if violations := scene.verdict.violations:
        return f"Infeasible: {counted(len(violations), 'violation')}"
    word, left_out = "Optimal" if is_optimal(scene) else "Feasible", scene.subject.left_out
    return f"{word}, with {counted(len(left_out), 'job')} left out" if left_out else word


def shows_objective(scene: Scene) -> bool:
    """Return whether the area of the clearance is the objective. In the square, that sums the clearance squared."""
    return scene.space.dimensions == 1 and scene.verdict.objective is not None


def tiles(scene: Scene) -> Iterator[Tile]:
    instance, moves, left_out = scene.instance, scene.subject.moves, scene.subject.left_out
    explanation = "How many jobs there are, and the most that are present at the same time."
    yield Tile("Jobs", f"{len(instance):,}", f"up to {scene.peak:,} at once", explanation)
    if left_out:
        explanation = "These jobs have no position, and wait beyond the low wall. Clearances and scores leave them out."
        yield Tile("Left out", f"{len(left_out):,}", left_out_proof(scene) or "with no position", explanation)
    if moves is not None:
        explanation = "The jobs that had a position in the plan that was improved, and now have another."
        yield Tile("Moved", f"{len(moves):,}", f"of {counted(len(instance), 'job')}", explanation)
    yield from _cost(scene)
    yield from _clearances(scene)
    yield _objective(scene)
    yield from _gap(scene)


def _cost(scene: Scene) -> Iterator[Tile]:
    if (cost := scene.verdict.cost) is None:
        return
    note, explanation = "your own objective", "The value of the objective that your function of constraints states."
    if scene.instance.has_preferences:
        within = scene.space.preferred_within
        note, beyond = "from preferred positions", f", beyond the first {spell(within)}" if within else ""
        explanation = f"How far each job's centre is from its preferred position{beyond}, summed over the placed jobs."
    yield Tile("Cost", _number(cost), cost_proof(scene) or note, f"{explanation} It comes before the clearance.")


def _clearances(scene: Scene) -> Iterator[Tile]:
    mean, tightest = scene.verdict.mean_clearance, scene.verdict.tightest
    if mean is None or tightest is None:
        return
    yield Tile(
        "Mean clearance",
        _number(mean, 4),
        "while any job is present",
        "The clearance at a moment is the smallest distance, from edge to edge, between two jobs or a job and a wall. "
        "This is its average over the time in which any job is present, in the units of the range.",
    )
    yield Tile(
        "Tightest",
        _number(tightest.clearance, 4),
        f"at {scene.instance.spell_moment(int(tightest.time / scene.instance.tick))}",
        "The smallest clearance in the whole plan, and when it first occurs. --min-clearance sets a floor.",
    )


def _objective(scene: Scene) -> Tile:
    if (objective := scene.verdict.objective) is None:
        explanation = "A plan has no score while jobs clash, lie outside the walls, or do not have one position each."
        return Tile("Objective", "none", "repair the violations first", explanation)
    summed = "clearance" if scene.space.dimensions == 1 else "clearance squared"
    unit = "" if scene.instance.time_kind == "number" else " in seconds"
    explanation = f"The {summed}, summed over time{unit}. It compares plans for the same jobs: more is better."
    if shows_objective(scene):
        explanation += " It is the green area between the jobs, and again in the strip below them."
    return Tile("Objective", _number(objective), f"{summed} × time", explanation)


def _gap(scene: Scene) -> Iterator[Tile]:
    """Yield what is known of better plans. A check's bound is too loose to stand as the tile's value."""
    verdict, label = scene.verdict, "Gap to optimal"
    if verdict.gap is None or verdict.upper_bound == NO_BOUND or not verdict.feasible:
        return
    jobs = "the jobs that are placed" if scene.subject.left_out else "these jobs"
    plan = "plan" if verdict.cost is None else "plan of this cost"
    proof = f"It is proved that no {plan} for {jobs}, on this grid and under these rules, scores above "
    proof += f"{_number(verdict.upper_bound)}."
    if is_optimal(scene):
        ceiling = "The ceiling in the strip can be higher, since it supposes that jobs could shift at any moment."
        yield Tile(label, "0%", "proved: no plan is better", f"{proof} This plan does score that. {ceiling}")
    elif is_sum_largest(scene):
        others = "This plan does score that, but a goal that comes before the objective is not proved."
        yield Tile(label, "0%", "with the other goals as they are", f"{proof} {others}")
    elif scene.subject.search:
        share = "The gap is how far this plan is below that, as a share of the bound. It may still be the best."
        note = "as a share of the bound"
        if verdict.cost is not None:
            share += " The gap holds among the plans of this cost. The bound may ignore the cost, which widens the gap."
            note = "of the bound, at this cost"
        if scene.subject.search.max_moves is not None:
            share += " The bound is for plans with any number of moves."
            note = "of the bound, with any moves"
        yield Tile(label, f"≤ {spell_gap(verdict.gap)}", note, f"{proof} {share}")
    else:
        yield Tile(
            label,
            "not measured",
            "checked, but not searched",
            f"A check has only a quick, loose bound, by which the gap is anywhere from 0 to {spell_gap(verdict.gap)}. "
            "That is no sign of a poor plan. Run improve on the plan for a close bound.",
        )


def _number(value: Fraction, digits: int = 7) -> str:
    """Return the value rounded, or as a whole number with commas between the thousands if it is large but not huge."""
    return f"{round(value):,}" if 10**5 <= abs(value) < 10**15 else spell(value, digits)
