"""A result as rows of text: the user's own table, with the positions added."""

import operator
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache

from ...model.instance import Instance
from ...model.numbers import spell_fraction
from ...model.result import Result
from ...model.space import Space
from ..cells.numerals import read_number
from ..cells.titles import read_title
from ..report import CellError
from ..table import Row

AXES = {1: ("position",), 2: ("x", "y")}


def spell_exactly(numerator: int, denominator: int) -> str:
    """As a decimal if that ends, else as a fraction."""
    places = denominator.bit_length()
    digits, remainder = divmod(abs(numerator) * 10**places, denominator)
    if remainder:
        return spell_fraction(Fraction(numerator, denominator))
    text = f"{Decimal(digits):f}".zfill(places + 1)
    return f"{'-' if numerator < 0 else ''}{text[:-places]}.{text[-places:]}".rstrip("0").rstrip(".")


def spelled_points(result: Result) -> list[Row]:
    """In the order of the jobs."""
    ids, placement = result.instance.ids, result.placement
    points = placement.points if placement.ids == ids else [placement.point_of[name] for name in ids]
    spell = cache(spell_exactly)  # many jobs share a position
    axes = ([spell(*point[axis].as_integer_ratio()) for point in points] for axis in range(result.space.dimensions))
    return list(zip(*axes, strict=True))


def result_rows(result: Result) -> list[Row]:
    """The header, then the jobs in input order."""
    instance, axes = result.instance, AXES[result.space.dimensions]
    titles, rows = _own_table(instance, result.space)
    # On reading, a column called position outranks x and y, so it steps aside for them too.
    reserved = {"position", *axes}
    if len(instance.source.roles.get("id", ())) == 1 and instance.source.columns:
        titles = _stepping_aside(titles, reserved)
    else:
        titles = ("id", *_stepping_aside(titles, reserved | {"id"}))
        rows = [(name, *row) for name, row in zip(instance.ids, rows, strict=True)]
    return [(*titles, *axes), *map(operator.add, rows, spelled_points(result))]


def _own_table(instance: Instance, space: Space) -> tuple[Row, Sequence[Row]]:
    """The input, less the positions of an earlier run."""
    source = instance.source
    if not source.columns or len(source.rows) != len(instance):
        return ("arrival", "departure"), _spelled_times(instance)
    stale = _earlier_positions(instance, space)
    kept = [index for index in range(len(source.columns)) if index not in stale]
    rows = [tuple([row[index] for index in kept]) for row in source.rows] if stale else list(map(tuple, source.rows))
    return tuple(source.columns[index] for index in kept), rows


def _spelled_times(instance: Instance) -> list[Row]:
    def spell(ticks: int) -> str:
        if instance.time_kind in ("date", "utc"):
            return instance.spell_time(ticks)
        return spell_exactly(*(ticks * instance.tick).as_integer_ratio())

    return list(zip(map(spell, instance.arrivals), map(spell, instance.departures), strict=True))


def _earlier_positions(instance: Instance, space: Space) -> set[int]:
    """The columns that are titled and filled as an output's are. Any other is the user's, and is kept."""
    source = instance.source
    titles, used = list(source.columns), {index for columns in source.roles.values() for index in columns}
    groups = [[index] for index, title in enumerate(titles) if title == "position"]
    if not groups and titles[-2:] == ["x", "y"] and space.dimensions == 2:
        groups.append([len(titles) - 2, len(titles) - 1])

    def is_inside(cell: str) -> bool:
        try:
            return not cell.strip() or space.low < read_number(cell) < space.high
        except CellError:
            return False

    def is_stale(group: list[int]) -> bool:
        return used.isdisjoint(group) and all(map(is_inside, {row[index] for row in source.rows for index in group}))

    return {index for group in filter(is_stale, groups) for index in group}


def _stepping_aside(titles: Row, reserved: set[str]) -> Row:
    """The titles, with "input_" before any that would be mistaken for one of the output's."""
    taken, result = set(titles), []
    for title in titles:
        if read_title(title).name in reserved:
            while title in taken:
                title = f"input_{title.strip()}"
            taken.add(title)
        result.append(title)
    return tuple(result)
