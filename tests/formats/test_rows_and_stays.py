"""where, hold_after and default_stay."""

import io
import json
from datetime import timedelta
from fractions import Fraction

import pytest

from elbowroom.formats import read_jobs
from elbowroom.model.data.errors import InputError

HOUR = 3600
CALLS = """ship,quay,status,eta,etd
Heron,North,expected,2027-03-14 06:00,2027-03-14 20:00
Pipit,South,expected,2027-03-14 08:00,2027-03-14 22:00
Rook,North,Cancelled,-,-
Tern, east ,expected.,2027-03-14 11:00,2027-03-14 12:00
"""


@pytest.mark.parametrize(
    ("where", "ships"),
    [
        ("quay=South", "Pipit"),
        (" Quay == south", "Pipit"),
        ("2=South", "Pipit"),
        ("status!=cancelled", "Heron Pipit Tern"),
        (["quay=North", "quay=East", "status!=cancelled"], "Heron Tern"),
        (("quay!=North", "quay!=East"), "Pipit"),
        ({"quay": ["North", "East"], "status": "expected"}, "Heron Tern"),
        ({"status!": "cancelled"}, "Heron Pipit Tern"),
    ],
)
def test_where_keeps_the_rows_that_match(read, where, ships):
    assert read(CALLS, where=where).ids == tuple(ships.split())


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("quay=Nord", "no row meets where='quay=Nord'; column 'quay' holds 'North', 'South' and 'east'"),
        (["quay=South", "status=cancelled"], "no row meets.*column 'status' holds 'expected.' and 'Cancelled'"),
        ("berth=3", "no column 'berth'; give where one of"),
        ("quay", "write COLUMN=VALUE"),
        ("eta>=2027", "write COLUMN=VALUE"),
        (7, "write COLUMN=VALUE"),
        ({"quay": []}, "empty list"),
    ],
)
def test_a_where_that_keeps_nothing_or_means_nothing_is_refused(read, where, message):
    with pytest.raises(InputError, match=message):
        read(CALLS, where=where)


def test_where_mentions_a_value_that_is_absent_and_cells_that_are_empty(read):
    notices = " ".join(read("quay,note,start,end\n3.0,x,0,1\n,x,0,1", where=["quay=3", "note!=y"]).source.notices)
    assert "no row has 'y'; column 'note' holds 'x'" in notices
    assert "1 row in which column 'quay' is empty" in notices


def test_rows_that_where_leaves_out_still_give_dates_their_order_and_jobs_their_numbers(read, spans):
    text = (
        "date,room,start,end\n1/2/27,1,8:00,9:00\n,2,9:00,10:00\n2/2/27,1,8:00,9:00\n,2,9:00,10:00\n13/2/27,1,8:00,9:00"
    )
    jobs = read(text, where="room=2")
    assert (jobs.ids, list(jobs.source.row_numbers)) == (("2", "4"), [3, 5])
    assert spans(jobs) == [(0, HOUR), (24 * HOUR, 25 * HOUR)]


def test_where_does_not_hide_a_line_that_was_split_wrongly(read):
    with pytest.raises(InputError, match="row 3: has 5 cells"):
        read("ship,quay,start,end\na,N,0,1\nb, the second,N,0,1", where="quay=N")


@pytest.mark.parametrize(
    ("text", "hold", "length"),
    [
        ("start,end\n0,2", 1, 3),
        ("start,end\n0,2", "0.5", 2.5),
        ("start,end\n2,2", Fraction(1, 3), Fraction(1, 3)),
        ("start (h),end (h)\n0,2", "30min", 2.5),
        ("start,hours\n0,2", "30min", 2.5),
        ("start,end\n1800000000,1800000060", "1min", 120),
        ("start,end\n8:00,9:00", timedelta(minutes=30), 1.5 * HOUR),
        ("start,end\n8:00,9:00", 0, HOUR),
        ("start,end\n2027-03-15,2027-03-15", "1d", 24 * HOUR),
    ],
)
def test_hold_after_lengthens_the_stay_and_leaves_the_row(read, spans, text, hold, length):
    jobs = read(text, hold_after=hold)
    assert spans(jobs) == [(0, length)]
    assert ",".join(jobs.source.rows[0]) == text.split("\n")[1]


@pytest.mark.parametrize("keyword", ["hold_after", "default_stay"])
@pytest.mark.parametrize(
    ("text", "value", "message"),
    [
        ("start,end\n8:00,9:00", 30, "add a unit, as in 30min"),
        ("start,end\n0,2", "1h", "plain numbers without a unit"),
        ("start,end\n0,2", -1, "0 or more"),
        ("start,end\n0,2", "soon", "0 or more"),
        ("start,end\n0,2", True, "0 or more"),
    ],
)
def test_a_duration_that_does_not_suit_the_times_is_refused(read, keyword, text, value, message):
    with pytest.raises(InputError, match=message):
        read(text, **{keyword: value})


def test_a_held_job_is_present_in_the_period(read):
    event = "BEGIN:VEVENT\nUID:a\nDTSTART:20260504T090000\nDURATION:PT1H\nRRULE:FREQ=WEEKLY\nEND:VEVENT"
    assert read(event, period=("2026-05-15", "2026-05-16"), hold_after="5d").ids == ("a/20260511T090000",)


@pytest.mark.parametrize(
    "text",
    [
        "eta,etd|2027-03-14 06:00,2027-03-14 07:00|2027-03-14 08:00,",
        "eta,etd|14.3.2027 06:00,7:00|14.3.2027 08:00,TBD",
        "date,start,end|2027-03-14,6:00,7:00|2027-03-14,8:00,",
        "start date,start time,end date,end time|2027-03-14,600,2027-03-14,700|2027-03-14,800,,",
        "start_hour,start_minute,end_hour,end_minute|6,0,7,0|8,0,,",
        "start,start_tz,end,end_tz|2027-03-14 06:00,UTC,2027-03-14 08:00,CET|2027-03-14 09:00,CET,,",
        "start,minutes|6:00,60|8:00,-",
        "start (s),end (s)|0,3600|7200,",
        '[{"start": "6:00", "end": "7:00"}, {"start": "8:00"}]',
    ],
)
def test_the_default_stay_serves_the_jobs_without_a_departure(read, spans, text):
    text = text.replace("|", "\n")
    assert spans(read(text, default_stay="12h", hold_after="1h")) == [(0, 2 * HOUR), (2 * HOUR, 15 * HOUR)]
    with pytest.raises(InputError, match="give default_stay"):
        read(text)


@pytest.mark.parametrize("data", [b"ship,eta\na,6:00\nb,7:00", b"eta,etd\n6:00,\n7:00,", {"time": ["6:00", "7:00"]}])
def test_the_default_stay_serves_a_list_of_arrivals(spans, data):
    assert spans(read_jobs(data, default_stay="2h")) == [(0, 2 * HOUR), (HOUR, 3 * HOUR)]


@pytest.mark.parametrize("row", ["2027-03-14,8:00,2027-03-15,", "2027-03-14,soon,,", "2027-03-14,8:00,2027-03-15,25x"])
def test_the_default_stay_hides_no_bad_row(read, row):
    with pytest.raises(InputError, match="row 3"):
        read(f"start date,start time,end date,end time\n2027-03-14,6:00,2027-03-14,7:00\n{row}", default_stay="1h")


def test_the_keywords_are_remembered_in_a_form_that_reads_the_same(read):
    keywords = {"where": {"status": "expected"}, "hold_after": timedelta(hours=1), "id_column": 1}
    jobs = read(CALLS, period=("2027-03-14", "2027-03-14 10:00"), **keywords)
    remembered = json.loads(json.dumps(jobs.source.reading))
    assert remembered.keys() == {"period", *keywords} and remembered["where"] == ["status=expected"]
    again = read_jobs(io.StringIO(CALLS), **remembered)
    assert (again.ids, again.departures) == (("Heron", "Pipit"), jobs.departures)
    assert read("start,end\n0,1", where=()).source.reading == {}
