"""Spell Python values as the text of cells, and tell lists and records from plain values."""

import dataclasses
import json
import math
from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ...model.data.numbers import spell_fraction

_MISSING_TYPES = ("NoneType", "NAType", "NaTType", "MaskedConstant")
_WHOLE_FLOATS_BELOW = 1e15


class FractionText(str):
    """The text of a Python `Fraction`, in which the slash can mean nothing else."""


class ZonedText(str):
    """The text of a time whose source names its zone, of which the text keeps only the offset."""

    zone = ""

    @classmethod
    def of(cls, text: str, zone: str) -> "ZonedText":
        cell = cls(text)
        cell.zone = zone
        return cell


def cell_text(value: Any) -> str:
    """Return a value as text that reads back to it exactly; empty if it is missing."""
    if type(value) is str:
        return value
    if type(value) is int and abs(value) < _WHOLE_FLOATS_BELOW:
        return str(value)
    if type(value).__name__ in _MISSING_TYPES:
        return ""
    if as_python := getattr(value, "as_py", None):  # an element of an Arrow array
        return cell_text(as_python())
    match value, getattr(getattr(value, "dtype", None), "kind", None):
        case bool(), _:
            return str(value)
        case int(), _:
            return spell_fraction(Fraction(value))
        case Fraction(), _:
            return FractionText(spell_fraction(value))
        case bytes(), _:
            return value.decode("utf-8", "replace")
        case datetime(), _ if zone := getattr(value.tzinfo, "key", None) or getattr(value.tzinfo, "zone", None):
            return ZonedText.of(str(value), zone)  # zoneinfo has a key, and pytz a zone
        case timedelta(), _:
            return _spell_timedelta(value)
        case Mapping(), _:
            return json.dumps({str(key): item for key, item in value.items()}, ensure_ascii=False, default=str)
        case _ if is_list(value):
            return f"[{', '.join(map(cell_text, value))}]"
        case (float(), _) | (_, "f"):
            return "" if math.isnan(value) else str(value).removesuffix(".0")
        case _, "m" | "M" if str(value) == "NaT":
            return ""
        case _, "m":
            return _spell_timedelta(value.astype("timedelta64[us]").item())
    return str(value)


def _spell_timedelta(value: timedelta) -> str:
    minutes, rest = divmod(abs(value), timedelta(minutes=1))
    decimals = format(Decimal(rest.microseconds).scaleb(-6).normalize(), "f").removeprefix("0")
    return f"{'-' if value < timedelta(0) else ''}{minutes // 60}:{minutes % 60:02}:{rest.seconds:02}{decimals}"


def is_list(value: Any) -> bool:
    if isinstance(value, str | bytes | Mapping):
        return False
    return isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0


def fields_of(item: Any) -> Mapping[Any, Any]:
    """Return a record's values by name, or nothing if the item is no record."""
    if isinstance(item, Mapping):
        return item
    if dataclasses.is_dataclass(item):
        return {field.name: getattr(item, field.name) for field in dataclasses.fields(item)}
    return item._asdict() if hasattr(item, "_asdict") else {}


def is_records(value: Any) -> bool:
    return isinstance(value, list | tuple) and bool(value) and bool(fields_of(value[0]))
