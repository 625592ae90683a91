"""Results and verdicts as JSON."""

import hashlib
import json
import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import asdict
from datetime import timedelta
from fractions import Fraction
from functools import cache

from ...model.data.instance import EPOCH, Instance
from ...model.data.numbers import spell_fraction
from ...model.data.placement import Position
from ...model.data.result import Result, Verdict
from ...model.data.space import Space
from ..sources.json_text import FORMAT_VERSION
from .result_table import LINE, added_cells, added_titles, spell_exactly

STAY_KEYS = ("present_from", "present_until")
_json_text = json.encoder.encode_basestring_ascii


def render_json(result: Result) -> str:
    """Return a result as JSON, with the settings that it remembers."""
    fields = {"format_version": FORMAT_VERSION, "status": result.status, **_figures(result), "depth": result.depth}
    if (start := result.start_objective) is not None:
        fields |= {"start_objective": float(start), "start_objective_exact": spell_fraction(start)}
        fields["warm_start"] = result.history[0].engine
    # The json module cannot write a number with more digits than a float has, so the members are set by hand.
    members = [f'"{key}": {json.dumps(value)}' for key, value in fields.items()]
    members.append(_exact_member("step", result.step) if result.step else '"step": null')
    if result.space.edge_step:
        members.append(_exact_member("edge_step", result.space.edge_step))
    members.append(_exact_member("min_clearance", result.min_clearance))
    if result.min_clearance_proved is not None:
        members.append(f'"min_clearance_proved": {json.dumps(result.min_clearance_proved)}')
    if result.cost_proved is not None:
        members.append(f'"cost_proved": {json.dumps(result.cost_proved)}')
    if result.moves is not None:
        members.append(f'"moved": {json.dumps([move.id for move in result.moves])}')
        origins = (f"{_json_text(move.id)}: {_json_position(move.before)}" for move in result.moves)
        members.append(f'"moved_from": {{{", ".join(origins)}}}')
        if result.space.lines:
            members.append(f'"moved_from_line": {json.dumps(result.origins.lines)}')
    if result.kept:
        members.append(f'"kept": {json.dumps(result.kept)}')
    if result.moves is not None or result.left_out is not None:
        members.append(f'"reasons": {json.dumps(result.reasons)}')
    if result.now is not None:
        members.append(f'"now": {_json_times(result.instance, [result.now / result.instance.tick])[0]}')
    members.append(f'"settings": {json.dumps(result.settings, default=_json_number)}')
    if result.constraints is not None:
        members.append(f'"constraints": {_json_text(result.constraints)}')
    entries = dict(zip(result.instance.ids, json_entries(result), strict=True))
    if result.left_out is not None:
        members.append(f'"left_out": {json.dumps(result.left_out)}')
        members.append(f'"least_left_out_proved": {json.dumps(result.least_left_out_proved)}')
        members.append(f'"waits_digest": "{waits_digest(result.instance, result.left_out, result.space)}"')
        members.append(_list_member("waits", [entries.pop(name) for name in result.left_out]))
    members.append(_list_member("placements", entries.values()))
    return "{\n  " + ",\n  ".join(members) + "\n}\n"


def render_verdict(verdict: Verdict) -> str:
    """Return the verifier's findings as JSON."""
    fields = {"format_version": FORMAT_VERSION, "feasible": verdict.feasible, **_figures(verdict)}
    if verdict.left_out is not None:
        fields["left_out"] = verdict.left_out
    return json.dumps({**fields, "violations": list(map(asdict, verdict.violations))}, indent=2) + "\n"


def json_entries(result: Result) -> list[str]:
    """Return a JSON object for each job. One that is left out has null for its position, and its wait."""
    keys = added_titles(result)

    @cache
    def position(cells: tuple[str, ...]) -> str:
        return ", ".join(map(_member, keys, cells))

    def wait(name: str) -> str:
        later = result.waits.get(name)
        return ', "wait": null' if later is None else f", {_exact_member('wait', later)}"

    jobs = zip(result.instance.ids, added_cells(result), _identities(result.instance), strict=True)
    return [
        f'{{"id": {_json_text(name)}, {position(cells)}{identity}{"" if cells[0] else wait(name)}}}'
        for name, cells, identity in jobs
    ]


def waits_digest(instance: Instance, left_out: Iterable[str], space: Space) -> str:
    """Return a digest of the rules and of the jobs that are left out, which shows whether their waits still hold."""

    def facts(name: str) -> str:
        job = instance.index[name]
        stay = instance.arrivals[job] * instance.tick, instance.departures[job] * instance.tick
        values = *stay, instance.width_of(name), *instance.zone_of(name, space), *instance.pins.get(name, ())
        return " ".join([*map(spell_fraction, values), *instance.lines.get(name, ())])

    rules = " ".join(spell_fraction(value or Fraction(0)) for value in (space.min_clearance, space.step))
    rules += f" {space.lines} {space.edge_step}" * bool(space.lines or space.edge_step)
    return hashlib.sha256("\n".join([rules, *sorted(map(facts, left_out))]).encode()).hexdigest()[:16]


def _identities(instance: Instance) -> list[str]:
    """Return the members by which each job is found in a list whose rows are numbered: its name and its stay.

    A job that the user's own column id identifies needs none.
    """
    source, names = instance.source, instance.names
    if not source.rows or (not names and [source.columns[k] for k in source.roles.get("id", ())] == ["id"]):
        return [""] * len(instance)
    firsts, lasts = (_json_times(instance, times) for times in (instance.arrivals, instance.departures))
    stays = (
        f', "{STAY_KEYS[0]}": {first}, "{STAY_KEYS[1]}": {last}' for first, last in zip(firsts, lasts, strict=True)
    )
    if not names:
        return list(stays)
    return [f', "name": {_json_text(names[job])}{stay}' for job, stay in zip(instance.ids, stays, strict=True)]


def _json_times(instance: Instance, times: Sequence[int | Fraction]) -> list[str]:
    """Return the times as JSON: ISO dates to the microsecond, or else exact numbers."""
    top, bottom = instance.tick.as_integer_ratio()
    if instance.time_kind in ("date", "utc"):
        zone, microsecond = "Z" * (instance.time_kind == "utc"), timedelta(microseconds=1)
        with suppress(OverflowError):  # beyond the year 9999
            return [f'"{(EPOCH + time * top * 10**6 // bottom * microsecond).isoformat()}{zone}"' for time in times]
    if bottom == 1 and all(time.denominator == 1 for time in times):
        return [str(time * top) for time in times]
    return [_json_ratio(time.numerator * top, time.denominator * bottom) for time in times]


def _json_position(position: Position) -> str:
    if isinstance(position, tuple):
        return f"[{', '.join(map(_json_position, position))}]"
    return _json_ratio(*position.as_integer_ratio())


def _json_ratio(numerator: int, denominator: int) -> str:
    """Return the exact value as a decimal, or as the text of a fraction if it has none."""
    text = spell_exactly(numerator, denominator)
    return f'"{text}"' if "/" in text else text


def _json_number(value: Fraction) -> int | float | str:
    """Return the value as a number if a float spells it exactly, and otherwise as text."""
    if value.denominator == 1:
        return value.numerator
    return float(value) if Fraction(repr(float(value))) == value else spell_exactly(*value.as_integer_ratio())


def _list_member(key: str, entries: Iterable[str]) -> str:
    lines = ",\n    ".join(entries)
    return f'"{key}": [\n    {lines}\n  ]' if lines else f'"{key}": []'


def _exact_member(key: str, value: Fraction) -> str:
    return _member(key, spell_exactly(*value.as_integer_ratio()))


def _member(key: str, text: str) -> str:
    """Return a JSON member for a decimal. A fraction gets two: the nearest float, and its exact text."""
    if key == LINE and text:
        return f'"{key}": {_json_text(text)}'
    if "/" in text:
        return f'"{key}": {float(Fraction(text))}, "{key}_exact": "{text}"'
    return f'"{key}": {text or "null"}'


def _figures(of: Result | Verdict) -> dict[str, object]:
    bound = float(of.upper_bound)
    # Both the float and the decimal that it prints as must still be bounds.
    while of.upper_bound != of.objective and min(Fraction(bound), Fraction(repr(bound))) < of.upper_bound:
        bound = math.nextafter(bound, math.inf)
    return {
        "objective": None if of.objective is None else float(of.objective),
        "objective_exact": None if of.objective is None else spell_fraction(of.objective),
        "upper_bound": bound,
        "gap": of.gap,
        "mean_clearance": None if of.mean_clearance is None else float(of.mean_clearance),
        **({} if of.cost is None else {"cost": float(of.cost), "cost_exact": spell_fraction(of.cost)}),
    }
