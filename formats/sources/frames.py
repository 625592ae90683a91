"""Take the columns from polars frames and Arrow tables, and remember a pandas frame, without importing those."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...model.data.errors import InputError
from ...model.data.source import Source

_FRAME_ATTRIBUTES = ("columns", "column_names", "__dataframe__")


@dataclass(frozen=True, eq=False, repr=False)
class FrameSource(Source):
    """The source of jobs that were read from a pandas frame, whose index and types a result can give back."""

    frame: Any = None


def frame_columns(data: Any) -> tuple[list[str], list[Iterable[Any]]] | None:
    """Return the titles and the columns of a polars frame or an Arrow table, and None for anything else."""

    def has(*names: str) -> bool:
        return all(hasattr(type(data), name) for name in names)

    if has("collect", "collect_schema"):  # a lazy frame
        data = data.collect()
    elif has("read_all", "schema"):  # a stream of record batches
        data = data.read_all()
    elif has("to_table", "to_batches"):  # an Arrow dataset
        data = data.to_table()
    if has("get_columns", "columns"):
        return data.columns, [_values(str(column.dtype), column.to_list) for column in data.get_columns()]
    if has("to_pydict", "column_names", "columns"):
        return data.column_names, [_values(str(column.type), column.to_pylist) for column in data.columns]
    return None


def _values(type_name: str, as_list: Callable[[], list[Any]]) -> Iterable[Any]:
    """Return a column's values. A float32 stays one, since a wider float would print as another decimal."""
    return np.array(as_list(), np.float32) if type_name in ("Float32", "float") else as_list()


def is_frame(data: Any) -> bool:
    """Return whether the data is a table of some library. Iterating over one may give its columns or its titles."""
    return any(hasattr(type(data), name) for name in _FRAME_ATTRIBUTES)


def unknown_frame(data: Any) -> InputError:
    kind = f"{type(data).__module__.partition('.')[0]}.{type(data).__name__}"
    return InputError(
        f"the data: a {kind} cannot be read; convert it to a pandas or polars frame, or to a list of records"
    )
