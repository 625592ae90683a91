"""Keeping the jobs of one period."""

from datetime import date, datetime

import pytest

from elbowroom.formats import read_jobs
from elbowroom.model.data.errors import InputError

CALLS = (
    "id,eta,etd\na,2026-05-03 22:00,2026-05-04 02:00\nb,2026-05-04 09:00,2026-05-06 09:00\nc,2026-05-05,2026-05-06\n"
)


@pytest.mark.parametrize(("begin", "end"), [(2, 5), (2.5, 4.5), (0, 1), ("3/2", "2"), (-1, 9)])
def test_the_jobs_present_are_kept_whole(begin, end):
    stays = {f"{a}-{d}": (a, d) for a in range(7) for d in range(a, 7)}
    jobs = read_jobs(stays, period=(begin, end))
    low, high = (1.5, 2) if begin == "3/2" else (begin, end)
    expected = {name: (a, d) for name, (a, d) in stays.items() if max(a, low) < min(d, high) or low <= a == d < high}
    assert dict(zip(jobs.ids, zip(jobs.arrivals, jobs.departures, strict=True), strict=True)) == expected


@pytest.mark.parametrize(
    "period",
    [
        ("2026-05-04", "2026-05-05"),
        ("4 May 2026 1:00", "10:00"),
        ("20260504", "20260505"),
        (date(2026, 5, 4), datetime(2026, 5, 4, 12)),
    ],
)
def test_spellings_of_a_period(read, period):
    assert read(CALLS, period=period).ids == ("a", "b")


def test_a_period_without_a_zone_is_on_the_clock_of_the_file(read):
    text = (
        "id,start,end\na,2026-05-03T23:00+09:00,2026-05-03T23:30+09:00\nb,2026-05-04T01:00+09:00,2026-05-04T02:00+09:00"
    )
    assert read(text, period=("2026-05-04", "2026-05-05")).ids == ("b",)
    assert read(text, period=("2026-05-03T00:00Z", "2026-05-03T15:00Z")).ids == ("a",)


def test_rows_outside_the_period_are_not_judged(read):
    assert read("id,start,end,w\na,0,1,wide\na,5,6,2\n", period=(4, 9), width_column="w").widths == {"a": 2}
    assert read("start,end\n9:00,10:00\n11:00,12:00\n", period=("10:00", "13:00")).ids == ("2",)


@pytest.mark.parametrize(
    ("period", "message"),
    [
        (("2026-05-05", "2026-05-04"), "the earlier first"),
        (("2026-05-05", "2026-05-05"), "the earlier first"),
        (("soon", "later"), "period is 'soon' to 'later'"),
        (("04/05/2026", "05/06/2026"), "period.*date_order"),
        ((1, 5), "its times are dates, but period is in plain numbers; write FROM and TO like '2026-05-03 22:00'"),
        (("2027-01-01", "2027-02-01"), "no job is present.*'2026-05-03 22:00' to '2026-05-05'"),
        ("2026", "give a pair"),
    ],
)
def test_a_bad_period_is_refused(read, period, message):
    with pytest.raises(InputError, match=message):
        read(CALLS, period=period)
