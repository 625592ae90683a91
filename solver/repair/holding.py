"""Holding a plan's cost: the same plan under a further constraint, or within zones, so that the cost cannot rise."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import groupby

import numpy as np
from ortools.sat.python import cp_model

from ...model.cpsat.user_constraints import UserConstraints
from ...model.cpsat.user_model import collect_constraints
from ...model.integer.problem import Problem
from ...model.runtime.budget import Budget
from .prices import Distances
from .working_plan import WorkingPlan


def held_by_zones(plan: WorkingPlan) -> WorkingPlan:
    """Return the plan on a problem in which no job can get farther from its preference. Bounds still ignore that."""
    problem, placement = plan.problem, plan.placement()
    instance, within, zones = problem.instance, problem.space.preferred_within, dict(problem.instance.zones)
    for name in (name for name in plan.ids if name in instance.preferred and name not in instance.pins):
        wish, (low, high) = instance.preferred[name], instance.zone_of(name, problem.space)
        reach = max(abs(placement.point_of[name][0] - wish), within) + instance.width_of(name) / 2
        zones[name] = max(low, wish - reach), min(high, wish + reach)
    zoned = Problem(replace(instance, zones=zones), problem.space, problem.depth, plan.homes)
    zoned.wider = problem
    held = plan.on(zoned)
    held.cells[:] = plan.cells
    return held


def held_by_constraint(plan: WorkingPlan, distances: Distances | None, is_least: bool, budget: Budget) -> WorkingPlan:
    """Return the plan with a constraint on the total of the `distances`, or else on the user's objective.

    If the total `is_least` and nothing ties the components in time together, none of them can cost less, and so none
    may cost more. Each then gets a constraint of its own, which allows the same plans and can be searched alone.
    """
    problem = plan.problem
    settings = replace(plan.goal.settings, space=problem.space, depth=problem.depth, constraints=lambda _: None)
    user = plan.user or collect_constraints(
        problem.instance, settings, plan.goal.start if plan.goal.has_homes else None
    )
    model, coordinates, values = user.model.clone(), dict(user.coordinates), dict(plan.values)
    if distances:
        costs = _add_distances(model, coordinates, values, plan, user, distances)
        are_apart = is_least and plan.user is None and plan.move_limit is None
        components = problem.sections.component_edges.searchsorted(problem.first, "right") * are_apart
        for _, jobs in groupby(costs, components.__getitem__):
            own = [costs[job] for job in jobs]
            model.add(sum(own) <= sum(values[cost.index] for cost in own)).with_name("the cost")
    else:
        assert user.objective is not None and plan.named is not None
        points = plan.named.points(plan.cells * problem.step)
        values |= {variable: points.get(name, (0, 0))[axis] for variable, (name, axis) in coordinates.items()}
        terms = user.objective.whole_terms()[0].items()
        terms = {v: c for v, c in terms if v not in coordinates or coordinates[v][0] in points}
        total = cp_model.LinearExpr.weighted_sum(
            list(map(model.get_int_var_from_proto_index, terms)), list(terms.values())
        )
        model.add(total <= sum(c * values[variable] for variable, c in terms.items())).with_name("the cost")
    held = WorkingPlan(problem, plan.goal, budget, UserConstraints(model, coordinates, user.grid, user.objective))
    held.cells[:], held.values = plan.cells, values
    return held


def _add_distances(
    model: cp_model.CpModel,
    coordinates: dict[int, tuple[str, int]],
    values: dict[int, int],
    plan: WorkingPlan,
    user: UserConstraints,
    distances: Distances,
) -> dict[int, cp_model.IntVar]:
    """Add and return a variable for each job's distance, in a unit that divides the user's and the `distances`'."""
    scale = math.lcm(user.grid.step, distances.step) if distances.is_exact else user.grid.step
    factor, size = scale // user.grid.step, math.floor(plan.problem.space.extent / user.grid.unit)
    index_of, costs = {name: index for index, (name, _) in coordinates.items()}, {}
    for job in np.flatnonzero(distances.is_priced).tolist():
        if (name := plan.ids[job]) not in index_of:
            index_of[name] = model.new_int_var(0, size, name).index
            coordinates[index_of[name]] = name, 0
        position, cost = (
            factor * model.get_int_var_from_proto_index(index_of[name]),
            model.new_int_var(0, factor * size + scale, ""),
        )
        low, high = (int(ends[job]) * scale // distances.step for ends in (distances.low, distances.high))
        model.add(cost + position >= low)
        model.add(cost - position >= -high)
        cell = int(plan.cells[job, 0])
        now = cell * user.grid.step or round(Fraction(plan.home[job].tolist()[0]) * user.grid.step / plan.step)
        values[cost.index] = max(low - factor * now, factor * now - high, 0)
        costs[job] = cost
    return costs
