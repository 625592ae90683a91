"""No answer is lost to a bad stream or a name, and each way to end has its own status."""

import io
import json
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from click.testing import CliRunner

from elbowroom import InfeasibleError, check
from elbowroom.api import functions
from elbowroom.cli import main
from elbowroom.formats.streams import write_output

NOTE = "id,arrival,departure\nj1,1,8\nj2,0,6\nj3,2,4\nj4,3,5\n"
SOLVE = "solve jobs.csv --method dyadic"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("jobs.csv").write_text(NOTE)
    Path("plan.csv").write_text("id,position\nj1,0.4\nj2,0.2\nj3,0.6\nj4,0.8\n")


def run(line):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False)


def shell(line):
    return subprocess.run(f'"{sys.executable}" -m elbowroom {line}', shell=True, capture_output=True, text=True)


def test_short_writes_are_continued(monkeypatch):
    class Narrow(io.BytesIO):
        def write(self, content):
            return super().write(content[:7])

    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(Narrow()))
    write_output(NOTE)
    assert sys.stdout.buffer.getvalue().decode() == NOTE


def test_a_full_pipe_that_does_not_block_is_waited_for(monkeypatch):
    (source, sink), text, received = os.pipe(), NOTE * 20_000, []
    os.set_blocking(sink, False)
    with open(source) as pipe:
        reader = threading.Thread(target=lambda: received.append(pipe.read()))
        reader.start()
        with open(sink, "w") as stdout, monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", stdout)
            write_output(text)
        reader.join()
    assert received == [text]


@pytest.mark.parametrize("redirection", ["2>&-", "2>/dev/full"])
def test_a_dead_standard_error_costs_nothing(redirection):
    done = shell(f"{SOLVE} {redirection}")
    assert (done.returncode, done.stdout) == (0, run(SOLVE).stdout)


@pytest.mark.parametrize(
    ("line", "phrase"),
    [
        (f"{SOLVE} >&-", "standard output is closed"),
        (f"{SOLVE} >/dev/full", "cannot write to standard output"),
        ("--help >/dev/full", "No space"),
        ("online <&-", "standard input is closed"),
        ("solve - <&-", "standard input is closed"),
        (f"{SOLVE} >>jobs.csv", "would replace"),
        ("solve - -o jobs.csv <jobs.csv", "would replace"),
    ],
)
def test_an_unusable_stream_gets_one_message(line, phrase):
    done = shell(line)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1) and phrase in done.stderr, done.stderr
    assert Path("jobs.csv").read_text() == NOTE


@pytest.mark.parametrize("link", [os.link, os.symlink])
@pytest.mark.parametrize("line", [SOLVE, "improve jobs.csv plan.csv", "verify jobs.csv plan.csv"])
def test_an_input_is_protected_under_any_name(line, link):
    link("jobs.csv", "alias")
    done = run(f"{line} -o alias")
    assert done.exit_code == 2 and "would replace" in done.stderr


def test_a_file_of_jobs_with_their_positions_is_improved_in_place_under_any_name():
    run(f"{SOLVE} -o both.csv")
    assert run("improve both.csv ./both.csv -o both.csv --method dyadic").exit_code == 0
    assert check("jobs.csv", "both.csv").feasible


@pytest.mark.parametrize("name", ["out.xlsx", "out.CSV", "out.jsonl", "out.png"])
@pytest.mark.parametrize("line", [f"{SOLVE} --json", "verify jobs.csv plan.csv", "verify jobs.csv plan.csv --json"])
def test_a_name_that_promises_another_format_is_refused(line, name):
    done = run(f"{line} -o {name}")
    assert done.exit_code == 2 and ".json" in done.stderr and not Path(name).exists()


def test_the_name_chooses_the_format_of_a_verdict():
    assert [run(f"verify jobs.csv plan.csv -o verdict.{suffix}").exit_code for suffix in ("json", "txt")] == [0, 0]
    assert json.loads(Path("verdict.json").read_text())["feasible"]
    assert Path("verdict.txt").read_text().startswith("Feasible")


@pytest.mark.parametrize(
    ("error", "status", "phrase"),
    [
        (InfeasibleError("proved"), 1, "proved"),
        (TimeoutError(110, "the drive is silent"), 2, "drive"),
        (TimeoutError("no plan yet"), 3, "no plan yet"),
        (MemoryError(), 4, "out of memory"),
        (EOFError("ran out"), 4, "EOFError in test_command.py"),
        (AssertionError(), 4, "which is a bug"),
    ],
)
def test_each_kind_of_error_has_its_status(error, status, phrase, monkeypatch):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(functions, "search", fail)
    done = run(SOLVE)
    assert (done.exit_code, done.stdout, done.stderr.count("\n")) == (status, "", 1) and phrase in done.stderr


@pytest.mark.parametrize("searching", [False, True])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_before_the_first_plan_ends_with_its_status_and_a_message(number, searching, monkeypatch):
    def search(_, reporter, stop):
        if searching:
            reporter.report("constructing")
        signal.raise_signal(number)
        assert stop.is_set()
        raise TimeoutError("no plan yet")

    monkeypatch.setattr(functions, "search", search)
    monkeypatch.setattr(os, "_exit", sys.exit)
    done = run(SOLVE)
    assert (done.exit_code, done.stdout) == (128 + number, "") and f"Stopped by {number.name}" in done.stderr


@pytest.mark.parametrize("rule", ["--width-column", "--low-column", "--high-column", "--min-clearance", "--step"])
@pytest.mark.parametrize("jobs", ["", "jobs.csv"])
def test_online_refuses_each_rule_by_name(rule, jobs):
    done = run(f"online {jobs} {rule} 1")
    assert done.exit_code == 2 and f"cannot keep {rule}" in done.stderr


def test_max_moves_mends_a_clash_or_says_by_its_status_why_not():
    Path("clash.csv").write_text("id,position\nj1,0.4\nj2,0.2\nj3,0.6\nj4,0.6\n")
    line = "improve jobs.csv clash.csv --json --max-moves"
    assert json.loads(run(f"{line} min").stdout)["moved"] in (["j3"], ["j4"])
    assert [run(f"{line} {limit}").exit_code for limit in (1, 0, "few")] == [0, 1, 2]
