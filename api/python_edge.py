"""The edge towards Python callers. A message already names keywords, so errors pass through as they are."""

import functools
import gc
import inspect
import logging
from collections.abc import Callable, Container, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, ParamSpec, TypeVar

from ..formats import read_jobs
from ..formats.plans.options import READING
from ..model.data.instance import Instance
from ..model.data.placement import Placement
from ..model.data.result import Result, Verdict
from ..model.data.source import Source

P = ParamSpec("P")
T = TypeVar("T")
Noted = TypeVar("Noted", bound=Source | Result | Verdict)

_LOG = logging.getLogger("elbowroom")
COLLECTION_THRESHOLD = 100_000


def public(function: Callable[P, T]) -> Callable[P, T]:
    """Return the function as the package offers it.

    If it takes further keywords, those are the keywords of `read_jobs`, and its signature shows them.
    """
    signature = inspect.signature(function)
    *own, last = signature.parameters.values()
    if last.kind is last.VAR_KEYWORD:
        reading = inspect.signature(read_jobs).parameters
        added = [reading[key].replace(default=None) for key in READING if key not in signature.parameters]
        signature = signature.replace(parameters=[*own, *added])

    @functools.wraps(function)
    def call(*args: P.args, **keywords: P.kwargs) -> T:
        if unknown := [key for key in keywords if key not in signature.parameters]:
            raise TypeError(f"{function.__name__}() got an unexpected keyword argument {unknown[0]!r}")
        with collecting_seldom():
            answer = function(*args, **keywords)
        if isinstance(answer, Instance | Placement):
            log_notices(answer.source)
        return with_plain_notices(answer)

    call.__module__ = "elbowroom"  # where pickle finds it, for a pool of processes
    call.__signature__ = signature  # pyright: ignore[reportAttributeAccessIssue]
    return call


@contextmanager
def collecting_seldom() -> Iterator[None]:
    """Run the garbage collector seldom during the block: a large input is millions of objects, none of them garbage."""
    before = gc.get_threshold()
    if not 0 < before[0] < COLLECTION_THRESHOLD:  # it is off, or an outer call or another thread will restore it
        yield
        return
    gc.set_threshold(COLLECTION_THRESHOLD, *before[1:])
    try:
        yield
    finally:
        gc.set_threshold(*before)


def log_notices(holder: Noted, logged: Container[str] = ()) -> Noted:
    """Log the notices but for those that were `logged` as the inputs were read, and return their holder."""
    for notice in holder.notices:
        if notice not in logged:
            _LOG.info(notice)
    return holder


def with_plain_notices(answer: Any) -> Any:
    """Return the answer with notices of the type `str` itself, since some serialisers refuse a subclass."""
    holder = answer.source if isinstance(answer, Instance | Placement) else answer
    if not isinstance(holder, Source | Result | Verdict) or all(type(notice) is str for notice in holder.notices):
        return answer  # copying an `Instance` is slow
    holder = replace(holder, notices=tuple(map(str, holder.notices)))
    return replace(answer, source=holder) if isinstance(answer, Instance | Placement) else holder
