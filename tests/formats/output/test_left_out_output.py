"""A plan that leaves jobs out: how it is written, summarised, read back and verified."""

import json
from dataclasses import replace
from fractions import Fraction

import pytest
from click.testing import CliRunner

from elbowroom import check, read_jobs, solve, write_placement
from elbowroom.cli import main
from elbowroom.formats import render_result
from elbowroom.formats.output.summary import summarise_result

DAY = "2026-05-04 {:02}:00".format
ROWS = [
    {"ship": ship, "eta": DAY(eta), "etd": DAY(eta + 4), "loa": 60, "worth": worth}
    for ship, eta, worth in [("H", 0, 5), ("W", 8, 9), ("H", 9, 2.5)]
]
SETTINGS = {"range": (0, 100), "width_column": "loa", "priority_column": "worth"}


@pytest.fixture
def result():
    jobs = read_jobs(ROWS, width_column="loa", priority_column="worth")
    kept = solve(jobs.only(["1", "2"]), range=(0, 100), method="weighted")
    return replace(
        kept, instance=jobs, left_out=("3",), least_left_out_proved=True, waits={"3": Fraction(3 * 3600 + 60)}
    )


def test_a_table_has_empty_cells_and_json_a_list(result):
    assert render_result(result, as_json=False).splitlines()[-1].endswith("60,2.5,,,")
    assert result.to_records()[-1]["position"] is None and result.to_frame()["position"].isna().sum() == 1
    answer = json.loads(render_result(result, as_json=True))
    assert [entry["id"] for entry in answer["placements"]] == ["1", "2"]
    assert (answer["left_out"], answer["least_left_out_proved"], answer["waits"][0]["wait"]) == (["3"], True, 10860)


def test_the_summary_gives_the_proof_and_the_waits(result):
    lines = summarise_result(result, 0).splitlines()
    assert lines[0].startswith("Placed 2 of 3 jobs, up to 1 at once") and lines[1].endswith(f"{DAY(0)} to {DAY(13)}")
    assert lines[-2:] == [
        "Left out        1 job, with a total priority of 2.5 (proved the least)",
        "  '3' (H) would fit 3 h 1 min later",
    ]


@pytest.mark.parametrize("suffix", [".csv", ".json", ".jsonl", ".xlsx"])
def test_it_reads_back_and_a_left_out_call_takes_no_other_calls_place(result, suffix, tmp_path):
    write_placement(result, plan := tmp_path / f"plan{suffix}")
    given = {} if suffix == ".json" else SETTINGS | {"leave_out": True}
    verdict = check(ROWS[::-1], plan, **given)
    assert (verdict.feasible, verdict.left_out, verdict.objective) == (True, ("1",), result.objective)
    assert check(ROWS[1:], plan, **given).left_out == ("H",)
    assert [fault.kind for fault in check(ROWS, plan, **SETTINGS).violations] == ["missing"]


def test_verify_accepts_only_unpinned_jobs_as_left_out(tmp_path):
    (path := tmp_path / "both.csv").write_text("id,arrival,departure,pin,position\na,0,2,,0.5\nb,1,3,,\nc,5,6,0.2,\n")
    done = CliRunner().invoke(main, ["verify", str(path), str(path), "--leave-out"])
    assert "missing: 'c'" in done.stdout and "Left out        1 job: 'b'" in done.stdout and done.exit_code == 1
    assert "missing: 'b'" in CliRunner().invoke(main, ["verify", str(path), str(path), "--no-leave-out"]).stdout
