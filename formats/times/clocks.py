"""Find the clock on which the jobs' times were given, so that they can be told on it."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import UTC, timedelta, timezone, tzinfo
from fractions import Fraction

from ..cells.parts import read_zone, zone_named
from ..cells.timestamps import read_timestamp
from ..cells.titles import SIDES
from ..columns.lookup import Column, Columns
from ..report import CellError, Report
from .integer_times import Stays
from .joining import wall_clock


def has_zone(stays: Stays) -> bool:
    return any(offset is not None for column in stays.offsets for offset in column)


def common_clock(stays: Stays, roles: Mapping[str, Columns], report: Report) -> tzinfo | None:
    """Return the zone that the kept rows name, else the offset that they share, else UTC. None if they state none."""
    offsets = {offset for column in stays.offsets for offset in set(report.kept(column)) if offset is not None}
    if not offsets:
        return None
    shared = timezone(timedelta(seconds=offsets.pop())) if len(offsets) == 1 else UTC
    return (_named_zone(roles, report) if stays.kind == "utc" else None) or shared


def utc_offset(cells: Sequence[str], time: Fraction) -> int:
    """Return the seconds by which the clock of a job is ahead of UTC at that time, given the cells of its arrival."""
    zone = _source_zone(getattr(cells[0], "zone", "")) if cells else None
    with suppress(CellError):
        if not zone and (offset := read_timestamp(" ".join(map(str.strip, cells))).offset) is not None:
            return offset
    zone = zone or next(filter(None, map(_cell_zone, cells[:0:-1])), UTC)  # a column of zones comes after the time
    return int((zone.utcoffset(wall_clock(math.floor(time))) or timedelta()).total_seconds())


def _named_zone(roles: Mapping[str, Columns], report: Report) -> tzinfo | None:
    """Return the zone that the columns of zones, or else the times' source, name for every time."""
    table, columns = report.table, {column for side in SIDES for column in roles.get(side, ())}
    zones = {k for side in SIDES for k in roles.get(side, ())[1:] if Column(table, k).part == "zone"}
    cells = (cell for column in zones or columns for cell in report.kept(table.cells(column)) if cell)
    names = set(cells) if zones else {getattr(cell, "zone", "") for cell in cells}
    return (_cell_zone if zones else _source_zone)(names.pop()) if len(names) == 1 else None


def _source_zone(name: str) -> tzinfo | None:
    """Return the zone of a `ZonedText`. There "CET" has summer time, which in a cell it has not."""
    return UTC if name in ("Z", "UTC") else zone_named(name) if name else None


def _cell_zone(cell: str) -> tzinfo | None:
    with suppress(CellError):
        return read_zone(cell)
    return None
