"""Jobs that a planner keeps in place by hand become pins."""

from fractions import Fraction

from ..model.data.errors import InfeasibleError, InputError
from ..model.data.instance import Instance
from ..model.data.messages import Message
from ..model.data.placement import Placement
from ..model.data.settings import Settings
from ..model.data.wording import listed
from ..verify.audit import audit
from .lone_jobs import pinned_placement

NAMES_SHOWN = 5


def pin_kept(instance: Instance, kept: Placement, settings: Settings) -> Instance:
    """Return the instance with the kept jobs pinned.

    Raises `InputError` if one breaks a rule by itself, and `InfeasibleError` if it clashes with another fixed job.
    """
    pinned = pinned_placement(instance, settings.space)
    points = {**pinned.point_of, **kept.point_of}
    fixed = Placement(tuple(points), tuple(points.values()), lines={**pinned.lines, **kept.lines})
    for fault in audit(instance.only(fixed.ids), fixed, settings.space, Fraction(0), settings.depth).violations:
        names = [instance.label(name) for name in fault.jobs if name in kept.point_of]
        if fault.kind == "off-grid" or not names:
            continue
        others = ", and the other is pinned or has arrived" * (len(names) < len(fault.jobs))
        text = f"{fault.message}, but " + Message("{keep} holds {} there{}", listed(names, NAMES_SHOWN), others)
        remedies = [Message("give another position with {keep:ID=POSITION}"), Message("let it move with {release:ID}")]
        if len(fault.jobs) == 1:
            raise InputError(text, remedies=remedies)
        arrivals = sorted(instance.arrivals[instance.index[name]] for name in fault.jobs)
        raise InfeasibleError(text, remedies=remedies, jobs=fault.jobs, time=arrivals[1] * instance.tick)
    return instance.pinned_at(kept)
