"""Read the columns of widths, zones, preferred positions, and priorities, which may be widths too."""

import re
from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from itertools import zip_longest

from ...model.data.instance import Zone
from ...model.data.messages import joined, option
from ...model.data.wording import counted, listed, quoted
from ..cells.kinds import Kind
from ..cells.numerals import decimal_mark, is_number, plain_decimals, read_number
from ..cells.python_values import FractionText
from ..cells.sizes import is_size, size_unit_in, split_size
from ..report import CellError, Report
from .lookup import Column, Columns, unused_columns

LENGTH_ROLES = ("width", "low", "high")
_SLASHED = re.compile(r"(\d+(?:\.\d+)?) ?/ ?(\d+(?:\.\d+)?)")
Lengths = list[Fraction | None]


def read_widths_and_zones(roles: Mapping[str, Columns], report: Report) -> tuple[Lengths, list[Zone | None]]:
    """Return each row's width and zone, with None where it has none. A list is empty if no column gives it."""
    columns = {role: Column(report.table, roles[role][0]) for role in LENGTH_ROLES if role in roles}
    read = {role: _read_lengths(column, report, role) for role, column in columns.items()}
    units = {columns[role].label: unit for role, (_, unit) in read.items() if unit}
    if len(set(units.values())) > 1:
        stated = listed([f"{label} is in {unit}" for label, unit in units.items()])
        raise report.table.error(f"column {stated}; write widths and zones in one unit, that of the range")
    widths, lows, highs = (read[role][0] if role in read else [] for role in LENGTH_ROLES)
    if "width" in columns:
        _check_length_and_beam(columns["width"], report)
    if empty := [row for row, width in enumerate(widths) if width is None and report.keeps(row)]:
        report.note(
            f"column {columns['width'].label} is empty for {counted(len(empty), 'job')} ({report.rows(empty)}), "
            "and a job without a width is a point; fill it in, with 0 if that is meant"
        )
    for row, (low, high) in enumerate(zip(lows, highs, strict=False)):
        if low is not None and high is not None and high < low:
            low_end = quoted(report.value(row, roles["low"]))
            report.fault(row, roles["high"], f"is below the zone's low end {low_end}; give the lower end first")
    return widths, [None if low is high is None else (low, high) for low, high in zip_longest(lows, highs)]


def read_priorities(roles: Mapping[str, Columns], report: Report) -> Lengths:
    """Return each row's priority, or an empty list if no column gives it. A priority may be a length, with its unit."""
    if "priority" not in roles:
        return []
    priorities, _ = _read_lengths(Column(report.table, roles["priority"][0]), report, "priority")
    for row, priority in enumerate(priorities):
        if priority is None:
            report.fault(row, roles["priority"], "is not a priority; give a number of 0 or more")
    return priorities


def read_preferred(roles: Mapping[str, Columns], report: Report) -> Lengths:
    """Return each row's preferred position or None, or an empty list if no column gives it."""
    return (
        _read_lengths(Column(report.table, roles["preferred"][0]), report, "preferred")[0]
        if "preferred" in roles
        else []
    )


def note_possible_widths(roles: Mapping[str, Columns], report: Report) -> None:
    """Point to --width-column if an unused column looks like a width."""
    likely = [
        column.label
        for column in unused_columns(report.table, roles)
        if column.title.names_a_size and (column.kind is Kind.NUMBER or any(map(is_size, column.sample)))
    ]
    if likely and "width" not in roles:
        choices = joined(" or ", [option("width_column", likely[0]), *likely[1:3]])
        report.note("the jobs are points; to give them widths, add " + choices)


def _check_length_and_beam(column: Column, report: Report) -> None:
    """Refuse widths that are all like 294/32, since ports write a ship's length and beam so. Mention any fewer."""
    cells = list(dict.fromkeys(filter(str.strip, column.table.whole.cells(column.index))))
    matches = (_SLASHED.fullmatch(split_size(c)[0]) for c in cells if "/" in c and not isinstance(c, FractionText))
    pairs = [match for match in matches if match and float(match[1]) > float(match[2])]
    if len(pairs) == len(cells) and len({pair[2] for pair in pairs}) > 1:
        raise column.table.error(
            f"the widths in column {column.label}, such as {quoted(pairs[0][0])}, may be a length and a beam; give the "
            "lengths a column of their own, or write fractions as decimals or over one denominator"
        )
    if pairs := [pair for pair in pairs if is_number(pair[0])]:
        report.note(
            f"the width {quoted(pairs[0][0])} was read as a fraction; if it is a length and a beam, drop the beam"
        )


def _read_lengths(column: Column, report: Report, role: str) -> tuple[Lengths, str]:
    """Return the column's numbers, and the unit that its title or most of its cells state, if any.

    Nothing is converted, since the range has no stated unit. A cell in another unit is a bad row.
    """
    cells = report.table.cells(column.index)
    parts = {cell: split_size(cell) for cell in dict.fromkeys(cells)}
    numbers = [number for number, _ in parts.values() if number]
    mark = decimal_mark(numbers, report)
    counts, scale = plain_decimals(numbers or ["0"], mark) or ([], 1)
    plain = dict(zip(numbers, counts, strict=False))
    stated = Counter(unit for number, unit in parts.values() if unit or number.strip("0.,"))
    # A bare number is in the title's unit, or in metres beside others that are.
    implied = size_unit_in(report.table.label(column.index)) or ("m" if "m" in stated else "")
    usual = implied or max(stated, key=stated.__getitem__, default="")

    def read(cell: str) -> Fraction | None:
        number, unit = parts[cell]
        if not number:
            return None
        value = Fraction(plain[number], scale) if plain else Fraction(read_number(number, mark))
        if value and (unit or implied) != usual:
            own, others = (f"in {name}" if name else "without a unit" for name in (unit, usual))
            raise CellError(f"is {own}, where the column is {others}; write them all in the unit of the range")
        if value.numerator < 0 and role in ("width", "priority"):
            raise CellError(f"is a negative {role}; give 0 or more")
        return value

    return report.read(cells, [column.index], read), usual
