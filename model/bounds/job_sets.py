"""For each job, the set of jobs that are known to be left of it, as words of 64 bits."""

from ..data.sections import Ints
from ..runtime.kernel import inner, unsigned


@inner
def is_left(lefts: Ints, one: int, other: int) -> bool:
    return lefts[unsigned(other), unsigned(one >> 6)] >> (one & 63) & 1 == 1


@inner
def is_decided(lefts: Ints, one: int, other: int) -> bool:
    return is_left(lefts, one, other) | is_left(lefts, other, one)


@inner
def put_left(lefts: Ints, one: int, other: int) -> None:
    lefts[other, one >> 6] |= 1 << (one & 63)
