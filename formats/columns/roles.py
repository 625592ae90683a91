"""Assign to the columns of a table of jobs their roles: the id, the times, the pin, the width and the zone."""

from collections.abc import Mapping, Sequence

from ...model.data.messages import Message, option
from ...model.data.wording import quoted
from ..cells.kinds import Kind
from ..cells.titles import SIDES
from ..cells.vocabulary import NOT_TIMES
from ..table import Table
from .ids import stated_id
from .lookup import Column, ColumnName, Columns, columns_of, find_named, main_column, only_one, unused_columns
from .time_columns import find_times
from .widths import LENGTH_ROLES

_BY_NAME = ("id", "pin", *LENGTH_ROLES, "priority", "preferred", "line")


def find_roles(table: Table, named: Mapping[str, ColumnName], *, needs_end: bool = True) -> dict[str, Columns]:
    """Return the columns of each role. An id that can only be guessed is left for later."""
    roles = {role: find_named(table, named[role], f"{role}_column") for role in _BY_NAME if role in named}
    if "id" not in roles and (stated := stated_id(columns_of(table))):
        roles["id"] = (stated.index,)
    if "pin" not in roles and (pins := _pin_columns(table)):
        roles["pin"] = pins
    roles |= find_times(
        table, named, tuple(index for columns in roles.values() for index in columns), needs_end=needs_end
    )
    if "id" not in roles and not table.titles and not table.laid_out and roles["arrival"] == (1,):
        roles["id"] = (0,)  # triples
    for role, most in {
        "pin": 2,
        **dict.fromkeys(("duration", *LENGTH_ROLES, "priority", "preferred", "line"), 1),
    }.items():
        if len(roles.get(role, ())) > most:
            raise table.error(option(f"{role}_column") + f" joins too many columns; give at most {most}")
    return roles


def _pin_columns(table: Table) -> Columns:
    def titled(*names: str) -> Column | None:
        candidates = [column for column in columns_of(table) if column.title.name in names]
        return only_one(candidates, "the pin", Message("choose with {pin_column}"))

    line, x, y = titled("pin", "pins"), titled("pin x", "pinx", "x pin"), titled("pin y", "piny", "y pin")
    if bool(x) != bool(y) or (line and x):
        raise table.error(
            Message("pins need either a column pin, or both pin_x and pin_y; or choose with {pin_column}")
        )
    return tuple(column.index for column in (line, x, y) if column)


def describe_roles(table: Table, roles: Mapping[str, Columns]) -> tuple[str, ...]:
    """Return a notice of the columns used, unless their titles or the Python data make it obvious."""
    order = ("id", "arrival", "departure", "duration", "pin", *LENGTH_ROLES, "priority", "preferred", "line")
    labels = {role: table.label(*roles[role]) for role in order if role in roles}
    if all(role == label for role, label in labels.items()) or not (table.titles or table.laid_out):
        return ()
    uses = (f"{role} from {quoted(label) if table.titles else f'column {label}'}" for role, label in labels.items())
    return (f"{'' if table.titles else 'no header; '}read {', '.join(uses)}",)


def describe_unused_times(table: Table, roles: Mapping[str, Columns]) -> tuple[str, ...]:
    """Return a notice of the unused columns that could be the arrivals or the departures, if there are any."""
    are_numbers = main_column(table, roles["arrival"]).kind is Kind.NUMBER

    def could_be_time(column: Column) -> bool:
        title = column.title
        if column.kind is Kind.NUMBER and title.role in SIDES and not column.has_numeric_times:
            return NOT_TIMES.isdisjoint(title.qualifiers) and (are_numbers or (title.sure and not title.subject))
        return column.holds_moments

    unused = [column.index for column in unused_columns(table, roles) if could_be_time(column)]
    advice = Message("to read other times, give {arrival_column} or {departure_column}")
    return (f"the times in {table.labels(unused)} were not used; " + advice,) if unused else ()


def titles_for_output(table: Table, roles: Mapping[str, Columns]) -> Sequence[str]:
    """Return the table's own titles, or else ones by which the output can be read again."""
    if table.titles:
        return table.titles
    titles = [f"column {index + 1}" for index in range(table.width)]
    shares_date = roles["arrival"][:-1] == roles.get("departure", ())[:-1]
    for role, (*others, last) in roles.items():
        titles[last] = "pin_y" if role == "pin" and others else role
        if others and role != "id":
            titles[others[0]] = "pin_x" if role == "pin" else "date" if shares_date else f"{role} date"
    return titles
