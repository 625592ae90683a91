"""The edge towards Python callers. Messages are written with flags, and here they come to name keywords instead."""

import functools
import gc
import inspect
import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, ParamSpec, TypeVar

from ..formats import DATE_ORDERS, DURATION_UNITS, read_jobs
from ..formats.plans.options import KEYS, PAIRS, READING, SWITCHES, flag_of
from ..model.data.errors import InfeasibleError, InputError
from ..model.data.instance import Instance
from ..model.data.placement import Placement
from ..model.data.result import Result, Verdict
from ..model.data.settings import METHODS

P = ParamSpec("P")
T = TypeVar("T")

COLLECTION_THRESHOLD = 100_000
_KEYWORDS = {flag_of(keyword): keyword for keyword in (*KEYS, "settings", "constraints")}
_WORDS = ("max", "min", *METHODS, *DATE_ORDERS, *DURATION_UNITS)
_QUOTED = r"""'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*\""""
_VALUE = rf"{_QUOTED}|(?:-?\d+(?:[./]\d+)?(?:[a-z]+)?|[A-Z]+|{'|'.join(_WORDS)})(?![\w=:-])"
_USERS_TEXT = rf"(?<!\w)(?:{_QUOTED})(?: \((?:[^()]|\([^()]*\))*\))?"
"""Quoted text, and the name in brackets that may follow a quoted id."""
_FLAG = rf"(?<![^\s(])(?P<flag>--[a-z]+(?:-[a-z]+)*)(?![\w-]|\.\w)(?P<values>(?: (?:{_VALUE}))*)"


def public(function: Callable[P, T]) -> Callable[P, T]:
    """Return the function as the package offers it: its errors and its result's notices name keywords, not flags.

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
        files = [name for value in (*args, *keywords.values()) if "--" in (name := _file_name(value))]
        try:
            with _collecting_seldom():
                return _with_keywords(function(*args, **keywords), files)
        except (InputError, InfeasibleError, TimeoutError) as error:
            if len(error.args) == 1 and isinstance(error.args[0], str):
                error.args = (name_keywords(error.args[0], files),)
            raise

    call.__module__ = "elbowroom"  # where pickle finds it, for a pool of processes
    call.__signature__ = signature  # pyright: ignore[reportAttributeAccessIssue]
    return call


@contextmanager
def _collecting_seldom() -> Iterator[None]:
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


def name_keywords(message: str, files: Iterable[str] = ()) -> str:
    """Return the message with each flag as a keyword: "range=(0, 600)" for "--range 0 600".

    The user's own text, which is in quotes or is the name of one of the files, stays as it is.
    """
    return re.sub("|".join([*map(re.escape, files), _USERS_TEXT, _FLAG]), _as_keyword, message)


def _as_keyword(found: re.Match[str]) -> str:
    if (keyword := _KEYWORDS.get(found["flag"])) is None:
        return found[0]
    if keyword in SWITCHES:
        return f"{keyword}=True{found['values']}"
    values, count = re.findall(_VALUE, found["values"]), 2 if keyword in PAIRS else 1
    if len(values) < count:
        return keyword + found["values"]
    literals = [value if re.fullmatch(r"""['"].*|[A-Z]+|[-\d.]+""", value) else repr(value) for value in values[:count]]
    return " ".join([f"{keyword}={literals[0] if count == 1 else '({}, {})'.format(*literals)}", *values[count:]])


def _file_name(value: Any) -> str:
    if isinstance(value, Result):
        value = value.instance
    if isinstance(value, Instance | Placement):
        return value.source.name
    return os.fsdecode(value) if isinstance(value, str | os.PathLike) else ""


def _with_keywords(answer: Any, files: list[str]) -> Any:
    """Return the answer with keywords in its notices. Copying an `Instance` is slow, so it is done only if need be."""
    holder = answer.source if isinstance(answer, Instance | Placement) else answer
    if not isinstance(answer, Instance | Placement | Result | Verdict):
        return answer
    notices = tuple(name_keywords(notice, files) for notice in holder.notices)
    if notices == holder.notices:
        return answer
    holder = replace(holder, notices=notices)
    return replace(answer, source=holder) if isinstance(answer, Instance | Placement) else holder
