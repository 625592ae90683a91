"""Opening a plan before its jobs are read, since it may remember how to read them."""

import io
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from ...model.data.instance import Instance
from ...model.data.placement import Placement
from ...model.data.result import Result
from ..cells.python_values import cell_text
from ..columns.lookup import ColumnName
from ..sources.json_text import is_json, parse_json
from ..sources.loading import name_of, read_content
from ..table import Table
from .history import History


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class StoredPlacement(Placement):
    """A placement that was read from a plan, with what else the plan said."""

    jobs: Instance | None
    """The jobs whose ids it uses."""
    widths: Mapping[str, Fraction]
    """By id, the distance between the plan's edges, if it has any."""
    without_position: int = 0
    """How many of the jobs have a row, but no position in it."""
    outside_period: int = 0
    """How many rows the jobs' period left out."""
    obstacles: Instance = field(default_factory=lambda: Instance((), (), ()))
    """The jobs of those rows that meet one of `jobs`, each pinned at its position."""
    settings: Mapping[str, Any] = field(default_factory=dict)
    constraints: str | None = None
    history: History = field(default_factory=History)
    kept: tuple[str, ...] = ()
    """If it is from a `Result`, the jobs that that keeps in place."""
    job_of_row: Mapping[int, str] = field(default_factory=dict)
    """By its number, the id of each row's job, whether or not it has a position."""
    table: Table | None = None
    """With `edge_column`, what it takes to match the rows to other jobs."""
    edge_column: ColumnName | None = None


class OpenedPlan(NamedTuple):
    """A plan that has been taken from its file or stream, but whose rows are not yet read."""

    content: Any
    name: str = ""
    settings: Mapping[str, Any] = {}
    """What it remembers, by keyword. Those of a file are not yet checked."""
    constraints: str | None = None
    """The name of the user's constraints that it was made under."""
    now: str = ""
    """The time that a JSON plan was re-planned from, as it is written there."""
    history: History = History()


def open_plan(source: Any) -> OpenedPlan:
    """Return the content and the remembered settings of anything that `read_placement` takes."""
    if isinstance(source, OpenedPlan):
        return source
    if isinstance(source, Result | StoredPlacement):
        history = source.history if isinstance(source, StoredPlacement) else History()
        return OpenedPlan(source, "", source.settings, source.constraints, history=history)
    name, document = name_of(source), source
    if name:
        content = read_content(source, name)
        text = content if isinstance(content, str) else content.decode(json.detect_encoding(content), "replace")
        is_ours = is_json(text) and '"format_version"' in text and "\ufffd" not in text
        document = parse_json(text, name) if is_ours else None
        source = io.StringIO(content, newline="") if isinstance(content, str) else io.BytesIO(content)
        source.name = name
    if isinstance(document, Mapping) and isinstance(document.get("placements"), list):
        constraints = cell_text(document.get("constraints")) or None
        entries, now = _entries(document), cell_text(document.get("now"))
        return OpenedPlan(entries, name, _remembered(document), constraints, now, History(document, entries))
    return OpenedPlan(source, name)


def _entries(document: Mapping[str, Any]) -> list[Any]:
    """Return the entries of the jobs that are placed and of those left out, the numbered ones in their first order."""
    placed, waiting = document["placements"], document.get("waits")
    if not waiting or not isinstance(waiting, list):
        return placed
    entries = [*placed, *waiting]
    if all(isinstance(entry, Mapping) and str(entry.get("id")).isdigit() for entry in entries):
        entries.sort(key=lambda entry: (len(str(entry["id"])), str(entry["id"])))
    return entries


def _remembered(document: Mapping[str, Any]) -> Mapping[str, Any]:
    """Return the plan's settings. One from before release 1.1 states only its step and its least clearance."""
    if isinstance(settings := document.get("settings"), Mapping):
        return settings
    rules = {key: document.get(f"{key}_exact", document.get(key)) for key in ("step", "min_clearance")}
    return {key: value for key, value in rules.items() if value not in (None, 0, "0")}
