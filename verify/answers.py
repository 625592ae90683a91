"""The one door through which every answer leaves: a `Result` is made only of a placement that has passed."""

from fractions import Fraction

from ..model.bounds.quick import quick_bound
from ..model.instance import Instance
from ..model.placement import Placement
from ..model.result import Result, Verdict
from ..model.space import Space
from .audit import audit


def verified(
    instance: Instance, placement: Placement, space: Space, depth: int | None, bound: Fraction | None
) -> Result:
    """Score one of our own placements. `bound` is held against that score, and dropped if the score disproves it."""
    verdict = audit(instance, placement, space, quick_bound(instance, space, depth), depth)
    if not verdict.feasible:
        raise AssertionError(
            f"elbowroom built an infeasible placement, which is a bug: {verdict.violations[0].message}"
        )
    return as_result(instance, placement, space, depth, verdict, bound)


def as_result(
    instance: Instance,
    placement: Placement,
    space: Space,
    depth: int | None,
    verdict: Verdict,
    bound: Fraction | None,
) -> Result:
    assert verdict.objective is not None
    if bound is None or bound < verdict.objective:
        bound = verdict.upper_bound
    return Result(
        instance=instance,
        placement=placement,
        objective=verdict.objective,
        upper_bound=min(verdict.upper_bound, bound),
        depth=depth,
        mean_clearance=verdict.mean_clearance,
        tightest=verdict.tightest,
        notices=zero_length_notices(instance),
        space=space,
    )


def zero_length_notices(instance: Instance) -> tuple[str, ...]:
    absent = (instance.sections.first == instance.sections.last).nonzero()[0].tolist()
    if not absent:
        return ()
    more = f" and {len(absent) - 1:,} more are" if len(absent) > 1 else " is"
    return (f"{instance.ids[absent[0]]!r}{more} of zero length, so never present: placed in the middle unless pinned",)
