"""Writing results and verdicts."""

import json
import math
from collections.abc import Iterable
from dataclasses import asdict
from fractions import Fraction
from functools import cache
from pathlib import Path

from ...model.data.errors import InputError
from ...model.data.numbers import spell_fraction
from ...model.data.result import Result, Verdict
from ..cells.vocabulary import word_set
from ..sources.delimited import render_delimited
from ..sources.json_text import FORMAT_VERSION
from .atomic import FilePath, ensure_writable, write_atomically
from .result_table import added_cells, added_titles, result_rows, spell_exactly
from .workbook import render_workbook

_FOREIGN_SUFFIXES = word_set(
    "xls xlsm xlsb ods numbers ics xml html htm yaml yml toml parquet feather pkl npy db sqlite gz bz2 xz zst zip "
    "pdf png svg jpg jpeg doc docx mps pb pbtxt"
)


def render_result(result: Result, as_json: bool) -> str:
    """Return the text of a result, as CSV or as JSON. Either reads back to exactly the same placement."""
    if not as_json:
        return render_delimited(result_rows(result), ",")
    fields = {"format_version": FORMAT_VERSION, "status": result.status, **_figures(result), "depth": result.depth}
    # The json module cannot write a number with more digits than a float has, so the members are set by hand.
    members = [f'"{key}": {json.dumps(value)}' for key, value in fields.items()]
    members.append(_exact_member("step", result.step) if result.step else '"step": null')
    members.append(_exact_member("min_clearance", result.min_clearance))
    if result.min_clearance_proved is not None:
        members.append(f'"min_clearance_proved": {json.dumps(result.min_clearance_proved)}')
    if result.moves is not None:
        members.append(f'"moved": {json.dumps([move.id for move in result.moves])}')
    entries = dict(zip(result.instance.ids, _entries(result), strict=True))
    if result.left_out is not None:
        members.append(f'"left_out": {json.dumps(result.left_out)}')
        members.append(f'"least_left_out_proved": {json.dumps(result.least_left_out_proved)}')
        members.append(_list_member("waits", [entries.pop(name) for name in result.left_out]))
    members.append(_list_member("placements", entries.values()))
    return "{\n  " + ",\n  ".join(members) + "\n}\n"


def render_verdict(verdict: Verdict) -> str:
    """Return the verifier's findings as JSON."""
    fields = {"format_version": FORMAT_VERSION, "feasible": verdict.feasible, **_figures(verdict)}
    if verdict.left_out is not None:
        fields["left_out"] = verdict.left_out
    return json.dumps({**fields, "violations": list(map(asdict, verdict.violations))}, indent=2) + "\n"


def write_placement(result: Result, path: FilePath) -> None:
    """Write a result in the format that the name implies: .json, .jsonl, .tsv, .xlsx, or else CSV.

    The file is replaced in one step, so it is never left half written. Raises `InputError` if it cannot be written.
    """
    match _suffix(path):
        case ".json":
            content = render_result(result, as_json=True)
        case ".jsonl" | ".ndjson":
            content = "".join(f"{entry}\n" for entry in _entries(result))
        case ".tsv" | ".tab":
            content = render_delimited(result_rows(result), "\t")
        case ".xlsx":
            content = render_workbook(result_rows(result), result.instance.index)
        case _:
            content = render_result(result, as_json=False)
    write_atomically(path, content)


def ensure_placement_writable(path: FilePath) -> None:
    """Raise now, before any long work, if `write_placement` would refuse the path."""
    _suffix(path)
    ensure_writable(path)


def ensure_report_writable(path: FilePath) -> None:
    """Raise now if JSON or plain text cannot be written to the path, or if its name promises another format."""
    suffix = Path(path).suffix.lower()
    if suffix[1:] in _FOREIGN_SUFFIXES | word_set("csv tsv tab jsonl ndjson xlsx"):
        raise InputError(
            f"the name {str(path)!r} promises {suffix}, which neither --json nor verify writes; end it in .json or .txt"
        )
    ensure_writable(path)


def _suffix(path: FilePath) -> str:
    suffix = Path(path).suffix.lower()
    if suffix[1:] in _FOREIGN_SUFFIXES:
        raise InputError(f"cannot write a placement as {suffix}; end the name in .csv, .tsv, .json, .jsonl or .xlsx")
    return suffix


def _entries(result: Result) -> list[str]:
    """Return a JSON object for each job. One that is left out has null for its position, and its wait."""
    keys = added_titles(result)

    @cache
    def position(cells: tuple[str, ...]) -> str:
        return ", ".join(map(_member, keys, cells))

    def wait(name: str) -> str:
        later = result.waits.get(name)
        return ', "wait": null' if later is None else f", {_exact_member('wait', later)}"

    return [
        f'{{"id": {json.encoder.encode_basestring_ascii(name)}, {position(cells)}{"" if cells[0] else wait(name)}}}'
        for name, cells in zip(result.instance.ids, added_cells(result), strict=True)
    ]


def _list_member(key: str, entries: Iterable[str]) -> str:
    lines = ",\n    ".join(entries)
    return f'"{key}": [\n    {lines}\n  ]' if lines else f'"{key}": []'


def _exact_member(key: str, value: Fraction) -> str:
    return _member(key, spell_exactly(*value.as_integer_ratio()))


def _member(key: str, text: str) -> str:
    """Return a JSON member for a decimal. A fraction gets two: the nearest float, and its exact text."""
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
    }
