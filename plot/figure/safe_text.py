"""Text from the user, made safe to draw: never markup, never too long, never a glyph that no font has."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

from matplotlib.font_manager import FontProperties, findfont, fontManager, get_font
from matplotlib.ft2font import FT2Font

FAMILY = "DejaVu Sans"
"""It comes with matplotlib. Other installed fonts fill in for the scripts that it lacks."""
MAX_CHARACTERS = 400
"""The most that is kept from each end of a text. Accents have no width, so width alone sets no limit."""
ELLIPSIS = "…"


class _Glyph(NamedTuple):
    family: str
    width: float
    """In ems."""


def plain(text: str, room: float) -> str:
    """Return the text with escapes for what cannot be drawn, and its middle cut if it is wider than `room` ems."""
    head, tail = text[:MAX_CHARACTERS], text[-MAX_CHARACTERS:]
    if head == text and width(whole := "".join(map(_drawable, text))) <= room:
        return whole
    # Ids often differ only at one end, so keep both.
    half = (room - width(ELLIPSIS)) / 2
    return "".join([*_leading(head, half), ELLIPSIS, *reversed([*_leading(tail[::-1], half)])])


def wrapped(text: str, room: float, most: int) -> list[str]:
    """Return the text broken at spaces into lines of `room` ems. The last of `most` lines takes all the rest."""
    lines: list[str] = []
    for word in text.split():
        if lines and (len(lines) == most or width(f"{lines[-1]} {word}") <= room):
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def width(text: str) -> float:
    """Return the width of plain text, in ems."""
    return sum(glyph.width for glyph in map(_glyph, text) if glyph)


def literally(text: str) -> dict[str, Any]:
    """Return the options with which matplotlib draws plain text as it stands."""
    families = dict.fromkeys([FAMILY, *(glyph.family for glyph in map(_glyph, text) if glyph)])
    return {"family": list(families), "parse_math": False, "usetex": False}


def _leading(text: str, room: float) -> Iterator[str]:
    for piece in map(_drawable, text):
        room -= width(piece)
        if room < 0:
            return
        yield piece


def _drawable(character: str) -> str:
    return character if character.isprintable() and _glyph(character) else ascii(character)[1:-1]


@cache
def _glyph(character: str) -> _Glyph | None:
    for family in _families():
        with suppress(OSError):  # matplotlib's list of fonts can outlive their files
            font = _font(family)
            if font.get_char_index(ord(character)):
                font.set_size(1, 72)  # one pixel to the em; the advance has 16 binary places
                return _Glyph(family, font.load_char(ord(character)).linearHoriAdvance / 2**16)
    return None


@cache
def _families() -> list[str]:
    """Return the upright families, the usual one first. Last Resort has only boxes, and TeX's fonts odd codes."""
    upright = {font.name for font in fontManager.ttflist if font.style == "normal" and font.weight == 400}
    return [FAMILY, *sorted(name for name in upright if not name.startswith(("Last Resort", "cm")))]


@cache
def _font(family: str) -> FT2Font:
    return get_font(findfont(FontProperties(family=[family])))
