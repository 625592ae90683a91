"""The measurements. Every run is a process of its own."""

import csv
import json
import os
import random
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean, median
from typing import Any

import elbowroom
from elbowroom.api.functions import place_online

from .families import Case

Figures = dict[str, Any]
POLICIES = ["first", "random", "widest", "log"]
DELAY, GROWTH_LIMIT = 50, 20
SEEDS, PER_SEED = 8, 5
SHORT, LONG = 3, 10
"""elbowroom's two time limits."""

# A child's peak memory starts at its parent's, so a small parent stands in between.
_METER = """import resource, subprocess, sys
subprocess.run(sys.argv[2:], check=True)
open(sys.argv[1], "w").write(str(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss))"""


def timed(folder: Path, *arguments: object, stdin: Path | None = None) -> Figures:
    """The wall time and the peak memory of `python -m ARGUMENTS`."""
    peak, began = folder / f"peak-{threading.get_ident()}.txt", time.monotonic()
    command = [sys.executable, "-S", "-c", _METER, peak, sys.executable, "-m", *map(str, arguments)]
    with open(stdin or os.devnull, "rb") as source:
        subprocess.run(command, stdin=source, stdout=subprocess.DEVNULL, check=True)
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return {"seconds": time.monotonic() - began, "megabytes": int(peak.read_text()) / unit}


def contest(folder: Path, case: Case, seconds: float, workers: int) -> Figures:
    """Everyone on one case. SCIP and HiGHS search on one thread each, so with two cores they run side by side."""

    def run(solver: str, limit: float = seconds) -> Figures:
        output = folder / f"{solver}.json"
        cost = timed(folder, "benchmarks.contestant", json.dumps(case), solver, limit, workers, output)
        return json.loads(output.read_text()) | cost

    jobs = case.read()
    found = {"name": case.name, "jobs": len(jobs), "peak": jobs.sections.peak}
    found |= {"short": run("auto", SHORT), "long": run("auto", LONG)}
    found |= {"cpsat": run("cpsat", LONG)} if case.dimensions == 1 else {}
    peers = {solver: run(solver) for solver in ("note", "polished", "cp-sat")}
    with ThreadPoolExecutor(min(workers, 2)) as threads:
        milps = ["scip", "highs"] if case.dimensions == 1 else []
        peers |= zip(milps, threads.map(run, milps), strict=True)
    return found | {"peers": peers}


def constrained(folder: Path, case: Case, count: int, workers: int) -> Figures:
    """elbowroom without the constraints, with them, and from a plan that keeps them; and plain CP-SAT with them."""

    def run(solver: str, count: int) -> Figures:
        output = folder / "constrained.json"
        timed(folder, "benchmarks.constrained", json.dumps(case), count, solver, LONG, workers, output)
        return json.loads(output.read_text())

    found = {"name": case.name, "jobs": len(case.read()), "constraints": count}
    return found | {
        "free": run("auto", 0),
        **{solver: run(solver, count) for solver in ("auto", "improve")},
        "cp-sat": run("cp-sat", count),
    }


def across_seeds(folder: Path, case: Case, workers: int) -> Figures:
    """The objective and the gap of each of eight seeds."""
    plan, flags, runs = folder / "plan.json", [*case.flags, "--step", 1, "--workers", workers], []
    for seed in range(SEEDS):
        timed(
            folder, "elbowroom", "solve", case.path, *flags, "--time-limit", PER_SEED, "--seed", seed, "-q", "-o", plan
        )
        runs.append({key: json.loads(plan.read_text())[key] for key in ("objective", "gap")})
    return {"name": case.name, "jobs": len(jobs := case.read()), "peak": jobs.sections.peak, "runs": runs}


def preferred(folder: Path, case: Case, workers: int) -> Figures:
    """The least distance from preferred positions that elbowroom finds, and that plain CP-SAT does."""
    output, found = folder / "preferred.json", {"name": case.name, "jobs": len(case.read())}
    for solver in ("auto", "cp-sat"):
        timed(folder, "benchmarks.preferred", json.dumps(case), solver, LONG, workers, output)
        found[solver] = json.loads(output.read_text())
    return found


def first_placement(folder: Path, case: Case) -> Figures:
    """The time until `solve` has any placement of a tight schedule, or None if it finds none within the limit."""
    found = {"name": case.name, "jobs": len(jobs := case.read()), "peak": jobs.sections.peak}
    try:
        flags = *case.flags, "--method", "weighted", "--time-limit", LONG, "--quiet"
        return found | timed(folder, "elbowroom", "solve", case.path, *flags)
    except subprocess.CalledProcessError:
        return found | {"seconds": None}


def overfull(folder: Path, case: Case, seconds: float, workers: int) -> Figures:
    """`solve --leave-out` on a schedule that does not fit."""
    plan, flags = folder / "plan.json", [*case.flags, "--step", 1, "--time-limit", seconds, "--workers", workers]
    cost = timed(folder, "elbowroom", "solve", case.path, *flags, "--leave-out", "-q", "-o", plan)
    answer = json.loads(plan.read_text())
    found = {"name": case.name, "jobs": len(case.read()), "left_out": len(answer["left_out"])}
    return found | cost | {key: answer[key] for key in ("least_left_out_proved", "gap")}


def online(case: Case) -> Figures:
    """Each policy's objective; that of `random` is the mean of ten seeds."""
    jobs = case.read()

    def replay(policy: str, seed: int) -> float:
        return float(place_online(jobs, elbowroom.OnlinePlacer(policy, seed=seed)).objective)

    return {
        policy: mean(replay(policy, seed) for seed in range(10 if policy == "random" else 1)) for policy in POLICIES
    }


def at_scale(folder: Path, case: Case, seconds: float, workers: int) -> Figures:
    """The commands on one large file, beside the time that the csv module takes to read it."""
    began, plan = time.monotonic(), folder / "plan.json"
    with open(case.path, newline="") as file:
        jobs = len({row["id"]: (int(row["arrival"]), int(row["departure"])) for row in csv.DictReader(file)})
    found: Figures = {"name": case.name, "jobs": jobs, "reading": time.monotonic() - began}
    for name, flags in [("weighted", ["--method", "weighted"]), ("auto", ["--time-limit", seconds])]:
        cost = timed(
            folder, "elbowroom", "solve", case.path, *case.flags, *flags, "--workers", workers, "-q", "-o", plan
        )
        answer = json.loads(plan.read_text())
        found[name] = cost | {key: answer[key] for key in ("objective", "gap", "status")}
    return found | {"verify": timed(folder, "elbowroom", "verify", case.path, plan, *case.flags, "--quiet")}


def replanning(folder: Path, case: Case, delays: int = 5) -> Figures:
    """`improve --max-moves min` after one job is late enough to clash, beside `verify`; medians over a few delays."""
    plan, late, mended = folder / "plan.csv", folder / "late.csv", folder / "mended.json"
    timed(folder, "elbowroom", "solve", case.path, *case.flags, "--time-limit", SHORT, "-q", "-o", plan)
    lines, rng, runs = Path(case.path).read_text().splitlines(), random.Random(0), []
    while len(runs) < delays:
        row = rng.randrange(1, len(lines))
        name, arrival, departure, *rest = lines[row].split(",")
        changed = ",".join([name, str(int(arrival) + DELAY), str(int(departure) + DELAY), *rest])
        late.write_text("\n".join([*lines[:row], changed, *lines[row + 1 :]]))
        if not elbowroom.check(case._replace(path=str(late)).read(), plan, **case.keywords).feasible:
            mending = timed(
                folder, "elbowroom", "improve", late, plan, *case.flags, "--max-moves", "min", "-q", "-o", mended
            )
            checking = timed(folder, "elbowroom", "verify", late, mended, *case.flags, "-q")
            runs.append((checking["seconds"], mending["seconds"], len(json.loads(mended.read_text())["moved"])))
    checking, mending, moves = zip(*runs, strict=True)
    figures = {"verify": median(checking), "improve": median(mending), "slowest": max(mending), "moves": sorted(moves)}
    return {"name": case.name, "jobs": len(lines) - 1, **figures}


def stream(folder: Path, events: int, load: int = 1000) -> Figures:
    """`elbowroom online` on a stream in which `load` jobs stay present."""
    rng, present, path = random.Random(0), [], folder / "events.jsonl"
    with path.open("w") as file:
        for number in range(events):
            if len(present) < load:
                present.append(number)
                file.write(f'{{"event": "arrive", "id": "{number}"}}\n')
            else:
                file.write(f'{{"event": "depart", "id": "{present.pop(rng.randrange(load))}"}}\n')
    return {"events": events} | {p: timed(folder, "elbowroom", "online", "--policy", p, stdin=path) for p in POLICIES}
