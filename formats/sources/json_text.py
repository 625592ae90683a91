"""Parse JSON and JSON Lines, and keep every number as it is spelled."""

import json
import re
from collections import Counter
from typing import Any

import numpy as np

from ...model.data.errors import InputError
from ...model.data.wording import quoted
from . import limits

FORMAT_VERSION = 1

_OPENING = re.compile(r'\s*(?://[^\n]*\n\s*)*(?=\{\s*["\'}/]|\[\s*(?:[\[{\]/]|["\d.-][^\]]*(?:\]\s*(?:\[|$)|$)))')
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{},'))
_DEPTH_CHANGE = bytes((byte in b"[{") - (byte in b"]}") & 255 for byte in range(256))
_SPACE = re.compile(r"\s*")


def is_json(text: str) -> bool:
    """Return whether the text opens as JSON does. A CSV title such as [id] does not count."""
    return bool(_OPENING.match(text))


def parse_json(text: str, name: str) -> Any:
    """Return the one document in the text, or a list of them if there are several."""
    limits.check_shape(name, _longest_list(text) if len(text) > 2 * limits.MAX_ROWS else 0)

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        record = dict(pairs)
        if len(record) < len(pairs):
            key, _ = Counter(key for key, _ in pairs).most_common(1)[0]
            raise InputError(f"{name}: the key {quoted(key)} is repeated in one object; remove or rename one")
        return record

    decoder = json.JSONDecoder(
        parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=unique, strict=False
    )
    documents = []
    place = _after(_OPENING, text, 0)
    while place < len(text):
        try:
            document, place = decoder.raw_decode(text, place)
        except json.JSONDecodeError as error:
            where = f"{name}, line {error.lineno}, column {error.colno}"
            raise InputError(
                f"{where}: is not valid JSON ({error.msg}); look there for a stray comma, a comment or a cut-off end"
            ) from None
        documents.append(document)
        place = _after(_SPACE, text, place)
    return _checked_version(documents[0], name) if len(documents) == 1 else documents


def _longest_list(text: str) -> int:
    """Return the number of documents, or one more than the row limit if a list or an object has too many entries.

    It counts commas and brackets in bulk, which is many times faster than parsing.
    """
    unescaped = text.encode("ascii", "ignore").replace(b"\\\\", b"")
    marks = unescaped.replace(b'\\"', b"").translate(None, _NOT_STRUCTURE).replace(b'""', b"")
    marks = re.sub(b'"[^"]*"', b"", marks)
    changes = np.frombuffer(marks.translate(_DEPTH_CHANGE), np.int8)
    depths, too_many = changes.cumsum(dtype=np.int8), b"," * limits.MAX_ROWS
    for depth in range(1, min(int(depths.max(initial=0)), limits.MAX_NESTING) + 1):
        if too_many in np.frombuffer(marks, np.uint8)[depths == depth].tobytes().translate(None, b"]}"):
            return limits.MAX_ROWS + 1
    return int(np.count_nonzero(depths == 0))


def _after(pattern: re.Pattern[str], text: str, place: int) -> int:
    match = pattern.match(text, place)
    return match.end() if match else place


def _checked_version(document: Any, name: str) -> Any:
    if isinstance(document, dict) and "placements" in document:
        version = str(document.get("format_version", FORMAT_VERSION))
        if version.removesuffix(".0") != str(FORMAT_VERSION):
            raise InputError(f"{name}: has format_version {quoted(version)}, not {FORMAT_VERSION}; upgrade elbowroom")
    return document
