"""The keywords of `read_jobs`, validated before the file is opened."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from ..model.data.errors import InputError
from ..model.data.messages import Message, option
from .cells.dates import DATE_ORDERS
from .cells.durations import DURATION_UNITS
from .cells.python_values import cell_text
from .cells.vocabulary import UNIT_OF
from .columns.conditions import Condition, read_conditions
from .columns.lookup import ColumnName
from .times.added_time import AddedTime
from .times.period import Period


@dataclass(frozen=True, kw_only=True)
class ReadingOptions:
    """Holds the keywords that say which columns and rows of a table are read, and how."""

    named: Mapping[str, ColumnName]
    """By role, the columns that the user named."""
    duration_unit: str | None
    date_order: str | None
    period: Period | None
    conditions: Sequence[Condition]
    hold: AddedTime | None
    default_stay: AddedTime | None
    given: Mapping[str, Any]
    """The keywords that were set, as values that JSON can hold and that `read_jobs` takes again."""

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> "ReadingOptions":
        """Return the options for all the keywords of `read_jobs`, or raise `InputError` if one is unusable."""
        named = {key.removesuffix("_column"): name for key, name in keywords.items() if key.endswith("_column")}
        named = {role: name for role, name in named.items() if name is not None}
        if "departure" in named and "duration" in named:
            raise InputError(Message("both {departure_column} and {duration_column} are given; choose one"))
        unit = UNIT_OF.get(str(keywords["duration_unit"]).lower(), keywords["duration_unit"])
        order = keywords["date_order"]
        order = _choice("date_order", order.lower() if isinstance(order, str) else order, DATE_ORDERS)
        conditions = read_conditions(keywords["where"])
        given = {**keywords, "duration_unit": unit, "date_order": order, "where": list(map(str, conditions)) or None}
        given["skip_invalid"] = bool(given["skip_invalid"]) or None
        return cls(
            named=named,
            duration_unit=_choice("duration_unit", unit, DURATION_UNITS),
            date_order=order,
            period=_period(keywords["period"], order),
            conditions=conditions,
            hold=AddedTime.of("hold_after", keywords["hold_after"]),
            default_stay=AddedTime.of("default_stay", keywords["default_stay"]),
            given={keyword: _for_json(value) for keyword, value in given.items() if value is not None},
        )

    def period_in(self, date_order: str | None) -> Period:
        """Return the period with its day and month in the jobs' order, unless its own dates rule that out."""
        begin, end = self.given["period"]
        with suppress(InputError):
            return Period.of(begin, end, date_order)
        return Period.of(begin, end)

    @property
    def period_before_hold(self) -> Period | None:
        """Return the period in which a job's own stay must lie in part, for it to be present once it is held."""
        period, hold = self.period, self.hold
        return period._replace(begin=period.begin - hold.amount) if period and hold else period


def _for_json(value: Any) -> Any:
    if isinstance(value, tuple | list):
        return list(map(cell_text, value))
    return value if isinstance(value, int) else str(cell_text(value))


def _period(ends: Any, date_order: str | None) -> Period | None:
    if ends is None:
        return None
    if not isinstance(ends, tuple | list) or len(ends) != 2:
        raise InputError(f"period is {ends!r}; give a pair (from, to)")
    return Period.of(cell_text(ends[0]), cell_text(ends[1]), date_order)


def _choice(keyword: str, value: str | None, choices: Sequence[str]) -> str | None:
    if value is not None and value not in choices:
        raise InputError(option(keyword) + f" is {value!r}; use one of {', '.join(choices)}")
    return value
