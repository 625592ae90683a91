"""The violations of a user's own constraints, found by CP-SAT on the user's model as it was written."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from ortools.sat.python import cp_model

from ..model.cpsat.model import SOLVED, run_solver
from ..model.cpsat.user_constraints import Cluster, UserConstraints, Values, values_of
from ..model.cpsat.user_model import in_units
from ..model.data.errors import SearchTimeoutError
from ..model.data.instance import Instance
from ..model.data.messages import Message
from ..model.data.placement import Placement
from ..model.data.result import Verdict, Violation
from ..model.data.space import Space
from ..model.data.wording import listed, quoted
from ..model.runtime.budget import Budget
from ..model.runtime.shrinking import shrink
from ..model.runtime.timing import timing

CHECKING_WORK = 60.0
"""With the positions fixed, only a hard problem among the user's own variables takes any time."""
NAMING_WORK, NAMING_SHARE = 3.0, 0.05
"""For finding the few constraints of the broken clusters that are to blame: the work, or the share of a time limit."""
COSTING_SHARE = 0.5
"""Of the time that is left, for the best value of the user's objective with the positions fixed."""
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

    def added_to(self, verdict: Verdict, instance: Instance, budget: Budget) -> Verdict:
        """Return the verdict with the broken constraints, or else with the value of the user's objective."""
        broken = tuple(self.violations(instance, budget))
        cost = self.best_cost(budget) if self.user.objective and not broken else verdict.cost
        return replace(verdict, violations=(*verdict.violations, *broken), cost=cost)

    def best_cost(self, budget: Budget) -> Fraction:
        """Return the best value of the objective that is found, and keep its `values`. All the clusters must hold.

        The position of a job that has none counts as 0.
        """
        user, objective = self.user, self.user.objective
        assert objective is not None
        model, terms = self._model(lambda _: False), objective.whole_terms()[0]
        for index in (index for index in range(len(user.constraints)) if not user.binds(index, self.points)):
            model.proto.constraints[index].enforcement_literal.append(model.new_constant(0).index)
        model.minimize(sum(c * model.get_int_var_from_proto_index(variable) for variable, c in terms.items()))
        solver, status = _solve(model, budget.stage(CHECKING_WORK, COSTING_SHARE))
        self.values |= {v: self.points.get(name, (0, 0))[axis] for v, (name, axis) in user.coordinates.items()}
        if status in SOLVED:
            found = {**self.values, **values_of(solver, {variable: variable for variable in user.domains})}
            self.values = min(found, self.values, key=lambda values: objective.sign * objective.value(values))
        return objective.value(self.values)

    def violations(self, instance: Instance, budget: Budget) -> Iterator[Violation]:
        """Yield a violation for each cluster that cannot hold, with as few constraints as there is time to find."""
        user, broken = self.user, self.broken(budget)
        naming = budget.stage(NAMING_WORK, NAMING_SHARE).part(cpsat_param={})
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

    def _model(self, keeps: Callable[[int], bool]) -> cp_model.CpModel:
        """Return the user's model with the positions fixed, and so the known values that `keeps` accepts."""
        user, model = self.user, self.user.model.clone()
        for index in user.domains:
            variable = model.get_int_var_from_proto_index(index)
            if index in user.coordinates:
                name, axis = user.coordinates[index]
                variable.with_domain(cp_model.Domain(*[self.points.get(name, (0, 0))[axis]] * 2))
            elif index in self.values and keeps(index):
                variable.with_domain(cp_model.Domain(*[self.values[index]] * 2))
            elif index in self.values:
                model.add_hint(variable, self.values[index])
        return model

    def _failing(self, clusters: list[Cluster], keeps: Callable[[int], bool], budget: Budget) -> list[Cluster]:
        """Return the clusters that cannot hold while the variables that `keeps` accepts have their known values."""
        user, model = self.user, self._model(keeps)
        never, switches = model.new_constant(0).index, [model.new_bool_var("") for _ in clusters]
        switch_of = {
            index: s.index for cluster, s in zip(clusters, switches, strict=True) for index in cluster.constraints
        }
        for index in range(len(user.constraints)):
            switch = switch_of.get(index, never) if user.binds(index, self.points) else never
            model.proto.constraints[index].enforcement_literal.append(switch)
        model.maximize(cp_model.LinearExpr.sum(switches))
        solver, status = _solve(model, budget.stage(CHECKING_WORK))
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


@timing("verifier")
def _solve(model: cp_model.CpModel, budget: Budget) -> tuple[cp_model.CpSolver, cp_model.CpSolverStatus]:
    """Run CP-SAT without the user's parameters, on which no verdict may depend."""
    return run_solver(model, budget.part(cpsat_param={}), linearization_level=1)[:2]
