"""A plan may give edges in place of positions, and is never judged as points against them."""

import io

import pytest

from elbowroom import InputError, check, improve, read_jobs, read_placement, solve
from elbowroom.formats import render_result

SHIPS = [{"ship": "H", "eta": 0, "etd": 9, "loa": 300}, {"ship": "P", "eta": 2, "etd": 11, "loa": 100}]
JOBS = read_jobs(SHIPS, width_column="loa")


def file(text):
    return io.StringIO(text.replace(" ", "\n") + "\n")


@pytest.mark.parametrize(
    ("text", "edge_column", "notice"),
    [
        ("ship,low_edge,high_edge H,50,350 P,450,550", None, None),
        ("ship,high_edge H,350 P,550", None, None),
        ("ship,bow,stern H,350,50 P,450,550", "stern+bow", None),
        ("ship,mark H,50 P,450", "mark", None),
        ("H,350,50 P,450,550", "2+3", None),
        ("ship,position,a,b H,port,50,350 P,starboard,450,550", "a+b", None),
        ("ship,a,b H,40,360 P,450,550", "a+b", "span more than the width for 1 job, such as 320 for 'H'"),
        ("ship,position,low_edge,high_edge H,,50,350 P,500,,", None, "empty in row 2"),
        ("ship,position H,200 P,500", "a+b", "no columns 'a+b'"),
        ("ship,berth H,200 P,500", None, "give edge_column"),
    ],
)
def test_edges_give_the_centres(text, edge_column, notice):
    placement = read_placement(file(text), JOBS, edge_column=edge_column)
    assert dict(placement) == {"H": 200, "P": 500}
    assert notice in placement.source.notices[0] if notice else not placement.source.notices


@pytest.mark.parametrize(
    ("text", "edge_column", "message"),
    [
        ("ship,position,low_edge,high_edge H,200,50,350 P,600,300,400", None, "row 3.*not midway.*300 and 400"),
        ("ship,position,mark H,200,50 P,500,460", "mark", "row 3.*not midway"),
        ("ship,low_edge,high_edge H,50,350 P,450,", None, "row 3.*only one edge"),
        ("ship,bow,stern H,350,50", None, "found no position.*edge_column"),
        ("ship,bow,stern H,350,50", "bow+aft", "no column 'aft'"),
    ],
)
def test_edges_that_contradict_or_are_incomplete_are_refused(text, edge_column, message):
    with pytest.raises(InputError, match=message):
        read_placement(file(text), JOBS, edge_column=edge_column)


def test_without_widths_a_plan_with_edges_is_neither_called_feasible_while_they_overlap_nor_replanned():
    apart, overlapping = (f"ship,low_edge,high_edge H,50,350 P,{low},{low + 100}" for low in (450, 300))
    verdict = check(SHIPS, file(apart), range=(0, 800))
    assert verdict.feasible and "the plan has edges" in verdict.notices[-1]
    with pytest.raises(InputError, match=r"'H' and 'P' overlap by 50.*width_column"):
        check(SHIPS, file(overlapping), range=(0, 800))
    for plan in (file(apart), solve(JOBS, range=(0, 800), method="weighted")):
        with pytest.raises(InputError, match="width_column"):
            improve(SHIPS, plan, range=(0, 800))
    with pytest.raises(InputError, match=r"one edge.*width_column"):
        check(SHIPS, file("ship,mark H,50"), edge_column="mark")


def test_the_jobs_own_columns_of_those_titles_are_not_a_plans_edges():
    jobs = read_jobs(file("id,arrival,departure,low_edge,high_edge a,0,1,0.1,0.3"))
    assert read_placement(io.StringIO(render_result(solve(jobs, method="dyadic"), as_json=False)), jobs)["a"] == 0.5


def test_a_ports_list_serves_as_its_plan_for_one_quay_and_its_old_marks_give_way_to_the_new_positions():
    port = "ship,eta,etd,loa,quay,a,b H,0,9,100,N,10,110 P,2,9,100,N,200,100 W,2,9,100,S,10,110"
    settings = {"range": (0, 600), "width_column": "loa", "edge_column": "a+b", "where": "quay=N"}
    assert [fault.kind for fault in check(file(port), file(port), **settings).violations] == ["clash"]
    written = render_result(improve(file(port), file(port), max_moves="min", **settings), as_json=False)
    verdict = check(file(port), io.StringIO(written), **settings)
    assert verdict.feasible and "repeats 'a' and 'b' from the jobs" in verdict.notices[-1]
