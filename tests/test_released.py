"""The promises to the users of each release: its files still open, its flags remain, and its programs still run."""

import json
import runpy
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from elbowroom.cli import main

FOLDERS = sorted(Path(__file__).parent.glob("cases/release-*"))
"""A release wrote the files of each. They are never to be written again."""
FACTS = {folder: json.loads((folder / "facts.json").read_text("utf-8")) for folder in FOLDERS}
FILES = [folder / name for folder in FOLDERS for name in FACTS[folder]["files"]]
each_release = pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)


@pytest.mark.parametrize("plan", FILES, ids=lambda plan: f"{plan.parent.name}/{plan.name}")
def test_a_stored_placement_scores_as_it_did_and_a_table_also_serves_as_its_jobs(plan):
    jobs, flags, objective = FACTS[plan.parent]["files"][plan.name]
    for path in [plan.parent / jobs] + [plan] * (plan.suffix in (".csv", ".tsv", ".xlsx")):
        done = CliRunner().invoke(main, ["verify", *map(str, (path, plan, *flags)), "--json"])
        assert (done.exit_code, json.loads(done.stdout)["objective_exact"]) == (0, objective)


@each_release
def test_json_keeps_its_version_and_its_keys(folder):
    stored, (jobs, flags, _) = (
        json.loads((folder / "plan.json").read_text("utf-8")),
        FACTS[folder]["files"]["plan.json"],
    )
    line = ["solve", *map(str, (folder / jobs, *flags)), "--method", "weighted", "--json"]
    written = json.loads(CliRunner().invoke(main, line).stdout)
    assert written["format_version"] == stored["format_version"] and written.keys() >= stored.keys()
    assert written["placements"][0].keys() >= stored["placements"][0].keys()


@each_release
def test_every_flag_remains(folder):
    for command, released in FACTS[folder]["flags"].items():
        flags = {flag for parameter in main.commands[command].params for flag in parameter.opts}
        assert set(released) <= flags | {"--help"}


@each_release
def test_a_program_written_against_the_release_runs(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["program.py", str(tmp_path)])
    runpy.run_path(str(folder / "program.py"), run_name="__main__")
    assert list(tmp_path.glob("plan.*"))
