"""Parse the nested components of an iCalendar file, and leave their values as text.

icalendar's own parser keeps every VTIMEZONE in a cache that all files share, and reads PT24H as P1D. So the library
is used line by line and value by value.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ....model.data.errors import InputError
from ....model.data.wording import quoted
from ...report import CellError
from ..decoding import is_utf8

_TIMING = ("DTSTART", "DTEND", "DURATION", "RRULE", "EXRULE", "RDATE", "EXDATE", "RECURRENCE-ID")
_TEXTS = ("UID", "SUMMARY", "LOCATION", "STATUS", "SEQUENCE", "DTSTAMP", "LAST-MODIFIED", "METHOD", "X-WR-TIMEZONE")
_WANTED = {"BEGIN", "END", "TZID", "TZOFFSETFROM", "TZOFFSETTO", *_TIMING, *_TEXTS}
_OPENING = r"\s*BEGIN:V(CALENDAR|EVENT)"
_FOLDED_LINE = re.compile(r"([\w-]*)[^\n]*(?:\n+[ \t][^\n]*)*\n*")


class Property(NamedTuple):
    value: str
    parameters: Mapping[str, str]


@dataclass(eq=False)
class Component:
    kind: str
    line: int
    properties: dict[str, list[Property | None]] = field(default_factory=dict)
    """By name. None stands for a line that cannot be parsed."""
    children: list["Component"] = field(default_factory=list)

    def __contains__(self, name: str) -> bool:
        return name in self.properties

    def all(self, name: str) -> list[Property]:
        found = self.properties.get(name, [])
        if None in found:
            raise CellError(f"has a {name} line that cannot be read; correct it")
        return list(filter(None, found))

    def one(self, name: str) -> Property:
        found = self.all(name)
        if not found or any(other != found[0] for other in found):
            raise CellError(f"has {'more than one' if found else 'no'} {name}; give it one")
        return found[0]

    def text(self, name: str) -> str:
        return next((found.value for found in self.properties.get(name, ()) if found), "")

    def walk(self, kind: str) -> Iterator["Component"]:
        """Yield the components of this kind, at any depth, in the order of the file."""
        if self.kind == kind:
            yield self
        for child in self.children:
            yield from child.walk(kind)


def is_calendar(text: str) -> bool:
    return bool(re.match(_OPENING, text, re.IGNORECASE))


def rejoin_characters(data: bytes) -> bytes:
    """Move each fold that splits a UTF-8 character of a calendar to the end of that character."""
    if not is_calendar(data[:100].decode("utf-8-sig", "replace")) or is_utf8(data):
        return data
    joined = re.sub(rb"(\r?\n[ \t])([\x80-\xbf]+)", rb"\2\1", data)
    return joined if is_utf8(joined) else data


def parse_components(text: str, name: str) -> list[Component]:
    """Return the outermost components, with the properties that bear on the events' times and names."""
    from icalendar import vText
    from icalendar.parser import Contentline

    stack = [Component("", 0)]
    for number, key, line in _wanted_lines(text):
        try:
            _, parameters, value = Contentline(line).parts()
            found = Property(str(vText.from_ical(value)), parameters)
        except ValueError:
            found = None
        if key == "BEGIN" and found:
            stack[-1].children.append(Component(found.value.strip().upper(), number))
            stack.append(stack[-1].children[-1])
        elif key not in ("BEGIN", "END") and stack[1:]:
            stack[-1].properties.setdefault(key, []).append(found)
        elif key == "END" and stack[1:] and stack[-1].kind != "VEVENT":
            stack.pop()  # some programs misspell what they end
        elif line.upper() == "END:VEVENT" and stack[1:] and not any(outer.kind == "VEVENT" for outer in stack[:-1]):
            stack.pop()
        else:
            raise InputError(f"{name}, line {number}: {quoted(line)} is out of place in a calendar; export it again")
    if stack[1:]:
        raise InputError(f"{name}: the calendar is cut off or its BEGIN and END lines do not pair up; export it again")
    return stack[0].children


def _wanted_lines(text: str) -> Iterator[tuple[int, str, str]]:
    """Yield the number, the property's name and the unfolded text of each line."""
    text = re.sub(r"\r\n?", "\n", text)
    number = 1 + text.count("\n", 0, len(text) - len(text.lstrip()))
    for match in _FOLDED_LINE.finditer(text.lstrip()):
        if (key := match[1].upper()) in _WANTED:
            yield number, key, re.sub(r"\n+[ \t]", "", match[0]).rstrip(" \t\n")
        number += match[0].count("\n")
