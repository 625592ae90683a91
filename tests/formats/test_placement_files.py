"""Reading placements, and writing ones that read back the same."""

import io
import json
import random
from fractions import Fraction

import numpy as np
import openpyxl
import pandas as pd
import pytest

from elbowroom.formats import read_jobs, read_placement, render_result, render_verdict, write_placement
from elbowroom.model.data.errors import InputError
from elbowroom.model.data.instance import Instance
from elbowroom.model.data.result import Verdict, Violation

JOBS = read_jobs({"a": (0, 2), "b": (1, 3)})


def file(text):
    return io.BytesIO(text.encode())


@pytest.mark.parametrize(
    "source",
    [
        file("id,position\na,0.5\nb,3/8\n"),
        file("Position (m);Ship\n0,375;b\n0,5;a\n"),
        file("id,berth\na,.5\nb,3.75e-1\n"),
        file("a 0.5\nb 0.375\n"),
        file("position\n0.5\n0.375\n"),
        file("id,x,y,position\na,7,7,0.5\nb,7,7,0.375\n"),
        file('{"a": 0.5, "b": "3/8"}'),
        file("[0.5, 0.375]"),
        file('{"placements": [{"id": "a", "position": 0.5}, {"id": "b", "position": 0.375}]}'),
        {"b": Fraction(3, 8), "a": 0.5},
        [("a", 0.5), ("b", 0.375)],
        [0.5, "3/8"],
        np.array([0.5, 0.375]),
        pd.Series({"b": 0.375, "a": 0.5}),
        pd.DataFrame({"id": ["a", "b"], "position": [0.5, 0.375]}),
    ],
    ids=lambda source: type(source).__name__,
)
def test_every_form_gives_the_same_placement(source):
    assert dict(read_placement(source, JOBS)) == {"a": 0.5, "b": 0.375}


@pytest.mark.parametrize(
    "source", [file("id,Y,X\na,0.25,0.5\nb,4,3"), {"a": (0.5, 0.25), "b": [3, 4]}, [(0.5, 0.25), (3, 4)]]
)
def test_points_of_the_square(source):
    assert dict(read_placement(source, JOBS)) == {"a": (0.5, 0.25), "b": (3, 4)}


def test_judging_is_left_to_the_verifier():
    placement = read_placement(file("id,position\na,-1\na,7\nb,\nz,0.5\n"), JOBS)
    assert (placement.ids, placement.points) == (("a", "a", "z"), ((-1,), (7,), (0.5,)))
    assert list(placement.source.row_numbers) == [2, 3, 5]


def test_a_mistyped_id_is_not_mended_from_another_column():
    jobs = read_jobs([(0, 1), (0, 1)])
    assert read_placement(file("id,rank,position\n2,1,0.5\n11,2,0.25\n"), jobs).ids == ("2", "11")


def test_ids_that_look_like_titles():
    jobs = read_jobs({"x": (0, 1), "y": (0, 1)})
    assert dict(read_placement({"x": 0.5, "y": 0.25}, jobs)) == {"x": 0.5, "y": 0.25}


def test_ids_survive_a_spreadsheet():
    jobs = read_jobs({"007": (0, 1), "1.50": (0, 1), "=1+1": (0, 1)})
    assert read_placement(file("id,position\n7,0.1\n1.5,0.2\n=1+1,0.3\n"), jobs).ids == jobs.ids


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (file("id,position\na,NaN\n"), "row 2, column 'position': 'NaN' is not a number"),
        (file("id,position\n,0.5\n"), "row 2, column 'id': is empty"),
        (file("id,arrival,departure\na,0,1\n"), "found no position"),
        (file('{"format_version": 2, "placements": []}'), "format_version '2'.*upgrade"),
        ([0.5], "1 position without ids for 2 jobs"),
    ],
)
def test_refusals(source, message):
    with pytest.raises(InputError, match=message):
        read_placement(source, JOBS)


def test_the_output_keeps_the_users_columns_and_spelling(read, placed):
    jobs = read("Von;Bis;Notiz\n1.3.2024 9:00;13.3.2024 9:00;=1+1\n1.3.2024 9:00;2.3.2024 9:00;-0,5\n")
    text = render_result(placed(jobs, ["1/2", "1/3"]), as_json=False)
    assert text.splitlines() == [
        "id,Von,Bis,Notiz,position",
        "1,1.3.2024 9:00,13.3.2024 9:00,'=1+1,0.5",
        '2,1.3.2024 9:00,2.3.2024 9:00,"-0,5",1/3',
    ]
    assert render_result(placed(read(text), ["1/2", "1/3"]), as_json=False) == text


@pytest.mark.parametrize(
    ("position", "header"),
    [
        ("0.5", "id,ship,start,end,input_position,x,y,position"),
        (("0.5", "0.25"), "id,ship,start,end,input_position,input_x,input_y,x,y"),
    ],
)
def test_the_users_own_position_x_y_and_id_are_kept(read, placed, position, header):
    jobs = read("id,ship,start,end,position,x,y\nb,a,0,1,goalie,3,4\na,b,0,1,wing,5,6\n", id_column="ship")
    result = placed(jobs, [position, position])
    text = render_result(result, as_json=False)
    assert text.splitlines()[0] == header
    back = read_placement(file(text), jobs)
    assert (back.ids, back.points) == (("a", "b"), result.placement.points)


def test_an_instance_made_by_hand_is_written_with_its_times(placed):
    jobs = Instance(("a",), (1,), (3,), tick=Fraction(1, 2))
    assert (
        render_result(placed(jobs, [500], walls=(100, 900)), False) == "id,arrival,departure,position\na,0.5,1.5,500\n"
    )


def test_json(placed):
    answer = json.loads(render_result(placed(JOBS, ["1/2", "1/3"], upper_bound=Fraction(8, 3)), as_json=True))
    assert Fraction(answer.pop("upper_bound")) > Fraction(8, 3) > Fraction(8 / 3)
    assert answer == {
        "format_version": 1,
        "status": "feasible",
        "objective": 2.25,
        "objective_exact": "9/4",
        "gap": 5 / 32,
        "mean_clearance": None,
        "depth": 12,
        "step": None,
        "min_clearance": 0,
        "settings": {"range": [0, 1], "dimensions": 1},
        "placements": [{"id": "a", "position": 0.5}, {"id": "b", "position": 1 / 3, "position_exact": "1/3"}],
    }
    answer["placements"][1]["position"] = 0.25
    assert read_placement(file(json.dumps(answer)))["b"] == 0.25


def test_an_optimal_bound_equals_the_objective(placed):
    third = Fraction(1, 3)
    answer = json.loads(render_result(placed(JOBS, [0.5, 0.25], objective=third, upper_bound=third), as_json=True))
    assert (answer["status"], answer["upper_bound"], answer["gap"]) == ("optimal", answer["objective"], 0)


def test_a_verdict_without_figures():
    violation = Violation("missing", ("a",), "'a' has no position")
    verdict = Verdict(
        violations=(violation,), objective=None, upper_bound=Fraction(2), mean_clearance=None, tightest=None
    )
    answer = json.loads(render_verdict(verdict))
    assert (answer["feasible"], answer["objective"], answer["objective_exact"], answer["gap"]) == (
        False,
        None,
        None,
        None,
    )
    assert answer["violations"] == [{"kind": "missing", "jobs": ["a"], "message": "'a' has no position"}]


def test_a_workbook_holds_numbers_and_no_formulas(tmp_path, placed):
    write_placement(placed(read_jobs({"=1+1": (0, 1), "007": (0, 1)}), [0.5, "1/3"]), tmp_path / "out.xlsx")
    _, first, second = openpyxl.load_workbook(tmp_path / "out.xlsx").active.rows
    assert [(cell.value, cell.data_type) for cell in (first[0], first[3], second[0], second[3])] == [
        ("=1+1", "s"),
        (0.5, "n"),
        ("007", "s"),
        ("1/3", "s"),
    ]


def test_a_suffix_that_would_mislead_is_refused(tmp_path, placed):
    with pytest.raises(InputError, match=r"as \.xls;"):
        write_placement(placed(JOBS, [0.5, 0.25]), tmp_path / "out.xls")


PIECES = [*"ab17 ,;|\t\n\r\"'=+-@#.:/\\é東", "id", "position", "Total", "# x", "\r\n", "1e5", "00", "start", "sep=;"]


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".json", ".jsonl", ".xlsx"])
def test_what_is_written_reads_back_exactly(tmp_path, placed, suffix):
    rng, path = random.Random(suffix), tmp_path / f"out{suffix}"

    def text():
        return "".join(rng.choices(PIECES, k=rng.randint(1, 4)))

    def coordinate():
        denominator = rng.choice([8, 2**40, 2**70, 1000, 3, 7 * 2**20])
        return Fraction(rng.randrange(1, denominator), denominator) * 2000 - 500

    for _ in range(20 if suffix == ".xlsx" else 80):
        names = sorted({text().strip() or "a" for _ in range(rng.randint(1, 5))})
        jobs = read_jobs([{"id": name, "start": k, "end": k + 1.125, "note": text()} for k, name in enumerate(names)])
        dimensions = rng.randint(1, 2)
        result = placed(jobs, [tuple(coordinate() for _ in range(dimensions)) for _ in names], walls=(-500, 1500))
        write_placement(result, path)
        back = read_placement(path, jobs)
        assert (back.ids, back.points) == (jobs.ids, result.placement.points)
        if suffix in (".csv", ".tsv"):
            again = read_jobs(path)
            assert (again.ids, again.arrivals, again.departures) == (jobs.ids, jobs.arrivals, jobs.departures)
