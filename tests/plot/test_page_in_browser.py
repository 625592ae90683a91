"""The page in Chromium, used as a planner would use it. Every test also fails on a console error or a request."""

import os
import random
import re
import shutil
from dataclasses import replace
from fractions import Fraction

import pytest
from playwright.sync_api import expect, sync_playwright

import elbowroom
from elbowroom.model.data.result import Move

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
OFFLINE = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
RECORD_TEXT = """
const context = CanvasRenderingContext2D.prototype, { fillText } = context;
const written = [];
window.takeWritten = () => written.splice(0);
context.fillText = function (text, x, y) { written.push([text, x, y]); fillText.call(this, text, x, y); };
"""
NEXT_FRAME = "() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"

QUAY = """ship,eta,etd,length,from,to,pin,agent
Aurora,2026-05-04 06:00,2026-05-04 18:00,180,,,,Lund
Borealis,2026-05-04 08:00,2026-05-05 02:00,200,300,600,,Maas
Calypso,2026-05-04 16:00,2026-05-05 09:00,100,,,290,Nord
Dunlin,2026-05-07 00:00,2026-05-07 20:00,120,,,,Oost
"""
BERTHS = {"Aurora": 120, "Borealis": 460, "Calypso": 290, "Dunlin": 300}
RULES = {"range": (0, 600), "min_clearance": 10}


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        (pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip)("the page's tests need chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=OFFLINE)


class Tab:
    """A browser tab, and what its user can read on the canvas."""

    def __init__(self, page, path):
        self.page, self.path, self.texts = page, path, {}

    def open(self, jobs, placement, **space):
        elbowroom.write_picture(jobs, placement, self.path, **space)
        self.page.goto(self.path.as_uri())
        self.look()
        return self.page

    def look(self):
        """Return the texts drawn since the last look, each with its latest place in the window."""
        self.page.evaluate(NEXT_FRAME)
        box = self.page.locator("canvas").bounding_box()
        self.texts = {text: (box["x"] + x, box["y"] + y) for text, x, y in self.page.evaluate("takeWritten()")}
        return self.texts

    def in_view(self):
        self.look()
        return int(re.match(r"Jobs in view: ([\d,]+)", self.page.inner_text("#readout"))[1].replace(",", ""))

    def card(self, selector="#tooltip"):
        terms, values = (self.page.locator(f"{selector} {tag}").all_text_contents() for tag in ("dt", "dd"))
        return list(zip(terms, values, strict=True))


@pytest.fixture
def tab(browser, tmp_path):
    page, path, problems = browser.new_page(viewport={"width": 1280, "height": 800}), tmp_path / "plan.html", []
    page.add_init_script(RECORD_TEXT)
    page.on("console", lambda message: problems.append(message.text))
    page.on("pageerror", problems.append)
    page.on("request", lambda request: request.url == path.as_uri() or problems.append(request.url))
    yield Tab(page, path)
    page.close()
    assert problems == []


@pytest.fixture
def quay(tmp_path):
    (tmp_path / "quay.csv").write_text(QUAY)
    times = {"arrival_column": "eta", "departure_column": "etd"}
    return elbowroom.read_jobs(
        tmp_path / "quay.csv", **times, width_column="length", low_column="from", high_column="to"
    )


def lanes(count, load):
    """Return jobs that follow one another in so many lanes, and their positions."""
    rng = random.Random(1)
    arrivals = [k // load * 100 + rng.randrange(10) for k in range(count)]
    jobs = elbowroom.Instance(tuple(f"j{k}" for k in range(count)), tuple(arrivals), tuple(a + 80 for a in arrivals))
    return jobs, {name: Fraction(k % load + 1, load + 1) for k, name in enumerate(jobs.ids)}


def test_the_summary_gives_the_figures_and_explains_them(tab):
    result = elbowroom.solve([(1, 8), (0, 6), (2, 4), (3, 5)], method="dyadic", range=(0, 800))
    page = tab.open(result.instance, result)
    values = page.locator("#figures .value").all_text_contents()
    figures = dict(zip(page.locator("#figures dt").all_text_contents(), values, strict=True))
    assert (figures["Jobs"], figures["Objective"], figures["Tightest"]) == ("4", str(result.objective), "100")
    assert 0 <= float(figures["Gap to optimal"].strip("≤ %")) - 100 * result.gap < 0.01
    for box in page.locator("#figures > div").all():
        box.hover()
        expect(page.locator("#tooltip h3")).to_have_text(box.locator("dt").inner_text())
        assert len(page.inner_text("#tooltip p")) > 40


def test_hovering_shows_the_input_row_and_the_tightest_neighbours(tab, quay):
    page = tab.open(quay, BERTHS, **RULES)
    assert {*BERTHS, "Tue 5 May", "600"} <= set(tab.texts)
    page.mouse.move(*tab.texts["Borealis"])
    card = tab.card()
    assert card[-8:] == list(zip(*(QUAY.splitlines()[row].split(",") for row in (0, 2)), strict=True))
    assert card[-10:-8] == [("Calypso", "20 at Mon 4 May 2026 16:00"), ("a wall", "40")]
    assert {("edges", "360 to 560"), ("zone", "300 to 600"), ("stays", "18 h")} <= set(card)
    expect(page.locator("#readout")).to_contain_text("3 present, clearance 20, ceiling 30")
    page.mouse.down()
    page.mouse.up()
    page.mouse.move(0, 0)
    expect(page.locator("#tooltip")).to_be_hidden()
    assert tab.card("#selected") == card


def test_a_job_is_as_wide_as_its_width(tab, quay):
    page = tab.open(quay, BERTHS, **RULES)
    (x, centre), metre = tab.texts["Dunlin"], (tab.texts["400"][1] - tab.texts["600"][1]) / 200
    for metres, is_hit in [(58, True), (75, False), (-58, True), (-75, False)]:
        page.mouse.move(x, centre + metres * metre)
        assert page.is_visible("#tooltip") == is_hit


def test_the_wheel_zooms_about_the_pointer_and_dragging_pans(tab, quay):
    page = tab.open(quay, BERTHS, **RULES)
    (x, y), aurora = tab.texts["Calypso"], tab.texts["Aurora"]
    page.mouse.move(x, y)
    page.mouse.wheel(0, -200)
    assert tab.in_view() == 3
    assert tab.texts["Calypso"] == pytest.approx((x, y), abs=2)
    assert tab.texts["Aurora"][0] < aurora[0]
    page.keyboard.down("Shift")
    page.mouse.wheel(0, -100)
    page.keyboard.up("Shift")
    assert tab.look()["Aurora"][1] > aurora[1]
    page.mouse.down()
    page.mouse.move(x - 40, y + 20)
    page.mouse.up()
    assert tab.look()["Calypso"] == pytest.approx((x - 40, y + 20), abs=2)
    page.mouse.wheel(-30, 0)  # two fingers sideways on a touchpad
    assert tab.look()["Calypso"] == pytest.approx((x - 10, y + 20), abs=2)
    page.click("#reset")
    assert tab.look()["Aurora"] == pytest.approx(aurora)


def test_a_pinch_zooms(tab):
    page = tab.open(*lanes(400, 20))
    page.mouse.move(500, 400)
    page.keyboard.down("Control")  # as a touchpad reports it
    page.mouse.wheel(0, -50)
    assert (before := tab.in_view()) < 400
    screen = page.context.new_cdp_session(page)
    for kind, xs in [("touchStart", (450, 550)), ("touchMove", (350, 650)), ("touchEnd", ())]:
        fingers = [{"id": finger, "x": x, "y": 400} for finger, x in enumerate(xs)]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    assert tab.in_view() < before / 2


def test_the_keyboard_zooms_and_pans_both_axes(tab):
    page = tab.open(*lanes(400, 20))
    for key in ("Shift+ArrowRight", "Shift+ArrowUp", "+"):
        before = tab.in_view()
        page.keyboard.press(key)
        assert tab.in_view() < before
    x, y = tab.texts["j210"]
    page.keyboard.press("ArrowLeft")
    page.keyboard.press("ArrowUp")
    assert tab.look()["j210"] == pytest.approx((x + 80, y + 80), abs=1)
    page.keyboard.press("0")
    assert tab.in_view() == 400


def test_a_crowd_gets_labels_on_zooming_in_and_can_be_searched(tab):
    page = tab.open(*lanes(10_000, 50))
    assert not any(text.startswith("j") for text in tab.texts)
    assert tab.in_view() == 10_000
    page.keyboard.press("/")
    page.keyboard.type("J777")
    assert page.locator("#matches button > :first-child").all_text_contents()[:3] == ["j777", "j7770", "j7771"]
    page.keyboard.press("Enter")
    assert tab.in_view() < 200
    assert {"j776", "j777", "j778"} <= set(tab.texts)
    expect(page.locator("#selected h3")).to_have_text("j777")
    page.get_by_text("Show more (3)").click()
    expect(page.locator("#matches button")).to_have_count(11)
    page.fill("#search", "nobody")
    expect(page.locator("#matches")).to_have_text("No id holds that text")


def test_violations_and_tightest_moments_jump_to_their_place(tab, quay):
    page = tab.open(quay, BERTHS | {"Dunlin": 590, "Aurora": 200, "ghost": 1}, **RULES)
    expect(page.locator("#status")).to_have_text("Infeasible: 3 violations")
    expect(page.get_by_role("button", name="ghost")).to_be_disabled()
    page.get_by_role("button", name="overlap by 50").click()
    expect(page.locator("#readout")).to_contain_text("From Mon 4 May 2026 16:00 to Mon 4 May 2026 18:00: 3 present")
    page.locator("#tightest button").first.click()
    expect(page.locator("#readout")).to_contain_text("2 present, clearance 20")
    page.get_by_role("button", name="outside").click()
    expect(page.locator("#readout")).to_contain_text("From Thu 7 May 2026 00:00")


def test_moves_are_listed_with_where_they_came_from(tab):
    result = elbowroom.solve([(0, 2), (5, 6)], method="dyadic", range=(0, 8))
    name = result.instance.ids[1]
    page = tab.open(result.instance, replace(result, moves=(Move(name, Fraction(1), Fraction(4)),)))
    page.get_by_role("button", name="from 1 to 4").click()
    x, y = tab.look()[name]
    page.mouse.move(x, y + 12)
    assert ("moved from", "1") in tab.card()


def test_the_square_has_a_time_slider(tab):
    jobs = elbowroom.Instance(("a", "b", "c"), (0, 2, 6), (4, 4, 10))
    page = tab.open(jobs, {"a": (2, 2), "b": (5, 3), "c": (4, 4)}, dimensions=2, range=(0, 8))
    x, y = tab.texts["b"]
    page.mouse.move(x, y + 14)
    assert {("position", "(5, 3)"), ("a", "3 at time 2")} <= set(tab.card())
    page.locator("#slider").fill("7")
    assert "c" in tab.look()
    expect(page.locator("#readout")).to_have_text(
        "Jobs in view: 1. From time 6 to 10: 1 present, clearance 4, ceiling 4."
    )
    page.locator("#slider").press("ArrowLeft")
    assert tab.in_view() == 2
    page.mouse.move(x, y)
    for _ in range(3):
        page.mouse.wheel(0, -300)
    assert tab.in_view() == 1


def test_ids_cells_and_titles_stay_text(tab):
    names = ["</script><img src=x onerror=alert(1)>", "<!--<script>", "${script} $data &amp;", "__proto__"]
    rows = [{"id": name, "arrival": 0, "departure": 1, "<b>note</b>": f"{name}\u202e"} for name in names]
    page = tab.open(rows, dict.fromkeys(names, 0.5))
    for name in names:
        page.fill("#search", name)
        page.keyboard.press("Enter")
        expect(page.locator("#selected h3")).to_have_text(name)
        assert tab.card("#selected")[-1] == ("<b>note</b>", name + r"\u202e")
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 2)


def test_a_narrow_window_needs_no_sideways_scrolling(tab, quay):
    page = tab.open(quay, BERTHS, **RULES)
    page.set_viewport_size({"width": 380, "height": 700})
    assert tab.in_view() == 4
    assert page.evaluate("document.documentElement.scrollWidth") <= 380


def test_odd_plans_can_be_zoomed_all_the_way(tab):
    spans = [(3, 3, "number"), (0, 10**40, "date"), (-29 * 10**9, 199 * 10**9, "date"), (10**30, 10**30 + 5, "number")]
    plans = [elbowroom.Instance(("a",), (begin,), (end,), time_kind=kind) for begin, end, kind in spans]
    for jobs, dimensions in [*((jobs, 1) for jobs in plans), *((elbowroom.Instance((), (), ()), d) for d in (1, 2))]:
        page = tab.open(jobs, dict.fromkeys(jobs.ids, 0.5), dimensions=dimensions)
        page.evaluate("for (let k = 0; k < 99; k++) dispatchEvent(new KeyboardEvent('keydown', { key: '+' }))")
        assert tab.in_view() == len(jobs)
        assert not re.search("NaN|undefined|Infinity", page.inner_text("body") + str(tab.texts))
