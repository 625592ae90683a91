"""A result as rows of text: the user's own table, with the positions added."""

import operator
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import starmap

from ...model.data.instance import Instance
from ...model.data.messages import Message
from ...model.data.numbers import spell_fraction
from ...model.data.result import Result
from ...model.data.space import Space
from ...model.data.wording import listed, quoted
from ..cells.numerals import Exact, read_number
from ..cells.titles import read_title
from ..report import CellError
from ..table import SAMPLE_ROWS, Row

AXES = {1: ("position",), 2: ("x", "y")}
EDGES = ("low_edge", "high_edge")
LINE = "line"
Ratio = tuple[int, int]
"""A numerator and a positive denominator, which may have a common factor."""


def spell_exactly(numerator: int, denominator: int) -> str:
    """Return the quotient as a decimal if that ends, and otherwise as a fraction."""
    if not numerator % denominator:
        return str(Decimal(numerator // denominator))  # `str` refuses an integer of thousands of digits
    places = denominator.bit_length()
    digits, remainder = divmod(abs(numerator) * 10**places, denominator)
    if remainder:
        return spell_fraction(Fraction(numerator, denominator))
    text = str(Decimal(digits)).zfill(places + 1)
    return f"{'-' if numerator < 0 else ''}{text[:-places]}.{text[-places:]}".rstrip("0")


def added_titles(result: Result) -> Row:
    """Return the titles of what an output says about each job: its coordinates, any edges, and any line."""
    return AXES[result.space.dimensions] + EDGES * result.instance.has_widths + (LINE,) * bool(result.space.lines)


def added_cells(result: Result) -> list[Row]:
    """Return each job's exact values for `added_titles`, in the order of the jobs; empty ones if it is left out."""
    instance, placement = result.instance, result.placement
    axes = [[point[k].as_integer_ratio() for point in placement.points] for k in range(result.space.dimensions)]
    columns: list[Iterator[str]] = [starmap(cache(spell_exactly), axis) for axis in axes]  # many jobs share a position
    if instance.has_widths:
        widths = [instance.width_of(name).as_integer_ratio() for name in placement.ids]
        columns += [starmap(spell_exactly, _edges(axes[0], widths, side)) for side in (-1, 1)]
    if result.space.lines:
        columns.append(map(placement.lines.__getitem__, placement.ids))
    cells = list(zip(*columns, strict=True))
    if placement.ids == instance.ids:
        return cells
    by_id = dict(zip(placement.ids, cells, strict=True))
    return [by_id.get(name, ("",) * len(columns)) for name in instance.ids]


def result_rows(result: Result) -> list[Row]:
    """Return the header, and then a row for each job in input order."""
    instance, added = result.instance, added_titles(result)
    titles, rows = _own_table(instance, result.space)
    titles = carried_titles(titles, result)
    if lacks_id_column(instance):
        titles, rows = ("id", *titles), [(name, *row) for name, row in zip(instance.ids, rows, strict=True)]
    return [(*titles, *added), *map(operator.add, rows, added_cells(result))]


def lacks_id_column(instance: Instance) -> bool:
    return len(instance.source.roles.get("id", ())) != 1 or not instance.source.columns


def carried_titles(titles: Row, result: Result) -> Row:
    """Return the titles of the input's columns, with those renamed that are in the way of the output's own."""
    # On reading, a column called position outranks x and y, so it is renamed in the square too.
    return _renamed(titles, {"position", *added_titles(result), *["id"] * lacks_id_column(result.instance)})


def replacement_notices(instance: Instance, space: Space) -> tuple[str, ...]:
    """Return a notice if the input has columns that an output table will replace."""
    titles = [quoted(instance.source.columns[index]) for index in earlier_output(instance, space)]
    if not titles:
        return ()
    return (
        (
            f"the input's {listed(titles)} {'look' if titles[1:] else 'looks'} like an earlier answer, which an output "
            "table replaces; "
            + Message("rename a column to keep it, or give {pin_column} to hold the jobs where they are")
        ),
    )


def _edges(centres: list[Ratio], widths: list[Ratio], side: int) -> Iterator[Ratio]:
    """Yield each job's edge on this side. Fractions would take several times as long, since they reduce each sum."""
    for (centre, per_centre), (width, per_width) in zip(centres, widths, strict=True):
        yield 2 * centre * per_width + side * width * per_centre, 2 * per_centre * per_width


def _own_table(instance: Instance, space: Space) -> tuple[Row, Sequence[Row]]:
    """Return the titles and rows of the input, without the columns that an earlier run added."""
    source = instance.source
    if not source.columns or len(source.rows) != len(instance):
        return ("arrival", "departure"), _spelled_times(instance)
    stale = earlier_output(instance, space)
    kept = [index for index in range(len(source.columns)) if index not in stale]
    rows = [tuple([row[index] for index in kept]) for row in source.rows] if stale else list(map(tuple, source.rows))
    return tuple(source.columns[index] for index in kept), rows


def _spelled_times(instance: Instance) -> list[Row]:
    def spell(ticks: int) -> str:
        if instance.time_kind in ("date", "utc"):
            return instance.spell_time(ticks)
        return spell_exactly(*(ticks * instance.tick).as_integer_ratio())

    return list(zip(map(spell, instance.arrivals), map(spell, instance.departures), strict=True))


def earlier_output(instance: Instance, space: Space) -> list[int]:
    """Return the columns that are titled and filled as an output's are, and that were not read for any purpose."""
    source = instance.source
    titles, used = list(source.columns), {index for columns in source.roles.values() for index in columns}
    groups = [[index] for index, title in enumerate(titles) if title == "position"]
    if not groups and titles[-2:] == ["x", "y"] and space.dimensions == 2:
        groups.append([len(titles) - 2, len(titles) - 1])

    def is_inside(cell: str) -> bool:
        return not cell.strip() or ((number := _number(cell)) is not None and space.low < number < space.high)

    groups = [group for group in groups if all(map(is_inside, {row[k] for row in source.rows for k in group}))]
    if groups and {"position", *EDGES} <= set(titles):
        edges = list(map(titles.index, EDGES))
        groups += [[edge] for edge in edges if _are_centred(source.rows, groups[0][0], *edges)]
    if groups and space.lines and titles[-1] == LINE:
        groups.append([len(titles) - 1])
    return sorted(index for group in groups if used.isdisjoint(group) for index in group)


def _are_centred(rows: Sequence[Sequence[str]], *columns: int) -> bool:
    """Tell whether the position lies midway between the edges in most rows. A planner may have edited a few."""
    triples = ([_number(row[column]) for column in columns] for row in rows[:: len(rows) // SAMPLE_ROWS + 1])
    filled = ([number for number in triple if number is not None] for triple in triples)
    centred = [3 * numbers[0] == sum(numbers) for numbers in filled if len(numbers) == 3]
    return 2 * sum(centred) >= len(centred) > 0


def _number(cell: str) -> Exact | None:
    for mark in ".,":  # a spreadsheet may have saved the output again with decimal commas
        with suppress(CellError):
            return read_number(cell, mark)
    return None


def _renamed(titles: Row, reserved: set[str]) -> Row:
    """Return the titles, with "input_" before any that would be mistaken for a reserved one."""
    names, taken, result = {read_title(title).name for title in reserved}, set(titles), []
    for title in titles:
        if read_title(title).name in names:
            while title in taken:
                title = f"input_{title.strip()}"
            taken.add(title)
        result.append(title)
    return tuple(result)
