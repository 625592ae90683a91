"""Making a `Result`. Every answer leaves through here, and only with the verifier's verdict."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from ..model.bounds.quick import quick_bound
from ..model.data.instance import Instance
from ..model.data.numbers import spell
from ..model.data.placement import Placement
from ..model.data.result import Move, Result, Verdict, reached_by
from ..model.data.space import Space
from ..model.runtime.faults import is_bug, report_bug
from .audit import audit


def verified(
    instance: Instance,
    placement: Placement,
    space: Space,
    depth: int | None,
    bound: Fraction | None,
    start: Placement | None = None,
) -> Result:
    """Verify and score one of our own placements, and return it with the better of `bound` and the quick bound.

    With a `start`, a job that has not left it may be off the grid, and the quick bound covers all real positions.
    """
    quick = quick_bound(instance, space, depth) if start is None else quick_bound(instance, replace(space, step=None))
    verdict = audit(instance, placement, space, quick, depth)
    _ensure_feasible(verdict, placement, start)
    return as_result(instance, placement, space, depth, verdict, bound)


def restated(
    found: Result,
    instance: Instance,
    placement: Placement,
    space: Space,
    start: Placement | None,
    bound_for: Callable[[Fraction], Fraction],
) -> Result:
    """Return a result for a changed instance as one for the original, with its placement verified and scored there.

    `bound_for` gives the bound, from the new objective. The history is shifted to end in the new figures.
    """
    placed = instance if placement.ids == instance.ids else instance.only(placement.ids)
    verdict = audit(placed, placement, space, Fraction(0))
    _ensure_feasible(verdict, placement, start)
    verdict = replace(verdict, upper_bound=bound_for(verdict.objective or Fraction(0)))
    scored, moves = as_result(placed, placement, space, None, verdict, None), None
    if start is not None and found.moves is not None:
        moved = (name for name in placement.ids if name in start.point_of and not _stays(name, start, placement))
        moves = tuple(Move(n, start[n], placement[n], start.lines.get(n), placement.lines.get(n)) for n in moved)
    figures = {key: getattr(scored, key) for key in ("objective", "upper_bound", "mean_clearance", "tightest")}
    figures |= {"cost": scored.cost} if instance.has_preferences else {}
    notices = *found.notices, *filter(is_bug, scored.notices)
    more = scored.objective - found.objective
    steps = [replace(s, objective=s.objective + more, upper_bound=s.upper_bound + more) for s in found.history]
    found = replace(found, instance=instance, placement=placement, space=space, moves=moves, notices=notices, **figures)
    return reached_by(found, steps)


def without_proofs(found: Result) -> Result:
    """Return a result that was found under stricter rules than the user's, with only the proofs that need no search."""
    return replace(
        found,
        least_left_out_proved=found.least_left_out_proved and not found.left_out,
        fewest_moves_proved=found.fewest_moves_proved and not (found.moves or found.left_out),
        cost_proved=found.cost_proved and found.instance.has_preferences and not found.cost,
        min_clearance_proved=None if found.min_clearance_proved is None else False,
    )


def _stays(name: str, start: Placement, placement: Placement) -> bool:
    return start.point_of.get(name) == placement.point_of[name] and start.lines.get(name) == placement.lines.get(name)


def _ensure_feasible(verdict: Verdict, placement: Placement, start: Placement | None) -> None:
    for fault in verdict.violations:
        if not (fault.kind == "off-grid" and start and _stays(fault.jobs[0], start, placement)):
            raise AssertionError(f"elbowroom built an infeasible placement, which is a bug: {fault.message}")


def as_result(
    instance: Instance,
    placement: Placement,
    space: Space,
    depth: int | None,
    verdict: Verdict,
    bound: Fraction | None,
) -> Result:
    """Return a scored placement as a result. `bound` and the verdict's bound must both cover that placement.

    A bound that the placement beats is therefore a bug. It is reported, and gives way to the next best.
    """
    objective, notices = verdict.objective, zero_length_notices(instance)
    assert objective is not None
    bounds = [verdict.upper_bound] if bound is None else [verdict.upper_bound, bound]
    if min(bounds) < objective:
        notices += (report_bug(f"the objective {spell(objective, 15)} beat the bound {spell(min(bounds), 15)}"),)
        bounds.append(space.volume * sum(instance.sections.lengths.tolist()) * instance.tick)
    return Result(
        instance=instance,
        placement=placement,
        objective=objective,
        upper_bound=min(each for each in bounds if each >= objective),
        depth=depth,
        mean_clearance=verdict.mean_clearance,
        tightest=verdict.tightest,
        cost=verdict.cost,
        notices=notices,
        space=replace(space, step=None, is_step_default=False) if space.is_step_default else space,
        default_step=space.step if space.is_step_default else None,
    )


def zero_length_notices(instance: Instance) -> tuple[str, ...]:
    absent = (instance.sections.first == instance.sections.last).nonzero()[0].tolist()
    if not absent:
        return ()
    more = f" and {len(absent) - 1:,} more are" if len(absent) > 1 else " is"
    first = instance.label(instance.ids[absent[0]])
    return (f"{first}{more} of zero length, so never present: placed in the middle unless pinned",)
