"""The page in Firefox: one pass through what depends on the browser.

Playwright needs commands that Firefox ESR lacks, so Mozilla's own Marionette drives it.
"""

import base64
import re
import shutil
import socket
import zlib
from dataclasses import replace
from fractions import Fraction
from importlib.util import find_spec

import pytest

import elbowroom
from elbowroom.model.data.result import Move

pytestmark = pytest.mark.filterwarnings("ignore:'telnetlib' is deprecated")  # which Marionette imports
OFFLINE = {"network.dns.disabled": True}
NEXT_FRAME = "requestAnimationFrame(() => requestAnimationFrame(arguments[0]))"
IS_IN_VIEW = """const box = arguments[0].getBoundingClientRect();
return arguments[0].contains(document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2))"""
ENTER = "\ue007"
SHIPS = [{"ship": f"Søren {k}", "arrival": k, "departure": k + 1, "width": 6, "agent": "AB"[k % 2]} for k in range(41)]


@pytest.fixture(scope="module")
def firefox(required, tmp_path_factory):
    path = required(shutil.which("firefox-esr") or shutil.which("firefox"), "firefox on PATH")
    required(find_spec("marionette_driver"), "the package marionette-driver")
    from marionette_driver.marionette import Marionette

    with socket.create_server(("127.0.0.1", 0)) as unused:
        port = unused.getsockname()[1]
    folder = tmp_path_factory.mktemp("firefox")
    client = Marionette(bin=path, port=port, headless=True, prefs=OFFLINE, workspace=str(folder), gecko_log=str(folder))
    try:
        client.start_session()
        client.set_window_rect(width=1366, height=735)  # with its toolbars
        yield client
    finally:
        client.cleanup()


class Window:
    def __init__(self, client):
        self.client = client

    def find(self, selector):
        return self.client.find_element("css selector", selector)

    def text(self, selector):
        self.client.execute_async_script(NEXT_FRAME)
        return self.find(selector).text

    def in_view(self):
        return int(re.match(r"Jobs in view: (\d+)", self.text("#readout"))[1])

    def mouse(self):
        return self.client.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})


@pytest.fixture
def window(firefox, tmp_path):
    result = elbowroom.solve(SHIPS, width_column="width", range=(0, 8), method="dyadic")
    moves = tuple(Move(job, Fraction(3), Fraction(4)) for job in result.instance.ids)
    elbowroom.write_picture(result.instance, replace(result, moves=moves), tmp_path / "plan.html")
    firefox.navigate((tmp_path / "plan.html").as_uri())
    return Window(firefox)


def test_the_mouse_hovers_clicks_and_zooms(window):
    canvas = window.find("canvas")
    assert window.in_view() == len(SHIPS)
    window.mouse().pointer_move(28, -50, origin=canvas).perform()
    assert window.text("#tooltip h3") == "Søren 20"
    window.mouse().click().perform()
    assert window.text("#selected h3") == "Søren 20"
    window.client.actions.sequence("wheel", "wheel").scroll(0, -50, 0, -300, origin=canvas).perform()
    assert window.in_view() < len(SHIPS)
    canvas.send_keys("0")
    assert window.in_view() == len(SHIPS)


def test_a_match_and_its_card_are_in_view(window):
    window.find("#search").send_keys("soren" + ENTER * 10)
    for place in ("#selected h3", "[aria-current] > :first-child"):
        assert window.text(place) == "Søren 9"
        assert window.client.execute_script(IS_IN_VIEW, [window.find(place)])


def test_the_menus_agree_with_the_picture_after_a_reload(window):
    window.find("#colour-by option:last-child").click()
    assert window.text("#colour-legend").startswith("agent")
    window.client.refresh()
    assert window.find("#colour-legend").is_displayed() == (window.find("#colour-by").get_property("value") == "agent")


def test_printing_gives_the_sheet_and_a_page_of_moves(window):
    answer = window.client._send_message("WebDriver:Print", {"orientation": "landscape"})  # it has no method for this
    pdf = base64.b64decode(answer["value"])
    packed = re.findall(rb"/ObjStm.*?stream\n(.*?)endstream", pdf, re.DOTALL)
    assert b"".join([pdf, *map(zlib.decompress, packed)]).count(b"/MediaBox") == 2
