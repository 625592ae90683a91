"""Prints, as JSON, what the exercises of solver/warmup.py miss. It needs a process in which no kernel has run yet."""

import importlib
import json
import random
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import elbowroom
from elbowroom.model.runtime.kernel_cache import KernelCache
from elbowroom.solver.warmup import EXERCISES

ROOT = Path(elbowroom.__file__).parent


def kernels():
    for path in (path for folder in ("heuristics", "model", "solver") for path in ROOT.glob(f"{folder}/**/*.py")):
        if "kernel import" in path.read_text("utf-8"):
            module = importlib.import_module(".".join(("elbowroom", *path.relative_to(ROOT).with_suffix("").parts)))
            yield from (it for it in vars(module).values() if isinstance(getattr(it, "_cache", None), KernelCache))


def signatures():
    return {f"{kernel.__module__}.{kernel.__name__}{types}" for kernel in kernels() for types in kernel.signatures}


def jobs(count, stay, late=0, rules=False):
    """Random jobs, of which every seventh is late. The rules are widths, some zones and one pin."""
    rng, ids = random.Random(count), tuple(f"j{k}" for k in range(count))
    arrivals = tuple(rng.randrange(count) + late * (k % 7 == 1) for k in range(count))
    instance = elbowroom.Instance(ids, arrivals, tuple(arrival + rng.randint(1, stay) for arrival in arrivals))
    if not rules:
        return instance
    widths = {job: Fraction(10 + k % 5 * 9) for k, job in enumerate(ids)}
    return replace(
        instance, widths=widths, zones=dict.fromkeys(ids[1::4], (Fraction(200), None)), pins={"j0": (Fraction(50),)}
    )


def left_of_another(formulation):
    formulation.model.add(formulation.positions["j2"] <= formulation.positions["j3"])


def run_searches():
    """Search as users do. The time limits keep it short; a slow machine covers less, but cannot fail for that."""
    brief = {"time_limit": 0.25}
    quay = brief | {"range": (0, 600), "step": 1, "min_clearance": 2}
    for count, stay in ((1, 1), (6, 4), (60, 12), (2000, 400)):
        for dimensions in (1, 2):
            elbowroom.solve(jobs(count, stay), dimensions=dimensions, **brief)
    elbowroom.solve(jobs(30, 6), dimensions=2, min_clearance="max", **brief)
    elbowroom.solve(jobs(12, 5), method="cpsat", **brief)
    elbowroom.solve(jobs(3000, 300, rules=True), **quay | {"range": (0, 20_000), "time_limit": 1})
    with suppress(TimeoutError):
        elbowroom.solve(jobs(40, 40, rules=True), leave_out=True, **quay | {"range": (0, 300)})
    with suppress(TimeoutError):
        elbowroom.solve(jobs(60, 12, rules=True), constraints=left_of_another, **quay)
    for count in (6, 60):
        plan = elbowroom.solve(jobs(count, 12, rules=True), **quay)
        elbowroom.solve(jobs(count, 12, rules=True), **quay | {"min_clearance": "max"})
        for max_moves in (None, "min", 10):
            with suppress(TimeoutError):
                elbowroom.improve(jobs(count, 12, late=3, rules=True), plan, max_moves=max_moves, **quay)


if __name__ == "__main__":
    for exercise in EXERCISES.values():
        exercise(1)
        exercise(2)
    exercised = signatures()
    idle = sorted({f"{kernel.__module__}.{kernel.__name__}" for kernel in kernels() if not kernel.signatures})
    run_searches()
    print(json.dumps({"kernels": idle, "signatures": sorted(signatures() - exercised), "covered": len(exercised)}))
