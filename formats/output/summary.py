"""What a planner reads on the terminal."""

import math
from fractions import Fraction

import numpy as np

from ...model.data.instance import Instance
from ...model.data.numbers import spell
from ...model.data.placement import Position
from ...model.data.result import Result, Verdict
from ...model.data.sections import spread, sum_present
from ...model.data.space import spell_point
from ...model.data.wording import counted
from ...model.integer.grid import spell_grid
from ...model.runtime.progress import Progress
from .result_table import spell_exactly

TIGHT_SHARE = 0.1
"""A tightest moment below this share of the peak's ceiling is worth pointing out."""


def summarise_result(result: Result, seconds: float) -> str:
    instance = result.instance
    jobs = counted(len(instance), "job")
    stopped = " Stopped early; this is the best so far." if result.interrupted else ""
    grid = spell_grid(result.depth, result.step)
    if result.status == "optimal":
        quality = f"optimal on the grid of {grid}"
    else:
        quality = f"{_distance(result.gap, result.upper_bound)}, {grid}"
    lines = [f"Placed {jobs}, up to {instance.sections.peak:,} at once, in {seconds:.1f} s.{stopped}"]
    return "\n".join([*lines, *_figures(instance, result, quality), *_least_clearance(result), *_moves(result)])


def summarise_verdict(instance: Instance, verdict: Verdict) -> str:
    count = len(verdict.violations)
    lines = [f"Infeasible: {counted(count, 'violation')}." if count else "Feasible."]
    lines += [f"  {violation.kind}: {violation.message}" for violation in verdict.violations]
    if verdict.gap is not None:
        quality = "optimal" if verdict.objective == verdict.upper_bound else _distance(verdict.gap, verdict.upper_bound)
        lines += _figures(instance, verdict, quality if verdict.feasible else "of the positions as given")
    return "\n".join(lines)


def summarise_progress(progress: Progress) -> str:
    if not progress.upper_bound:
        return progress.stage
    figures = f"objective {progress.objective:.7g}  bound {progress.upper_bound:.7g}  gap {progress.gap:.2%}"
    return f"{progress.stage}  {figures}"


def _distance(gap: float, bound: Fraction) -> str:
    return f"at most {max(math.ceil(gap * 1e4), 1) / 100:.2f}% from optimal: bound {spell(bound)}"


def _figures(instance: Instance, of: Result | Verdict, quality: str) -> list[str]:
    lines = [f"Objective       {spell(of.objective or Fraction(0))} ({quality})"]
    if of.mean_clearance is not None and of.tightest is not None:
        names = [*map(repr, of.tightest.jobs), "a wall"][:2]
        when = instance.spell_moment(int(of.tightest.time / instance.tick))
        lines.append(f"Mean clearance  {spell(of.mean_clearance, 4)}")
        lines.append(f"Tightest        {spell(of.tightest.clearance, 4)} at {when}, between {names[0]} and {names[1]}")
    return lines


def _least_clearance(result: Result) -> list[str]:
    """Return the line that states the least clearance, or that suggests one where it would help."""
    least = spell_exactly(*result.min_clearance.as_integer_ratio())
    if result.min_clearance_proved is not None:
        proof = "proved the largest on this grid" if result.min_clearance_proved else "the largest found; not proved"
        return [f"Least clearance {least} ({proof})"]
    if result.min_clearance:
        return [f"Least clearance {least}"]
    if result.tightest and result.tightest.clearance < TIGHT_SHARE * (ceiling := _peak_ceiling(result)):
        room = spell(Fraction(ceiling), 4)
        return [f"Even the fullest moment has room for {room}: to widen the tightest, give --min-clearance C, or max."]
    return []


def _peak_ceiling(result: Result) -> float:
    """Return the clearance of the fullest section, if its jobs were spread evenly."""
    instance, sections, taken = result.instance, result.instance.sections, 0.0
    if instance.has_widths:
        widths = np.array([float(instance.width_of(name)) for name in instance.ids])
        taken = sum_present(sections.first, sections.last, widths, len(sections))
    ceiling = float(((float(result.space.extent) - taken) / spread(sections.loads, result.space.dimensions)).min())
    return ceiling if ceiling > 1e-9 * result.space.extent else 0.0  # a full section, up to rounding


def _moves(result: Result) -> list[str]:
    """Return the number of moves after `improve`, and the list of them if it was asked to limit them."""
    if result.moves is None or result.max_moves is None:
        return [] if result.moves is None else [f"Moved           {counted(len(result.moves), 'job')}"]
    if result.max_moves != "min":
        limit = f"at most {result.max_moves:,} allowed"
    else:
        limit = "proved the fewest" if result.fewest_moves_proved else "the fewest found; not proved"
    lines = [f"Moved           {counted(len(result.moves), 'job')} ({limit})"]
    lines += [
        f"  {move.id!r} from {_spell_position(move.before)} to {_spell_position(move.after)}" for move in result.moves
    ]
    return lines


def _spell_position(position: Position) -> str:
    return spell_point(position if isinstance(position, tuple) else (position,))
