"""The promises to the users of release 1.0: its files still open, its flags remain, and its programs still run."""

import json
import runpy
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from elbowroom.cli import main

FOLDER = Path(__file__).parent / "cases/release-1.0"
"""Release 1.0 wrote these files. They are never to be written again."""
FACTS = json.loads((FOLDER / "facts.json").read_text("utf-8"))


@pytest.mark.parametrize("name", FACTS["files"])
def test_a_stored_placement_scores_as_it_did(name):
    jobs, flags, objective = FACTS["files"][name]
    done = CliRunner().invoke(main, ["verify", *map(str, (FOLDER / jobs, FOLDER / name, *flags)), "--json"])
    assert (done.exit_code, json.loads(done.stdout)["objective_exact"]) == (0, objective)


@pytest.mark.parametrize("name", ["weighted.csv", "plan.tsv", "plan.xlsx"])
def test_a_stored_table_still_serves_as_both_the_jobs_and_the_placement(name):
    _, flags, objective = FACTS["files"][name]
    done = CliRunner().invoke(main, ["verify", *map(str, (FOLDER / name, FOLDER / name, *flags)), "--json"])
    assert (done.exit_code, json.loads(done.stdout)["objective_exact"]) == (0, objective)


def test_json_keeps_its_version_and_its_keys():
    stored = json.loads((FOLDER / "plan.json").read_text("utf-8"))
    line = ["solve", str(FOLDER / "jobs.csv"), "--range", "0", "600", "--method", "weighted", "--json"]
    written = json.loads(CliRunner().invoke(main, line).stdout)
    assert written["format_version"] == stored["format_version"] and written.keys() >= stored.keys()
    assert written["placements"][0].keys() >= stored["placements"][0].keys()


@pytest.mark.parametrize("command", FACTS["flags"])
def test_every_flag_remains(command):
    flags = {flag for parameter in main.commands[command].params for flag in parameter.opts}
    assert set(FACTS["flags"][command]) <= flags | {"--help"}


def test_a_program_written_against_the_release_runs(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["program.py", str(tmp_path)])
    runpy.run_path(str(FOLDER / "program.py"), run_name="__main__")
    assert (tmp_path / "plan.json").exists()
