"""Pictures of a plan on several lines: each is a band with its own marks."""

import elbowroom

JOBS = elbowroom.Instance(("Ash", "Box", "Elm"), (0, 0, 1), (9, 5, 9), widths={"Ash": 60, "Box": 30, "Elm": 20})
LINES = {"North": (0, 100), "South $x$": (1000, 1080)}


def plan(*places):
    return [
        {"id": job, "position": at, "line": [*LINES][line]} for job, (line, at) in zip(JOBS.ids, places, strict=True)
    ]


def test_the_page_shows_each_line_with_its_own_marks_and_neighbours(tab):
    start = plan((0, 65), (1, 1020), (0, 80))
    result = elbowroom.improve(JOBS, start, line=LINES, step=1, keep=["Ash", "Box"], max_moves="min")
    page = tab.open(JOBS, result)
    heights = [tab.texts[text][1] for text in ("South $x$", "1000", "North", "100", "Ash")]
    assert heights == sorted(heights)
    assert "2 jobs kept by hand" in page.inner_text("#rules")
    page.click("#moves .entry")
    card = dict(tab.card("#selected"))
    assert (card["moved from"], card["because"]) == ("80 on North", "'Ash' is in the way")
    assert (card["position"], card["edges"]) in [
        (f"{x} on South $x$", f"{x - 10} to {x + 10} on South $x$") for x in range(1045, 1071)
    ] + [(f"{x} on North", f"{x - 10} to {x + 10} on North") for x in range(10, 26)]
    page.fill("#search", "Ash")
    page.press("#search", "Enter")
    card = dict(tab.card("#selected"))
    assert (card["position"], card["because"]) == ("65 on North", "it is kept there by hand") and "Box" not in card


def test_the_page_shows_a_job_beyond_its_own_wall_and_a_clearance_that_an_empty_line_sets(tab):
    page = tab.open(JOBS, plan((0, 500), (1, 1020), (1, 1060)), line=LINES)
    page.click("#violations .entry")
    assert dict(tab.card("#selected"))["position"] == "500 on 'North'"
    page = tab.open({"a": (0, 1)}, [{"id": "a", "position": 50, "line": "A"}], line={"A": (0, 100), "B": (0, 10)})
    assert "an empty line" in page.inner_text("#tightest")


def test_the_figure_has_each_lines_marks_and_name():
    axis = elbowroom.draw(JOBS, plan((0, 50), (1, 1020), (1, 1060)), line=LINES).axes[0].xaxis
    marks = [label.get_text() for label in axis.get_ticklabels()]
    assert (marks[0], marks[-1]) == ("0", "1080") and {"100", "1000"} <= set(marks)
    assert [label.get_text() for label in axis.get_ticklabels(minor=True)] == [*LINES]
