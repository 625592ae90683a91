"""The settings of a run, validated once where they enter."""

import math
import numbers
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from ..runtime.cores import usable_cores
from .errors import InputError
from .numbers import Number
from .space import Lines, Space, is_max

MaxMoves = int | Literal["min"]
METHODS = ("auto", "dyadic", "weighted", "layered", "cpsat")
WARM_STARTS = ("dyadic", "weighted", "layered", "given")
MAX_DEPTH = 30
"""CP-SAT is not trusted with coefficients past 2^31, and off-grid pins need one more bit than the grid."""
MAX_CHECKED_DEPTH = 64
MAX_WORKERS = 256


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The rules that hold for all jobs, and how to search. `of` builds it from a caller's keywords."""

    space: Space
    depth: int | None
    """The depth that the caller chose. None means the space's step, or else a default depth."""
    is_grid_remembered: bool = False
    """Whether the depth or the step comes from a plan's memory, and so binds only the jobs that move."""
    max_clearance: bool
    """Whether the least clearance, which is 0 in `space`, is first to be made as large as can be found."""
    max_moves: MaxMoves | None
    leave_out: bool
    """Whether jobs may go without a position."""
    constraints: Callable[[Any], object] | None = None
    """The user's function that adds constraints of their own."""
    method: str
    warm_start: str | None = None
    """The only plan to search from: a construction, or "given" for the start of `improve`. None is the best of all."""
    time_limit: float
    """Infinite if there is none."""
    gap: float
    seed: int
    workers: int
    log: bool = False
    cpsat_param: Mapping[str, Any] = field(default_factory=dict)
    """By name. Checking the names and values loads OR-Tools, so that is left to the start of the search."""

    @property
    def constraints_name(self) -> str | None:
        return None if self.constraints is None else getattr(self.constraints, "__name__", "a function")

    @classmethod
    def of(
        cls,
        *,
        dimensions: int = 1,
        range: Sequence[Number] | None = None,
        min_clearance: Number | None = None,
        step: Number | None = None,
        edge_step: Number | None = None,
        line: Lines | None = None,
        preferred_within: Number | None = None,
        depth: int | None = None,
        max_moves: int | str | None = None,
        leave_out: bool = False,
        constraints: Callable[[Any], object] | None = None,
        method: str = "auto",
        warm_start: str | None = None,
        time_limit: float | None = None,
        gap: float = 0.0,
        seed: int = 0,
        workers: int | None = None,
        log: bool = False,
        cpsat_param: Mapping[str, Any] | Sequence[str] | None = None,
    ) -> "Settings":
        """Validate the keywords of `solve` and `improve`."""
        if constraints is not None and not callable(constraints):
            raise InputError(f"constraints is {constraints!r}; give a function of one argument that adds to its model")
        for name, switch in ("leave_out", leave_out), ("log", log):
            if switch not in (True, False):
                raise InputError(f"{name} is {switch!r}; give True or False")
        if method not in METHODS:
            raise InputError(f"the method {method!r} is unknown; use one of {', '.join(METHODS)}")
        if time_limit is not None and not (isinstance(time_limit, numbers.Real) and 0 <= float(time_limit) < math.inf):
            raise InputError(f"the time limit is {time_limit!r}; give a finite number of seconds, 0 or more")
        if not (isinstance(gap, numbers.Real) and 0 <= float(gap) < 1):
            raise InputError(f"the gap is {gap!r}; give a share from 0 up to 1, such as 0.02 for 2%")
        workers = min(usable_cores(), MAX_WORKERS) if workers is None else workers
        return cls(
            space=Space.of(
                dimensions,
                range,
                None if is_max(min_clearance) else min_clearance,
                step,
                edge_step,
                line,
                preferred_within,
            ),
            depth=check_depth(depth),
            max_clearance=is_max(min_clearance),
            max_moves=_check_max_moves(max_moves),
            leave_out=bool(leave_out),
            constraints=constraints,
            method=method,
            warm_start=_check_warm_start(warm_start, method),
            time_limit=math.inf if time_limit is None else float(time_limit),
            gap=float(gap),
            seed=check_whole(seed, "the seed") % 2**63,
            workers=check_whole(workers, "workers", 1, MAX_WORKERS),
            log=bool(log),
            cpsat_param=_by_name(cpsat_param or {}),
        )


def remembered_settings(space: Space, depth: int | None, leave_out: bool, reading: Mapping[str, Any]) -> dict[str, Any]:
    """Return what a plan remembers, as keywords: the walls, the dimensions, and the other rules that are in force."""
    rules = {"step": space.step, "depth": depth, "min_clearance": space.min_clearance, "leave_out": leave_out}
    rules |= {"edge_step": space.edge_step, "preferred_within": space.preferred_within}
    in_force = {keyword: value for keyword, value in rules.items() if value}
    lines = {line.name: (line.low, line.high) for line in space.lines}
    walls = {"line": lines} if lines else {"range": (space.low, space.high)}
    return {**walls, "dimensions": space.dimensions, **in_force, **reading}


def check_whole(value: object, name: str, low: float = -math.inf, high: float = math.inf) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not low <= int(value) <= high:
        span = f" from {low} to {high}" if high < math.inf else ""
        raise InputError(f"{name} is {value!r}; give a whole number{span}")
    return int(value)


def check_depth(depth: int | None, deepest: int = MAX_DEPTH) -> int | None:
    return None if depth is None else check_whole(depth, "the depth", 1, deepest)


def _check_warm_start(warm_start: str | None, method: str) -> str | None:
    if warm_start is not None and warm_start not in WARM_STARTS:
        raise InputError(f"the warm start {warm_start!r} is unknown; use one of {', '.join(WARM_STARTS)}")
    if method in WARM_STARTS and warm_start not in (None, method):
        raise InputError(f"the method {method!r} does not search, so it takes no warm start; use auto or cpsat")
    return warm_start


def _by_name(parameters: object) -> dict[str, Any]:
    """Return the parameters of CP-SAT, which may be given as texts NAME=VALUE, as a mapping."""
    if isinstance(parameters, Mapping):
        return {str(name): value for name, value in parameters.items()}
    items = parameters if isinstance(parameters, list | tuple) else [parameters]
    for item in (item for item in items if not (isinstance(item, str) and "=" in item)):
        raise InputError(f"the CP-SAT parameter {item!r} has no value; give NAME=VALUE, such as linearization_level=2")
    return {name.strip(): value for name, _, value in (str(item).partition("=") for item in items)}


def _check_max_moves(max_moves: object) -> MaxMoves | None:
    """Return a limit on the moves, which may be given as text, as a whole number or "min"."""
    text = str(max_moves).strip().lower()
    if max_moves is None or text == "min":
        return None if max_moves is None else "min"
    if not (text.isascii() and text.isdigit() and len(text) < 20):
        raise InputError(f"the limit on moves is {max_moves!r}; give a whole number, 0 or more, or min")
    return int(text)
