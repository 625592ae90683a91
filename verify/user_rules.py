"""The violations of a user's own constraints, found by CP-SAT afresh with every position fixed."""

from collections.abc import Iterator, Sequence

from ..model.cpsat.user_constraints import Cluster, UserConstraints, Values
from ..model.cpsat.user_model import in_units
from ..model.data.instance import Instance
from ..model.data.placement import Placement
from ..model.data.result import Result, Violation
from ..model.data.space import Space
from ..model.data.wording import listed, quoted
from ..model.runtime.budget import Budget
from ..model.runtime.shrinking import shrink

CHECKING_WORK = 60.0
"""With the positions fixed, only a hard problem among the user's own variables takes any time."""
MOST_EXPLAINED = 100
"""In so many broken clusters, the few constraints that are to blame are looked for."""
NAMES_SHOWN = 6


class ConstraintCheck:
    """Jobs at `points`, in the units of the user's model. `hint` may suggest values for the user's own variables."""

    def __init__(self, user: UserConstraints, points: dict[str, list[int]], hint: Values | None = None) -> None:
        self.user, self.points, self.values = user, points, dict(hint or {})
        """Values of the variables with which the constraints that were found to hold do so."""

    def broken(self, clusters: Sequence[Cluster] | None = None) -> Iterator[Cluster]:
        """Yield those of the clusters that cannot hold. One solve tells, unless bisection must find an unusual one."""
        clusters = self.user.clusters if clusters is None else clusters
        constraints = [index for cluster in clusters for index in cluster.constraints]
        if not clusters:
            return
        if found := self.user.solve_at(constraints, self.points, self.values, Budget(CHECKING_WORK), clusters):
            self.values |= found[0]
            yield from found[1]
        elif len(clusters) == 1:
            yield clusters[0]
        else:
            yield from self.broken(clusters[: len(clusters) // 2])
            yield from self.broken(clusters[len(clusters) // 2 :])

    def holds(self, constraints: Sequence[int]) -> bool:
        return self.user.solve_at(constraints, self.points, self.values, Budget(CHECKING_WORK)) is not None


def broken_constraints(
    user: UserConstraints, instance: Instance, placement: Placement, space: Space, hint: Values | None = None
) -> Iterator[Violation]:
    """Yield a violation for each cluster of constraints that cannot hold, which names few of its constraints."""
    points = {}
    for name, _ in user.coordinates.values():
        job, point = instance.index.get(name), placement.point_of.get(name)
        if job is not None and point and instance.arrivals[job] < instance.departures[job]:
            points[name] = [in_units(min(max(c, space.low), space.high), space, user.grid) for c in point]
    check = ConstraintCheck(user, points, hint)
    for number, cluster in enumerate(check.broken()):
        culprits = cluster.constraints
        if number < MOST_EXPLAINED:
            culprits = shrink(culprits, lambda rest: not check.holds(rest), Budget())
        jobs = tuple(name for name in user.ids_in(culprits) or cluster.ids if name in points)
        who, names = listed([instance.label(name) for name in jobs], NAMES_SHOWN), user.names_in(culprits)
        what = f"the constraint {listed([quoted(n) for n in names], NAMES_SHOWN)}" if names else "an unnamed constraint"
        yield Violation("constraint", jobs, f"{what} is broken{f' by {who}' * bool(jobs)}")


def ensure_kept(user: UserConstraints, result: Result, hint: Values) -> None:
    """Raise if one of our own results breaks a constraint."""
    for fault in broken_constraints(user, result.instance, result.placement, result.space, hint):
        raise AssertionError(f"elbowroom built an infeasible placement, which is a bug: {fault.message}")
