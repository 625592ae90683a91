"""Gather records that lie within other records, such as the talks in the rooms of a conference's days."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from ..cells.python_values import cell_text, fields_of, is_list, is_records
from ..cells.titles import read_title

Path = tuple[str, ...]
Record = Mapping[Any, Any]
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_RECORDS_SEARCHED = 200


def inner_records(
    items: Sequence[Any], path: Path, is_wanted: Callable[[Record], bool], outer: Sequence[Record] | None = None
) -> Iterator[tuple[Path, list[Record]]]:
    """Yield the path and the gathered records of each field, at any depth, that holds wanted records.

    Each record also gets the fields of those around it, such as the date of its day, but not their starts and ends.
    """

    def leads_to_wanted(value: Any) -> bool:
        firsts = (fields_of(group[0]) for group in _groups(value).values())
        return any(is_wanted(first) or any(map(leads_to_wanted, first.values())) for first in firsts)

    searched = list(map(fields_of, items[:: len(items) // _RECORDS_SEARCHED + 1]))
    for key in dict.fromkeys(key for fields in searched for key, value in fields.items() if leads_to_wanted(value)):
        inner, records, contexts = (*path, cell_text(key)), [], []
        for fields, around in zip(map(fields_of, items), outer or [{}] * len(items), strict=True):
            context = {**around, **_inherited_fields(fields, path[-1] if path else "parent")}
            for name, group in _groups(fields.get(key)).items():
                records += map(fields_of, group)
                contexts += [context if name is None else {**context, inner[-1]: name}] * len(group)
        if any(map(is_wanted, records[:_RECORDS_SEARCHED])):
            # A record's own fields come first, and outrank any of the same name.
            yield inner, [{**record, **context, **record} for record, context in zip(records, contexts, strict=True)]
        yield from inner_records(records, inner, is_wanted, contexts)


def _groups(value: Any) -> Mapping[Any, Sequence[Any]]:
    """Return the records in a field: a list of them under None, or lists by name, such as talks by room."""
    groups: Mapping[Any, Any] = value if isinstance(value, Mapping) else {None: value}
    are_lists = all(isinstance(group, list | tuple) for group in groups.values())
    return {name: group for name, group in groups.items() if are_lists and is_records(group)}


def _inherited_fields(fields: Record, prefix: str) -> dict[str, Any]:
    """Return the plain fields of a record. Of its start only the date is kept, for clock times within it."""
    context = {}
    for key, value in fields.items():
        title = read_title(str(key))
        if is_list(value) or isinstance(value, Mapping):
            continue
        if not title.role:
            context[f"{prefix}.{key}"] = value
        elif title.role == "arrival" and not title.subject and (date := _ISO_DATE.match(cell_text(value))):
            context.setdefault(f"{prefix}.date", date[0])
    return context
