"""What a planner reads on the terminal."""

import heapq
import math
from collections.abc import Mapping
from fractions import Fraction

from ...model.data.instance import Instance
from ...model.data.messages import Message, joined
from ...model.data.numbers import spell
from ...model.data.placement import Position
from ...model.data.result import Result, Verdict
from ...model.data.space import spell_point
from ...model.data.time_units import spell_seconds
from ...model.data.wording import ITEMS_LISTED, counted, listed
from ...model.integer.grid import spell_grid
from ...model.integer.lengths import even_ceilings
from ...verify.preferences import distances
from ...verify.reasons import spell_reasons
from .result_table import spell_exactly

FARTHEST_SHOWN = 5
TIGHT_SHARE = 0.1
"""A tightest moment below this share of the peak's ceiling is worth pointing out."""


def summarise_result(result: Result, seconds: float) -> str:
    """Return the lines that say what was placed, how good the placement is, and what was moved or left out."""
    instance, jobs = result.instance, counted(len(result.instance), "job")
    kept = instance.only(result.placement.ids) if result.left_out else instance
    share = f"{len(kept):,} of " if result.left_out else ""
    stopped = " Stopped early; this is the best so far." if result.interrupted else ""
    grid = spell_grid(result.depth, result.step, result.space.edge_step)
    if result.objective == result.upper_bound:
        best = "optimal" if result.status == "optimal" else "the largest with the other goals as they are,"
        quality = f"{best} on the grid of {grid}"
    else:
        percent, unheeded = max(math.ceil(result.gap * 1e4), 1) / 100, beyond_the_bound(result)
        quality = f"at most {percent:.2f}% from optimal: bound {spell(result.upper_bound)}, {grid}"
        quality += f"; the bound is on plans without {unheeded}" * bool(unheeded)
    lines = [f"Placed {share}{jobs}, up to {kept.sections.peak:,} at once, in {seconds:.1f} s.{stopped}"]
    lines += [*_times(instance), *_warm_start(result), *_figures(instance, result, quality)]
    lines += _least_clearance(result, kept)
    reasons = spell_reasons(instance, result.space, result.origins, result.reasons, result.kept)
    return joined("\n", [*lines, *_cost(result), *_moves(result, reasons), *_left_out(result, reasons)])


def beyond_the_bound(result: Result) -> str:
    """Return the goals that the result keeps and its bound ignores, as words."""
    goals = ["the limit on moves"] * (result.max_moves is not None) + ["the cost"] * (result.cost is not None)
    return " or ".join(goals)


def has_earlier_goals(verdict: Verdict) -> bool:
    """Return whether the plan has a cost or leaves jobs out. Only a search can prove that either is the least."""
    return verdict.cost is not None or bool(verdict.left_out)


def summarise_verdict(instance: Instance, verdict: Verdict) -> str:
    """Return the lines that list the violations and give the score.

    They state no distance from optimal, because the quick bound would make a good plan look poor.
    """
    count = len(verdict.violations)
    lines = [f"Infeasible: {counted(count, 'violation')}." if count else "Feasible."]
    lines += [f"  {violation.kind}: {violation.message}" for violation in verdict.violations]
    lines += _times(instance)
    if verdict.left_out:
        names = listed(list(map(instance.label, verdict.left_out)))
        lines.append(f"Left out        {counted(len(verdict.left_out), 'job')}: {names}")
    if verdict.cost is not None:
        lines.append(f"Cost            {spell(verdict.cost)}")
    if verdict.objective is None:
        return "\n".join(lines)
    if not verdict.feasible:
        lines += _figures(instance, verdict, "of the positions as given")
    elif verdict.objective == verdict.upper_bound:
        quality = "the largest sum; the other goals are not checked" if has_earlier_goals(verdict) else "optimal"
        lines += _figures(instance, verdict, quality)
    else:
        lines += _figures(instance, verdict, f"no plan exceeds {spell(verdict.upper_bound)}")
        lines.append("That bound is quick and loose. For the distance from optimal, believe solve or improve.")
    return "\n".join(lines)


def _times(instance: Instance) -> list[str]:
    """Return the line that gives the span of time that was read, in which a wrong column or date order shows."""
    if not len(instance):
        return []
    first, last = map(instance.spell_time, (min(instance.arrivals), max(instance.departures)))
    return [f"Times           {first} to {last}"]


def _warm_start(result: Result) -> list[str]:
    return [f"Warm start      {spell(step.objective)} ({step.engine})" for step in result.history[:1]]


def _figures(instance: Instance, of: Result | Verdict, quality: str) -> list[str]:
    lines = [f"Objective       {spell(of.objective or Fraction(0))} ({quality})"]
    if of.mean_clearance is not None and of.tightest is not None:
        names = [*map(instance.label, of.tightest.jobs), "a wall"][:2]
        when = instance.spell_moment(int(of.tightest.time / instance.tick))
        lines.append(f"Mean clearance  {spell(of.mean_clearance, 4)}")
        where = f"between {names[0]} and {names[1]}" if of.tightest.jobs else "on a line that is empty"
        lines.append(f"Tightest        {spell(of.tightest.clearance, 4)} at {when}, {where}")
    return lines


def _least_clearance(result: Result, kept: Instance) -> list[str]:
    """Return the line that states the least clearance, or that suggests one where it would help."""
    least = spell_exactly(*result.min_clearance.as_integer_ratio())
    if result.min_clearance_proved is not None:
        proof = "proved the largest on this grid" if result.min_clearance_proved else "the largest found; not proved"
        return [f"Least clearance {least} ({proof})"]
    if result.min_clearance:
        return [f"Least clearance {least}"]
    if result.tightest is None:
        return []
    if result.tightest.clearance < TIGHT_SHARE * (ceiling := float(even_ceilings(kept, result.space).min())):
        room = spell(Fraction(ceiling), 4)
        return [
            Message(
                "Even the fullest moment has room for {}: to widen the tightest, give {min_clearance:C}, or max.", room
            )
        ]
    return []


def _cost(result: Result) -> list[str]:
    """Return the cost, and the jobs that are farthest from their preferred positions."""
    if result.cost is None:
        return []
    instance, best = result.instance, "least" if result.instance.has_preferences else "best"
    proof = f"proved the {best}" if result.cost_proved else f"the {best} found; not proved"
    far = distances(instance, result.placement, result.space)
    lines = [f"Cost            {spell(result.cost)} ({proof})"]
    for name in heapq.nlargest(FARTHEST_SHOWN, far, key=far.__getitem__):
        away = spell(far[name] + result.space.preferred_within)
        lines.append(
            f"  {instance.label(name)} is {away} from its preferred position, {spell(instance.preferred[name])}"
        )
    return lines


def _moves(result: Result, reasons: Mapping[str, str]) -> list[str]:
    """Return the number of moves after `improve`, and the list of them if it was asked to limit them."""
    if result.moves is None or result.max_moves is None:
        return [] if result.moves is None else [f"Moved           {counted(len(result.moves), 'job')}"]
    if result.max_moves != "min":
        limit = f"at most {result.max_moves:,} allowed"
    else:
        limit = "proved the fewest" if result.fewest_moves_proved else "the fewest found; not proved"
    lines = [f"Moved           {counted(len(result.moves), 'job')} ({limit})"]
    for move in result.moves:
        before, after = _spell_position(move.before, move.line_before), _spell_position(move.after, move.line_after)
        lines.append(f"  {result.instance.label(move.id)} from {before} to {after}{_because(move.id, reasons)}")
    return lines


def _left_out(result: Result, reasons: Mapping[str, str]) -> list[str]:
    """Return what was left out, and for the first of those jobs how much later each would fit."""
    instance, names = result.instance, result.left_out
    if not names:
        return [] if names is None else ["Left out        0 jobs"]
    jobs, least = counted(len(names), "job"), "fewest"
    if instance.priorities:
        total = Fraction(sum(instance.priorities.get(name, 1) for name in names))
        jobs, least = f"{jobs}, with a total priority of {spell(total)}", "least"
    proof = f"proved the {least}" if result.least_left_out_proved else f"the {least} found; not proved"
    lines = [f"Left out        {jobs} ({proof})"]
    lines += [
        f"  {instance.label(name)}{_spell_wait(result, name)}{_because(name, reasons)}" for name in names[:ITEMS_LISTED]
    ]
    if len(names) > ITEMS_LISTED:
        lines.append(f"  and {len(names) - ITEMS_LISTED:,} more; JSON lists them all")
    return lines


def _spell_wait(result: Result, name: str) -> str:
    if name not in result.waits:
        return ""
    if (wait := result.waits[name]) is None:
        return " would not fit at any later time"
    if not wait:
        return " would fit without waiting"
    return f" would fit {spell(wait) if result.instance.time_kind == 'number' else spell_seconds(wait)} later"


def _because(name: str, reasons: Mapping[str, str]) -> str:
    return f": {reasons[name]}" if name in reasons else ""


def _spell_position(position: Position, line: str | None) -> str:
    return spell_point(position if isinstance(position, tuple) else (position,), line)
