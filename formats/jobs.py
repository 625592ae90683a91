"""Reading jobs."""

import csv
import math
import os
import sys
from fractions import Fraction
from pathlib import Path
from typing import Any

from ..model.errors import InputError
from ..model.instance import Instance
from ..model.numbers import exact
from ..model.source import Source

DURATION_UNITS = ("milliseconds", "seconds", "minutes", "hours", "days", "weeks")
DATE_ORDERS = ("dmy", "mdy", "ymd")


def read_text(path: Any) -> str:
    try:
        return sys.stdin.read() if path == "-" else Path(path).read_text("utf-8-sig")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def read_jobs(source: Any, **options: Any) -> Instance:
    """Jobs from a plain CSV file, or from pairs or triples."""
    if isinstance(source, Instance):
        return source
    name = ""
    if isinstance(source, str | os.PathLike):
        name = str(source)
        header, *rows = csv.reader(read_text(source).splitlines())
    else:
        header = ["id", "arrival", "departure"]
        rows = [[*map(str, row if len(row) == 3 else (k, *row))] for k, row in enumerate(source, 1)]
    if not {"id", "arrival", "departure"} <= {*header}:
        raise InputError(f"{name}: the columns id, arrival and departure are needed")
    cells = {title: [row[k] for row in rows] for k, title in enumerate(header)}
    texts = cells["arrival"] + cells["departure"]
    try:
        times, scale = [*map(int, texts)], 1
    except ValueError:
        values = [exact(text, "a time") for text in texts]
        scale = math.lcm(*(value.denominator for value in values))
        times = [int(value * scale) for value in values]
    axes = [cells[title] for title in ("pin", "pin_x", "pin_y") if title in cells]
    pins = {
        job: tuple(exact(c, "a pin") for c in pin) for job, *pin in zip(cells["id"], *axes, strict=True) if any(pin)
    }
    return Instance(
        tuple(cells["id"]),
        tuple(times[: len(rows)]),
        tuple(times[len(rows) :]),
        tick=Fraction(1, scale),
        pins=pins,
        source=Source(name, range(2, len(rows) + 2), header, rows),
    )
