"""The plan's jobs that a period leaves out, as obstacles for those that it keeps."""

import pytest

import elbowroom
from elbowroom.formats import Options, read_inputs

RULES = {"range": (0, 100), "width_column": "length"}
CALLS = [("Auk", 0, 4, 10), ("Brant", 3, 8, 20), ("Crake", 6, 14, 30), ("Dunlin", 12, 18, 16), ("Eider", 30, 40, 10)]


def ships(calls, kind):
    """Return the calls with ids, or numbered because a name is repeated, or with no names at all."""
    calls = [*calls, ("Crake", 50, 60, 30)] if kind == "repeated" else calls
    rows = [dict(zip(("ship", "eta", "etd", "length"), call, strict=True)) for call in calls]
    rows += [{"ship": "Crake", "eta": 10, "etd": 11, "length": 1}] * (kind == "numbered")
    return [{key: value for key, value in row.items() if key != "ship" or kind != "unnamed"} for row in rows]


def inputs_of(jobs, plan, **more):
    return read_inputs(jobs, plan, Options.of({**RULES, "period": (9, 12), "method": None, **more}))


def stays(jobs):
    return {
        (jobs.arrivals[k], jobs.departures[k], jobs.width_of(name)): jobs.pins[name] for name, k in jobs.index.items()
    }


@pytest.mark.parametrize("kind", ["ids", "repeated", "numbered", "unnamed"])
@pytest.mark.parametrize("form", ["result", "plan.json", "plan.csv"])
def test_obstacles_have_the_lists_times_and_the_plans_positions(kind, form, tmp_path):
    plan = result = elbowroom.solve(ships(CALLS, kind), method="dyadic", **RULES)
    if form != "result":
        elbowroom.write_placement(result, plan := tmp_path / form)
    _, brant, _, dunlin, *_ = result.placement.points
    revised = [("Dunlin", 13, 19, 18) if call[0] == "Dunlin" else call for call in CALLS]
    inputs = inputs_of(ships(revised, kind), plan)
    assert stays(inputs.obstacles) == {(3, 8, 20): brant, (13, 19, 18): dunlin}
    assert inputs.instance.index.keys().isdisjoint(inputs.obstacles.ids)
    assert f"the new plan will lack the {4 + (kind == 'repeated')} rows outside the period" in inputs.notices


def test_a_job_that_the_list_lacks_has_its_rows_times_and_width():
    plan = elbowroom.solve(ships([("Brant", 3, 7.5, 20), *CALLS[2:3]], "ids"), method="dyadic", **RULES)
    assert stays(inputs_of(ships(CALLS[2:], "ids"), plan).obstacles) == {(3, 8, 20): plan.placement.points[0]}


def test_bare_positions_give_obstacles_too_and_no_period_gives_none():
    plan = elbowroom.solve(ships(CALLS, "ids"), method="dyadic", **RULES).placement
    for start in (plan, dict(plan)):
        assert inputs_of(ships(CALLS, "ids"), start).obstacles.ids == ("Brant", "Dunlin")
    assert not len(inputs_of(ships(CALLS, "ids"), plan, period=None).obstacles)
