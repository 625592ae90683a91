"""Files in and out."""

from .atomic import ensure_writable, write_atomically
from .jobs import DATE_ORDERS, DURATION_UNITS, read_jobs
from .output import render_result, render_verdict, write_placement
from .placements import read_placement

__all__ = [
    "DATE_ORDERS",
    "DURATION_UNITS",
    "ensure_writable",
    "read_jobs",
    "read_placement",
    "render_result",
    "render_verdict",
    "write_atomically",
    "write_placement",
]
