"""Read sizes with a unit that is not one of time, such as 300 m, 200kHz or 4 KiB."""

import re

from .numerals import is_number, tidy
from .vocabulary import word_set

_UNIT_OF = {
    word.lower(): words.split()[0]
    for words in (
        "m metre metres meter meters metros metri mtr mtrs м",
        "ft feet foot '",
        "B byte bytes",
        *word_set("km cm mm yd nm mi px Hz kHz MHz GHz THz kB MB GB TB KiB MiB GiB TiB"),
    )
    for word in words.split()
}
_WITH_UNIT = re.compile(r"(.*\d) ?([^\W\d_]+|')\.?")


def split_size(cell: str) -> tuple[str, str]:
    """Return the text of the number, and the unit that follows it or an empty string."""
    text = tidy(cell)
    match = _WITH_UNIT.fullmatch(text)
    return (match[1], unit) if match and (unit := _UNIT_OF.get(match[2].lower())) else (text, "")


def is_size(cell: str) -> bool:
    """Return whether the cell is a number with a unit of size."""
    number, unit = split_size(cell)
    return bool(unit) and is_number(number)


def size_unit_in(title: str) -> str:
    """Return the unit that ends a title such as "LOA (m)" or "length_ft", or an empty string."""
    words = re.findall(r"[^\W\d_]+", title.lower())
    return _UNIT_OF.get(words[-1], "") if len(words) > 1 and words[-1] != "b" else ""
