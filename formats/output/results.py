"""Writing a result in the format that a file's name asks for."""

from pathlib import Path

from ...model.data.errors import InputError
from ...model.data.messages import Message
from ...model.data.result import Result
from ..cells.vocabulary import word_set
from ..sources.delimited import render_delimited
from .atomic import FilePath, ensure_writable, write_atomically
from .json_results import json_entries, render_json
from .result_table import result_rows
from .workbook import render_workbook

_FOREIGN_SUFFIXES = word_set(
    "xls xlsm xlsb ods numbers ics xml html htm yaml yml toml parquet feather pkl npy db sqlite gz bz2 xz zst zip "
    "pdf png svg jpg jpeg doc docx mps pb pbtxt"
)


def render_result(result: Result, as_json: bool) -> str:
    """Return the text of a result, as CSV or as JSON. Either reads back to exactly the same placement."""
    return render_json(result) if as_json else render_delimited(result_rows(result), ",")


def write_placement(result: Result, path: FilePath) -> None:
    """Write a result in the format that the name implies: .json, .jsonl, .tsv, .xlsx, or else CSV.

    The file is replaced in one step, so it is never left half written. Raises `InputError` if it cannot be written.
    """
    if not isinstance(result, Result):
        raise InputError(f"write_placement got a {type(result).__name__}; give it the Result of solve or improve")
    match _suffix(path):
        case ".json":
            content = render_result(result, as_json=True)
        case ".jsonl" | ".ndjson":
            content = "".join(f"{entry}\n" for entry in json_entries(result))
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
            Message(
                "the name {} promises {}, which neither {json} nor verify writes; end it in .json or .txt",
                repr(str(path)),
                suffix,
            )
        )
    ensure_writable(path)


def _suffix(path: FilePath) -> str:
    suffix = Path(path).suffix.lower()
    if suffix[1:] in _FOREIGN_SUFFIXES:
        raise InputError(f"cannot write a placement as {suffix}; end the name in .csv, .tsv, .json, .jsonl or .xlsx")
    return suffix
