"""A result as a notebook shows it."""

import base64
import re
from dataclasses import replace

import elbowroom
from elbowroom.model.data.result import Move
from elbowroom.plot.notebook import MAX_JOBS_DRAWN, notebook_html


def test_the_summary_and_the_figure_need_no_script_and_ids_stay_text():
    jobs = elbowroom.Instance(("<script>alert(1)</script>", "</pre>&"), (0, 1), (4, 3))
    html = notebook_html(replace(elbowroom.solve(jobs, method="dyadic"), notices=("<b>\ud800",)))
    assert re.findall(r"<(\w+)", html) == ["div", "pre", "img"]
    assert "Objective" in html and "&lt;b&gt;" in html
    assert base64.b64decode(re.search(r'base64,(.*?)"', html)[1]).startswith(b"\x89PNG")
    assert len(html.encode()) < 150_000


def test_a_large_result_gets_a_short_summary_and_no_figure():
    result = elbowroom.solve([(k, k + 3) for k in range(MAX_JOBS_DRAWN + 1)], method="dyadic")
    moves = tuple(Move(name * 1000, 0, 1) for name in result.instance.ids)
    html = notebook_html(replace(result, moves=moves, max_moves="min"))
    assert "write_picture" in html and "more lines" in html and "<img" not in html
    assert len(html) < 10_000
