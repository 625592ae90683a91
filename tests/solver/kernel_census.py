"""Prints, as JSON, what the exercises of solver/warmup.py miss. It needs a process in which no kernel has run yet."""

import importlib
import json
import random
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


def jobs(count, stay, late=0, **columns):
    rng = random.Random(count)
    rows = [{"id": f"j{k}", "arrival": rng.randrange(count) + late * (k % 7 == 0)} for k in range(count)]
    for k, row in enumerate(rows):
        row["departure"] = row["arrival"] + rng.randint(1, stay)
        row |= {title: value(k) for title, value in columns.items()}
    return rows


def run_searches():
    """Search as users do. The time limits keep it short; a slow machine covers less, but cannot fail for that."""
    quay = {"range": (0, 600), "step": 1, "min_clearance": 2, "time_limit": 0.3}
    rules = {"width": lambda k: 10 + k % 5 * 9, "lowest": lambda k: 200 * (k % 4 == 1)}
    for count, stay in ((1, 1), (6, 4), (60, 12), (2000, 400)):
        for dimensions in (1, 2):
            elbowroom.solve(jobs(count, stay), dimensions=dimensions, time_limit=0.3)
    elbowroom.solve(jobs(30, 6), dimensions=2, min_clearance="max", time_limit=0.3)
    elbowroom.solve(jobs(12, 5), method="cpsat", time_limit=0.3)
    elbowroom.solve(jobs(3000, 300, width=rules["width"]), **quay | {"range": (0, 20_000), "time_limit": 1})
    for count in (6, 60):
        plan = elbowroom.solve(jobs(count, 12, **rules), **quay)
        elbowroom.solve(jobs(count, 12, **rules), **quay | {"min_clearance": "max"})
        for max_moves in (None, "min", 10):
            elbowroom.improve(jobs(count, 12, late=3, **rules), plan, max_moves=max_moves, **quay)


if __name__ == "__main__":
    for exercise in EXERCISES.values():
        exercise(1)
        exercise(2)
    exercised = signatures()
    idle = sorted({f"{kernel.__module__}.{kernel.__name__}" for kernel in kernels() if not kernel.signatures})
    run_searches()
    print(json.dumps({"kernels": idle, "signatures": sorted(signatures() - exercised), "covered": len(exercised)}))
