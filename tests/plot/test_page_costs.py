"""Preferred positions and the cost on the page, in Chromium."""

import dataclasses

import pytest

import elbowroom

JOBS = [
    {"id": "near", "start": 0, "end": 4, "pin": 40, "yard": 70, "quay": "South"},
    {"id": "beyond", "start": 0, "end": 4, "pin": 90, "yard": 5000, "quay": "South"},
    {"id": "free", "start": 0, "end": 4, "pin": None, "yard": None, "quay": "North"},
]
READING = {"preferred_column": "yard", "line_column": "quay"}
PREFERRED_HEIGHT = """() => {
  const canvas = document.querySelector("canvas"), { width, height } = canvas;
  const pen = Object.assign(document.createElement("canvas"), { width, height }).getContext("2d");
  pen.drawImage(canvas, 0, 0);
  const { data } = pen.getImageData(0, 0, width, height);
  const rows = new Array(height).fill(0);
  for (let k = 0; k < data.length; k += 4)
    rows[Math.floor(k / 4 / width)] += data.slice(k, k + 3).join() === "11,122,43";
  const row = rows.findIndex((count) => count > 50);
  return row < 0 ? null : row + canvas.getBoundingClientRect().top;
}"""


def select(tab, job):
    tab.page.fill("#search", job)
    tab.page.press("#search", "Enter")
    tab.look()
    return dict(tab.card("#selected"))


def test_the_page_gives_the_cost_and_draws_the_preferred_position_of_the_selected_job(tab):
    lines = {"North": (1000, 1100), "South": (0, 100)}
    result = elbowroom.solve(JOBS, line=lines, step=1, preferred_within=5, **READING)
    page = tab.open(JOBS, dataclasses.replace(result, upper_bound=2 * result.objective), **READING)
    assert page.locator("#tiles > div:has(dt:text('Cost')) dd").all_text_contents() == ["4930", "proved the least"]
    assert "among the plans of this cost" in page.locator("#tiles > div").last.get_attribute("aria-description")

    card = select(tab, "near")
    assert (card["preferred"], card["cost"]) == ("70 on South", "25")
    high, middle = tab.texts["100"][1], tab.texts["50"][1]
    assert page.evaluate(PREFERRED_HEIGHT) == pytest.approx(middle + (high - middle) * 20 / 50, abs=4)
    assert select(tab, "beyond")["preferred"] == "5000 on South"
    assert "preferred" not in select(tab, "free") and page.evaluate(PREFERRED_HEIGHT) is None
