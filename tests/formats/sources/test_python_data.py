"""Jobs from the caller's own objects."""

import io
from collections import namedtuple
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from elbowroom.formats import read_jobs
from elbowroom.model.data.errors import InputError

PAIRS = [(0.1, 8), (2, 6.5)]
Booking = namedtuple("Booking", "end start")


@dataclass
class Call:
    eta: float
    etd: float


def times(jobs):
    return [count * jobs.tick for count in jobs.arrivals + jobs.departures]


@pytest.mark.parametrize(
    "data",
    [
        PAIRS,
        iter(PAIRS),
        [(Fraction(1, 10), "8"), (np.int8(2), Decimal("6.50"))],
        [(1, 0.1, 8), (2, 2, 6.5)],
        [("start", "end"), *PAIRS],
        dict(enumerate(PAIRS, 1)),
        {1: {"start": 0.1, "end": 8}, 2: {"start": 2, "end": 6.5}},
        [{"arrival": 0.1, "duration": 7.9}, {"arrival": 2, "duration": 4.5}],
        [Booking(8, 0.1), Booking(6.5, 2)],
        [Call(*pair) for pair in PAIRS],
        {"departure": np.array([8, 6.5]), "arrival": (0.1, 2)},
        np.array(PAIRS, dtype=np.float32),
        np.array([(1, 0.1, 8), (2, 2, 6.5)]),
        np.array(PAIRS, dtype=[("start", "f8"), ("end", "f8")]),
        pd.DataFrame(PAIRS),
        pd.DataFrame(PAIRS, columns=["start", "end"], dtype="float32"),
        pd.DataFrame(PAIRS, columns=["start", "end"]).to_dict(),
        io.StringIO("start,end\n0.1,8\n2,6.5"),
    ],
    ids=lambda data: type(data).__name__,
)
def test_every_container_gives_the_same_jobs(data):
    jobs = read_jobs(data)
    assert (jobs.ids, times(jobs)) == (("1", "2"), [Fraction(1, 10), 2, 8, 6.5])
    assert read_jobs(jobs) is jobs


@pytest.mark.parametrize(
    ("data", "expected", "kind"),
    [
        ([(datetime(1970, 1, 2, 1), date(1970, 1, 3))], [90000, 172800], "date"),
        ([(datetime(1970, 1, 2, tzinfo=UTC), pd.Timestamp("1970-01-02 02:00+01:00"))], [86400, 90000], "utc"),
        ([(time(1), time(2, 30))], [3600, 9000], "clock"),
        (np.array([["1970-01-02", "1970-01-03"]], dtype="datetime64[ns]"), [86400, 172800], "date"),
        ({"start": [date(1970, 1, 2)], "duration": [timedelta(days=1, seconds=0.5)]}, [86400, 172800.5], "date"),
        ({"start": [time(1)], "duration": np.array([2], dtype="timedelta64[m]")}, [3600, 3720], "clock"),
    ],
)
def test_dates_and_durations(data, expected, kind):
    jobs = read_jobs(data)
    assert (times(jobs), jobs.time_kind) == (expected, kind)


def test_a_frame_gives_its_index_as_ids_and_nan_as_no_pin():
    frame = pd.DataFrame({"start": [0, 1], "end": [2, 3], "pin": [np.nan, 0.2]}, index=["a", "b"])
    jobs = read_jobs(frame)
    assert (jobs.ids, jobs.pins) == (("a", "b"), {"b": (Fraction(1, 5),)})


def test_a_pin_may_be_a_point():
    assert read_jobs([{"start": 0, "end": 1, "pin": (0.5, Fraction(1, 3))}]).pins == {"1": (0.5, Fraction(1, 3))}


@pytest.mark.parametrize(
    "data",
    [
        None,
        7,
        [1, 2],
        [(0, 1), (0, 1, 2)],
        [("a", 0, 1), (0, 1)],
        [("a", 0, 1), ("a", 2, 3)],
        [("a", "x", "y"), ("b", 0, 1)],
        [(0, float("nan"))],
        [(0, float("inf"))],
        [(False, True)],
        [(0, 10**5000)],
        {"start": [0, 1], "end": [2]},
    ],
    ids=lambda data: type(data).__name__,
)
def test_bad_data_is_an_input_error(data):
    with pytest.raises(InputError):
        read_jobs(data)
