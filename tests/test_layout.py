"""Imports run downward, in the order that docs/layout.md gives."""

import ast
import graphlib
import importlib.util
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
ORDERS = {
    "elbowroom": ["cli", "console", "api", "solver plot", "formats", "heuristics verify", "model"],
    "elbowroom.model": ["cpsat", "bounds", "integer", "data", "runtime"],
    "elbowroom.solver": [
        "lines kept",
        "edge_step",
        "fine_fits",
        "run precompile lone_jobs",
        "fitting",
        "stages arrived obstacles",
        "repair start",
        "user_constraints starts goal grids",
        "search",
        "feasibility",
        "warmup",
    ],
    "elbowroom.formats": [
        "plans",
        "jobs events output",
        "reading_options",
        "times",
        "columns",
        "sources",
        "cells",
        "report",
        "table streams",
    ],
}
"""Within each package, a part imports only parts that are listed later. Those listed together are independent."""
ALLOWED = {
    ("elbowroom.formats.sources.loading", "elbowroom.formats.times.period"),  # a calendar is expanded as it is loaded
    *(("elbowroom.solver.warmup", f"elbowroom.solver.search.{name}") for name in ("proving", "subproblems", "tasks")),
}
FOLDERS = "api", "console", "formats", "heuristics", "model", "plot", "solver", "verify"
SOURCES = [ROOT / "cli.py", *(path for folder in FOLDERS for path in sorted(ROOT.glob(f"{folder}/**/*.py")))]


def name_of(path):
    return ".".join(("elbowroom", *path.relative_to(ROOT).with_suffix("").parts)).removesuffix(".__init__")


def imports_of(path):
    """The modules of ours that a file imports, inside functions too."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name in MODULES)
        elif isinstance(node, ast.ImportFrom):
            base = importlib.util.resolve_name(
                "." * node.level + (node.module or ""), name_of(path.parent / "__init__")
            )
            names = (f"{base}.{alias.name}" for alias in node.names)
            yield from (name if name in MODULES else base for name in names if base in MODULES)


MODULES = {"elbowroom", *map(name_of, SOURCES)}
IMPORTS = {name_of(path): set(imports_of(path)) for path in SOURCES}


@pytest.mark.parametrize("package", ORDERS)
def test_imports_run_downward(package):
    rank = {part: level for level, parts in enumerate(ORDERS[package]) for part in parts.split()}
    part = {name: name.removeprefix(f"{package}.").split(".")[0] for name in MODULES if name.startswith(f"{package}.")}
    assert set(part.values()) == set(rank), "give each part its place in the order"
    pairs = [(one, other) for one in part for other in IMPORTS[one] & part.keys() if part[one] != part[other]]
    assert pairs and {(one, other) for one, other in pairs if rank[part[one]] >= rank[part[other]]} <= ALLOWED


def test_no_import_goes_round_in_a_circle_or_through_the_public_names():
    assert "elbowroom" not in set(graphlib.TopologicalSorter(IMPORTS).static_order())
