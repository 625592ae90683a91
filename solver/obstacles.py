"""Jobs outside the period become constraints: no job may come too close to one, but none is scored against one."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..model.data.instance import Instance
from ..model.data.settings import Settings


def with_obstacles(instance: Instance, obstacles: Instance, settings: Settings) -> Callable[[Any], object] | None:
    """Return the settings' function of constraints, extended to keep the unpinned jobs clear of the obstacles' pins."""
    if not len(obstacles):
        return settings.constraints
    space, arrivals, departures = settings.space, np.array(instance.arrivals), np.array(instance.departures)

    def constraints(f: Any) -> None:
        from ortools.sat.python.cp_model import Domain

        if settings.constraints:
            settings.constraints(f)
        for other, arrival, departure in zip(obstacles.ids, obstacles.arrivals, obstacles.departures, strict=True):
            met = np.flatnonzero(np.maximum(arrivals, arrival) < np.minimum(departures, departure)).tolist()
            for name in (instance.ids[job] for job in met if instance.ids[job] not in instance.pins):
                reach = (instance.width_of(name) + obstacles.width_of(other)) / 2 + space.min_clearance
                point = f.positions[name] if space.dimensions == 2 else (f.positions[name],)
                axes = [f.model.new_bool_var("") for _ in point[1:]]
                for coordinate, centre, given in zip(
                    point, obstacles.pins[other], [[~a for a in axes], axes], strict=False
                ):
                    low, high = ((centre + side * reach - space.low) / f.unit for side in (-1, 1))
                    taken = (
                        Domain(math.floor(low) + 1, math.ceil(high) - 1)
                        if reach
                        else Domain(math.ceil(low), math.floor(high))
                    )
                    rule = f.model.add_linear_expression_in_domain(coordinate, taken.complement())
                    rule.with_name(f"keep clear of {other}, which is outside the period").only_enforce_if(given)

    return constraints
