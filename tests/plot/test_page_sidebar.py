"""The page's search, its lists and a job's card, in Chromium."""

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
