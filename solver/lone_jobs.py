"""What is settled for each job alone before lines are joined or edges are put on a step, while marks are the user's."""

from dataclasses import replace
from fractions import Fraction

from ..model.data.errors import InfeasibleError, InputError
from ..model.data.instance import Instance
from ..model.data.messages import Message
from ..model.data.numbers import spell
from ..model.data.placement import Placement
from ..model.data.settings import Settings
from ..model.data.space import Space
from ..model.data.wording import listed, quoted
from ..model.integer.grid import spell_grid
from ..model.integer.lone_positions import Shape, jobs_by_shape
from ..model.integer.refusals import LEAVE_OUT
from ..verify.audit import audit

NAMES_SHOWN = 8
Place = tuple[str | None, Fraction]
"""A line, if there are several, and a centre."""


def settle_lone_jobs(instance: Instance, settings: Settings, plan: Placement | None) -> Instance:
    """Return the instance with the jobs of zero length pinned, since nothing that is present could keep them in place.

    Raises `InputError` for pins that break a rule, and for a job that has no position even alone. With `leave_out`,
    such a job gets a zone without room instead.
    """
    space, pinned = settings.space, pinned_placement(instance, settings.space)
    for fault in audit(instance.only(pinned.ids), pinned, space, Fraction(0), settings.depth).violations:
        raise InputError(f"{instance.locate(*fault.jobs[:2])}as pinned, {fault.message}; move or remove a pin")
    pins, zones, lines = dict(instance.pins), dict(instance.zones), dict(instance.lines)
    may_stay_off_grid = settings.max_moves is not None or settings.is_grid_remembered
    for shape, names in jobs_by_shape(instance):
        places = ((line, shape.position(space.on(line))) for line in shape.lines or space.line_names or [None])
        usual = next(((line, centre) for line, centre in places if centre is not None), None)
        for name in (name for name in names if name not in instance.pins) if not (usual and shape.is_present) else ():
            place = (_near_home(shape, name, plan, space, may_stay_off_grid) if plan else None) or usual
            if place is None and not settings.leave_out:
                raise _no_position(instance, space, shape, name)
            if place is None:
                zones[name] = space.low, space.low
            elif not shape.is_present:
                pins[name] = (place[1],)
                lines |= {name: (place[0],)} if place[0] else {}
    is_same = len(pins) == len(instance.pins) and zones == instance.zones
    return instance if is_same else replace(instance, pins=pins, zones=zones, lines=lines)


def pinned_placement(instance: Instance, space: Space) -> Placement:
    lines = {name: instance.lines_of(name, space)[0] for name in instance.pins} if space.lines else {}
    return Placement(tuple(instance.pins), tuple(instance.pins.values()), lines=lines)


def cannot_fit(
    instance: Instance, settings: Settings, error: InfeasibleError, how: str, easing: str
) -> InfeasibleError:
    """Return a refusal that names jobs, without the lengths and the jobs that only the changed instance had."""
    names = [name for name in error.jobs if name in instance.index]
    who = listed([instance.label(name) + " (pinned)" * (name in instance.pins) for name in names], NAMES_SHOWN)
    when = "" if error.time is None else f" at {instance.spell_moment(int(error.time / instance.tick))}"
    remedies = {
        "change the times of one": len(names) > 1,
        "widen a zone": any(name in instance.zones for name in names),
        "remove a pin": any(name in instance.pins for name in names),
        "ease a constraint": settings.constraints is not None,
        Message("lower {min_clearance}"): settings.space.min_clearance > 0,
    }
    return InfeasibleError(
        f"{instance.locate(*names * (len(names) <= 2))}{who} cannot fit{' together' * (len(names) > 1)}{when} {how}"
        + " and keep the constraints" * bool(settings.constraints),
        remedies=[*(remedy for remedy, helps in remedies.items() if helps), easing, LEAVE_OUT],
        jobs=names,
        time=error.time,
    )


def _near_home(shape: Shape, name: str, plan: Placement, space: Space, may_stay_off_grid: bool) -> Place | None:
    line, point = plan.lines.get(name), plan.point_of.get(name)
    if point is None or (shape.lines and line not in shape.lines):
        return None
    stays = may_stay_off_grid and shape.allows(space.on(line), point[0])
    centre = point[0] if stays else shape.position(space.on(line), point[0])
    return None if centre is None else (line, centre)


def _no_position(instance: Instance, space: Space, shape: Shape, name: str) -> InputError:
    lines = shape.lines or space.line_names
    fits = any(shape.fits(space.on(line)) for line in lines or [None])
    where = f" on {listed(list(map(quoted, lines)))}" * bool(lines) + " in its zone" * (name in instance.zones)
    grid = f" on the grid of {spell_grid(None, space.step, space.edge_step)}" * fits
    return InputError(
        f"{instance.locate(name)}{instance.label(name)} is {spell(shape.width)} wide, and even alone has no "
        f"position{where}{grid}",
        remedies=[
            "use a smaller step" if fits else "correct its width",
            "widen its zone" * (name in instance.zones),
            "allow it another line" * (len(lines) < len(space.lines)),
            Message("lower {min_clearance}") * bool(space.min_clearance),
            LEAVE_OUT,
        ],
    )
