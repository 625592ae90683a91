"""Files in and out.

`sources` brings every kind of input to one `Table` of text. `columns` finds out which column holds what, `cells` reads
one cell, and `times` turns columns into arrivals and departures and tests that reading against the unused columns. A
`Report` gathers the bad rows and the notices on the way. `jobs` and `plans` put these steps together, and `output`
goes the other way.
"""

from .cells.dates import DATE_ORDERS
from .cells.durations import DURATION_UNITS
from .jobs import read_jobs
from .output.atomic import ensure_writable, write_atomically
from .output.json_results import render_verdict
from .output.results import (
    ensure_placement_writable,
    ensure_report_writable,
    render_result,
    write_placement,
)
from .plans.inputs import Inputs, read_inputs
from .plans.options import Options
from .plans.placements import read_placement

__all__ = [
    "DATE_ORDERS",
    "DURATION_UNITS",
    "Inputs",
    "Options",
    "ensure_placement_writable",
    "ensure_report_writable",
    "ensure_writable",
    "read_inputs",
    "read_jobs",
    "read_placement",
    "render_result",
    "render_verdict",
    "write_atomically",
    "write_placement",
]
