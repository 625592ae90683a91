"""A plan's row finds its job by name and times, never by its number."""

import io
import json
import random

import pytest

from elbowroom import InputError, check, improve, read_jobs, read_placement, solve
from elbowroom.formats import render_result
from elbowroom.formats.plans import matching


def table(header, rows):
    return io.StringIO("".join(f"{line}\n" for line in [header, *rows.split()]))


def positions(jobs, plan, jobs_header="ship,eta,etd", plan_header="ship,eta,etd,position"):
    """Return each job's position, with None for a job that found no row."""
    instance = read_jobs(table(jobs_header, jobs))
    return list(map(read_placement(table(plan_header, plan), instance).get, instance.ids))


@pytest.mark.parametrize(
    ("jobs", "plan", "expected"),
    [
        ("H,21,26 W,1,9 H,0,5", "H,0,5,1 W,1,9,2 H,20,25,3", [3, 2, 1]),
        ("H,21,26 W,1,9", "H,0,5,1 W,1,9,2 H,20,25,3", [3, 2]),
        ("H,20,25 H,1,6", "H,0,5,1", [None, 1]),
        ("H,0,5 H,0,5", "H,0,5,2 H,0,5,1", [2, 1]),
        ("H,1,6 H,1,6 H,1,6", "H,0,5,2 H,0,5,1", [2, 1, None]),
        ("H,10,15 H,20,25 H,30,35", "H,0,5,1 H,10,15,2 H,20,25,3", [2, 3, None]),
        ("H,5,6 H,15,16", "H,0,1,1 H,10,11,2", [1, 2]),
        ("007,0,5 007,9,12", "7,9,12,2 7,0,5,1", [1, 2]),
    ],
    ids=["reordered", "no repeat left", "second call", "twins", "late twins", "rolling", "all late", "zeros"],
)
def test_rows_find_their_ships(jobs, plan, expected):
    assert positions(jobs, plan) == expected


def test_jobs_without_names_are_found_by_their_times():
    assert positions("4,6 90,93 7,9", "1,0,3,1 2,4,6,2 3,7,9,3", "eta,etd", "id,eta,etd,position") == [2, 1, 3]


def test_ids_that_count_the_rows_give_way_to_the_names_unless_they_are_chosen():
    jobs, plan = "1,W,1,9 2,H,20,25", "1,H,0,5,1 2,W,1,9,2 3,H,20,25,3"
    assert positions(jobs, plan, "no,ship,eta,etd", "no,ship,eta,etd,position") == [2, 3]
    chosen = read_jobs(table("no,ship,eta,etd", jobs), id_column="no")
    assert read_placement(table("no,ship,eta,etd,position", plan), chosen)["1"] == 1


@pytest.mark.parametrize(
    ("jobs", "plan", "headers", "phrase"),
    [
        ("H,5,6", "H,0,1,1 H,10,11,2", (), "which call of 'H'"),
        ("H,0,1 H,10,11", "H,5,6,1", (), "as near in time"),
        ("H,0,1 H,10,11", "1,H,1 2,H,2", ("ship,eta,etd", "id,ship,position"), "no times"),
        ("H,0,1 H,10,11", "W,0,1,1", (), "no row finds a job"),
        ("H,0,1 W,10,11", "1,1 2,2", ("ship,eta,etd", "id,position"), "no row finds a job"),
        ("50,53 60,64", "1,0,3,1 2,10,14,2", ("eta,etd", "id,eta,etd,position"), "most of their times"),
    ],
)
def test_what_cannot_be_told_is_refused(jobs, plan, headers, phrase):
    with pytest.raises(InputError, match=f"{phrase}.*id_column"):
        positions(jobs, plan, *headers)


def test_a_plan_of_nothing_but_numbers_is_matched_by_them_with_a_notice():
    verdict = check(table("ship,eta,etd", "H,0,5 H,1,6"), table("id,position", "1,0.5 2,0.5"))
    assert "only row numbers" in verdict.notices[-1] and "'1' (H) and '2' (H)" in verdict.violations[0].message


def test_a_row_given_twice_is_still_a_duplicate():
    verdict = check(table("ship,eta,etd", "H,0,5"), table("ship,eta,etd,position", "H,0,5,0.5 H,0,5,0.6"))
    assert [violation.kind for violation in verdict.violations] == ["duplicate"]


@pytest.mark.parametrize("as_json", [False, True])
@pytest.mark.parametrize(
    ("monday", "tuesday"), [("H,0,5 W,1,9 H,20,25", "W,1,9 H,21,26"), ("W,1,9 H,20,25", "H,0,5 W,1,9 H,21,26")]
)
def test_names_may_repeat_on_one_day_only(monday, tuesday, as_json):
    result = solve(table("ship,eta,etd", monday), method="dyadic")
    plan = json.loads(render_result(result, as_json=True)) if as_json else result
    again = improve(table("ship,eta,etd", tuesday), plan, max_moves="min")
    assert again.moves == () and list(again.placement.values())[-2:] == list(result.placement.values())[-2:]


def test_the_work_of_matching_grows_with_the_rows_and_not_with_their_square(monkeypatch):
    candidates, compared, count = matching._candidates, [], 3000
    monkeypatch.setattr(matching, "_candidates", lambda *stays: compared.extend(candidates(*stays)) or compared)
    late = random.Random(0).sample(range(count), count)
    jobs, plan = (
        " ".join(f"H,{10 * k + 1},{10 * k + 90}" for k in late),
        " ".join(f"H,{10 * k},{10 * k + 89},{k}" for k in range(count)),
    )
    assert positions(jobs, plan) == late and count <= len(compared) <= 2 * matching.NEIGHBOURS * count


@pytest.mark.parametrize(
    ("header", "name"),
    [
        ("id,VesselName", "Heron"),
        ("call,Schiff", "Heron"),
        ("id,船名", "Heron"),
        ("id,agent_name", None),
        ("ship,name", None),
    ],
)
def test_a_job_has_a_name_beside_its_id_if_a_title_says_that_it_is_the_jobs(header, name):
    assert read_jobs(table(f"{header},eta,etd", "C1,Heron,0,5")).names.get("C1") == name


@pytest.mark.parametrize(
    "rows",
    ["2,H,0,9 1,T,4,25 3,H,20,30", "1,T,4,25 , 2,H,20,30 3,H,0,9", "1,H,20,30 2,H,0,9 3,T,4,25"],
    ids=["sorted", "blank row", "same name"],
)
def test_a_list_that_is_numbered_afresh_is_matched_by_name_and_times(rows):
    jobs = read_jobs(io.StringIO("\n".join(["No,ship,eta,etd", *rows.split()])))
    plan = io.StringIO("No,ship,eta,etd,position\n1,H,0,9,0\n2,H,20,30,20\n3,T,4,25,4\n")
    assert dict(read_placement(plan, jobs)) == dict(zip(jobs.ids, jobs.arrivals, strict=True))


def test_a_call_that_keeps_its_number_and_times_may_change_its_name():
    headers = "no,ship,eta,etd", "no,ship,eta,etd,position"
    assert positions("2,Wren,1,9 1,H,0,5", "1,H,0,5,1 2,TBN,1,9,2", *headers) == [2, 1]
