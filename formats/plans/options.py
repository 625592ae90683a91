"""The options of one command or call: those that it was given, over those of a settings file."""

import difflib
import inspect
import json
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from ...model.data.errors import InputError
from ...model.data.messages import as_value, joined, option
from ...model.data.placement import Placement
from ...model.data.result import Result
from ...model.data.wording import quoted
from ..cells.python_values import cell_text
from ..jobs import read_jobs
from ..output.result_table import spell_exactly
from ..sources.json_text import is_json
from .opening import OpenedPlan, name_of, open_plan, read_content

READING = tuple(inspect.signature(read_jobs).parameters)[1:]
RULES = ("dimensions", "range", "line", "step", "edge_step", "depth", "min_clearance", "leave_out", "preferred_within")
SEARCHING = ("method", "warm_start", "time_limit", "gap", "seed", "workers", "max_moves", "log", "cpsat_param")
KEYS = (*RULES, *READING, *SEARCHING, "now", "keep", "release", "edge_column", "claimed", "policy", "json", "quiet")
"""Every flag that a settings file may hold, by keyword."""
REFUSED_KEYS = {
    "constraints": "names code to run",
    "output": "names a file to write",
    "plot": "names a file to write",
    "settings": "names another settings file",
}
SWITCHES = ("leave_out", "skip_invalid", "json", "quiet", "log")
PAIRS = ("range", "period")

_NUMERIC = {"dimensions": int, "depth": int, "seed": int, "workers": int, "time_limit": float, "gap": float}
_GRID = {"step", "edge_step", "depth"}
_ALTERNATIVES = _GRID, {"range", "line"}, {"departure_column", "duration_column"}
"""Giving one of a group overrides a file's or a plan's other one."""


@dataclass(frozen=True)
class Options:
    """Options by keyword, not yet validated."""

    values: Mapping[str, Any]
    taken: frozenset[str]
    """The keywords that the command or call takes. Other keys of a file or of a plan's memory are passed over."""
    inherited: frozenset[str] = frozenset()
    """The keywords whose values come from a settings file or from a plan's memory."""
    is_grid_remembered: bool = False
    plan_constraints: str | None = None
    """The name of the constraints of a plan that serves as the settings file."""

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> "Options":
        """Return the options of a call that takes these keywords and those for reading. None stands for not given."""
        values = {key: value for key, value in keywords.items() if value is not None}
        source, options = values.pop("settings", None), cls(values, frozenset({*keywords, *READING}))
        if source is None:
            return options
        settings, plan = _read_settings(source)
        return replace(options.over(settings, is_remembered=bool(plan)), plan_constraints=plan and plan.constraints)

    @property
    def searches(self) -> bool:
        return "method" in self.taken

    def over(self, defaults: Mapping[str, Any], is_remembered: bool) -> "Options":
        """Return these options together with the defaults that they take and do not override."""
        overridden = set(self.values).union(*(group for group in _ALTERNATIVES if not group.isdisjoint(self.values)))
        added = {key: value for key, value in defaults.items() if key in self.taken and key not in overridden}
        if not self.searches and str(added.get("min_clearance")).strip().lower() == "max":
            del added["min_clearance"]
        return replace(
            self,
            values={**added, **self.values},
            inherited=self.inherited.union(added),
            is_grid_remembered=self.is_grid_remembered or (is_remembered and not _GRID.isdisjoint(added)),
        )

    def without(self, *keys: str) -> "Options":
        return replace(self, values={key: value for key, value in self.values.items() if key not in keys})

    def among(self, *keys: str) -> dict[str, Any]:
        return {key: self.values[key] for key in keys if key in self.values}


def spell_option(keyword: str, value: Any) -> str:
    """Return an option with its value for a message, once for each value of a list."""
    if isinstance(value, bool):
        return option(keyword, True)
    if keyword == "line":
        return joined(" ", (option(keyword, *_words([name, *walls])) for name, walls in value.items()))
    words = _words(value if isinstance(value, list | tuple) else [value])
    return option(keyword, *words) if keyword in PAIRS else joined(" ", (option(keyword, word) for word in words))


def _words(items: Sequence[Any]) -> list[str]:
    texts = (spell_exactly(*item.as_integer_ratio()) if type(item) is Fraction else cell_text(item) for item in items)
    return list(map(as_value, texts))


def remembered_by(plan: OpenedPlan) -> dict[str, Any]:
    """Return the plan's settings, checked, without any that only a later release knows."""
    known = {key: value for key, value in plan.settings.items() if key in (*RULES, *READING) and value is not None}
    return {key: _checked_value(key, value, f"{plan.name or 'the plan'}, settings") for key, value in known.items()}


def _checked_value(keyword: str, value: Any, where: str) -> Any:
    """Return a value from a file as the command line would give it, or raise `InputError` if its kind is wrong."""
    key, is_single = keyword.replace("_", "-"), not isinstance(value, bool | list | tuple | Mapping)
    if keyword in SWITCHES:
        expected, is_right = "true or false", isinstance(value, bool)
    elif keyword in PAIRS:
        expected, is_right = "two values, as [low, high]", isinstance(value, list | tuple) and len(value) == 2
    elif keyword == "line":
        is_right = isinstance(value, Mapping) and all(isinstance(walls, list | tuple) for walls in value.values())
        expected = "a table such as { North = [0, 700], South = [0, 450] }"
    elif keyword in ("keep", "release"):
        expected, is_right = 'a list such as ["Aurora"]', not isinstance(value, bool)
    elif keyword == "cpsat_param":
        expected, is_right = "a table such as { linearization_level = 2 }", not isinstance(value, bool)
    elif keyword == "where":
        expected, is_right = 'a list such as ["quay=North"]', isinstance(value, str | list | tuple | Mapping)
    elif keyword in _NUMERIC:
        try:
            return _NUMERIC[keyword](cell_text(value))
        except ValueError:
            expected, is_right = "a whole number" if _NUMERIC[keyword] is int else "a number", False
    else:
        expected, is_right = "one number, or text in quotes", is_single
    if not is_right:
        raise InputError(f"{where}: {key} is {quoted(cell_text(value))}; give {expected}")
    return cell_text(value) if is_single else value


def _read_settings(source: Any) -> tuple[dict[str, Any], OpenedPlan | None]:
    """Return the settings of a TOML file, a plan or a mapping by keyword, and the plan if it is one."""
    if isinstance(source, Result | Placement):
        plan = open_plan(source)
        return remembered_by(plan), plan
    if isinstance(source, Mapping):
        return _checked(source, "the settings", is_toml=False), None
    if not (name := name_of(source)):
        raise InputError(f"the settings are {quoted(cell_text(source))}; give a file's name, a Result or a mapping")
    content = read_content(source, name)
    try:
        text = content if isinstance(content, str) else content.decode(json.detect_encoding(content))
        if not is_json(text):
            return _checked(tomllib.loads(text), name, is_toml=True), None
        document = json.loads(text, parse_float=str)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        example = 'range = [0, 600] and width-column = "length"'
        raise InputError(f"{name}: is not valid TOML or JSON in UTF-8 ({error}); write lines like {example}") from None
    if not isinstance(document, dict) or not isinstance(document.get("settings"), dict):
        raise InputError(f"{name}: remembers no settings; give a TOML file, or a JSON plan of release 1.1 or later")
    return _checked(document["settings"], name, is_toml=False), open_plan(document)


def _checked(table: Mapping[Any, Any], where: str, *, is_toml: bool) -> dict[str, Any]:
    """Return the table by keyword. The keys of TOML are the long flags, and any others are keywords."""
    keywords = {keyword.replace("_", "-") if is_toml else keyword: keyword for keyword in KEYS}
    for key in map(str, table):
        if key in REFUSED_KEYS:
            raise InputError(f"{where}: the key {key!r} {REFUSED_KEYS[key]}, so it must be given with the command")
        if key not in keywords:
            (nearest,) = difflib.get_close_matches(key[:100].lower(), keywords, n=1, cutoff=0)
            raise InputError(f"{where}: the key {quoted(key)} is unknown; the nearest known one is {nearest!r}")
    given = {keywords[key]: value for key, value in table.items() if value is not None}
    return {keyword: _checked_value(keyword, value, where) for keyword, value in given.items()}
