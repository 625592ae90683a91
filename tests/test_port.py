"""Several lines, edges on a step, kept jobs and reasons, as a planner meets them: files, memory and messages."""

import json
from pathlib import Path

import pandas
import pytest
from click.testing import CliRunner

import elbowroom
from elbowroom.cli import main

CALLS = "ship,eta,etd,length,quay\nAsh,0,9,60,North\nBox,1,8,30,\nElm,2,6,20,South|North\n"
LINES = "--line North 0 100 --line South 200 280 --line-column quay --width-column length"
RANGE = "--range 0 150 --width-column length --step 1"
KEYWORDS = {"line": {"North": (0, 100), "South": (200, 280)}, "line_column": "quay", "width_column": "length"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("calls.csv").write_text(CALLS)
    Path("start.csv").write_text("ship,position\nAsh,35\nBox,90\nElm,125\n")
    Path("lines.csv").write_text("ship,line,position\nAsh,North,50\nBox,South,220\nElm,South,260\n")


def run(command, status=0):
    done = CliRunner().invoke(main, command.split())
    assert done.exit_code == status, done.output
    return done.output


def stored(name="plan.json"):
    plan = json.loads(Path(name).read_text())
    return plan | {"at": {entry["id"]: entry["position"] for entry in plan["placements"]}}


@pytest.mark.parametrize("name", ["plan.csv", "plan.tsv", "plan.xlsx", "plan.jsonl", "plan.json"])
def test_every_format_keeps_the_lines(name):
    result = elbowroom.solve("calls.csv", edge_step=5, **KEYWORDS)
    elbowroom.write_placement(result, name)
    assert elbowroom.read_placement(name).lines == result.lines == {"Ash": "North", "Box": "South", "Elm": "South"}
    assert elbowroom.check("calls.csv", name, edge_step=5, **KEYWORDS).objective == result.objective


def test_python_tables_have_the_line_beside_a_column_of_that_title():
    frame = pandas.read_csv("calls.csv").assign(line="Maersk")
    result = elbowroom.solve(frame, step=1, **KEYWORDS)
    for table in (result.to_frame(), result.to_frame(index=True), pandas.DataFrame(result.to_records())):
        assert (list(table["line"]), set(table["input_line"])) == (["North", "South", "South"], {"Maersk"})
        assert elbowroom.check(frame, table, **KEYWORDS).objective == result.objective


def test_settings_and_a_plan_remember_the_lines_and_the_edge_step():
    Path("port.toml").write_text('line = { North = [0, 100], South = [200, 280] }\nedge-step = 5\nline-column = "quay"')
    assert "optimal on the grid of edge step 5" in run(
        "solve calls.csv --settings port.toml --width-column length -o plan.json"
    )
    assert "took --line 'North' 0 100 --line 'South' 200 280, --edge-step 5" in run("verify calls.csv plan.json")
    assert "--edge-step 5, which is not in force" in run("improve calls.csv plan.json --step 1")
    assert "lie end to end: 'North' from 0" in run("export calls.csv --settings plan.json -o model.mps")


def test_a_plan_on_lines_is_not_read_as_one_line_in_silence():
    run(f"solve calls.csv {LINES} --step 1 -o plan.json")
    assert "is on several lines" in run("verify calls.csv plan.json --range 0 300", 2)
    assert "but is read as one line" in run("verify calls.csv lines.csv --range 0 300 --width-column length")
    assert "only the last --range counts; for several lines, give --line" in run(f"solve calls.csv --range 0 9 {RANGE}")


def test_the_verifier_speaks_in_each_lines_own_marks():
    Path("lines.csv").write_text("ship,line,position\nAsh,South,240\nBox,North,90\nElm,South,261\n")
    said = run(f"verify calls.csv lines.csv {LINES} --edge-step 5", 1)
    assert "'Box' at 90 on 'North' has an edge 5 outside the walls 0 and 100" in said
    assert "'Ash' and 'Elm' overlap by 19" in said and "'Ash' is on 'South', but may take only 'North'" in said
    assert "'Elm' at 261 on 'South' is not on the grid of edge step 5" in said


def test_a_change_of_line_is_a_move_even_to_the_same_mark():
    jobs = [{"id": "a", "arrival": 0, "departure": 1, "on": "B"}]
    start = [{"id": "a", "position": 5, "line": "A"}]
    result = elbowroom.improve(jobs, start, line={"A": (0, 10), "B": (0, 10)}, line_column="on", max_moves="min")
    assert result.moves == (elbowroom.Move("a", 5, 5, "A", "B"),)
    assert json.loads(result.to_json())["moved_from_line"] == {"a": "A"}


def test_a_job_outside_the_period_takes_up_room_on_its_own_line():
    jobs = [{"id": "old", "arrival": 0, "departure": 4, "w": 8}, {"id": "new", "arrival": 3, "departure": 9, "w": 8}]
    start = [{"id": name, "position": 5, "line": "B"} for name in ("old", "new")]
    result = elbowroom.improve(jobs, start, line={"A": (0, 9), "B": (0, 10)}, width_column="w", period=(5, 9))
    assert result.lines == {"new": "A"}


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (f"solve calls.csv {LINES.replace('South', 'East')}", "row 4: no line is named 'South'"),
        (f"solve calls.csv {LINES} --pin-column length", "row 3: the pin of 'Box' is in the marks of one line"),
        (f"solve calls.csv {LINES} --low-column length", "row 3: the zone of 'Box'"),
        (
            f"solve calls.csv {LINES.replace('100', '50')}",
            "row 2: 'Ash' is 60 wide, and even alone has no position on 'North'",
        ),
        (f"solve calls.csv {LINES} --preferred-column length", "row 3: the preferred position of 'Box'"),
        (f"solve calls.csv {LINES} --range 0 9", "both --range and --line"),
        (f"solve calls.csv {LINES} --line North 0 9", "--line has the name 'North'"),
        (f"solve calls.csv {LINES} --line East 9 0", "--line 'East': the range runs from 9 to 0"),
        (f"solve calls.csv {LINES} --depth 4", "--depth goes with neither"),
        (f"solve calls.csv {LINES} --min-clearance 90", "'South' is shorter than the least clearance"),
        (f"solve calls.csv {RANGE} --edge-step 5", "both --step and --edge-step"),
        (f"solve calls.csv {RANGE} --line-column quay", "give each with --line"),
        ("solve calls.csv --line A 0 1 --dimensions 2", "the square takes no --line"),
        ("online calls.csv --line A 0 1", "cannot keep --line"),
        (f"verify calls.csv start.csv {LINES}", "row 3: the plan gives 'Box' a position but no line"),
        ("verify calls.csv lines.csv --line North 0 9 --line East 0 9", "lines.csv, row 3: no line is named 'South'"),
        (f"improve calls.csv start.csv {RANGE} --keep Oak", "--keep 'Oak': no job has the id or the name"),
        (f"improve calls.csv start.csv {RANGE} --release Oak", "--release 'Oak': no job"),
        (f"improve calls.csv start.csv {RANGE} --keep Ash=far", "--keep 'Ash=far': the position is 'far'"),
        (f"improve calls.csv start.csv {RANGE} --keep Ash=140", "outside the walls 0 and 150, but --keep holds 'Ash'"),
        (f"improve calls.csv start.csv {RANGE} --keep Ash --release ash", "also named by --release"),
        (f"improve calls.csv lines.csv {LINES} --keep Box=East,5", "no line is named 'East'"),
    ],
)
def test_a_mistake_is_refused_with_its_row_or_its_flag(command, words):
    assert words in run(command, 2)


def test_jobs_that_fit_on_no_line_together_are_named_without_the_dividers():
    said = run(f"solve calls.csv {LINES.replace('0 100', '0 70').replace('280', '240')}", 1)
    assert "cannot fit together at time 2 on the lines" in said and "the end of" not in said


def test_a_kept_job_stays_from_plan_to_plan_until_it_is_released():
    said = run(f"improve calls.csv start.csv {RANGE} --keep Elm=90.5 --max-moves min -o plan.json")
    assert "'Elm' from 125 to 90.5: it is kept there by hand" in said and ": 'Elm' is in the way" in said
    assert "moved 1 job to the pinned or kept position: 'Elm'" in said
    assert stored()["reasons"] == {"Box": ["Elm"], "Elm": ["Box"]}
    assert "the plan keeps 'Elm' in place" in run("improve calls.csv plan.json -o plan.json")
    assert (stored()["at"]["Elm"], stored()["kept"]) == (90.5, ["Elm"])
    run("improve calls.csv plan.json --release Elm -o plan.json")
    assert stored()["at"]["Elm"] != 90.5 and "kept" not in stored()
    assert "--keep holds 'Box' and 'Elm'" in run(f"improve calls.csv start.csv {RANGE} --keep Box --keep Elm=90", 1)


def test_a_kept_job_is_found_by_a_unique_name_and_again_in_a_list_of_another_order():
    calls = [{"ship": name, "eta": eta, "etd": eta + 5} for name, eta in [("Ash", 0), ("Box", 1), ("Ash", 9)]]
    first = elbowroom.solve(calls, range=(0, 9), step=1)
    with pytest.raises(elbowroom.InputError, match=r"keep='Ash': 'Ash' may be any of '1' \(Ash\) and '3' \(Ash\)"):
        elbowroom.improve(calls, first, keep="Ash")
    kept = elbowroom.improve(calls, first, keep={"box": 1})
    for plan in (kept, json.loads(kept.to_json())):
        again = elbowroom.improve([*calls[1:], calls[0]], plan)
        assert (again.kept, again.placement["1"]) == (("1",), 1)
        assert elbowroom.improve(calls[::2], plan).kept == ()


def test_a_job_may_be_kept_on_another_line_or_in_the_square():
    result = elbowroom.improve("calls.csv", "lines.csv", keep={"Elm": ("North", 90)}, step=1, **KEYWORDS)
    assert (result.lines["Elm"], result.placement["Elm"]) == ("North", 90)
    square = elbowroom.improve({"a": (0, 1)}, {"a": (0.5, 0.5)}, dimensions=2, keep=["a=1/4,1/2"], method="dyadic")
    assert square.placement["a"] == (0.25, 0.5)


def test_the_reason_for_leaving_out_is_who_holds_the_least_contested_place():
    rows = [
        ("a", 0, 3, 30, 15),
        ("b", 3, 9, 30, 15),
        ("c", 0, 9, 40, 70),
        ("late", 1, 8, 45, ""),
        ("huge", 1, 8, 99, ""),
    ]
    jobs = [dict(zip(("id", "arrival", "departure", "w", "pin"), row, strict=True)) for row in rows]
    result = elbowroom.solve(jobs, range=(0, 90), width_column="w", leave_out=True)
    assert result.reasons == {"late": ("c",), "huge": ()}


def test_a_rule_is_named_where_no_job_is_in_the_way():
    Path("start.csv").write_text("ship,position\nAsh,35\nBox,90\nElm,145\n")
    assert "its old position is too near a wall" in run(f"improve calls.csv start.csv {RANGE} --max-moves min")
    assert "it has no room even alone" in run("solve calls.csv --range 0 55 --width-column length --leave-out")
