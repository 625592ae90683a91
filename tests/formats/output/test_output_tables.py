"""The tables that are written: what they add, what they replace and what they keep."""

import random
from datetime import datetime, time, timedelta
from fractions import Fraction

import openpyxl
import pytest

import elbowroom
from elbowroom.formats import read_jobs, read_placement, render_result, write_placement
from elbowroom.model.data.instance import Instance

QUAY = (0, 600)
SHIPS = "id,arrival,departure,metres\na,0,2,101\nb,1,3,\n"


def table(result):
    return render_result(result, as_json=False).splitlines()


def test_widths_add_edges(read, placed):
    assert table(placed(read(SHIPS, width_column="metres"), [100, "1000/3"], walls=QUAY)) == [
        "id,arrival,departure,metres,position,low_edge,high_edge",
        "a,0,2,101,100,49.5,150.5",
        "b,1,3,,1000/3,1000/3,1000/3",
    ]


def test_edges_are_exact_and_in_their_shortest_form(read, placed):
    rng = random.Random(0)
    for _ in range(100):
        centre, width = (Fraction(rng.randint(low, 60), rng.choice([1, 2, 3, 8, 10])) for low in (-60, 1))
        jobs = read(f"id,start,end,w\na,0,1,{width.numerator}/{width.denominator}\n", width_column="w")
        cells = table(placed(jobs, [centre], walls=(-100, 100)))[1].split(",")[-3:]
        for cell, value in zip(cells, (centre, centre - width / 2, centre + width / 2), strict=True):
            assert cell == (f"{float(value):.12g}" if value.denominator % 3 else str(value))


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
@pytest.mark.parametrize("times", ["arrival,departure", "lower,upper", "from,to"])
def test_a_table_with_edges_reads_back_as_a_placement_and_as_jobs(tmp_path, read, placed, suffix, times):
    jobs, path = read(SHIPS.replace("arrival,departure", times), width_column="metres"), tmp_path / f"out{suffix}"
    result = placed(jobs, [100, "1000/3"], walls=QUAY)
    write_placement(result, path)
    assert read_placement(path, jobs).points == ((100,), (Fraction(1000, 3),))
    again = read_jobs(path, width_column="metres")
    assert (again.arrivals, again.departures, again.widths) == (jobs.arrivals, jobs.departures, jobs.widths)
    assert table(placed(again, [200, 400], walls=QUAY)) == table(placed(jobs, [200, 400], walls=QUAY))
    assert table(placed(read_jobs(path), [200, 400], walls=QUAY))[0] == f"id,{times},metres,position"


@pytest.mark.parametrize(
    ("options", "edges"),
    [({}, "10,500"), ({"low_column": "low_edge", "high_column": "high_edge"}, "100,500")],
    ids=["not centred on the position", "read as the zone"],
)
def test_the_users_own_edges_are_kept(read, placed, options, edges):
    jobs = read(f"id,start,end,w,position,low_edge,high_edge\na,0,1,20,300,{edges}\n", width_column="w", **options)
    assert table(placed(jobs, [200], walls=QUAY)) == [
        "id,start,end,w,input_low_edge,input_high_edge,position,low_edge,high_edge",
        f"a,0,1,20,{edges},200,190,210",
    ]


@pytest.mark.parametrize(
    ("options", "walls", "notices"), [({}, QUAY, 1), ({}, (0, 5), 0), ({"pin_column": 4}, QUAY, 0)]
)
def test_replacing_a_position_column_gets_a_notice(read, options, walls, notices):
    jobs = read("id,start,end,position\na,0,2,12\nb,1,3,7\n", **options)
    result = elbowroom.solve(jobs, method="dyadic", range=walls)
    assert sum("'position' looks like an earlier answer" in notice for notice in result.notices) == notices
    assert ("input_position" in table(result)[0]) == (not notices)


def test_dates_stay_dates_in_a_workbook(tmp_path, read, placed):
    text = "id,start,end,due,opens,takes,built\n2026-05-04 06:00,2026-05-04T06:00,2026-05-05 18:30:15,"
    jobs = read(text + "2026-06-01,08:00:00,27:30:00,1850-01-01\n", arrival_column="start", departure_column="end")
    write_placement(placed(jobs, [0.5]), tmp_path / "out.xlsx")
    assert list(openpyxl.load_workbook(tmp_path / "out.xlsx").active.values)[1] == (
        "2026-05-04 06:00",
        datetime(2026, 5, 4, 6),
        datetime(2026, 5, 5, 18, 30, 15),
        datetime(2026, 6, 1),
        time(8),
        timedelta(hours=27.5),
        "1850-01-01",
        0.5,
    )
    again = read_jobs(tmp_path / "out.xlsx", arrival_column="start", departure_column="end")
    assert (again.ids, again.arrivals, again.departures) == (jobs.ids, jobs.arrivals, jobs.departures)


def test_leading_spaces_are_written_as_they_were_given(read, placed):
    jobs = read("id,start,end\n  a,0,1\nb,0,1\n")
    assert jobs.ids == ("a", "b")
    assert table(placed(jobs, [0.5, 0.25]))[1:] == ['"  a","0","1","0.5"', "b,0,1,0.25"]
    assert table(placed(read("id, start, end\na, 0, 1\n"), [0.5])) == ["id,start,end,position", "a,0,1,0.5"]


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".json", ".jsonl", ".xlsx"])
def test_ids_stay_distinct(tmp_path, read, placed, suffix):
    path, names = (
        tmp_path / f"out{suffix}",
        ("a", " a", "  a", " 7", "7", "b\x01c", "b\x02c", "b\rc", "b\nc", "b_x0001_c"),
    )
    jobs = read("id,start,end\n" + "".join(f'"{name}",0,1\n' for name in names))
    assert jobs.ids == names
    for instance in (jobs, Instance((" a", "a ", "a\xa0"), (0,) * 3, (1,) * 3)):
        result = placed(instance, [Fraction(k + 1, 16) for k in range(len(instance))])
        write_placement(result, path)
        assert dict(read_placement(path, instance)) == dict(result.placement)
