"""The kinds of job that a picture tells apart, and how each looks."""

from typing import Literal, NamedTuple

Kind = Literal[
    "job", "moved", "pinned", "off-grid", "too-close", "zone", "missing", "pin", "duplicate", "outside", "clash"
]
"""An ordinary job, a moved or a pinned one, or the kind of violation that it has a part in."""
FAULT = "#d1242f"
LESSER_FAULT = "#d95f02"
"""The colour of the violations that leave the objective scored."""


class Look(NamedTuple):
    legend: str
    colour: str
    marker: str
    """One of matplotlib's symbols. Kinds differ in shape as well as in colour, so that they survive a grey print."""


LOOKS: dict[Kind, Look] = {
    "job": Look("job", "#27496d", "o"),
    "moved": Look("moved", "#1273de", "h"),
    "pinned": Look("pinned", "#8e3fb0", "s"),
    "off-grid": Look("off the grid", LESSER_FAULT, "p"),
    "too-close": Look("too close", LESSER_FAULT, "d"),
    "zone": Look("out of its zone", LESSER_FAULT, "v"),
    "pin": Look("off its pin", LESSER_FAULT, "s"),
    "missing": Look("no position", FAULT, "*"),
    "duplicate": Look("placed twice", FAULT, "P"),
    "outside": Look("outside", FAULT, "^"),
    "clash": Look("clash", FAULT, "X"),
}
"""In drawing order, so that nothing hides a violation. A job of several kinds is shown as the last of them."""
