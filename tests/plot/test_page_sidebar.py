"""The page's search, its lists and a job's card, in Chromium."""

import pytest
from playwright.sync_api import expect

import elbowroom

LAPTOP = {"viewport": {"width": 1366, "height": 650}}
PHONE = {"viewport": {"width": 360, "height": 640}, "is_mobile": True, "has_touch": True}


def in_turn(names):
    """Return ships that follow one another, and their positions."""
    return [{"ship": name, "arrival": k, "departure": k + 1} for k, name in enumerate(names)], [0.5] * len(names)


def find(page, text):
    page.fill("#search", text)
    page.press("#search", "Enter")


def found(page):
    return page.locator("#matches .entry > :first-child").all_text_contents()


def neighbours(page):
    return page.locator("#selected h4:text('neighbours') + dl > *").all_text_contents()


def test_the_search_needs_only_the_keys_of_an_english_keyboard(tab):
    typed = {
        "Søren": ["soren", "SØREN"],
        "Łódź": ["lodz"],
        "Große": ["grosse", "GROẞE"],
        "O’Brien": ["o'brien", "obrien", "o´brien"],
        "D'Arcy": ["d’arcy"],
        "Ægir Þór": ["aegir thor"],
        "Işık": ["isik"],
        "Đà Nẵng": ["da nang"],
        "Nord–Süd": ["nord-sud"],
        "Sea\xadfarer": ["seafarer"],
        "Οδός": ["ΟΔΟΣ", "οδοσ"],
    }
    page = tab.open(*in_turn(typed))
    for name, texts in typed.items():
        for text in texts:
            page.fill("#search", text)
            assert found(page) == [name], text
    page.fill("#search", "'")
    assert found(page) == []


def test_a_card_lists_the_tightest_neighbours_on_either_side_but_none_that_is_always_behind_another(tab):
    stays = {"own": (0, 9), "first": (0, 3), "second": (3, 6), "behind": (1, 5), "later": (2, 9), "low": (0, 9)}
    page = tab.open(stays, {"own": 50, "first": 52, "second": 52, "behind": 53, "later": 54, "low": 20}, range=(0, 99))
    find(page, "own")
    rows = ["first", "2 at time 0", "second", "2 at time 3", "later", "4 at time 6", "low", "30 at time 0"]
    assert neighbours(page) == rows


def test_a_card_says_when_its_list_ends_within_a_tie(tab):
    page = tab.open({"own": (0, 6)} | {f"n{k}": (k, k + 1) for k in range(6)}, [5, *[6] * 6], range=(0, 10))
    find(page, "own")
    assert neighbours(page)[-4:] == ["n3", "1 at time 3", "and more", "1"]


def test_the_card_follows_a_violation_and_a_moment(tab):
    stays = {"a": (0, 2), "b": (1, 3), "c": (4, 6), "d": (5, 7), "e": (8, 9)}
    page = tab.open(stays, [5, 5, 4, 5, 5], range=(0, 10))
    for entries, jobs in [("#violations .entry", "ab"), ("#tightest .entry", "cd")]:
        find(page, "e")
        page.locator(entries).first.click()
        assert page.inner_text("#selected h3") in jobs
        assert page.locator("[aria-current]").all_inner_texts() == [page.locator(entries).first.inner_text()]


@pytest.mark.parametrize("tab", [LAPTOP], indirect=True)
def test_each_of_many_matches_is_marked_and_in_view_with_its_card(tab):
    names = [f"Tern {k}" for k in range(12)]
    page = tab.open(*in_turn(names))
    page.fill("#search", "tern")
    for name in [*names, names[0]]:
        page.press("#search", "Enter")
        for place in ("#selected h3", "[aria-current] > :first-child"):
            assert page.inner_text(place) == name
            expect(page.locator(place)).to_be_in_viewport(ratio=1)
    page.locator("#matches .entry").nth(5).click()
    page.press("#search", "Enter")
    expect(page.locator("#selected h3")).to_have_text(names[6])
    assert page.evaluate("document.documentElement.scrollHeight") == 650


@pytest.mark.parametrize("tab", [PHONE], indirect=True)
def test_a_phone_has_the_search_and_its_matches_on_the_first_screen(tab):
    page = tab.open(*in_turn([f"Tern {k}" for k in range(12)]))
    assert page.locator("#search").bounding_box()["y"] < 160
    page.fill("#search", "tern")
    second = page.locator("#matches .entry").nth(1)
    assert second.bounding_box()["y"] < 320  # above the keyboard
    second.tap()
    expect(page.locator("#selected h3")).to_have_text("Tern 1")
    plan, card = (page.locator(place).bounding_box() for place in ("canvas", "#selected"))
    assert plan["y"] == pytest.approx(0, abs=1) and plan["height"] <= card["y"]


def test_two_calls_of_one_ship_are_told_apart_everywhere(tab):
    stays = [("Eider", 0, 3), ("Eider", 6, 9), ("Tern", 0, 9)]
    jobs = elbowroom.read_jobs([dict(zip(("ship", "arrival", "departure"), stay, strict=True)) for stay in stays])
    page = tab.open(jobs, [4, 4.5, 5], range=(0, 10), min_clearance=0.75)
    find(page, "tern")
    assert neighbours(page)[:4:2] == ["Eider (2)", "Eider (1)"]
    page.click("#reset")
    assert {"Eider (1)", "Eider (2)"} <= set(tab.look())
    titles = page.locator(".entry > :first-child").all_text_contents()
    assert {"too close: Tern, Eider (2)", "Eider (1) and Tern"} <= set(titles)
    assert {"Eider (1)", "Eider (2)"} <= {
        text.get_text() for text in elbowroom.draw(jobs, [4, 4.5, 5], range=(0, 10)).axes[0].texts
    }


@pytest.mark.parametrize(
    ("row", "told"),
    [
        ({"start": "06:00", "end": "18:00"}, ["18:00", "12 h", "19:30"]),
        ({"start (h)": 6, "end (h)": 18}, ["18", "12", "19.5"]),
    ],
)
def test_a_card_tells_the_stay_from_the_hold_after_it(tab, row, told):
    find(tab.open([{"id": "Ash", **row}], [0.5], hold_after="90min"), "ash")
    assert [dict(tab.card("#selected"))[term] for term in ("departs", "stays", "held until")] == told
