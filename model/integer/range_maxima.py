"""A sparse table for kernels: the largest value in any range, in constant time."""

from functools import cache
from typing import NamedTuple

import numpy as np

from ..data.sections import Floats, Ints
from ..runtime.kernel import inner, unsigned


class Maxima(NamedTuple):
    table: Floats
    levels: Ints


def new_maxima(count: int) -> Maxima:
    return Maxima(np.zeros((count.bit_length(), count)), _logarithms(count.bit_length()))


@cache
def _logarithms(bits: int) -> Ints:
    return np.frexp(np.arange(1 << bits))[1].astype(np.int64) - 1


@inner
def tabulate(maxima: Maxima, point: Floats) -> None:
    table = maxima.table
    for k in range(len(point)):
        table[0, k] = point[k]
    for level in range(1, len(table)):
        half = 1 << (level - 1)
        for k in range(len(point) - 2 * half + 1):
            table[level, k] = max(table[level - 1, k], table[level - 1, k + half])


@inner
def largest(maxima: Maxima, first: int, last: int) -> float:
    level = maxima.levels[unsigned(last - first)]
    row = unsigned(level)
    return max(maxima.table[row, unsigned(first)], maxima.table[row, unsigned(last - (1 << level))])
