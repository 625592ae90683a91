"""The verdict on a user's placement under the settings of a call, which may allow more than the plain rules do."""

from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

from ..model.bounds.quick import quick_bound
from ..model.data.instance import Instance
from ..model.data.placement import Placement
from ..model.data.result import Verdict
from ..model.data.rule_checks import check_dimensions
from ..model.data.settings import Settings
from ..model.data.wording import counted
from ..model.integer.grid import spell_grid
from ..model.integer.joined_lines import JoinedLines
from ..model.integer.lone_positions import with_centre_step
from ..model.runtime.budget import Budget
from .audit import audit

if TYPE_CHECKING:
    from ..model.cpsat.user_constraints import UserConstraints


def verdict_on(
    instance: Instance,
    placement: Placement,
    settings: Settings,
    claimed: Fraction | None = None,
    *,
    with_bound: bool = True,
) -> Verdict:
    """Return the verdict with a quick bound, or with a bound of 0 if none is wanted.

    With `leave_out`, an unpinned job may have no position, and the figures are those of the other jobs. A job off a
    grid that is only remembered gets a notice, and the bound then covers all real positions.
    """
    space, depth, left_out = settings.space, settings.depth, None
    check_dimensions(instance, space)
    # Constraints know one line, and a step of centres.
    lines = JoinedLines(instance, space) if space.lines and settings.constraints else None
    jobs, plan, axis = (lines.instance, lines.joined(placement), lines.space) if lines else (instance, placement, space)
    own = replace(settings, space=axis, constraints=lines.telling(settings.constraints)) if lines else settings
    user = own.constraints and constraints_of(jobs, replace(own, space=with_centre_step(jobs, axis)), plan)
    if settings.leave_out:
        kept = dict.fromkeys(name for name in instance.ids if name in placement.point_of or name in instance.pins)
        left_out = tuple(name for name in instance.ids if name not in kept)
        instance = instance.only(list(kept)) if left_out else instance
    verdict = audit(instance, placement, space, Fraction(0), depth, claimed)
    if user:
        from .user_rules import ConstraintCheck

        verdict = ConstraintCheck.of(user, instance, plan, axis).added_to(verdict, instance, Budget())
    violations = tuple(fault for fault in verdict.violations if fault.kind != "off-grid")
    if settings.is_grid_remembered and (count := len(verdict.violations) - len(violations)):
        notice = (
            f"the remembered grid of {spell_grid(depth, space.step, space.edge_step)} binds only the jobs that move,"
        )
        verdict = replace(
            verdict, violations=violations, notices=(f"{notice} and {counted(count, 'job')} stayed off it",)
        )
        space, depth = replace(space, step=None, edge_step=None), None
    if space.lines and with_bound:
        lines = JoinedLines(instance, space)
        instance, space = lines.instance, lines.space
    bound = quick_bound(instance, space, depth) if with_bound else Fraction(0)
    return replace(verdict, upper_bound=bound, left_out=left_out)


def constraints_of(
    instance: Instance, settings: Settings, placement: Placement | None, finer_step: Fraction | None = None
) -> "UserConstraints | None":
    """Call the user's function, and return its constraints. Without any, OR-Tools is not loaded."""
    if settings.constraints is None:
        return None
    from ..model.cpsat.user_model import collect_constraints

    user = collect_constraints(instance, settings, placement, finer_step)
    return user if user.clusters or user.objective else None
