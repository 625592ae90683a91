"""Fits that depend on more digits than any grid of the search has.

The search places *eased* jobs, whose lengths give way by more than rounding to its step can cost. So if those do not
fit, no real positions do. If they fit, each job is shifted as little as the true lengths need, in the same order.
"""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ..model.bounds.quick import quick_bound
from ..model.data.errors import InfeasibleError, SearchTimeoutError
from ..model.data.instance import Instance
from ..model.data.messages import Message
from ..model.data.placement import Placement
from ..model.data.result import Result
from ..model.data.settings import Settings
from ..model.data.space import Space
from ..model.data.wording import listed
from ..model.integer.lengths import Lengths
from ..model.integer.lone_positions import common_divisor
from ..model.integer.refusals import LEAVE_OUT
from ..model.runtime.budget import Budget
from ..verify.answers import restated, without_proofs
from ..verify.audit import audit
from .feasibility.reasons import JOBS_NAMED, lack_of_room
from .grids import Grids
from .lone_jobs import cannot_fit
from .run import place

MOST_STEPS = 2**22
"""On a finer step, a construction can take many seconds to come upon a zone that is only a few steps wide."""


def place_finely(
    instance: Instance, settings: Settings, budget: Budget, plan: Placement | None, obstacles: Instance | None
) -> Result:
    """Return what `place` does. If it refuses jobs on a default grid that may miss their fit, try them eased."""
    try:
        return place(instance, settings, budget, plan, obstacles)
    except InfeasibleError as error:
        if not _may_fit(instance, settings, plan, obstacles, error):
            raise
        refusal = error
    space, has_constraints = settings.space, bool(settings.constraints or obstacles)
    step = Fraction(10) ** math.ceil(math.log10(space.extent / MOST_STEPS))
    eased = replace(space, step=step, is_step_default=True, min_clearance=_shortened(space.min_clearance, step))
    jobs = _eased(instance, step)
    is_covering = all(jobs.width_of(name) or name in jobs.pins for name in jobs.ids)  # a point cannot give way
    try:
        found = place(jobs, replace(settings, space=eased), budget, plan, obstacles)
    except InfeasibleError as error:
        if has_constraints or not is_covering or {*error.jobs} in (set(), {*refusal.jobs}):
            raise refusal from None
        raise cannot_fit(instance, settings, error, "at any positions", Message("widen {range}")) from None
    staying = plan if settings.max_moves is not None else None
    placement = None if has_constraints or found.left_out else _shifted(instance, space, found.placement, staying)
    if placement is None or audit(instance, placement, space, Fraction(0)).violations:
        raise _undecided(instance, refusal)
    step = common_divisor(step, *(at - space.low for (at,) in placement.points))
    bound = quick_bound(instance, space)
    if is_covering and not (settings.max_clearance or instance.preferred):
        bound = min(bound, found.upper_bound)
    found = replace(without_proofs(found), default_step=step)
    return restated(found, instance, placement, space, plan, lambda _: bound)


def _may_fit(
    instance: Instance, settings: Settings, plan: Placement | None, obstacles: Instance | None, error: InfeasibleError
) -> bool:
    """Return whether the jobs that the refusal names might fit at real positions."""
    names = [name for name in error.jobs if name in instance.index]
    if not names or settings.space.dimensions == 2 or Grids(instance, settings, plan, obstacles).has_every_fit:
        return False
    return not lack_of_room(instance, settings.space, names)


def _shortened(length: Fraction, step: Fraction) -> Fraction:
    return max(length // step - 1, 0) * step


def _eased(instance: Instance, step: Fraction) -> Instance:
    widths = {name: _shortened(width, 2 * step) for name, width in instance.widths.items()}
    zones = {
        name: (None if low is None else low - step, None if high is None else high + step)
        for name, (low, high) in instance.zones.items()
    }
    return replace(instance, widths=widths, zones=zones)


def _shifted(instance: Instance, space: Space, placement: Placement, staying: Placement | None) -> Placement:
    """Push the jobs up from the low wall, and then down from the high one. If their order has a fit, this is one.

    A job that is pinned, or is still where `staying` has it, does not move.
    """
    exact, sections = Lengths(instance, space, space.extent, placement.point_of), instance.sections
    at, least, (lowest, highest) = (
        exact.points[:, 0],
        exact.least(space.min_clearance),
        exact.limits(space.min_clearance),
    )
    for job, name in enumerate(instance.ids):
        if name in instance.pins or (staying and staying.point_of.get(name) == placement.point_of[name]):
            lowest[job] = highest[job] = at[job]
    order = np.argsort(at, kind="stable").tolist()
    for limits in lowest, -highest:
        edges = np.full(len(sections), -exact.size, object)
        for job in order:
            stay, half = slice(sections.first[job], sections.last[job]), exact.halves[job]
            at[job] = max(at[job], limits[job], edges[stay].max(initial=-exact.size - least) + half)
            edges[stay] = at[job] + half + least
        at, order = -at, order[::-1]
    return Placement(instance.ids, tuple((space.low + Fraction(each) / exact.scale,) for each in at))


def _undecided(instance: Instance, refusal: InfeasibleError) -> SearchTimeoutError:
    names = listed([instance.label(name) for name in refusal.jobs if name in instance.index], JOBS_NAMED)
    return SearchTimeoutError(
        f"{instance.source.locate()}the search ended with neither a placement nor a proof that there is none: the fit "
        f"of {names} depends on more digits than it keeps",
        remedies=["round the lengths to fewer digits", "allow a little more room", LEAVE_OUT],
    )
