"""What a JSON plan records of the search that made it: who moved from where, who is kept, and who waits how long."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

from ...model.data.errors import InputError
from ...model.data.instance import Instance
from ...model.data.numbers import exact
from ...model.data.placement import Point
from ...model.data.result import Verdict
from ...model.data.space import Space
from ..cells.python_values import cell_text
from ..output.json_results import waits_digest


class History(NamedTuple):
    """It is read on demand. What cannot be read counts as not recorded."""

    document: Mapping[str, Any] = {}
    entries: Sequence[Any] = ()
    """The plan's rows, of which the first has the number 1."""

    def origins(self, job_of_row: Mapping[int, str], dimensions: int) -> dict[str, Point | None] | None:
        """Return where each job that moved stood, or None if the plan is not from `improve`.

        An older plan names those jobs, but has no point for them.
        """
        moved, origins = self.document.get("moved"), self.document.get("moved_from")
        if not isinstance(moved, list):
            return None
        moved, origins = set(map(cell_text, moved)), origins if isinstance(origins, Mapping) else {}
        ids = ((job, cell_text(entry.get("id"))) for job, entry in self._entries(job_of_row))
        return {job: _point(origins.get(id), dimensions) for job, id in ids if id in moved}

    def origin_lines(self, job_of_row: Mapping[int, str]) -> dict[str, str]:
        """Return the line on which each job that moved stood."""
        lines = self.document.get("moved_from_line")
        ids = ((job, cell_text(entry.get("id"))) for job, entry in self._entries(job_of_row))
        return {job: cell_text(lines[id]) for job, id in ids if id in lines} if isinstance(lines, Mapping) else {}

    def kept(self, job_of_row: Mapping[int, str]) -> list[str]:
        """Return the jobs that the plan keeps in place."""
        kept = set(map(cell_text, kept)) if isinstance(kept := self.document.get("kept"), list) else ()
        return [job for job, entry in self._entries(job_of_row) if cell_text(entry.get("id")) in kept] if kept else []

    def waits(
        self, job_of_row: Mapping[int, str], jobs: Instance, space: Space, verdict: Verdict
    ) -> dict[str, Fraction | None]:
        """Return how much later each job that is left out would fit, or nothing if the plan or its jobs changed."""
        if not verdict.left_out or verdict.objective != _number(self.document.get("objective_exact")):
            return {}
        if self.document.get("waits_digest") not in (None, waits_digest(jobs, verdict.left_out, space)):
            return {}
        stated = {job: e.get("wait_exact", e["wait"]) for job, e in self._entries(job_of_row) if "wait" in e}
        return {job: wait for job, text in stated.items() if (wait := _number(text)) is not None or text is None}

    def _entries(self, job_of_row: Mapping[int, str]) -> Iterator[tuple[str, Mapping[str, Any]]]:
        for row, entry in enumerate(self.entries, 1):
            if row in job_of_row and isinstance(entry, Mapping):
                yield job_of_row[row], entry


def _point(value: Any, dimensions: int) -> Point | None:
    numbers = map(_number, value if isinstance(value, list) else [value])
    point = tuple(number for number in numbers if number is not None)
    return point if len(point) == dimensions else None


def _number(value: Any) -> Fraction | None:
    with suppress(InputError):
        return exact(value, "a number")
    return None
