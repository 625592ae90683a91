"""Each recipe of the manual is run, changes the plan that it is given, and has the effect that it describes."""

import runpy
from pathlib import Path

import pytest

import elbowroom

EXAMPLES = Path(__file__).parents[3] / "examples"
JOBS, SETTINGS = EXAMPLES / "harbour.csv", EXAMPLES / "quay.toml"
HALVES = {"Aurora": 90, "Borealis": 105, "Calypso": 45, "Dunlin": 60, "Eider": 75}
EFFECTS = {
    "deep_water": lambda at: at["Borealis"] - 105 >= 330 and at["Eider"] - 75 >= 150,
    "kept_apart": lambda at: abs(at["Aurora"] - at["Dunlin"]) >= 350,
    "near": lambda at: abs(at["Calypso"] - at["Borealis"]) <= 170,
    "fixed_order": lambda at: at["Dunlin"] < at["Borealis"] < at["Eider"],
    "bollards": lambda at: all((at[ship] - half) % 15 == 0 for ship, half in HALVES.items()),
    "two_stretches": lambda at: 445 <= at["Borealis"] <= 465 and at["Calypso"] <= 85,
    "closed_end": lambda at: at["Dunlin"] + 60 <= 470 and at["Eider"] + 75 <= 470,
}
COSTS = {"weighted_distance": 600, "soft_rule": 5, "smallest_range": 540}
RECIPES = sorted(EXAMPLES.glob("constraints/*.py"))
PLAIN = {"Aurora": 328, "Borealis": 119, "Calypso": 509, "Dunlin": 492, "Eider": 309}


@pytest.mark.parametrize("path", [path for path in RECIPES if path.stem not in COSTS], ids=lambda path: path.stem)
def test_a_recipe_has_its_effect(path):
    constraints = runpy.run_path(str(path))["constraints"]
    result = elbowroom.solve(JOBS, settings=SETTINGS, constraints=constraints)
    assert result.status == "optimal" and result.objective > 0 and EFFECTS[path.stem](result.placement)
    assert elbowroom.check(JOBS, result, constraints=constraints).feasible
    assert {
        fault.kind for fault in elbowroom.check(JOBS, PLAIN, settings=SETTINGS, constraints=constraints).violations
    } == {"constraint"}
    assert path.name in (EXAMPLES.parent / "docs/constraints.md").read_text("utf-8")


@pytest.mark.parametrize("name", COSTS)
def test_a_recipe_has_its_least_cost(name):
    constraints = runpy.run_path(str(EXAMPLES / f"constraints/{name}.py"))["constraints"]
    result = elbowroom.solve(JOBS, settings=SETTINGS, constraints=constraints)
    assert (result.cost, result.status) == (COSTS[name], "optimal")
    costs = [elbowroom.check(JOBS, plan, settings=SETTINGS, constraints=constraints).cost for plan in (result, PLAIN)]
    assert costs[0] == result.cost < costs[1]
    assert f"{name}.py" in (EXAMPLES.parent / "docs/costs.md").read_text("utf-8")


def test_a_closure_pinned_against_a_wall_is_pointed_to_its_recipe():
    jobs = [{"id": "works", "arrival": 0, "departure": 4, "width": 100, "pin": 550}]
    assert "closed_end.py" in elbowroom.solve(jobs, width_column="width", range=(0, 600)).notices[-1]
    with pytest.raises(elbowroom.InputError, match=r"closed_end\.py"):
        elbowroom.solve(jobs, width_column="width", range=(0, 600), min_clearance=10)
