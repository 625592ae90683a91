"""One solver on one case with random constraints: CASE (as JSON) COUNT SOLVER SECONDS WORKERS OUTPUT."""

import json
import random
import sys
import time
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

import elbowroom

from .families import Case

KINDS = "within", "before", "near", "apart"
NEIGHBOURS = 20
"""The two jobs of a constraint arrive within so many jobs of each other."""


def known_plan(case: Case, jobs: elbowroom.Instance) -> dict[str, Fraction]:
    """Return the mirror image of `layered`'s plan, so that no start of the search is near it."""
    plan = elbowroom.solve(jobs, method="layered", step=1, **case.keywords).placement
    return {name: case.size - plan[name] for name in jobs.ids}


def planted(case: Case, jobs: elbowroom.Instance, count: int) -> Callable[[Any], None]:
    """Return constraints of the four kinds in turn, all of which the known plan keeps."""
    at, rng, rules = list(known_plan(case, jobs).values()), random.Random(0), []
    third, near = case.size // 3, case.size // 5
    while len(rules) < count:
        one = rng.randrange(len(jobs) - NEIGHBOURS)
        other, kind = one + rng.randint(1, NEIGHBOURS), KINDS[len(rules) % len(KINDS)]
        offset = at[other] - at[one]
        if {"within": True, "before": offset > 0, "near": abs(offset) <= near, "apart": abs(offset) >= third}[kind]:
            rules.append((kind, jobs.ids[one], jobs.ids[other], at[one] // third * third))

    def constraints(f: Any) -> None:
        for kind, one, other, low in rules:
            offset = f.positions[other] - f.positions[one]
            if kind == "within":
                f.model.add_linear_constraint(f.positions[one], f.at(low), f.at(low + third))
            elif kind == "before":
                f.model.add(offset > 0)
            elif kind == "near":
                f.model.add_linear_constraint(offset, -f.units(near), f.units(near))
            else:
                side = f.model.new_bool_var("")
                f.model.add(offset >= f.units(third)).only_enforce_if(side)
                f.model.add(offset <= -f.units(third)).only_enforce_if(~side)

    return constraints


def plain_cp_sat(jobs: elbowroom.Instance, keywords: dict[str, Any], seconds: float, workers: int) -> dict[str, Any]:
    """Solve the whole model with the constraints in it. The limit covers the solver alone."""
    try:
        formulation = elbowroom.formulate(jobs, **keywords)
    except elbowroom.InputError:
        return {"outcome": "not built"}
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, workers
    solver.parameters.new_linear_propagation = False  # it can run far past the limit
    if solver.solve(formulation.model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return {"outcome": "no answer"}
    placement = {name: solver.value(position) * formulation.unit for name, position in formulation.positions.items()}
    verdict = elbowroom.check(jobs, placement, **keywords)
    assert verdict.feasible
    return {"outcome": "answered", "objective": float(verdict.objective or 0)}


def main(case_json: str, count: str, solver: str, seconds: str, workers: str, output: str) -> None:
    case = Case(*json.loads(case_json))
    jobs = case.read()
    keywords = case.keywords | {"step": 1, "constraints": planted(case, jobs, int(count)) if int(count) else None}
    if solver == "cp-sat":
        found = plain_cp_sat(jobs, keywords, float(seconds), int(workers))
    else:
        keywords |= {"time_limit": float(seconds), "workers": int(workers)}
        start, began = known_plan(case, jobs) if solver == "improve" else None, time.monotonic()
        result = elbowroom.improve(jobs, start, **keywords) if start else elbowroom.solve(jobs, **keywords)
        found = {"outcome": "answered", "objective": float(result.objective), "gap": result.gap}
        found["solving"] = time.monotonic() - began
    Path(output).write_text(json.dumps(found))


if __name__ == "__main__":
    main(*sys.argv[1:])
