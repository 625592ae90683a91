"""Helpers for the text of messages."""

from collections.abc import Sequence

ITEMS_LISTED = 20
CHARACTERS_QUOTED = 60


def quoted(text: str) -> str:
    """Return the user's text for a message: short, and with control characters made visible."""
    return repr(text if len(text) <= CHARACTERS_QUOTED else text[:CHARACTERS_QUOTED] + "…")


def listed(items: Sequence[object], most: int = ITEMS_LISTED) -> str:
    """Join the items as "a, b and c", and count those after the first `most`."""
    words = [str(item) for item in items[:most]] + ([f"{len(items) - most:,} more"] if len(items) > most else [])
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: int, noun: str) -> str:
    """Return "1 job" or "2,000 jobs"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
