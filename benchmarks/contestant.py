"""One solver on one case, in a process of its own: CASE (as JSON) SOLVER SECONDS WORKERS OUTPUT."""

import json
import math
import sys
import time
from pathlib import Path
from typing import Any

from .families import Case

TOLERANCE = 1e-6
"""A peer with real positions may miss the least clearance by this share of the range."""


def run_elbowroom(case: Case, method: str, seconds: float, workers: int) -> dict[str, Any]:
    """As on the command line, the limit covers loading the package and reading the file."""
    began, trace = time.monotonic(), []
    import elbowroom

    def note(progress: Any) -> None:
        if progress.objective:
            trace.append((time.monotonic() - began, progress.objective))

    jobs = case.read()
    left = max(0.0, seconds - (time.monotonic() - began))
    result = elbowroom.solve(jobs, method=method, time_limit=left, workers=workers, progress=note, **case.keywords)
    return {"objective": float(result.objective), "gap": result.gap, "status": result.status, "trace": trace}


def run_baseline(case: Case, polish: bool) -> dict[str, Any]:
    import elbowroom

    from .baseline import polished, the_note

    start = the_note(case, case.read())
    if not polish:
        return {"outcome": "answered", "objective": float(start.objective)}
    if (placement := polished(start)) is None:
        return {"outcome": "not built"}
    verdict = elbowroom.check(start.instance, placement, **case.keywords)
    return {"outcome": "answered", "objective": float(verdict.objective or 0)}


def run_peer(case: Case, solver: str, seconds: float, workers: int) -> dict[str, Any]:
    """The limit covers the solver alone, not its start or the building of its model. `check` scores its placement."""
    import elbowroom

    from . import peers

    jobs = case.read()
    if peers.is_too_large(jobs):
        return {"outcome": "not built"}
    answer = (
        peers.cp_sat(case, jobs, seconds, workers) if solver == "cp-sat" else peers.milp(case, jobs, seconds, solver)
    )
    verdict = answer and elbowroom.check(jobs, elbowroom.Placement(jobs.ids, tuple(answer.positions)), **case.keywords)
    if not (answer and verdict and verdict.tightest) or verdict.tightest.clearance < case.least - TOLERANCE * case.size:
        return {"outcome": "no answer"}
    bound = answer.bound * float(jobs.tick) if math.isfinite(answer.bound) else None
    return {
        "outcome": "answered",
        "objective": float(verdict.objective or 0),
        "bound": bound,
        "reached": answer.reached,
    }


def main(case_json: str, solver: str, seconds: str, workers: str, output: str) -> None:
    case = Case(*json.loads(case_json))
    if solver in ("auto", "cpsat"):
        found = run_elbowroom(case, solver, float(seconds), int(workers))
    elif solver in ("note", "polished"):
        found = run_baseline(case, solver == "polished")
    else:
        found = run_peer(case, solver, float(seconds), int(workers))
    Path(output).write_text(json.dumps(found))


if __name__ == "__main__":
    main(*sys.argv[1:])
