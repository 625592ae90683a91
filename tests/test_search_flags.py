"""The flags for a warm start and for a free distance reach the solver."""

import json
import subprocess
import sys


def solve(folder, table, *flags):
    (folder / "jobs.csv").write_text(table)
    command = [sys.executable, "-m", "elbowroom", "solve", folder / "jobs.csv", "--json", *flags]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def test_the_search_starts_from_the_construction_that_is_named(tmp_path):
    table = "arrival,departure\n0,9\n0,7\n2,9\n4,5\n6,12\n"
    answer = solve(tmp_path, table, "--warm-start", "dyadic", "--depth", "4")
    assert (answer["warm_start"], answer["start_objective"], answer["objective"]) == ("dyadic", 23 / 8, 53 / 16)


def test_a_job_moves_for_free_within_the_distance_given(tmp_path):
    flags = "--range", "0", "100", "--step", "1", "--preferred-column", "yard", "--preferred-within", "15"
    answer = solve(tmp_path, "arrival,departure,yard\n0,1,10\n", *flags)
    assert (answer["cost"], answer["objective"]) == (0, 25)
