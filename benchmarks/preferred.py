"""One solver on one quay with preferred positions: CASE (as JSON) SOLVER SECONDS WORKERS OUTPUT."""

import csv
import json
import random
import sys
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

import elbowroom

from .families import Case

YARDS = 5
"""Each ship prefers the middle of a random one of so many equal parts of the quay."""


def plain_cp_sat(case: Case, preferred: dict[str, int], seconds: float, workers: int) -> dict[str, Any]:
    """Minimise the distance over boxes that do not overlap. The limit covers the solver alone."""
    jobs, model, stays, berths, distances = case.read(), cp_model.CpModel(), [], [], []
    for name, arrival, departure in zip(jobs.ids, jobs.arrivals, jobs.departures, strict=True):
        width = int(jobs.width_of(name))
        reach = (width + 1) // 2 + case.least
        centre, distance = model.new_int_var(reach, case.size - reach, ""), model.new_int_var(0, case.size, "")
        model.add_abs_equality(distance, centre - preferred[name])
        stays.append(model.new_fixed_size_interval_var(int(arrival), int(departure - arrival), ""))
        berths.append(model.new_fixed_size_interval_var(2 * centre - width, 2 * (width + case.least), ""))
        distances.append(distance)
    model.add_no_overlap_2d(stays, berths)
    model.minimize(sum(distances))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, workers
    status = solver.solve(model)
    is_solved = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return {"cost": solver.objective_value if is_solved else None, "proved": status == cp_model.OPTIMAL}


def main(case_json: str, solver: str, seconds: str, workers: str, output: str) -> None:
    case, rng = Case(*json.loads(case_json)), random.Random(0)
    preferred = {name: (2 * rng.randrange(YARDS) + 1) * case.size // (2 * YARDS) for name in case.read().ids}
    if solver == "cp-sat":
        found = plain_cp_sat(case, preferred, float(seconds), int(workers))
    else:
        keywords = case.keywords | {"step": 1, "time_limit": float(seconds), "workers": int(workers)}
        with open(case.path, newline="") as file:
            rows = [row | {"yard": preferred[row["id"]]} for row in csv.DictReader(file)]
        result = elbowroom.solve(rows, width_column="width", preferred_column="yard", **keywords)
        found = {"cost": float(result.cost or 0), "proved": result.cost_proved}
    Path(output).write_text(json.dumps(found))


if __name__ == "__main__":
    main(*sys.argv[1:])
