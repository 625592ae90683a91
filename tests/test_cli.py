"""The commands: what they write, where, and with which exit status."""

import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import naive
import pytest
from click.testing import CliRunner

from elbowroom import check, solve
from elbowroom.api import functions
from elbowroom.cli import main

NOTE = "id,arrival,departure\nj1,1,8\nj2,0,6\nj3,2,4\nj4,3,5\n"
COMMAND = [sys.executable, "-m", "elbowroom"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("jobs.csv").write_text(NOTE)


def run(line, **options):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False, **options)


def test_the_result_goes_to_standard_output_and_the_summary_to_standard_error():
    done = run("solve - --method dyadic", input=NOTE)
    assert done.stdout.splitlines()[:2] == ["id,arrival,departure,position", "j1,1,8,0.5"]
    assert "Objective       2.25" in done.stderr and "between 'j4' and a wall" in done.stderr
    assert run("solve jobs.csv --quiet").stderr == ""


@pytest.mark.parametrize("name", ["plan.csv", "plan.json", "plan.xlsx"])
@pytest.mark.parametrize("space", ["", "--dimensions 2", "--range -87.5 108"])
def test_a_written_placement_verifies_to_the_same_objective(name, space):
    solved = json.loads(run(f"solve jobs.csv --method layered --json {space}").stdout)
    assert run(f"solve jobs.csv --method layered -o {name} {space}").stdout == ""
    done = run(f"verify jobs.csv {name} --json --depth {solved['depth']} --claimed {solved['objective']} {space}")
    assert (done.exit_code, json.loads(done.stdout)["objective_exact"]) == (0, solved["objective_exact"])


def test_improve_may_write_over_its_start():
    Path("plan.csv").write_text("id,position\nj1,0.4\nj2,0.2\nj3,0.6\nj4,0.8\n")
    assert run("improve jobs.csv plan.csv -o plan.csv").exit_code == 0
    assert check("jobs.csv", "plan.csv").objective == 2.25


@pytest.mark.parametrize("flag", ["", "--json"])
def test_an_answer_that_cannot_be_written_after_all_is_printed(flag, monkeypatch):
    Path("out").mkdir()
    search = functions.search
    monkeypatch.setattr(functions, "search", lambda *arguments: (Path("out").rmdir(), search(*arguments))[1])
    done = run(f"solve jobs.csv --method dyadic -o out/plan {flag}")
    assert done.exit_code == 2 and "0.125" in done.stdout and "standard output instead" in done.stderr


def test_verify_lists_the_violations_and_draws_them():
    Path("plan.csv").write_text("id,position\nj1,1/2\nj2,1/2\nj3,3/4\n")
    done = run("verify jobs.csv plan.csv --plot plan.svg")
    assert done.exit_code == 1 and "2 violations" in done.stdout and "'j2' and 'j1' share" in done.stdout
    assert b"<svg" in Path("plan.svg").read_bytes()


def test_online_streams_what_it_replays():
    events = [("arrive", "j2"), ("arrive", "j1"), ("depart", "nobody"), ("arrive", "j3"), ("arrive", "j4")]
    lines = "".join(json.dumps({"event": event, "id": name}) + "\n" for event, name in events)
    answers = list(map(json.loads, run("online --policy widest", input=lines).stdout.splitlines()))
    assert "error" in answers.pop(2)
    replayed = json.loads(run("online jobs.csv --policy widest --json").stdout)["placements"]
    assert sorted(answers, key=lambda answer: answer["id"]) == replayed


@pytest.mark.parametrize(
    ("line", "content", "status", "phrases"),
    [
        ("solve bad.csv", "id,arrival\na,1\n", 2, ["bad.csv", "departure"]),
        ("solve bad.csv", NOTE + "j5,3,1\n", 2, ["bad.csv", "row 6"]),
        ("solve bad.csv", NOTE + "j1,3,4\n", 2, ["bad.csv", "6", "j1"]),
        ("solve bad.csv", NOTE + "j5,NaN,4\n", 2, ["bad.csv", "row 6", "NaN"]),
        ("solve bad.csv", "id,arrival,departure,pin\na,0,2,.5\nb,1,3,.5\n", 2, ["rows 2 and 3", "'a' and 'b'"]),
        ("solve missing.csv", "", 2, ["missing.csv"]),
        ("solve jobs.csv --depth 2", "", 1, ["jobs.csv", "row 5", "--depth 3"]),
        ("solve jobs.csv -o nowhere/plan.csv", "", 2, ["nowhere/plan.csv", "folder"]),
        ("solve jobs.csv -o ./jobs.csv", "", 2, ["would replace"]),
        ("solve jobs.csv --plot plan.bmp", "", 2, [".png"]),
        ("solve jobs.csv --time-limit nan", "", 2, ["time limit"]),
        ("solve jobs.csv --range 9 1", "", 2, ["lower end first"]),
        ("verify - -", "", 2, ["standard input"]),
        ("online --policy log --dimensions 2", "", 2, ["log"]),
        ("export jobs.csv -o model.lp", "", 2, [".mps"]),
    ],
)
def test_bad_input_gets_one_message(line, content, status, phrases):
    Path("bad.csv").write_text(content)
    done = run(line)
    assert (done.exit_code, done.stdout, done.stderr.count("Error:")) == (status, "", 1)
    assert all(phrase in done.stderr for phrase in phrases), done.stderr
    assert Path("jobs.csv").read_text() == NOTE


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_writes_the_best_placement_so_far(number):
    """On a terminal, whose progress line tells when the search has gained."""
    spans = naive.random_spans(1, 80, horizon=100, longest=40)
    Path("busy.json").write_text(json.dumps(spans))
    terminal, stderr = os.openpty()
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "120"}
    line = [*COMMAND, "solve", "busy.json", "--time-limit", "600", "-o", "plan.csv"]
    with subprocess.Popen(line, stderr=stderr, env=environment) as child:
        os.close(stderr)
        shown = b""
        while len(set(re.findall(rb"searching  objective (\S+)  bound \S+  gap", shown))) < 2:
            shown += os.read(terminal, 4096)
        child.send_signal(number)
        while b"Stopped early" not in shown:
            shown += os.read(terminal, 4096)
        assert child.wait() == 128 + number
    os.close(terminal)
    assert check(spans, "plan.csv").objective > solve(spans, method="weighted").objective


@pytest.mark.parametrize("line", ["--help", "verify jobs.csv plan.csv", "solve jobs.csv --method layered"])
def test_heavy_libraries_load_only_when_used(line):
    run("solve jobs.csv --method dyadic -o plan.csv")
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], *line.split()], capture_output=True, text=True
    )
    assert done.returncode == 0
    assert not [name for name in ("numba", "ortools", "matplotlib", "networkx", "pandas") if f" {name}" in done.stderr]
