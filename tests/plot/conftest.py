"""A tab of Chromium for the tests of the page.

Every test that uses it also fails on a console error or a request, and runs without the functions that Safari 14 lacks.
"""

import os
import re
import shutil

import pytest
from playwright.sync_api import sync_playwright

import elbowroom

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
OFFLINE = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
RECORD_TEXT = """
const context = CanvasRenderingContext2D.prototype, { setTransform, fillText } = context;
let [kept, fresh] = [[], []];
// A frame that draws the axes draws everything. Any other adds to a copy of the last such frame.
const isWhole = () => fresh.some(([text]) => text === "clearance");
window.written = () => (isWhole() ? fresh : [...kept, ...fresh]);
context.setTransform = function (...to) {
  [kept, fresh] = [isWhole() ? fresh : kept, []];
  setTransform.apply(this, to);
};
context.fillText = function (text, x, y) {
  const [matrix, half] = [this.getTransform(), this.measureText(text).width / 2];
  const points = [0, -half, half].map((dx) => matrix.transformPoint({ x: x + dx, y }));
  fresh.push([text, ...points.map((point) => [point.x / devicePixelRatio, point.y / devicePixelRatio])]);
  fillText.call(this, text, x, y);
};
"""
AS_SAFARI_14 = """
const lacking = [
  [CanvasRenderingContext2D.prototype, "reset roundRect createConicGradient filter letterSpacing"],
  [Array.prototype, "at findLast findLastIndex toSorted toReversed toSpliced with"],
  [Object.getPrototypeOf(Int8Array.prototype), "at findLast toSorted"],
  [String.prototype, "at isWellFormed toWellFormed"],
  [Object, "hasOwn groupBy"],
  [Map, "groupBy"],
  [Set.prototype, "union intersection difference isSubsetOf"],
  [Iterator.prototype, "map filter find some every flatMap reduce forEach toArray take drop"],
  [window, "structuredClone OffscreenCanvas requestIdleCallback"],
];
for (const [owner, names] of lacking) for (const name of names.split(" ")) delete owner[name];
"""
NEXT_FRAME = "() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


@pytest.fixture(scope="session")
def required():
    """Return a function that passes on what was found. If nothing was, it skips the test, or in CI fails it."""

    def require(found, what):
        if not found:
            (pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip)(f"the page's tests need {what}")
        return found

    return require


@pytest.fixture(scope="module")
def browser(required):
    path = required(next(filter(None, map(shutil.which, BROWSERS)), None), "chromium on PATH")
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
        """Return the texts on the canvas, each with its place in the window."""
        self.page.evaluate(NEXT_FRAME)
        box = self.page.locator("canvas").bounding_box()
        self.texts = {text: (box["x"] + x, box["y"] + y) for text, (x, y), *_ in self.page.evaluate("written()")}
        return self.texts

    def in_view(self):
        self.look()
        return int(re.match(r"Jobs in view: ([\d,]+)", self.page.inner_text("#readout"))[1].replace(",", ""))

    def card(self, selector="#tooltip"):
        terms, values = (self.page.locator(f"{selector} {tag}").all_text_contents() for tag in ("dt", "dd"))
        return list(zip(terms, values, strict=True))


@pytest.fixture
def tab(browser, tmp_path, request):
    device = getattr(request, "param", {"viewport": {"width": 1280, "height": 800}})
    page, path, problems = browser.new_page(**device), tmp_path / "plan.html", []
    page.add_init_script(RECORD_TEXT + AS_SAFARI_14)
    page.on("console", lambda message: problems.append(message.text))
    page.on("pageerror", problems.append)
    page.on("request", lambda request: request.url == path.as_uri() or problems.append(request.url))
    yield Tab(page, path)
    page.close()
    assert problems == []
