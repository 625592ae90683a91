"""A plan's rows find their jobs although the first column is the berth, or a name has changed its case."""

import pytest

import elbowroom

RULES = {"range": (0, 800), "step": 1}
PLACES = [150, 400, 650, 250]
YESTERDAY = [("M1", "A-17", 0, 30), ("M1", "B-04", 2, 28), ("M2", "C-22", 40, 60), ("M2", "D-09", 44, 70)]
TODAY = [("M1", "B-04", 0, 30), ("M1", "A-17", 2, 29), *YESTERDAY[2:]]


def records(calls, titles=("muelle", "escala", "eta", "etd")):
    return [dict(zip(titles, call, strict=True)) for call in calls]


def plan_of(jobs, form, folder):
    read = elbowroom.read_jobs(jobs)
    result = elbowroom.improve(read, PLACES[: len(read)], max_moves=0, **RULES)
    if form != "result":
        elbowroom.write_placement(result, folder / form)
    return result if form == "result" else folder / form


def places(jobs, plan, **options):
    result = elbowroom.improve(jobs, plan, max_moves=0, **RULES, **options)
    return [result.placement[name] for name in result.instance.ids]


@pytest.mark.parametrize("form", ["result", "plan.csv", "plan.json"])
@pytest.mark.parametrize("berths", ["M1 M1 M2 M2", "M2 M1 M1 M1", "M1 M2 M3 M4", "M3 M1 M1 M2"])
def test_the_berth_gives_way_to_a_column_that_is_unique(form, berths, tmp_path):
    today = [(berth, *call[1:]) for berth, call in zip(berths.split(), TODAY, strict=True)]
    assert places(records(today), plan_of(records(YESTERDAY), form, tmp_path), now=10) == [400, 150, 650, 250]


@pytest.mark.parametrize("form", ["plan.csv", "plan.json"])
@pytest.mark.parametrize("spelling", ["600{}-3", "2027{}"])
def test_so_it_does_to_the_numbers_of_calls(form, spelling, tmp_path):
    old, new = ([(b, spelling.format(call[2:]), *times) for b, call, *times in day] for day in (YESTERDAY, TODAY))
    assert places(records(new), plan_of(records(old), form, tmp_path)) == [400, 150, 650, 250]


def test_a_stored_plan_whose_names_are_berths_still_opens():
    keys = "name", "present_from", "present_until", "position"
    entries = records([(berth, *times, x) for (berth, _, *times), x in zip(YESTERDAY, PLACES, strict=True)], keys)
    plan = {"placements": [{"id": str(number), **entry} for number, entry in enumerate(entries, 1)]}
    assert places(records(YESTERDAY), plan) == PLACES


def test_new_ids_are_not_matched_by_another_column(tmp_path):
    old, new = ([(f"{day}{k}", f"M{k}", 0, 9) for k in range(3)] for day in "xy")
    titles = "escala", "muelle", "eta", "etd"
    with pytest.raises(elbowroom.InputError, match="no row of the plan names a job"):
        places(records(new, titles), plan_of(records(old, titles), "plan.csv", tmp_path))


@pytest.mark.parametrize("form", ["result", "plan.csv", "plan.json"])
def test_a_job_that_has_arrived_is_not_given_anothers_place(form, tmp_path):
    titles = "muelle", "eta", "etd"
    plan = plan_of(records([("M1", 0, 30), ("M2", 2, 28), ("M2", 40, 60)], titles), form, tmp_path)
    today = records([("M2", 0, 31), ("M1", 2, 28), ("M2", 40, 60)], titles)
    with pytest.raises(elbowroom.InputError, match=r"has the times of '1' \(M2\), which has arrived.*id_column"):
        places(today, plan, now=10)
    delayed = records([("M1", 1, 30), ("M2", 2, 29), ("M2", 45, 60)], titles)
    assert places(delayed, plan, now=10) == PLACES[:3]


@pytest.mark.parametrize("form", ["result", "plan.csv", "plan.json"])
@pytest.mark.parametrize("last", ["Crake", "Aurora"])
def test_a_name_matches_in_any_letter_case(form, last, tmp_path):
    calls, titles = [("Aurora", 0, 30), ("Brant", 2, 28), (last, 40, 60)], ("ship", "eta", "etd")
    today = [(name.upper(), *times) for name, *times in reversed(calls)]
    assert places(records(today, titles), plan_of(records(calls, titles), form, tmp_path)) == PLACES[2::-1]


def test_names_that_only_their_case_tells_apart_are_not_guessed():
    verdict = elbowroom.check({"ab": (0, 1), "Ab": (2, 3)}, {"AB": 0.5, "Ab": 0.25})
    assert {(fault.kind, *fault.jobs) for fault in verdict.violations} == {("missing", "ab"), ("unknown", "AB")}


@pytest.mark.parametrize("form", ["plan.csv", "plan.json"])
def test_a_revised_width_draws_no_notice_about_our_own_edges(form, tmp_path):
    rules = {**RULES, "width_column": "loa"}
    ship = {"ship": "Auk", "eta": 0, "etd": 9, "loa": 200}
    elbowroom.write_placement(elbowroom.solve([ship], method="dyadic", **rules), tmp_path / form)
    assert "edges" not in str(elbowroom.check([ship | {"loa": 210}], tmp_path / form, **rules).notices)
