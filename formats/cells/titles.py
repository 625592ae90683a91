"""Read from a column's title which role and which unit the column may have."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property, lru_cache

from . import vocabulary
from .vocabulary import COUNTERS, DATE_WORDS, FILLERS, LOOSE, PARTS, SURE, TIME_WORDS, UNIT_OF

SIDES = ("arrival", "departure")
LONGEST_TITLE = 200

_ROLE_WORDS = frozenset().union(*SURE.values(), *LOOSE.values())
_PART_WORDS = frozenset().union(*PARTS.values())
_AFFIXES = FILLERS - {"d", "t", "am", "um"} | PARTS["month"] | PARTS["year"]
_GLUED = re.compile("({0})?({1})s?({0})?".format("|".join(sorted(_AFFIXES)), "|".join(sorted(_ROLE_WORDS))))
_PHRASES = re.compile(r"\b(?:(check|pick|drop|log|plug) (in|out|up|off)|(time) (zone)|(utc|gmt) (offset))\b")
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")


@dataclass(frozen=True)
class Title:
    words: tuple[str, ...]
    """Outside brackets, in lower case and without accents."""
    role: str | None
    sure: bool
    qualifiers: frozenset[str]
    """The words that tell it from others of its role, such as "planned" or "ms"."""
    unit: str | None

    @property
    def name(self) -> str:
        return " ".join(self.words)

    @cached_property
    def subject(self) -> frozenset[str]:
        """Return the words that say whose time it is, such as "break" in "Break start hour"."""
        return self.qualifiers.difference(UNIT_OF, _PART_WORDS, _ROLE_WORDS, ["pm", "zone"])

    @cached_property
    def part(self) -> str | None:
        """Return the part of a time that the title names: "day" for "Conference day", but nothing for "Day rate"."""
        if re.search(vocabulary.ALL_DAY, self.name):
            return "all day"
        if re.search(r"\b(am ?pm|meridiem)\b", self.name):
            return "half"
        words = ["", *(word for word in self.words if word not in COUNTERS), ""]
        nouns = {
            re.sub(r".+(?=[td]ag$)", "", word)  # "Konferenztag"
            for before, word, after in zip(words, words[1:], words[2:], strict=False)
            if before not in ("per", "of", "half", "full", "next", "same")
            and (self.subject <= COUNTERS or after in ("", "of", "de", "du", "del", "della", "der"))
        }
        dated = "day" if nouns & DATE_WORDS else None
        return next((part for part, known in PARTS.items() if nouns & known), dated)

    @property
    def names_a_date(self) -> bool:
        return not DATE_WORDS.isdisjoint(self.words)

    @property
    def names_a_time(self) -> bool:
        return not TIME_WORDS.isdisjoint(self.words)

    @property
    def names_a_size(self) -> bool:
        others = set(self.words) - vocabulary.SIZES
        return len(others) < len(set(self.words)) and not self.unit and not others & (TIME_WORDS | LOOSE["duration"])

    @property
    def is_aside(self) -> bool:
        """Return whether it is the time of something other than the job, such as a break or a reminder."""
        return not vocabulary.ASIDES.isdisjoint(self.words)

    @property
    def is_bare_time(self) -> bool:
        """Return whether it is like "Date" or "Time (UTC)", which do not say of what."""
        return not self.role and not self.qualifiers and (self.names_a_date or self.names_a_time)


def fold(text: str) -> str:
    """Return the text in lower case and without accents."""
    if text.isascii():
        return text.lower()
    latin = re.sub("(?<=[A-Za-z])[\u0300-\u036f]+", "", unicodedata.normalize("NFKD", text))
    return unicodedata.normalize("NFC", latin).casefold()


def key_of(title: str) -> str:
    """Return the title without case, spacing and punctuation, for comparing."""
    return re.sub(r"[\W_]", "", fold(title)) or title.strip()


@lru_cache(maxsize=2**12)
def read_title(text: str) -> Title:
    text = fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:LONGEST_TITLE]))
    words = _split(_BRACKETS.sub(" ", text)) or _split(text)
    bracketed = _split(" ".join(_BRACKETS.findall(text)))
    role, sure, word = _role_of(words)
    units = [UNIT_OF[word] for word in (*bracketed, *words[-1:]) if word in UNIT_OF]
    if names_minutes_and_seconds(text):
        units.insert(0, "minutes")
    if not role and units and len(words) == 1 and len(words[0]) > 3 and words[0].endswith("s"):
        role, word = "duration", words[0]  # "Nights" or "Minutes"
    return Title(words, role, sure, frozenset(words) - FILLERS - {word}, units[0] if units else None)


def names_minutes_and_seconds(title: str) -> bool:
    return bool(re.search(r"(?<![h:m])m(m|in)?:s", title.lower()))


def _role_of(words: tuple[str, ...]) -> tuple[str | None, bool, str]:
    """Return the role, whether it is sure, and the word that gave it."""
    for roles in (SURE, LOOSE):
        for role, known in roles.items():
            if word := next((word for word in words if word in known), None):
                return role, roles is SURE, word
    return None, False, ""


def _split(text: str) -> tuple[str, ...]:
    for english, ideographs in () if text.isascii() else vocabulary.IDEOGRAPHS.items():
        text = re.sub(ideographs, english, text)
    words = _PHRASES.sub(lambda phrase: phrase[0].replace(" ", ""), re.sub(r"[\W_]+", " ", text)).split()
    return tuple(part for word in words for part in _unglue(word))


def _unglue(word: str) -> list[str]:
    """Split a word such as "starttime", "dtend" or "tripduration"."""
    if word in _ROLE_WORDS or word in FILLERS or word in _PART_WORDS:
        return [word]
    if (glued := _GLUED.fullmatch(word)) and (glued[1] or glued[3]):
        return [part for part in glued.groups() if part]
    ending = re.fullmatch(r"(.+)(duration)|(t)(start|end|stop)", word)
    return [part for part in ending.groups() if part] if ending else [word]
