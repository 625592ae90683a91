"""The kinds of job that a picture tells apart, and how each looks."""

from typing import Literal, NamedTuple

Kind = Literal[
    "job",
    "moved",
    "pinned",
    "left-out",
    "off-grid",
    "too-close",
    "zone",
    "constraint",
    "missing",
    "pin",
    "duplicate",
    "outside",
    "clash",
]
"""A job that is ordinary, moved, pinned or left out, or the kind of violation that it has a part in."""
UNPLACED: tuple[Kind, ...] = ("left-out", "missing")
BETWEEN_NEIGHBOURS: tuple[Kind, ...] = ("clash", "too-close")
"""The violations that last only while two of their jobs are present."""
FAULT = "#d1242f"
LESSER_FAULT = "#d95f02"
"""The colour of the violations that leave the objective scored."""


class Look(NamedTuple):
    legend: str
    colour: str
    marker: str
    """One of matplotlib's symbols. Kinds differ in shape as well as in colour, for the sake of a grey print."""


LOOKS: dict[Kind, Look] = {
    "job": Look("job", "#27496d", "o"),
    "moved": Look("moved", "#1273de", "h"),
    "pinned": Look("pinned", "#8e3fb0", "s"),
    "left-out": Look("left out", "#8a6100", "8"),
    "off-grid": Look("off the grid", LESSER_FAULT, "p"),
    "too-close": Look("too close", LESSER_FAULT, "d"),
    "zone": Look("out of its zone", LESSER_FAULT, "v"),
    "constraint": Look("breaks a constraint", LESSER_FAULT, ">"),
    "pin": Look("off its pin", LESSER_FAULT, "s"),
    "missing": Look("no position", FAULT, "*"),
    "duplicate": Look("placed twice", FAULT, "P"),
    "outside": Look("outside", FAULT, "^"),
    "clash": Look("clash", FAULT, "X"),
}
"""In drawing order, so that nothing hides a violation. A job of several kinds is shown as the last of them."""
