"""Finding a few items that are enough to cause a failure."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from .budget import Budget

Item = TypeVar("Item")


def shrink(items: Sequence[Item], still_fails: Callable[[list[Item]], bool], budget: Budget) -> list[Item]:
    """Drop runs of items, of half the length each time, wherever the rest still fail. At least one item is left."""
    kept, length = list(items), len(items)
    while length > 1:
        length, begin = (length + 1) // 2, 0
        while begin < len(kept) and not budget.is_spent:
            rest = kept[:begin] + kept[begin + length :]
            if rest and still_fails(rest):
                kept = rest
            else:
                begin += length
    return kept
