"""The page in Chromium, used as a planner would use it."""

import random
import re
from dataclasses import replace
from fractions import Fraction

import pytest
from playwright.sync_api import expect

import elbowroom
from elbowroom.model.data.result import Move, Violation

NAMES_UNDER = """(points) => points.map(([x, y]) => {
  const canvas = document.querySelector("canvas"), { left, top } = canvas.getBoundingClientRect();
  canvas.dispatchEvent(new PointerEvent("pointermove", { clientX: left + x, clientY: top + y }));
  return document.querySelector("#tooltip h3")?.textContent;
})"""
COLOUR_AT = """([x, y]) => {
  const canvas = document.querySelector("canvas"), { left, top } = canvas.getBoundingClientRect();
  const pen = document.createElement("canvas").getContext("2d");
  pen.drawImage(canvas, left - x, top - y);
  return [...pen.getImageData(0, 0, 1, 1).data.slice(0, 3)];
}"""
QUAY = """ship,eta,etd,length,from,to,pin,agent
Aurora,2026-05-04 06:00,2026-05-04 18:00,180,,,,Lund
Borealis,2026-05-04 08:00,2026-05-05 02:00,200,300,600,,Maas
Calypso,2026-05-04 16:00,2026-05-05 09:00,100,,,290,Nord
Dunlin,2026-05-07 00:00,2026-05-07 20:00,120,,,,Oost
"""
BERTHS = {"Aurora": 120, "Borealis": 460, "Calypso": 290, "Dunlin": 300}
PHONE = {"viewport": {"width": 340, "height": 620}, "is_mobile": True, "has_touch": True}
RULES = {"range": (0, 600), "min_clearance": 10}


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


def test_the_summary_gives_the_numbers_and_explains_them(tab):
    result = elbowroom.solve([(1, 8), (0, 6), (2, 4), (3, 5)], method="dyadic", range=(0, 800))
    page = tab.open(result.instance, result)
    values = page.locator("#tiles .value").all_text_contents()
    tiles = dict(zip(page.locator("#tiles dt").all_text_contents(), values, strict=True))
    assert (tiles["Jobs"], tiles["Objective"], tiles["Tightest"]) == ("4", str(result.objective), "100")
    assert 0 <= float(tiles["Gap to optimal"].strip("≤ %")) - 100 * result.gap < 0.01
    for box in page.locator("#tiles > div").all():
        box.hover()
        expect(page.locator("#tooltip h3")).to_have_text(box.locator("dt").inner_text())
        assert len(page.inner_text("#tooltip p")) > 40


def test_hovering_shows_the_input_row_and_the_tightest_neighbours(tab, quay):
    page = tab.open(quay, BERTHS, **RULES)
    assert {*BERTHS, "Tue 5 May", "600"} <= set(tab.texts)
    page.mouse.move(*tab.texts["Borealis"])
    card = tab.card()
    row = list(zip(*(QUAY.splitlines()[row].split(",") for row in (0, 2)), strict=True))
    assert card[-7:] == [(title, cell) for title, cell in row if cell]
    assert card[-10:-7] == [
        ("Calypso", "20 at Mon 4 May 2026 16:00"),
        ("a wall", "40"),
        ("Aurora", "150 at Mon 4 May 2026 08:00"),
    ]
    assert {("edges", "360 to 560"), ("zone", "300 to 600"), ("stays", "18 h")} <= set(card)
    expect(page.locator("#readout")).to_contain_text("3 present, clearance 20, ceiling 30")
    page.mouse.down()
    page.mouse.up()
    page.mouse.move(0, 0)
    expect(page.locator("#tooltip")).to_be_hidden()
    assert tab.card("#selected") == card[:-7] + row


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
    expect(page.locator("#matches")).to_have_text("No job has that text in any column")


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
    page.mouse.move(x, y)
    assert ("moved from", "1") in tab.card()


def test_the_square_has_a_time_slider(tab):
    jobs = elbowroom.Instance(("a", "b", "c"), (0, 2, 6), (4, 4, 10))
    page = tab.open(jobs, {"a": (2, 2), "b": (5, 3), "c": (4, 4)}, dimensions=2, range=(0, 8))
    x, y = tab.texts["b"]
    page.mouse.move(x, y + 18)
    assert {("position", "(5, 3)"), ("a", "3 at time 2")} <= set(tab.card())
    page.locator("#slider").fill("7")
    assert "c" in tab.look()
    expect(page.locator("#readout")).to_have_text(
        "Jobs in view: 1. From time 6 to 10: 1 present, clearance 4, ceiling 4."
    )
    page.locator("#slider").press("ArrowLeft")
    assert tab.in_view() == 2
    page.mouse.move(x, y + 18)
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


@pytest.mark.parametrize("dimensions", [1, 2])
def test_every_part_of_a_label_is_on_its_own_job_or_clear_of_all_others(tab, dimensions):
    rng = random.Random(2)
    ids = tuple(f"Ship{k}" for k in range(70))
    arrivals = tuple(k // 7 * 30 + rng.randrange(8) if dimensions == 1 else 0 for k in range(70))
    jobs = elbowroom.Instance(ids, arrivals, tuple(a + rng.randint(1, 22) for a in arrivals))
    if dimensions == 1:
        jobs = replace(jobs, widths={job: rng.choice([0, 2, 5, 9]) for job in ids})
    places = {
        job: 10 * (k % 7) + 5 if dimensions == 1 else (rng.uniform(1, 69), rng.uniform(1, 69))
        for k, job in enumerate(ids)
    }
    page = tab.open(jobs, places, range=(0, 70), dimensions=dimensions)
    labels = [(text, points) for text, *points in page.evaluate("written()") if text in ids]
    assert len(labels) > (50 if dimensions == 1 else 10)
    found = page.evaluate(NAMES_UNDER, [point for _, points in labels for point in points])
    assert all(name in (None, labels[k // 3][0]) for k, name in enumerate(found))
    assert None in found


def test_jobs_that_clash_are_both_labelled(tab):
    tab.open(elbowroom.Instance(("a", "b"), (0, 0), (4, 4)), [0.5, 0.5])
    assert tab.texts["a"][1] < tab.texts["b"][1]


def test_a_job_that_is_found_in_a_crowd_is_named_on_itself(tab):
    jobs, places = lanes(400, 20)
    page = tab.open(jobs, places)
    page.fill("#search", "j210")
    page.keyboard.press("Enter")
    page.click("#reset")
    assert "j209" not in tab.look()
    page.mouse.move(*tab.texts["j210"])
    expect(page.locator("#tooltip h3")).to_have_text("j210")


def calls(**columns):
    """Return calls that follow one another, with these columns, and their positions."""
    rows = [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]
    rows = [{"id": f"c{k}", "arrival": k, "departure": k + 1, "width": 0.5, **row} for k, row in enumerate(rows)]
    return elbowroom.read_jobs(rows, width_column="width"), [0.5] * len(rows)


def test_names_label_the_jobs_and_every_column_is_searched(tab):
    page = tab.open(*calls(ship=["Heron", "Tern", "Heron"], agent=["Lund", "Herón SA", "Maas"]))
    assert {"Heron (c0)", "Tern", "c1"} <= set(tab.texts)
    for text, found in [("heron", ["Heron (c0)", "Heron (c2)", "Tern (c1)"]), ("maas heron", ["Heron (c2)"])]:
        page.fill("#search", text)
        assert page.locator("#matches button > :first-child").all_text_contents() == found
    page.fill("#search", "LUN")
    expect(page.locator("#matches button")).to_contain_text("agent: Lund")
    page.select_option("#label-by", label="agent")
    assert "Maas" in tab.look() and "Tern" not in tab.texts


def test_any_column_gives_colours_and_a_legend(tab):
    columns = {
        "cargo": [*"aab", "", *"cdefghijk"],
        "draft": ["9,5", "10", "100,25", "2", "3", "4", "5", "6", "7", "8", "11", "12", "12 m"],
        "cranes": [*"3121212121212"],
    }
    page = tab.open(*calls(**columns))
    legends = {
        "draft": ["2 to 4", "5 to 7", "8 to 10", "11 to 12", "12 m to 100,25"],
        "cranes": [*"123"],
        "cargo": [*"abcdefghi", "2 other", "empty"],
    }
    for title, keys in legends.items():
        page.select_option("#colour-by", label=title)
        assert page.locator("#colour-legend li").all_text_contents() == [title, *keys]
    places = tab.look()
    first, second, third = (
        page.evaluate(COLOUR_AT, (places[job][0], places[job][1] + 25)) for job in ("c0", "c1", "c2")
    )
    assert first == second != third
    swatch = page.locator("#colour-legend i").nth(1).evaluate("(swatch) => swatch.style.borderColor")
    assert third == pytest.approx([(int(part) + 255) / 2 for part in re.findall(r"\d+", swatch)], abs=8)
    page.select_option("#colour-by", index=0)
    expect(page.locator("#colour-legend")).to_be_hidden()


def test_printing_gives_one_landscape_sheet_with_the_span_and_the_rules(tab, quay):
    page = tab.open(quay, BERTHS | {"Dunlin": 590}, **RULES)
    page.set_viewport_size({"width": 500, "height": 900})
    pdf = page.pdf(prefer_css_page_size=True)
    ((width, height),) = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", pdf)
    assert float(width) > float(height) and b"/Width 3120" in pdf
    page.keyboard.press("+")
    page.emulate_media(media="print")
    tab.look()
    sheet = page.inner_text("body")
    for text in ("From 2026-05-04 06:00 to", "range 0 to 600 · least clearance 10", "only the part from", "'Dunlin'"):
        assert text in sheet
    assert "Show all" not in sheet and "Tightest moments" not in sheet
    expect(page.locator("canvas")).to_have_css("object-fit", "contain")
    page.emulate_media(media="screen")
    tab.look()
    assert page.locator("canvas").evaluate("(canvas) => canvas.width === canvas.clientWidth")


@pytest.mark.parametrize("tab", [PHONE], indirect=True)
def test_a_phone_needs_no_sideways_scrolling_and_shows_a_tapped_job_with_its_card(tab):
    page = tab.open(*calls(**{"x" * 300: ["y" * 300] * 2}), range=(0, 1 + Fraction(1, 3 * 10**12)))
    page.select_option("#colour-by", index=5)
    page.locator("canvas").scroll_into_view_if_needed()
    page.touchscreen.tap(*tab.look()["c1"])
    expect(page.locator("#selected h3")).to_have_text("c1")
    card = page.locator("#selected").bounding_box()
    assert 0 < tab.look()["c1"][1] < card["y"] < card["y"] + card["height"] <= 621
    assert page.evaluate("document.documentElement.scrollWidth") <= 340
    expect(page.locator("#tooltip")).to_be_hidden()
    page.get_by_label("Close the card").tap()
    expect(page.locator("#selected")).to_be_hidden()


def test_a_card_with_many_columns_fits_the_window(tab):
    page = tab.open(*calls(**{f"remark {k}": ["long text " * 20] for k in range(60)}))
    page.mouse.click(*tab.texts["c0"])
    expect(page.locator("#tooltip > :last-child")).to_contain_text("more: click")
    expect(page.locator("#tooltip > :last-child")).to_be_in_viewport(ratio=1)
    page.locator("#selected dd").last.scroll_into_view_if_needed()
    assert tab.card("#selected")[-1][0] == "remark 59"
    assert page.evaluate("document.documentElement.scrollHeight") <= 800


@pytest.mark.parametrize("dimensions", [1, 2])
def test_the_present_time_and_the_jobs_left_out_are_shown(tab, dimensions):
    jobs = elbowroom.Instance(("a", "b"), (0, 3600), (7200, 9000), time_kind="clock")
    kept = elbowroom.solve(jobs.only(["a"]), method="dyadic", dimensions=dimensions)
    waiting = {"left_out": ("b",), "waits": {"b": Fraction(3600)}, "least_left_out_proved": False}
    page = tab.open(jobs, replace(kept, instance=jobs, now=Fraction(5400), **waiting))
    expect(page.locator("#status")).to_contain_text("with 1 job left out")
    expect(page.locator("#tiles")).to_contain_text("the fewest found; not proved")
    assert tab.texts["now: 01:30"][0] == pytest.approx(tab.texts["01:30"][0], abs=1)
    assert tab.texts["b"][1] == pytest.approx(tab.texts["left out"][1], abs=25)
    page.get_by_role("button", name="fits 1 h later").click()
    assert {("position", "none"), ("in this plan", "fits 1 h later")} <= set(tab.card("#selected"))


def test_a_broken_constraint_is_listed_like_any_violation(tab, quay):
    broken = Violation("constraint", ("Dunlin",), "Dunlin needs deep water"), Violation("constraint", (), "unnamed")
    verdict = replace(elbowroom.check(quay, BERTHS, **RULES), violations=broken)
    page = tab.open(quay, BERTHS, verdict=verdict, **RULES)
    expect(page.locator("#legend")).to_contain_text("breaks a constraint")
    page.get_by_role("button", name="deep water").click()
    expect(page.locator("#readout")).to_contain_text("From Thu 7 May 2026 00:00")


def test_odd_plans_can_be_zoomed_all_the_way(tab):
    spans = [(3, 3, "number"), (0, 10**40, "date"), (-29 * 10**9, 199 * 10**9, "date"), (10**30, 10**30 + 5, "number")]
    plans = [elbowroom.Instance(("a",), (begin,), (end,), time_kind=kind) for begin, end, kind in spans]
    for jobs, dimensions in [*((jobs, 1) for jobs in plans), *((elbowroom.Instance((), (), ()), d) for d in (1, 2))]:
        page = tab.open(jobs, dict.fromkeys(jobs.ids, 0.5), dimensions=dimensions)
        page.evaluate("for (let k = 0; k < 99; k++) dispatchEvent(new KeyboardEvent('keydown', { key: '+' }))")
        assert tab.in_view() == len(jobs)
        assert not re.search("NaN|undefined|Infinity", page.inner_text("body") + str(tab.texts))


def test_the_menus_agree_with_the_picture_after_going_back(tab, quay):
    page = tab.open(quay, BERTHS, **RULES)
    for menu in ("#colour-by", "#label-by"):
        page.select_option(menu, label="agent")
    page.fill("#search", "Lund")
    page.goto("about:blank")
    page.go_back()
    assert ("Lund" in tab.look()) == (page.input_value("#label-by") == "agent")
    assert page.is_visible("#colour-legend") == (page.input_value("#colour-by") == "agent")
    assert page.is_visible("#matches") == bool(page.input_value("#search"))


def test_the_page_says_what_the_green_area_and_the_gap_are(tab):
    for dimensions in (1, 2):
        result = elbowroom.solve([(1, 8), (0, 6), (2, 4), (3, 5)], method="dyadic", dimensions=dimensions)
        page = tab.open(result.instance, result)
        assert ("green area is the objective" in page.inner_text("#legend")) == (dimensions == 1)
        page.locator("#tiles > div").last.hover()
        expect(page.locator("#tooltip")).to_contain_text("as a share of the bound")


@pytest.mark.parametrize(
    ("ends", "title", "told"),
    [
        (("+09:00", "+09:00"), "time (UTC+09:00)", ("Sat 24 Oct 2026 22:00", "Sun 25 Oct 2026 05:00")),
        (("+02:00", "+01:00"), "time (UTC)", ("Sat 24 Oct 2026 20:00 UTC", "Sun 25 Oct 2026 04:00 UTC")),
        (("", ""), "time (Europe/Paris)", ("Sat 24 Oct 2026 22:00", "Sun 25 Oct 2026 05:00")),
    ],
)
def test_times_are_on_the_jobs_clock_or_marked_as_utc(tab, ends, title, told):
    row = {"id": "Ash", "start": f"2026-10-24 22:00{ends[0]}", "end": f"2026-10-25 05:00{ends[1]}"}
    page = tab.open([row | ({} if ends[0] else {"timezone": "Europe/Paris"})], [0.5])
    arrives, departs = (time.split()[4] for time in told)
    assert title in tab.texts
    assert tab.texts["Ash"][0] == pytest.approx((tab.texts[arrives][0] + tab.texts[departs][0]) / 2, abs=2)
    page.locator("#tightest .entry", has_text=f"at {told[0]}").click()
    assert {("arrives", told[0]), ("departs", told[1])} <= set(tab.card("#selected"))
    assert arrives in page.inner_text("#period") and arrives in page.inner_text("#tiles")


def test_the_hour_that_repeats_is_on_the_axis_twice_and_told_apart(tab):
    page = tab.open([{"start": "2026-10-25 02:00", "end": "2026-10-25 06:00", "timezone": "Europe/Paris"}], [0.5])
    page.locator("#tightest .entry").click()
    assert {("arrives", "Sun 25 Oct 2026 02:00+02:00"), ("stays", "5 h")} <= set(tab.card("#selected"))
    tab.look()
    assert [text for text, *_ in page.evaluate("written()")].count("02:00") == 2
