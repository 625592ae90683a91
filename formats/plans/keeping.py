"""Reading `keep` and `release`: which jobs a planner holds in place by hand, and where."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any

from ...model.data.errors import InputError
from ...model.data.instance import Instance
from ...model.data.messages import Message, as_value, option
from ...model.data.numbers import exact
from ...model.data.placement import Placement, Point
from ...model.data.result import Result
from ...model.data.space import Space
from ...model.data.wording import listed, quoted
from ..cells.python_values import cell_text
from ..columns.ids import name_key
from .opening import OpenedPlan, StoredPlacement

NAMES_SHOWN = 5
Place = tuple[Point, str | None]


def read_kept(
    keep: Any, release: Any, jobs: Instance, start: Placement, remembered: Iterable[str], space: Space
) -> tuple[Placement, list[str]]:
    """Return the places of the jobs that the plan keeps and that are not released or are named now, and notices."""
    finder, notices = _Finder(jobs), list[str]()
    released = {finder.job(text, option("release", as_value(text))) for text in _texts(release)}
    old = [name for name in remembered if name in jobs.index and name in start.point_of and name not in jobs.pins]
    places: dict[str, Place] = {
        name: (start.point_of[name], start.lines.get(name)) for name in old if name not in released
    }
    given: dict[str, Place] = {}
    for text in _texts(keep):
        flag = option("keep", as_value(text))
        who, _, where = text.rpartition("=") if "=" in text and not finder.matches(text) else (text, "", None)
        name = finder.job(who, flag)
        place = _place(where, name, jobs, start, space, flag)
        if name in released or given.setdefault(name, place) != place:
            other = Message("{release}") if name in released else Message("another {keep}")
            raise InputError(flag + f": {jobs.label(name)} is also named by " + other + "; give one of the two")
    if still := [jobs.label(name) for name in places if name not in given]:
        notices.append(
            Message("the plan keeps {} in place; to let a job move, give {release:ID}", listed(still, NAMES_SHOWN))
        )
    if idle := [jobs.label(name) for name in sorted(released.difference(old))]:
        notices.append(Message("{release} names {}, which the plan does not keep", listed(idle, NAMES_SHOWN)))
    places |= given
    lines = {name: line for name, (_, line) in places.items() if line and space.lines}
    return Placement(tuple(places), tuple(point for point, _ in places.values()), lines=lines), notices


def remembered_kept(plan: OpenedPlan, start: Placement) -> Iterable[str]:
    """Return the jobs that a plan keeps in place, by the ids that they have now."""
    if not isinstance(start, StoredPlacement):
        return plan.content.kept if isinstance(plan.content, Result) else ()
    return start.kept or start.history.kept(start.job_of_row)


class _Finder:
    """Finds a job by its id, or else by a name that only it has, in any letter case."""

    def __init__(self, jobs: Instance) -> None:
        self.jobs = jobs

    @cached_property
    def _named(self) -> Mapping[str, list[str]]:
        named = defaultdict(list)
        for job in self.jobs.ids:
            for key in {name_key(job), name_key(self.jobs.names.get(job) or job)}:
                named[key].append(job)
        return named

    def matches(self, text: str) -> list[str]:
        return [text] if text in self.jobs.index else self._named.get(name_key(text), [])

    def job(self, text: str, flag: str) -> str:
        found = self.matches(text.strip())
        if len(found) == 1:
            return found[0]
        known = listed(list(map(self.jobs.label, found or self.jobs.ids[: NAMES_SHOWN + 1])), NAMES_SHOWN)
        if found:
            raise InputError(flag + f": {quoted(text)} may be any of {known}; give the id of one")
        raise InputError(flag + f": no job has the id or the name {quoted(text)}; the jobs are {known or 'none'}")


def _texts(value: Any) -> Iterator[str]:
    """Yield the entries as the command line has them, from one, several, or a mapping from id to position or None."""
    if isinstance(value, Mapping):
        for name, at in value.items():
            parts = list(map(cell_text, at if isinstance(at, tuple | list) else [at]))
            yield cell_text(name) if at is None else f"{cell_text(name)}={','.join(parts)}"
    elif value is not None:
        yield from map(cell_text, value if isinstance(value, Iterable) and not isinstance(value, str) else [value])


def _place(where: str | None, name: str, jobs: Instance, start: Placement, space: Space, flag: str) -> Place:
    """Return the place that follows the id: "291", "North,291" on several lines, or "0.5,0.25" in the square."""
    if where is None:
        if name not in start.point_of:
            raise InputError(flag + f": the plan has no position for {jobs.label(name)}; give one as ID=POSITION")
        return start.point_of[name], start.lines.get(name)
    line, lines = None, jobs.lines_of(name, space)
    if space.lines:
        named, _, where = where.rpartition(",")
        line = named.strip() or (lines[0] if len(lines) == 1 else start.lines.get(name))
        if line is None:
            raise InputError(flag + f": {jobs.label(name)} has no line yet; give it as ID=LINE,POSITION")
        if line not in space.line_names:
            raise InputError(flag + ": " + space.unknown_line(line))
    try:
        point: tuple[Fraction, ...] = tuple(exact(part, "the position") for part in where.strip("() ").split(","))
    except InputError as error:
        raise InputError(flag + f": {error}") from None
    if len(point) != space.dimensions:
        raise InputError(flag + f": give the position as {'ID=X,Y' if space.dimensions == 2 else 'one number'}")
    return point, line
