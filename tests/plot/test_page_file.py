"""The page as a file: what it holds, and what it leaves out."""

import json
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from click.testing import CliRunner

import elbowroom
from elbowroom.cli import main

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("jobs.csv").write_text("id,arrival,departure\na,0,4\nb,2,6\n")
    Path("plan.csv").write_text("id,position\na,0.3\nb,0.5\n")


def data_of(command, status=0):
    done = CliRunner().invoke(main, [*command.split(), "page.html"])
    assert done.exit_code == status, done.output
    return json.loads(re.search(r'type="application/json">(.*?)</script>', Path("page.html").read_text("utf-8"))[1])


def tiles(data):
    return {tile["label"]: tile["value"] for tile in data["tiles"]}


def test_only_a_search_or_a_proof_gives_a_gap():
    assert tiles(data_of("solve jobs.csv --method dyadic --plot"))["Gap to optimal"].startswith("≤")
    assert tiles(data_of("verify jobs.csv plan.csv --plot"))["Gap to optimal"] == "not measured"
    Path("jobs.csv").write_text("id,arrival,departure\na,0,4\n")
    Path("plan.csv").write_text("id,position\na,0.5\n")
    data = data_of("verify jobs.csv plan.csv --plot")
    assert (data["status"], tiles(data)["Gap to optimal"]) == ("Optimal", "0%")


def test_the_rules_are_stated():
    data = data_of("solve jobs.csv --method dyadic --range 0 80 --step 5 --where id=a --hold-after 2 --plot")
    assert data["rules"] == "Rules: range 0 to 80 · step 5 · rows where id=a · hold after 2"


def test_verify_shows_the_violations_that_it_prints():
    data = data_of("verify jobs.csv plan.csv --depth 2 --claimed 7 --plot", status=1)
    assert [(entry["title"], entry["jobs"]) for entry in data["violations"]] == [("off the grid", [0]), ("claim", [])]


def test_improve_shows_what_moved_and_from_where():
    Path("plan.csv").write_text("id,position\na,0.01\nb,0.02\n")
    data = data_of("improve jobs.csv plan.csv --method dyadic --plot")
    assert data["jobs"]["origins"] == [[0, [0.01]], [1, [0.02]]]
    assert "Moved" in tiles(data)


def test_the_tightest_moments_are_in_order_and_name_each_pair_once():
    Path("jobs.csv").write_text("id,arrival,departure\na,0,4\nb,2,6\nc,3,5\n")
    Path("plan.csv").write_text("id,position\na,0.3\nb,0.4\nc,0.75\n")
    moments = data_of("plot jobs.csv plan.csv -o")["tightest"]
    assert [(moment["title"], moment["figure"], moment["time"]) for moment in moments] == [
        ("a and b", "0.1", 2),
        ("c and a wall", "0.25", 4),
        ("a and a wall", "0.3", 0),
        ("b and a wall", "0.4", 5),
    ]


def test_the_page_is_small_and_forbids_every_request():
    jobs = [(k, k + 100) for k in range(3000)]
    elbowroom.write_picture(jobs, [(k % 127 + 1) / 128 for k in range(3000)], "page.html")
    text = Path("page.html").read_text("utf-8")
    assert "default-src 'none'" in text
    assert not re.search(r"unsafe-|https?:|\b(src|href)=", text)
    assert len(text) < 80_000 + 150 * len(jobs)


def test_the_page_has_no_style_or_syntax_that_safari_14_lacks():
    """The browser tests take away the functions that it lacks."""
    style = (ROOT / "plot/page/page.css").read_text("utf-8")
    assert not re.search(
        r"anywhere|inset|aspect-ratio|\d[dsl]vh|:(has|is|where)\(|@layer|@container|-(inline|block):", style
    )
    assert not [rule for rule in re.findall(r"{[^{}]*}", style) if "display: flex" in rule and "gap:" in rule]
    script = "".join(path.read_text("utf-8") for path in ROOT.glob("plot/page/scripts/*.js"))
    assert not re.search(r"\(\?<[=!]|this\.#|\bstatic |\bawait |\.aria[A-Z]", script)


def test_writing_the_page_does_not_load_matplotlib():
    script = "import sys, elbowroom as e; e.write_picture([(0, 1)], [0.5], 'a.html'); exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_every_file_of_the_page_ships():
    page = ROOT / "plot/page"
    patterns = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["package-data"]
    shipped = {path for pattern in patterns["elbowroom.plot.page"] for path in page.glob(pattern)}
    assert shipped == {path for path in page.rglob("*") if path.suffix in (".html", ".css", ".js")}
