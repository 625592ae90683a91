"""Tables in Python data, which is also what JSON becomes."""

import dataclasses
import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from typing import Any

from ...model.errors import InputError
from ...model.numbers import spell_fraction
from ...model.wording import quoted
from ..table import HeaderTest, Row, Table
from .limits import MAX_NESTING, MAX_ROWS, check_shape, too_deep

_MISSING_TYPES = ("NoneType", "NAType", "NaTType", "MaskedConstant")
_WHOLE_FLOATS_BELOW = 1e15


@dataclasses.dataclass(frozen=True)
class Records:
    """Finds the tables in one piece of data."""

    name: str
    is_header: HeaderTest

    def tables(self, data: Any, path: tuple[str, ...] = ()) -> Iterator[Table]:
        if len(path) > MAX_NESTING:
            raise too_deep(self.name)
        if hasattr(data, "iloc"):
            yield self._from_pandas(data)
        elif names := getattr(getattr(data, "dtype", None), "names", None):
            yield self._from_columns(names, [data[name] for name in names], path)
        elif isinstance(data, Mapping):
            yield from self._in_mapping(data, path)
        elif _is_list(data):
            yield from self._in_list(list(islice(data, MAX_ROWS + 1)), path)
        elif not path:
            raise InputError(
                f"{self.name or 'the data'}: {quoted(cell_text(data))} is not a table; give a list of rows"
            )

    def _in_mapping(self, data: Mapping[Any, Any], path: tuple[str, ...]) -> Iterator[Table]:
        keys, values = list(map(cell_text, data)), list(data.values())
        titles = data.get("columns")
        if _is_flat_list(titles) and _is_list(rows := data.get("data", data.get("rows"))):
            yield self._from_rows([titles, *rows], path)
        elif self.is_header(keys) and all(map(_is_list, values)):
            yield self._from_columns(keys, values, path)
        elif self.is_header(keys) and all(isinstance(value, Mapping) for value in values):
            labels = dict.fromkeys(label for column in values for label in column)
            yield self._from_columns(keys, [[column.get(label) for label in labels] for column in values], path)
        elif any(map(_holds_table, values)) or {bool(value) for value in values if type(value) is list} == {False}:
            for key, value in zip(keys, values, strict=True):
                if _holds_table(value) or (type(value) is list and not value):
                    yield from self.tables(value, (*path, key))
        elif self.is_header(keys):
            yield self._from_records([data], path)
        elif values and all(map(_fields, values)):
            yield self._from_records([{"id": key, **_fields(value)} for key, value in data.items()], path)
        elif values and all(isinstance(value, list) and len(value) > 2 for value in values):
            yield self._from_columns(keys, values, path)
        else:
            rows = [(key, *value) if _is_list(value) else (key, value) for key, value in data.items()]
            yield dataclasses.replace(self._from_rows(rows, path), keyed=True)

    def _in_list(self, items: list[Any], path: tuple[str, ...]) -> Iterator[Table]:
        check_shape(self.name, len(items))
        if len(items) == 1 and isinstance(items[0], Mapping) and not self.is_header([*self._flatten(items[0])]):
            yield from self.tables(items[0], path) if _holds_table(items[0]) else [self._from_records(items, path)]
        elif items and _fields(items[0]):
            yield self._from_records(items, path)
        else:
            yield self._from_rows(items, path)

    def _from_pandas(self, frame: Any) -> Table:
        labelled = any(frame.index.names) or frame.index.dtype.kind not in "iu"
        if frame.ndim == 1:
            return self._from_rows(frame.items() if labelled else frame, ())
        if frame.columns.dtype.kind in "iu":  # numbered by pandas, not titled by the user
            return self._from_rows(frame.itertuples(index=labelled, name=None), ())
        frame = frame.reset_index(allow_duplicates=True) if labelled else frame
        # Plain iteration would widen a float32, and so change the decimal that it prints as.
        columns = [column.to_numpy() if column.dtype.kind == "f" else column for _, column in frame.items()]
        return self._from_columns(frame.columns, columns, ())

    def _from_columns(self, titles: Iterable[Any], columns: Sequence[Any], path: tuple[str, ...]) -> Table:
        cells = [list(map(cell_text, column)) for column in columns]
        if len(set(map(len, cells))) > 1:
            raise InputError(f"{self.name or 'the data'}: the columns differ in length; give each one value per row")
        return self._table(tuple(map(cell_text, titles)), list(zip(*cells, strict=True)), path)

    def _from_records(self, items: Sequence[Any], path: tuple[str, ...]) -> Table:
        records = [self._flatten(_fields(item)) for item in items]
        titles = tuple(dict.fromkeys(title for record in records for title in record))
        check_shape(self.name, len(records), len(titles))
        return self._table(titles, [tuple([record.get(title, "") for title in titles]) for record in records], path)

    def _from_rows(self, items: Iterable[Any], path: tuple[str, ...]) -> Table:
        return self._table((), [tuple(map(cell_text, item if _is_list(item) else [item])) for item in items], path)

    def _table(self, titles: Row, rows: list[Row], path: tuple[str, ...]) -> Table:
        return Table(name=self.name, titles=titles, rows=rows, row_numbers=range(1, len(rows) + 1), part=".".join(path))

    def _flatten(self, record: Mapping[Any, Any], prefix: str = "", depth: int = 0) -> dict[str, str]:
        """A nested record's fields get titles such as "start.dateTime"."""
        if depth > MAX_NESTING:
            raise too_deep(self.name)
        cells = {}
        for key, value in record.items():
            if type(value) is not str and isinstance(value, Mapping):
                cells |= self._flatten(value, f"{prefix}{key}.", depth + 1)
            else:
                cells[f"{prefix}{key}"] = cell_text(value)
        return cells


def cell_text(value: Any) -> str:
    """A value as text that reads back to it exactly; empty if it is missing."""
    if type(value) is str:
        return value
    if type(value) is int and abs(value) < _WHOLE_FLOATS_BELOW:
        return str(value)
    if type(value).__name__ in _MISSING_TYPES:
        return ""
    match value, getattr(getattr(value, "dtype", None), "kind", None):
        case bool(), _:
            return str(value)
        case int() | Fraction(), _:
            return spell_fraction(Fraction(value))
        case bytes(), _:
            return value.decode("utf-8", "replace")
        case timedelta(), _:
            return _spell_timedelta(value)
        case Mapping(), _:
            return json.dumps({str(key): item for key, item in value.items()}, ensure_ascii=False, default=str)
        case _ if _is_list(value):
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


def _is_list(value: Any) -> bool:
    if isinstance(value, str | bytes | Mapping):
        return False
    return isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0


def _is_flat_list(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, str) for item in value)


def _fields(item: Any) -> Mapping[Any, Any]:
    """A record's values by name; empty if the item is no record."""
    if isinstance(item, Mapping):
        return item
    if dataclasses.is_dataclass(item):
        return {field.name: getattr(item, field.name) for field in dataclasses.fields(item)}
    return item._asdict() if hasattr(item, "_asdict") else {}


def _holds_table(value: Any, depth: int = 0) -> bool:
    """Whether this is a list of rows or records, or a mapping with such a collection inside."""
    if isinstance(value, Mapping):
        inner = value.values()
        if inner and all(_is_list(item) or isinstance(item, Mapping) for item in inner):
            return True
        return depth < MAX_NESTING and any(_holds_table(item, depth + 1) for item in inner)
    return isinstance(value, list | tuple) and bool(value) and (_is_list(value[0]) or bool(_fields(value[0])))
