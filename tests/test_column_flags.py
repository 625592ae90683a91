"""The flags that name a plan's edges and the jobs' priorities, on the command line."""

import json
import subprocess
import sys


def answer(folder, *arguments):
    (folder / "jobs.csv").write_text("id,arrival,departure,length,worth\na,0,2,60,1\nb,1,3,30,5\n")
    command = [sys.executable, "-m", "elbowroom", *arguments, "--width-column", "length", "--json"]
    return json.loads(subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False).stdout)


def test_edge_column_reads_a_berth_from_its_marks(tmp_path):
    for marks, is_feasible in [("95,65", True), ("85,55", False)]:
        (tmp_path / "plan.csv").write_text(f"id,bow,stern\na,0,60\nb,{marks}\n")
        verdict = answer(
            tmp_path, "verify", "jobs.csv", "plan.csv", "--range", "0", "100", "--edge-column", "bow+stern"
        )
        assert verdict["feasible"] is is_feasible


def test_priority_column_chooses_the_job_to_leave_out(tmp_path):
    for column, left_out in [("worth", "a"), ("length", "b")]:
        plan = answer(tmp_path, "solve", "jobs.csv", "--range", "0", "80", "--leave-out", "--priority-column", column)
        assert plan["left_out"] == [left_out]
