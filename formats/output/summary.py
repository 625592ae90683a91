"""What a planner reads on the terminal."""

import math
from fractions import Fraction

from ...model.instance import Instance
from ...model.numbers import spell
from ...model.result import Progress, Result, Verdict
from ...model.wording import counted


def summarise_result(result: Result, seconds: float) -> str:
    instance = result.instance
    jobs = counted(len(instance), "job")
    stopped = " Stopped early; this is the best so far." if result.interrupted else ""
    if result.status == "optimal":
        quality = f"optimal on the grid of depth {result.depth}"
    else:
        quality = f"{_distance(result.gap, result.upper_bound)}, depth {result.depth}"
    lines = [f"Placed {jobs}, up to {instance.sections.peak:,} at once, in {seconds:.1f} s.{stopped}"]
    return "\n".join(lines + _figures(instance, result, quality))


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
