"""Re-planning from a given time: the jobs that have arrived by then become pins, and the search knows only pins."""

from collections.abc import Container
from fractions import Fraction

from ..model.data.errors import InfeasibleError
from ..model.data.instance import Instance
from ..model.data.messages import Message, as_value, option
from ..model.data.placement import Placement
from ..model.data.result import Violation
from ..model.data.settings import Settings
from ..model.data.wording import counted, listed
from ..verify.audit import audit

_NAMES_SHOWN = 5


def pin_arrived(
    instance: Instance, start: Placement, settings: Settings, now: Fraction, kept: Container[str]
) -> tuple[Instance, list[str]]:
    """Return the instance with every job that has arrived by `now` pinned where the start has it, and notices.

    A job that is `kept` by hand stands where the planner says. Raises `InfeasibleError` if the others break a rule,
    since nothing may then be moved to mend it.
    """
    ticks = now // instance.tick
    arrived = [name for name, arrival in zip(instance.ids, instance.arrivals, strict=True) if arrival <= ticks]
    pins = {name: start.point_of[name] for name in arrived if name in start.point_of and name not in kept}
    fixed = Placement(tuple(pins), tuple(pins.values()), lines=start.lines)
    violations = audit(instance.only(fixed.ids), fixed, settings.space, Fraction(0), settings.depth).violations
    if faults := [fault for fault in violations if fault.kind != "off-grid"]:
        raise _refusal(instance, faults, ticks)
    notices = [f"{counted(len(arrived), 'job')} had arrived by {instance.spell_moment(ticks)}, and may not move"]
    if violations:
        notices.append(f"{counted(len(violations), 'job')} that had arrived stayed off the grid")
    if unplaced := [
        instance.label(name) for name in arrived if name not in pins and name not in instance.pins and name not in kept
    ]:
        notices.append(f"the start has no position for {listed(unplaced, _NAMES_SHOWN)}, which had arrived too")
    if overdue := _overdue(instance, ticks):
        notices.append(
            f"no departure is known for {listed(overdue, _NAMES_SHOWN)}, and the default stay is over; "
            + Message("to keep the place taken, give a departure or a longer {default_stay}")
        )
    return instance.pinned_at(fixed), notices


def _overdue(instance: Instance, now: int) -> list[str]:
    """Return the labels of the jobs that count as gone only by the default stay, and so may still be there."""
    unended = instance.source.unended_ids
    stays = zip(instance.ids, instance.departures, strict=True)
    return [instance.label(name) for name, departure in stays if departure <= now and name in unended]


def _refusal(instance: Instance, faults: list[Violation], now: int) -> InfeasibleError:
    """Return the error for a fault that still lasts if there is one, and otherwise for the first that is over."""

    def is_over(fault: Violation) -> bool:
        return sum(instance.departures[instance.index[name]] > now for name in fault.jobs) < min(len(fault.jobs), 2)

    fault = min(faults, key=is_over)
    if is_over(fault):
        # A clock time has no day, and a period that ends earlier on the clock runs past midnight.
        ends = [instance.spell_time(time).partition(" on day")[0] for time in (now, _end(instance, now))]
        remedy = "That is already over, so leave it out with " + option("period", *map(as_value, ends))
    else:
        rule = Message(", lower {min_clearance}") * (fault.kind == "too-close")
        remedy = Message("Correct the times or the start{}, or give an earlier {now}", rule)
    arrivals = sorted(instance.arrivals[instance.index[name]] for name in fault.jobs)
    others = f" ({counted(len(faults) - 1, 'more violation')} among those that had arrived)" * (len(faults) > 1)
    return InfeasibleError(
        f"{fault.message}; {'they' if fault.jobs[1:] else 'it'} had arrived by {instance.spell_moment(now)}, and may "
        f"not move{others}. " + remedy,
        jobs=fault.jobs,
        time=arrivals[:2][-1] * instance.tick,
    )


def _end(instance: Instance, now: int) -> int:
    """Return a time after `now` and after every arrival."""
    return max(*instance.departures, max(now, *instance.arrivals) + 1)
