"""Text that names options as data, so that the console can word them as flags and Python as keywords."""

import re
import string
from collections.abc import Callable, Iterable
from typing import Any, LiteralString, NamedTuple

_NUMBER = re.compile(r"-?\d+(\.\d+)?")


class Option(NamedTuple):
    keyword: str
    values: tuple[str, ...] = ()
    """As they are typed: a number, a word, quoted text, a placeholder in capitals, or True for a switch."""

    def __str__(self) -> str:
        """Return the option as a call has it: "depth", "method='auto'" or "range=(LOW, HIGH)"."""
        literals = [value if _is_literal(value) else repr(value) for value in self.values]
        if not literals:
            return self.keyword
        return f"{self.keyword}={literals[0]}" if len(literals) == 1 else f"{self.keyword}=({', '.join(literals)})"


class Message(str):
    """A string that names options by their keywords, and keeps them apart from its other text.

    In the template, `{depth}` and `{range:LOW HIGH}` are options, and each `{}` takes an argument as it is:

        f"{quoted(name)} is too wide; " + Message("give {range:LOW HIGH}, or at least {}", width)

    `+`, `*`, `joined` and `listed` keep the options. An f-string or `str.join` makes plain text of them.
    """

    parts: tuple[str | Option, ...]

    def __new__(cls, template: LiteralString, *arguments: object) -> "Message":
        parts, remaining = list[object](), iter(arguments)
        for text, keyword, values, _ in string.Formatter().parse(template):
            parts.append(text)
            if keyword is not None:
                parts.append(Option(keyword, tuple((values or "").split())) if keyword else next(remaining))
        return _concatenated(parts)

    def __add__(self, other: str) -> "Message":
        return _concatenated([self, other]) if isinstance(other, str) else NotImplemented

    def __radd__(self, other: str) -> "Message":
        return _concatenated([other, self]) if isinstance(other, str) else NotImplemented

    def __mul__(self, count: Any) -> "Message":
        return _concatenated([self] * count)

    def __reduce__(self) -> tuple[Any, ...]:
        return _concatenated, (self.parts,)


def option(keyword: str, *values: object) -> Message:
    """Return the mention of an option whose keyword or values are not fixed. Text of the user's must be quoted."""
    return _concatenated([Option(keyword, tuple(map(str, values)))])


def as_value(text: str) -> str:
    """Return the user's text as the value of an option: in quotes, unless it is a number."""
    return text if _NUMBER.fullmatch(text) else repr(text)


def joined(separator: str, items: Iterable[object]) -> Message:
    """Join the items as `str.join` does, and keep their options."""
    return _concatenated([part for item in items for part in (separator, item)][1:])


def worded(text: object, spell: Callable[[Option], str]) -> str:
    """Return a message, or that of an error, with each of its options spelled by this function."""
    return "".join(spell(part) if isinstance(part, Option) else part for part in _parts_of(text))


def mentions(text: object, keyword: str) -> bool:
    return any(isinstance(part, Option) and part.keyword == keyword for part in _parts_of(text))


def _parts_of(item: object) -> tuple[str | Option, ...]:
    if isinstance(item, Exception) and len(item.args) == 1 and isinstance(item.args[0], Message):
        item = item.args[0]
    return item.parts if isinstance(item, Message) else (item if isinstance(item, Option) else str(item),)


def _concatenated(items: Iterable[object]) -> Message:
    parts = tuple(part for item in items for part in _parts_of(item))
    message = str.__new__(Message, "".join(map(str, parts)))
    message.parts = parts
    return message


def _is_literal(value: str) -> bool:
    return value.startswith(("'", '"')) or value.isupper() or value == "True" or bool(_NUMBER.fullmatch(value))
