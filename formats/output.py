"""Writing results."""

import json
from dataclasses import asdict

from ..model.numbers import spell_fraction
from ..model.result import Result, Verdict
from .atomic import FilePath, write_atomically


def render_result(result: Result, as_json: bool) -> str:
    axes = ("position",) if result.space.dimensions == 1 else ("x", "y")
    points = [(name, result.placement.point_of[name]) for name in result.instance.ids]
    if not as_json:
        return "".join(",".join(map(str, (name, *point))) + "\n" for name, point in [("id", axes), *points])
    entries = [{"id": name, **dict(zip(axes, map(float, point), strict=True))} for name, point in points]
    head = {"format_version": 1, "status": result.status, **_figures(result), "depth": result.depth}
    return json.dumps({**head, "placements": entries}) + "\n"


def render_verdict(verdict: Verdict) -> str:
    violations = [*map(asdict, verdict.violations)]
    return json.dumps({"feasible": verdict.feasible, **_figures(verdict), "violations": violations}) + "\n"


def write_placement(result: Result, path: FilePath) -> None:
    write_atomically(path, render_result(result, str(path).endswith(".json")))


def _figures(of: Result | Verdict) -> dict[str, object]:
    return {
        "objective": None if of.objective is None else float(of.objective),
        "objective_exact": None if of.objective is None else spell_fraction(of.objective),
        "upper_bound": float(of.upper_bound),
        "gap": of.gap,
    }
