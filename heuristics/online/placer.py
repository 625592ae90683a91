"""Placing each job as it arrives, with no knowledge of what comes next or of when it will depart."""

from collections.abc import Hashable, Sequence
from fractions import Fraction

from ...model.data.errors import InputError
from ...model.data.instance import Instance
from ...model.data.numbers import Number
from ...model.data.placement import Placement, Position
from ...model.data.space import Space
from .policies import DEFAULT_POLICY, DEPTH, make_policy


class OnlinePlacer:
    """Gives each arriving job a position that no job present has, for as long as it stays.

    The policies, of which the square has `random` and `first`:

    - `random`: any free point of the shallowest level of the dyadic tree that has one; `seed` fixes the draws.
    - `first`: the first free point of 1/2, 1/4, 3/4, 1/8, …, or of the quadtree's centres.
    - `widest`: the middle of the widest gap.
    - `log`: the first free point of log2(2c + 3) mod 1, for c = 0, 1, 2, …

    On the line, after a peak load of M, `log` keeps a clearance of 0.721 / (M + 1) of the range, and the others
    0.5 / (M + 1). No policy has a constant ratio to the offline objective.

    The default, `random`, measures best. An event costs O(log load), and memory follows the jobs present.
    """

    def __init__(
        self, policy: str | None = None, *, seed: int = 0, dimensions: int = 1, range: Sequence[Number] | None = None
    ) -> None:
        self.space = Space.of(dimensions, range)
        self.policy = DEFAULT_POLICY if policy is None else policy
        self._points = make_policy(self.policy, self.space.dimensions, seed)
        self._tickets: dict[Hashable, int] = {}
        # Space.from_unit over one denominator: its fraction arithmetic would take longer than the rest of an event.
        low, step = self.space.low, self.space.extent / 2**DEPTH
        self._scale = low.denominator * step.denominator
        self._low, self._step = int(low * self._scale), int(step * self._scale)

    def arrive(self, id: Hashable) -> Position:
        """Return the job's exact position in the units of the range: a number on the line, (x, y) in the square."""
        if id in self._tickets:
            raise InputError(f"job {id!r} is already present; let it depart first, or give each job its own id")
        self._tickets[id], steps = self._points.take()
        point = tuple(Fraction(self._low + count * self._step, self._scale) for count in steps)
        return point[0] if len(point) == 1 else point

    def depart(self, id: Hashable) -> None:
        """Free the job's position. Its id may then be used again."""
        if id not in self._tickets:
            raise InputError(f"job {id!r} is not present, so it cannot depart; check the id and the order of events")
        self._points.release(self._tickets.pop(id))

    def __len__(self) -> int:
        return len(self._tickets)

    def __contains__(self, id: Hashable) -> bool:
        return id in self._tickets

    def __repr__(self) -> str:
        return f"<OnlinePlacer {self.policy!r} with {len(self)} jobs present>"


def replay(instance: Instance, placer: OnlinePlacer) -> Placement:
    """Feed the jobs to a placer by time, departures first, then in input order. O(n log n).

    A job of zero length is never present, so it goes to the middle and the placer does not hear of it.
    """
    _refuse_rules(instance)
    jobs = [job for job in range(len(instance)) if instance.arrivals[job] < instance.departures[job]]
    events = [(instance.departures[job], False, job) for job in jobs]
    events += [(instance.arrivals[job], True, job) for job in jobs]
    points = [(placer.space.from_unit(Fraction(1, 2)),) * placer.space.dimensions] * len(instance)
    for _, arrives, job in sorted(events):
        if arrives:
            position = placer.arrive(instance.ids[job])
            points[job] = position if isinstance(position, tuple) else (position,)
        else:
            placer.depart(instance.ids[job])
    return Placement(instance.ids, tuple(points))


def _refuse_rules(instance: Instance) -> None:
    wide = [name for name, width in instance.widths.items() if width]
    for names, fault, rules in (
        (instance.pins, "is pinned", "pins"),
        (wide, "has a width", "widths"),
        (instance.zones, "has a zone", "zones"),
    ):
        for name in names:
            raise InputError(
                f"{instance.locate(name)}job {name!r} {fault}, but an online policy cannot keep room for a job that it "
                f"has not seen; use solve, or remove the {rules}"
            )
