"""The violations of a user's own constraints, found by CP-SAT on the user's model as it was written."""

from collections.abc import Callable, Iterator, Sequence

from ortools.sat.python import cp_model

from ..model.cpsat.model import run_solver
from ..model.cpsat.user_constraints import Cluster, UserConstraints, Values
from ..model.cpsat.user_model import in_units
from ..model.data.errors import SearchTimeoutError
from ..model.data.instance import Instance
from ..model.data.messages import Message
from ..model.data.placement import Placement
from ..model.data.result import Violation
from ..model.data.space import Space
from ..model.data.wording import listed, quoted
from ..model.runtime.budget import Budget
from ..model.runtime.shrinking import shrink

CHECKING_WORK = 60.0
"""With the positions fixed, only a hard problem among the user's own variables takes any time."""
NAMING_WORK, NAMING_SHARE = 3.0, 0.05
"""For finding the few constraints of the broken clusters that are to blame: the work, or the share of a time limit."""
NAMES_SHOWN = 6


class ConstraintCheck:
    """Jobs at `points`, in the units of the user's model. `hint` may suggest values for the user's own variables."""

    def __init__(self, user: UserConstraints, points: dict[str, list[int]], hint: Values | None = None) -> None:
        self.user, self.points, self.values = user, points, dict(hint or {})
        """Values of the variables with which the clusters that were found to hold do so."""

    @classmethod
    def of(
        cls, user: UserConstraints, instance: Instance, placement: Placement, space: Space, hint: Values | None = None
    ) -> "ConstraintCheck":
        """Return the check of a placement. A job of zero length counts as having no position."""
        points = {}
        for name, _ in user.coordinates.values():
            job, point = instance.index.get(name), placement.point_of.get(name)
            if job is not None and point and instance.arrivals[job] < instance.departures[job]:
                points[name] = [in_units(min(max(c, space.low), space.high), space, user.grid) for c in point]
        return cls(user, points, hint)

    def broken(self, budget: Budget, clusters: Sequence[Cluster] | None = None) -> list[Cluster]:
        """Return those of the clusters that cannot hold. Raises `TimeoutError` if the budget ends before that is known.

        Known values are tried first, and then known Booleans, so that a hard problem is not solved twice.
        """
        doubtful, domains = list(self.user.clusters if clusters is None else clusters), self.user.domains
        keeping: list[Callable[[int], bool]] = [lambda _: True, lambda variable: set(domains[variable]) <= {0, 1}]
        for keeps in [*keeping * bool(self.values.keys() - self.user.coordinates.keys()), lambda _: False]:
            doubtful = self._failing(doubtful, keeps, budget) if doubtful else []
        return doubtful

    def violations(self, instance: Instance, budget: Budget) -> Iterator[Violation]:
        """Yield a violation for each cluster that cannot hold, with as few constraints as there is time to find."""
        user, broken = self.user, self.broken(budget)
        naming = budget.stage(NAMING_WORK, NAMING_SHARE)
        for cluster in broken:
            culprits = shrink(
                cluster.constraints, lambda rest: user.solve_at(rest, self.points, {}, naming) is True, naming
            )
            jobs = tuple(name for name in user.ids_in(culprits) or cluster.ids if name in self.points)
            who, names = listed([instance.label(name) for name in jobs], NAMES_SHOWN), user.names_in(culprits)
            what = (
                f"the constraint {listed([quoted(n) for n in names], NAMES_SHOWN)}"
                if names
                else "an unnamed constraint"
            )
            yield Violation("constraint", jobs, f"{what} is broken{f' by {who}' * bool(jobs)}")

    def _failing(self, clusters: list[Cluster], keeps: Callable[[int], bool], budget: Budget) -> list[Cluster]:
        """Return the clusters that cannot hold while the variables that `keeps` accepts have their known values."""
        user, model = self.user, self.user.model.clone()
        for index in user.domains:
            name, axis = user.coordinates.get(index, (None, 0))
            value = self.values.get(index) if name is None else self.points[name][axis] if name in self.points else None
            if value is not None and (name is not None or keeps(index)):
                model.get_int_var_from_proto_index(index).with_domain(cp_model.Domain(value, value))
            elif value is not None:
                model.add_hint(model.get_int_var_from_proto_index(index), value)
        never, switches = model.new_constant(0).index, [model.new_bool_var("") for _ in clusters]
        switch_of = {
            index: s.index for cluster, s in zip(clusters, switches, strict=True) for index in cluster.constraints
        }
        for index in range(len(user.constraints)):
            switch = switch_of.get(index, never) if user.binds(index, self.points) else never
            model.proto.constraints[index].enforcement_literal.append(switch)
        model.maximize(cp_model.LinearExpr.sum(switches))
        solver, status, _ = run_solver(model, budget.stage(CHECKING_WORK), linearization_level=1)
        if status != cp_model.OPTIMAL:
            raise SearchTimeoutError(
                "CP-SAT could not tell in time whether the placement keeps the constraints",
                remedies=[Message("give a longer {time_limit}") * budget.is_timed, "simplify them"],
            )
        solution, failing = list(solver.response_proto.solution), []
        for cluster, switch in zip(clusters, switches, strict=True):
            used = (variable for index in cluster.constraints for variable in user.constraints[index].variables)
            if solution[switch.index]:
                self.values |= {variable: solution[variable] for variable in used}
            else:
                failing.append(cluster)
        return failing
