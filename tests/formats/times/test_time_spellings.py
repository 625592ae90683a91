"""Dates, clock times and durations."""

from fractions import Fraction

import pytest

from elbowroom.formats import read_jobs
from elbowroom.model.data.errors import InputError

HOUR, DAY = 3600, 86400
AFTERNOON = 1711895400  # 2024-03-31 14:30


def arrival(text, **options):
    jobs = read_jobs([(text, text)], **options)
    return jobs.arrivals[0] * jobs.tick, jobs.time_kind


@pytest.mark.parametrize(
    "text",
    [
        "2024-03-31T14:30",
        "2024-03-31 14:30:00.000000000",
        "20240331T143000",
        "202403311430",
        "2024/3/31 2:30 PM",
        "31/03/2024 14:30",
        "3/31/24 2:30p.m.",
        "31.03.2024 14.30",
        "31.03.2024, 14:30 Uhr",
        "31-Mar-24 14:30",
        "31MAR2024:14:30:00",
        "31/03/2024 1430",
        "Sunday, March 31st, 2024 at 2:30pm",
        "Sun Mar 31 14:30:00 2024",
        "14:30 31 Mar 2024",
        "31. März 2024 14:30",
        "31 mars 2024 14h30",
        "2024年3月31日 14:30",
        "45382.6041666667",
        "45382.60417",
    ],
)
def test_spellings_of_one_moment(text):
    assert arrival(text) == (AFTERNOON, "date")


@pytest.mark.parametrize(
    "text",
    [
        "2024-03-31T14:30:00Z",
        "2024-03-31T16:30+02:00",
        "2024-03-31 09:30:00-05",
        "2024-03-31 20:00:00 +0530",
        "20240331T163000+02:00",
        "2024-03-31 14:30 UTC",
        "2024-03-31 10:30 AM EDT",
        "2024-03-31 16:30 GMT+2",
        "2024-03-31T16:30:00+02:00[Europe/Paris]",
        "Sun, 31 Mar 2024 14:30:00 GMT",
        "Sun Mar 31 2024 16:30:00 GMT+0200 (Central European Summer Time)",
    ],
)
def test_offsets_are_applied(text):
    assert arrival(text) == (AFTERNOON, "utc")


@pytest.mark.parametrize(
    ("text", "seconds"),
    [("9:05", 32700), ("12:15 am", 900), ("12pm", 12 * HOUR), ("noon", 12 * HOUR), ("24:00", DAY), ("0930", 34200)],
)
def test_clock_times(text, seconds):
    assert arrival(text) == (seconds, "clock")


def test_fractions_of_a_second_are_exact():
    assert arrival("2024-03-31T14:30:00.123456789")[0] == AFTERNOON + Fraction(123456789, 10**9)
    assert arrival("2024-03-31T14:30:00.25")[0] == AFTERNOON + Fraction(1, 4)


@pytest.mark.parametrize(
    "text",
    ["2024-02-30", "9:75", "2024-03-31 99:00", "09:00-10:00", "2024-03-31-05:00", "2024-03-31 14:30 XYZ", "ca. 9:00"],
)
def test_what_is_no_time_is_refused(text):
    with pytest.raises(InputError, match="row 1"):
        arrival(text)


def test_the_order_of_day_and_month_is_decided_for_the_whole_file(read, spans):
    unsettled = "start,end\n01/02/2024,03/02/2024\n"
    assert spans(read(unsettled + "13/02/2024,14/02/2024"))[0] == (0, 2 * DAY)
    assert spans(read(unsettled + "02/13/2024,02/14/2024"))[0] == (0, 60 * DAY)
    assert spans(read("start,end,booked\n01/02/2024,03/02/2024,25/01/2024")) == [(0, 2 * DAY)]
    assert spans(read(unsettled, date_order="mdy")) == [(0, 60 * DAY)]
    for text in (unsettled, unsettled + "13/02/2024,02/14/2024", "start,end\n24/03/01,24/03/15"):
        with pytest.raises(InputError, match="date_order"):
            read(text)


def test_past_midnight(read, spans):
    jobs = read("start,end\n22:00,6:00\n23:00,24:00\n")
    assert spans(jobs) == [(0, 8 * HOUR), (HOUR, 2 * HOUR)]
    assert "past midnight" in jobs.source.notices[-1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("start,end\n9:00,11:00\n11:00,1:00", "add am and pm"),
        ("start date,start,end date,end\n2024-03-01,22:00,2024-03-01,6:00", "is before the arrival"),
        ("start,end\n2024-03-01 9:00Z,2024-03-01 10:00Z\n2024-03-01 9:00Z,2024-03-01 10:00", "row 3.*time zone"),
        ("start,end\n2024-03-01,2024-03-02\n2024-03-01,45353", "row 3.*bare number"),
        ("date,start,end\n2024-03-01,8:00,9:00\n2024-03-01,7:00,9:00\n2024-03-01,800,9:00", "'800' is not a clock"),
        ("start,end\n1,2\n3,4\n5,2024-03-01", "row 4.*not a plain number"),
    ],
)
def test_times_that_do_not_go_together(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(("begin", "end"), [("930", "1100"), ("9.30", "11.00"), ("0.395833333", "0.458333333")])
def test_numbers_beside_a_date_are_clock_times(read, spans, begin, end):
    jobs = read(f"date,start,end\n2024-03-01,{begin},{end}\n2024-03-02,{begin},{end}\n")
    assert spans(jobs) == [(0, 5400), (DAY, DAY + 5400)]


@pytest.mark.parametrize("rows", ["930,1045\n1100,1215", "9.30,10.45\n11.00,12.15", "45352,45354\n45353,45360"])
def test_plain_numbers_that_look_like_times_are_mentioned(read, rows):
    jobs = read(f"arrival,departure\n{rows}")
    assert jobs.time_kind == "number"
    assert "were read as plain numbers" in jobs.source.notices[0]


@pytest.mark.parametrize(
    "text", ["1:30", "01:30:00", "90 min", "1h 30m", "1h30", "1,5 hours", "PT1H30M", "P0DT90M", "0 days 01:30:00"]
)
def test_durations(spans, text):
    assert spans(read_jobs([{"start": "2024-03-31 14:30", "duration": text}])) == [(0, 5400)]


@pytest.mark.parametrize(
    ("text", "unit", "length"),
    [
        ("start,duration\n3,1.5", None, 1.5),
        ("start,duration\n9:00,1.5", "hours", 5400),
        ("start,duration\n9:00,1:30", "minutes", 90),
        ("start,duration (mm:ss)\n9:00,1:30", None, 90),
        ("start,duration (hh:mm)\n9:00,1:30", None, 5400),
        ("start (s),duration [min]\n3,2", None, 120),
        ("start (s),end (ms)\n3,4500", None, 1.5),
        ("start,duration\n1711895400,2", "minutes", 120),
        ("check-in,nights\n2024-03-01,2", None, 2 * DAY),
    ],
)
def test_units(read, spans, text, unit, length):
    assert spans(read(text, duration_unit=unit)) == [(0, length)]
