"""A search's settings, validated once."""

import math
import numbers
from dataclasses import dataclass
from typing import Literal

from ..runtime.cores import usable_cores
from .errors import InputError

MaxMoves = int | Literal["min"]
METHODS = ("auto", "dyadic", "weighted", "layered", "cpsat")
MAX_DEPTH = 30
"""CP-SAT is not trusted with coefficients past 2^31, and off-grid pins need one more bit than the grid."""
MAX_CHECKED_DEPTH = 64
MAX_WORKERS = 256


def check_whole(value: object, name: str, low: float = -math.inf, high: float = math.inf) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not low <= int(value) <= high:
        span = f" from {low} to {high}" if high < math.inf else ""
        raise InputError(f"{name} is {value!r}; give a whole number{span}")
    return int(value)


def check_depth(depth: int | None, deepest: int = MAX_DEPTH) -> int | None:
    return None if depth is None else check_whole(depth, "the depth", 1, deepest)


def check_max_moves(max_moves: object) -> MaxMoves | None:
    """Return a limit on the moves, which may be given as text, as a whole number or "min"."""
    text = str(max_moves).strip().lower()
    if max_moves is None or text == "min":
        return None if max_moves is None else "min"
    if not (text.isascii() and text.isdigit() and len(text) < 20):
        raise InputError(f"the limit on moves is {max_moves!r}; give a whole number, 0 or more, or min")
    return int(text)


@dataclass(frozen=True)
class Options:
    method: str
    time_limit: float
    """Infinite if there is none."""
    gap: float
    seed: int
    workers: int
    max_clearance: bool = False
    """Whether the least clearance is first to be made as large as can be found."""

    @classmethod
    def of(cls, method: str, time_limit: float | None, gap: float, seed: int, workers: int | None) -> "Options":
        if method not in METHODS:
            raise InputError(f"the method {method!r} is unknown; use one of {', '.join(METHODS)}")
        if time_limit is not None and not (isinstance(time_limit, numbers.Real) and 0 <= float(time_limit) < math.inf):
            raise InputError(f"the time limit is {time_limit!r}; give a finite number of seconds, 0 or more")
        if not (isinstance(gap, numbers.Real) and 0 <= float(gap) < 1):
            raise InputError(f"the gap is {gap!r}; give a share from 0 up to 1, such as 0.02 for 2%")
        workers = min(usable_cores(), MAX_WORKERS) if workers is None else workers
        workers = check_whole(workers, "workers", 1, MAX_WORKERS)
        limit = math.inf if time_limit is None else float(time_limit)
        return cls(method, limit, float(gap), check_whole(seed, "the seed") % 2**63, workers)
