"""One solver on one instance, in a process of its own: FILE SOLVER SECONDS DIMENSIONS WORKERS OUTPUT."""

import json
import math
import sys
import time
from pathlib import Path
from typing import Any


def run_elbowroom(path: str, seconds: float, dimensions: int, workers: int) -> dict[str, Any]:
    """As on the command line, the limit covers loading the package and reading the file."""
    began, trace = time.monotonic(), []
    import elbowroom

    def note(progress: Any) -> None:
        if progress.objective:
            trace.append((time.monotonic() - began, progress.objective))

    jobs = elbowroom.read_jobs(path)
    left = max(0.0, seconds - (time.monotonic() - began))
    result = elbowroom.solve(jobs, time_limit=left, dimensions=dimensions, workers=workers, progress=note)
    return {"objective": float(result.objective), "gap": result.gap, "status": result.status, "trace": trace}


def run_peer(path: str, solver: str, seconds: float, dimensions: int, workers: int) -> dict[str, Any]:
    """The limit covers the solver alone, not the building of its model. Its placement is scored by `check`."""
    import elbowroom

    from . import peers

    jobs = elbowroom.read_jobs(path)
    setting, answer = peers.Setting(jobs, dimensions), None
    if solver != "note" and not setting.too_large:
        answer = peers.cp_sat(setting, seconds, workers) if solver == "cp-sat" else peers.milp(setting, seconds, solver)
    objective, gap = float(setting.start.objective), None
    if answer:
        verdict = elbowroom.check(jobs, elbowroom.Placement(jobs.ids, tuple(answer.positions)), dimensions=dimensions)
        objective = max(objective, float(verdict.objective or 0))
        if answer.bound and math.isfinite(answer.bound):
            gap = max(0.0, 1 - objective / (answer.bound * float(jobs.tick)))
    return {"objective": objective, "gap": gap, "answered": bool(answer) or solver == "note"}


def main(path: str, solver: str, seconds: str, dimensions: str, workers: str, output: str) -> None:
    limits = float(seconds), int(dimensions), int(workers)
    found = run_elbowroom(path, *limits) if solver == "elbowroom" else run_peer(path, solver, *limits)
    Path(output).write_text(json.dumps(found))


if __name__ == "__main__":
    main(*sys.argv[1:])
