"""The measurements. Every run is a process of its own, and only one runs at a time."""

import csv
import json
import os
import random
import subprocess
import sys
import time
from pathlib import Path
from statistics import mean
from typing import Any

import elbowroom

Figures = dict[str, Any]
POLICIES = ["first", "random", "widest", "log"]
PEERS = {1: ["note", "cp-sat", "scip", "highs"], 2: ["note", "cp-sat"]}
SHORT, LONG = 3, 10
"""elbowroom's two time limits."""

# A child's peak memory starts at its parent's, so a small parent stands in between.
_METER = """import resource, subprocess, sys
subprocess.run(sys.argv[2:], check=True)
open(sys.argv[1], "w").write(str(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss))"""


def timed(folder: Path, *arguments: object, stdin: Path | None = None) -> Figures:
    """The wall time and the peak memory of `python -m ARGUMENTS`."""
    peak, began = folder / "peak.txt", time.monotonic()
    command = [sys.executable, "-S", "-c", _METER, peak, sys.executable, "-m", *map(str, arguments)]
    with open(stdin or os.devnull, "rb") as source:
        subprocess.run(command, stdin=source, stdout=subprocess.DEVNULL, check=True)
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return {"seconds": time.monotonic() - began, "megabytes": int(peak.read_text()) / unit}


def contest(folder: Path, path: Path, dimensions: int, seconds: float, workers: int) -> Figures:
    def run(solver: str, limit: float) -> Figures:
        output = folder / "answer.json"
        cost = timed(folder, "benchmarks.contestant", path, solver, limit, dimensions, workers, output)
        return json.loads(output.read_text()) | cost

    jobs = elbowroom.read_jobs(path)
    return {
        "name": path.stem,
        "jobs": len(jobs),
        "peak": jobs.sections.peak,
        "short": run("elbowroom", SHORT),
        "long": run("elbowroom", LONG),
        "peers": {peer: run(peer, seconds) for peer in PEERS[dimensions]},
        "online": {policy: _online(path, policy, folder) for policy in POLICIES if dimensions == 1},
    }


def _online(path: Path, policy: str, folder: Path) -> float:
    def replay(seed: int) -> float:
        timed(
            folder, "elbowroom", "online", path, "--policy", policy, "--seed", seed, "-q", "-o", folder / "online.json"
        )
        return json.loads((folder / "online.json").read_text())["objective"]

    return mean(map(replay, range(10 if policy == "random" else 1)))


def at_scale(folder: Path, path: Path, seconds: float, workers: int) -> Figures:
    """The commands on one large file, beside the time that the csv module takes to read it."""
    began, plan = time.monotonic(), folder / "plan.json"
    with path.open(newline="") as file:
        jobs = len({row["id"]: (int(row["arrival"]), int(row["departure"])) for row in csv.DictReader(file)})
    found: Figures = {"name": path.stem, "jobs": jobs, "reading": time.monotonic() - began}
    for name, flags in [("weighted", ["--method", "weighted"]), ("auto", ["--time-limit", seconds])]:
        cost = timed(folder, "elbowroom", "solve", path, *flags, "--workers", workers, "--quiet", "-o", plan)
        answer = json.loads(plan.read_text())
        found[name] = cost | {"objective": answer["objective"], "gap": answer["gap"]}
    return found | {"verify": timed(folder, "elbowroom", "verify", path, plan, "--quiet")}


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
