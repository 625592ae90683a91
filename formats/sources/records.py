"""Find the tables in Python data, which includes parsed JSON."""

import dataclasses
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

from ...model.data.errors import InputError
from ...model.data.wording import listed, quoted
from ..cells.python_values import cell_text, fields_of, is_list, is_records
from ..table import HeaderTest, Row, Table
from .frames import frame_columns, is_frame, unknown_frame
from .limits import MAX_NESTING, MAX_ROWS, check_shape, too_deep
from .nested import inner_records


@dataclasses.dataclass(frozen=True)
class Records:
    """Finds the tables in one piece of data."""

    name: str
    is_header: HeaderTest

    def tables(self, data: Any, path: tuple[str, ...] = ()) -> Iterator[Table]:
        if len(path) > MAX_NESTING:
            raise too_deep(self.name)
        if hasattr(data, "iloc"):
            yield dataclasses.replace(self._from_pandas(data), frame=data.copy())
        elif frame := frame_columns(data):
            yield self._from_columns(*frame, path)
        elif names := getattr(getattr(data, "dtype", None), "names", None):
            yield self._from_columns(names, [data[name] for name in names], path)
        elif isinstance(data, Mapping):
            yield from self._in_mapping(data, path)
        elif is_list(data):
            items = list(islice(data, MAX_ROWS + 1))
            if is_frame(data) and not all(
                (is_list(item) and isinstance(item, Sequence)) or fields_of(item) for item in items[:1]
            ):
                raise unknown_frame(data)
            yield from self._in_list(items, path)
        elif is_frame(data):
            raise unknown_frame(data)
        elif not path:
            raise InputError(
                f"{self.name or 'the data'}: {quoted(cell_text(data))} is not a table; give a list of rows"
            )

    def _in_mapping(self, data: Mapping[Any, Any], path: tuple[str, ...]) -> Iterator[Table]:
        keys, values = list(map(cell_text, data)), list(data.values())
        titles = data.get("columns")
        if _is_flat_list(titles) and is_list(rows := data.get("data", data.get("rows"))):
            yield self._from_rows([titles, *rows], path)
        elif self.is_header(keys) and (columns := self._columns_among(dict(zip(keys, values, strict=True)))):
            others = [
                quoted(key) for key, value in zip(keys, values, strict=True) if is_list(value) and key not in columns
            ]
            table = self._from_columns(columns, list(columns.values()), path)
            yield table.noting(f"left out {listed(others)}, for not having one value per job") if others else table
        elif self.is_header(keys) and all(isinstance(value, Mapping) for value in values):
            labels = dict.fromkeys(label for column in values for label in column)
            yield self._from_columns(keys, [[column.get(label) for label in labels] for column in values], path)
        elif any(map(_holds_table, values)) or {bool(value) for value in values if type(value) is list} == {False}:
            for key, value in zip(keys, values, strict=True):
                if _holds_table(value) or (type(value) is list and not value):
                    yield from self.tables(value, (*path, key))
        elif self.is_header(keys):
            yield self._from_records([data], path)
        elif values and all(map(fields_of, values)):
            yield self._from_records([{"id": key, **fields_of(value)} for key, value in data.items()], path)
        elif values and all(isinstance(value, list) and len(value) > 2 for value in values):
            yield self._from_columns(keys, values, path)
        else:
            rows = [(key, *value) if is_list(value) else (key, value) for key, value in data.items()]
            yield dataclasses.replace(self._from_rows(rows, path), keyed=True)

    def _in_list(self, items: list[Any], path: tuple[str, ...]) -> Iterator[Table]:
        check_shape(self.name, len(items))
        if not items or not fields_of(items[0]):
            yield self._from_rows(items, path)
            return
        inner = [
            dataclasses.replace(self._from_records(records, deeper), nested=True)
            for deeper, records in inner_records(items, path, self._has_titles)
        ]
        is_wrapper = len(items) == 1 and _holds_table(items[0]) and not self._has_titles(fields_of(items[0]))
        if is_wrapper and (len(unwrapped := list(self.tables(items[0], path))) == 1 or not inner):
            yield from unwrapped
        else:
            yield from (self._from_records(items, path), *inner)

    def _has_titles(self, record: Mapping[Any, Any]) -> bool:
        return self.is_header([*self._flatten(record)])

    def _columns_among(self, fields: Mapping[str, Any]) -> Mapping[str, Any]:
        """Return the lists that are as long as those of the times, unless some field holds records instead."""
        lists = {key: list(value) for key, value in fields.items() if is_list(value)}
        for length in set(map(len, lists.values())):
            if self.is_header(same := [key for key, value in lists.items() if len(value) == length]):
                is_table = len(same) == len(fields) or not any(map(is_records, lists.values()))
                return {key: lists[key] for key in same} if is_table else {}
        return lists if len(lists) == len(fields) else {}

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
        records = [self._flatten(fields_of(item)) for item in items]
        titles = tuple(dict.fromkeys(title for record in records for title in record))
        check_shape(self.name, len(records), len(titles))
        return self._table(titles, [tuple([record.get(title, "") for title in titles]) for record in records], path)

    def _from_rows(self, items: Iterable[Any], path: tuple[str, ...]) -> Table:
        return self._table((), [tuple(map(cell_text, item if is_list(item) else [item])) for item in items], path)

    def _table(self, titles: Row, rows: list[Row], path: tuple[str, ...]) -> Table:
        return Table(name=self.name, titles=titles, rows=rows, row_numbers=range(1, len(rows) + 1), part=".".join(path))

    def _flatten(self, record: Mapping[Any, Any], prefix: str = "", depth: int = 0) -> dict[str, str]:
        """Return the record's cells. The fields of a nested object get titles such as "start.dateTime"."""
        if depth > MAX_NESTING:
            raise too_deep(self.name)
        cells = {}
        for key, value in record.items():
            if type(value) is not str and isinstance(value, Mapping):
                cells |= self._flatten(value, f"{prefix}{key}.", depth + 1)
            else:
                cells[f"{prefix}{key}"] = cell_text(value)
        return cells


def _is_flat_list(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, str) for item in value)


def _holds_table(value: Any, depth: int = 0) -> bool:
    """Return whether this is a list of rows or records, or a mapping with such a collection inside."""
    if isinstance(value, Mapping):
        inner = value.values()
        if inner and all(is_list(item) or isinstance(item, Mapping) for item in inner):
            return True
        return depth < MAX_NESTING and any(_holds_table(item, depth + 1) for item in inner)
    return isinstance(value, list | tuple) and bool(value) and (is_list(value[0]) or bool(fields_of(value[0])))
