"""Reading placements."""

import csv
import json
import os
from collections.abc import Mapping
from functools import cache
from typing import Any

from ..model.instance import Instance
from ..model.numbers import exact
from ..model.placement import Placement
from ..model.result import Result
from .jobs import read_text


def read_placement(source: Any, jobs: Instance | None = None, **options: Any) -> Placement:
    """A placement from a plain CSV or JSON file, a mapping, or positions in the order of `jobs`."""
    if isinstance(source, Result | Placement):
        return source.placement if isinstance(source, Result) else source
    if isinstance(source, str | os.PathLike):
        text = read_text(source)
        records = (
            json.loads(text, parse_float=str)["placements"] if text[:1] == "{" else csv.DictReader(text.splitlines())
        )
        source = {r["id"]: r["position"] if "position" in r else (r["x"], r["y"]) for r in records}
    if not isinstance(source, Mapping):
        source = dict(zip(jobs.ids if jobs else (), source, strict=False))
    point = cache(lambda p: tuple(exact(c, "a position") for c in (p if isinstance(p, tuple) else (p,))))
    return Placement(tuple(map(str, source)), tuple(map(point, source.values())))
