"""Define the flags for reading jobs. Each is named as its keyword of `read_jobs`."""

from typing import Any

import click

from .. import formats

READING: dict[str, dict[str, Any]] = {
    "id_column": {"metavar": "NAME", "help": "The column of ids."},
    "arrival_column": {"metavar": "NAME", "help": "The column of arrivals; 'Date+Time' joins two."},
    "departure_column": {"metavar": "NAME", "help": "The column of departures."},
    "duration_column": {"metavar": "NAME", "help": "A column of durations, in place of departures."},
    "pin_column": {"metavar": "NAME", "help": "The column of fixed positions; 'X+Y' in the square."},
    "width_column": {"metavar": "NAME", "help": "The column of widths, in the units of the range."},
    "low_column": {"metavar": "NAME", "help": "The column of each job's lowest allowed edge."},
    "high_column": {"metavar": "NAME", "help": "The column of each job's highest allowed edge."},
    "priority_column": {"metavar": "NAME", "help": "The column of what it costs to leave each job out."},
    "line_column": {"metavar": "NAME", "help": "The column of the lines that each job may take, parted by |."},
    "preferred_column": {"metavar": "NAME", "help": "The column of the positions that the jobs would like."},
    "duration_unit": {"type": click.Choice(formats.DURATION_UNITS), "help": "The unit of plain durations."},
    "date_order": {"type": click.Choice(formats.DATE_ORDERS, case_sensitive=False), "help": "How to read 01/02/2026."},
    "period": {"nargs": 2, "metavar": "FROM TO", "help": "Keep only the jobs that are present in this period."},
    "where": {
        "multiple": True,
        "metavar": "COLUMN=VALUE",
        "help": "Keep only these rows; COLUMN!=VALUE drops them. Repeat it for several values or columns.",
    },
    "hold_after": {"metavar": "D", "help": "How long a job keeps its place after it departs, such as 30min, 1d or 1."},
    "default_stay": {"metavar": "D", "help": "The stay of a job that has no departure yet, such as 12h."},
    "encoding": {"metavar": "NAME", "help": "The text encoding, such as cp1252."},
    "sheet": {"metavar": "NAME", "help": "The sheet of a workbook."},
    "skip_invalid": {"is_flag": True, "help": "Go on without the rows that cannot be read."},
}
