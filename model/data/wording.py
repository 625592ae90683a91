"""Helpers for the text of messages."""

from collections.abc import Sequence

from .messages import Message, joined

ITEMS_LISTED = 20
CHARACTERS_QUOTED = 60


def quoted(text: str) -> str:
    """Return the user's text for a message: short, and with control characters made visible."""
    return repr(text if len(text) <= CHARACTERS_QUOTED else text[:CHARACTERS_QUOTED] + "…")


def listed(items: Sequence[object], most: int = ITEMS_LISTED) -> str:
    """Join the items as "a, b and c", and count those after the first `most`."""
    words = [item if isinstance(item, str) else str(item) for item in items[:most]]
    words += [f"{len(items) - most:,} more"] * (len(items) > most)
    text = joined(" and ", filter(None, [joined(", ", words[:-1]), *words[-1:]]))
    return text if any(isinstance(word, Message) for word in words) else str(text)


def counted(count: int, noun: str) -> str:
    """Return "1 job" or "2,000 jobs"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
