"""What the printed page says of itself, in Chromium."""

import re
from dataclasses import replace
from fractions import Fraction

import pytest

import elbowroom
from elbowroom.model.data.result import Move


def printed(tab):
    """Return the text that is printed, and the number of pages."""
    pages = len(re.findall(rb"/MediaBox", tab.page.pdf(prefer_css_page_size=True)))
    tab.page.emulate_media(media="print")
    tab.look()
    text = tab.page.inner_text("body")
    tab.page.emulate_media(media="null")
    return text, pages


@pytest.mark.parametrize(
    ("dimensions", "shown"), [(1, "25.6 to 74.4."), (2, "25.6 to 74.4 across and 25.6 to 74.4 upward.")]
)
def test_the_sheet_says_which_positions_and_which_labels_it_shows(tab, dimensions, shown):
    rows = [{"id": name, "arrival": 0, "departure": 1, "agent": name * 3} for name in "abc"]
    places = [at if dimensions == 1 else (at, at) for at in (10, 50, 90)]
    page = tab.open(rows, places, range=(0, 100), dimensions=dimensions)
    assert not re.search("shows only|labels are|in view: . of", printed(tab)[0])
    page.select_option("#label-by", label="agent")
    page.get_by_label("Zoom in on position").click(click_count=2)
    text, pages = printed(tab)
    assert f"shows only the positions from {shown}" in text
    assert "Jobs in view: 1 of 3" in text and "labels are from the column “agent”" in text and pages == 1


@pytest.mark.parametrize(("count", "pages"), [(3, 1), (60, 2)])
def test_each_move_is_printed(tab, count, pages):
    result = elbowroom.solve({f"ship{k}": (k, k + 1) for k in range(count)}, method="dyadic", range=(0, 8))
    moves = tuple(Move(job, Fraction(1), Fraction(4)) for job in result.instance.ids)
    tab.open(result.instance, replace(result, moves=moves))
    text, printed_pages = printed(tab)
    assert (re.findall(r"(ship\d+) from 1 to 4", text), printed_pages) == ([*result.instance.ids], pages)
