"""The picture of a JSON plan shows the moves and the waits that the run itself showed."""

import json
import re
from pathlib import Path

import pytest
from click.testing import CliRunner

import elbowroom
from elbowroom.cli import main

HEADER = "ship,eta,etd,length\n"
ASH = "Ash,06:00,12:00,60\n"
BOX, SECOND_ASH = "Box,05:00,18:00,60\n", "Ash,07:30,08:00,90\n"
RULES = "--range 0 130 --width-column length --step 1"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(command, *rows):
    Path("jobs.csv").write_text(HEADER + "".join(rows))
    done = CliRunner().invoke(main, command.split())
    assert done.exit_code == 0, done.output


def listed(tab, selector, command, *rows):
    """Return the entries of a list on the page that the command writes."""
    run(f"{command} plan.html", *rows)
    tab.page.goto(tab.path.as_uri())
    return sorted(" ".join(text.split()) for text in tab.page.locator(f"{selector} .entry").all_inner_texts())


def edit_plan(**members):
    plan = json.loads(Path("plan.json").read_text()) | members
    Path("plan.json").write_text(json.dumps({key: value for key, value in plan.items() if value is not None}))


def test_a_plan_from_improve_shows_and_prints_its_moves(tab):
    Path("start.csv").write_text("id,position\nAsh,30\nBox,181/3\n")
    improve = f"improve jobs.csv start.csv {RULES} --max-moves min -o plan.json --plot"
    (move,) = listed(tab, "#moves", improve, ASH, BOX)
    bare, reason = move.split("; ")
    assert bare.startswith("Box from 60.33333 to ") and reason == "'Ash' is in the way"
    assert json.loads(Path("plan.json").read_text())["moved_from"] == {"Box": "181/3"}
    for command in ("plot jobs.csv plan.json -o", "verify jobs.csv plan.json --plot"):
        assert listed(tab, "#moves", command, BOX, ASH) == [move]
    tab.page.emulate_media(media="print")
    tab.look()
    assert tab.page.inner_text("#remarks") == f"Moved: {bare}."
    for origins in (None, {"Box": "far"}, {"Box": [1, 2]}, "none"):  # the first as in an older plan
        edit_plan(moved_from=origins)
        tab.page.emulate_media(media="screen")
        assert listed(tab, "#moves", "plot jobs.csv plan.json -o", ASH, BOX) == [bare.replace("from 60.33333 ", "")]


def test_a_plan_with_jobs_left_out_shows_their_waits_while_they_hold(tab):
    rows, plot = [ASH, SECOND_ASH, BOX], "plot jobs.csv plan.json -o"
    solve = f"solve jobs.csv {RULES} --leave-out -o plan.json --plot"

    def waits(command, *rows):
        return [re.sub("; '.* in the way", "", entry) for entry in listed(tab, "#left-out", command, *rows)]

    assert listed(tab, "#left-out", solve, *rows)[0].endswith("later; '3' (Box) and '1' (Ash) are in the way")
    assert waits(solve, *rows) == ["Ash (2) arrives 07:30; fits 10 h 30 min later"]
    assert waits(plot, *rows[1:], ASH) == ["Ash (1) arrives 07:30; fits 10 h 30 min later"]
    for old, new in [("90", "20"), ("18:00", "17:00")]:
        assert waits(plot, *(row.replace(old, new) for row in rows)) == ["Ash (2) arrives 07:30"]
    edit_plan(waits_digest=None)  # as in an older plan
    assert waits(plot, *rows) == ["Ash (2) arrives 07:30; fits 10 h 30 min later"]


def test_a_figure_of_the_square_shows_the_moves_of_a_plan_that_was_read_before():
    jobs = {"a": (0, 1)}
    elbowroom.write_placement(elbowroom.improve(jobs, {"a": (0.25, 0.125)}, dimensions=2, method="dyadic"), "plan.json")
    figure = elbowroom.draw(jobs, elbowroom.read_placement("plan.json"))
    origins = [line.get_xydata().tolist() for line in figure.axes[0].lines if line.get_label() == "moved from"]
    assert origins == [[[0.25, 0.125]]]
