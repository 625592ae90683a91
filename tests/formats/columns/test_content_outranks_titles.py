"""Tables whose titles mislead, each in every format that can hold it. Rows are written with bars between them."""

import io
import json
import re

import openpyxl
import pandas as pd
import pytest

from elbowroom.formats import read_jobs
from elbowroom.model.data.errors import InputError

HOUR, DAY = 3600, 86400
A, B = "2027-03-14 06:00,2027-03-14 07:00", "2027-03-15 06:00,2027-03-15 08:00"
TWO_DAYS = [(0, HOUR), (DAY, DAY + 2 * HOUR)]


def as_workbook(rows):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(data)
    return data.getvalue()


FORMATS = {
    "csv": lambda rows: "\n".join(map(",".join, rows)).encode(),
    "aligned": lambda rows: "\n".join("".join(f"{cell:28}" for cell in row) for row in rows).encode(),
    "json": lambda rows: json.dumps([dict(zip(rows[0], row, strict=True)) for row in rows[1:]]).encode(),
    "xlsx": as_workbook,
    "frame": lambda rows: pd.DataFrame(rows[1:], columns=rows[0]),
}


@pytest.fixture(params=FORMATS)
def load(request):
    def jobs_in(text, **options):
        return read_jobs(FORMATS[request.param]([line.split(",") for line in text.split("|")]), **options)

    return jobs_in


READ = {
    f"ship,from,to,ETB,ETD|a,2,14,{A}|b,18,22,{B}": TWO_DAYS,
    f"ship,Start,End,Berthing,Unberthing|a,20,320,{A}|b,450,550,{B}": TWO_DAYS,
    f"ship,End,Arrival,Sailing|a,320,{A}|b,550,{B}": TWO_DAYS,
    "ship,Start (m),End (m),In,Hours|a,20,320,2027-03-14 06:00,1|b,450,550,2027-03-15 06:00,2": TWO_DAYS,
    "ship,Start (m),End (m),Date in,Date out|a,20,320,2027-03-14,2027-03-15": [(0, DAY)],
    "ship,Start,End,In,Out|a,20,320,6:00,7:00": [(0, HOUR)],
    "ship,Date,Start,End,In,Out|a,2027-03-14,100,300,6:00,7:00|b,2027-03-15,320,450,6:00,8:00": TWO_DAYS,
    "ship,Start,End,In,Out|a,2,14,20270314,20270315": [(0, DAY)],
    f"id,arrival,departure,In,Out|a,2,14,{A}": [(0, 12)],
    f"id,start,end,In,Out|a,1800000000,1800000060,{A}": [(0, 60)],
    "id,start,end,created|a,2,14,2027-03-14|b,3,9,2027-03-15": [(0, 12), (1, 7)],
    f"Task,Status,Parent,Created,Due|a,Done,Done,{A}|b,In Progress,To Do,{B}": TWO_DAYS,
    f"Task,Status,Parent,Created,Due|a,In Progress,To Do,{A}|b,Done,Done,{B}": TWO_DAYS,
    "id,start.date,start.dateTime,end.date,end.dateTime|a,2027-03-14,,2027-03-15,"
    "|b,,2027-03-14T06:00+01:00,,2027-03-14T07:00+01:00": [(0, DAY), (6 * HOUR, 7 * HOUR)],
    "id,start,end|a,2027-07-14,2027-07-15|b,2027-07-14T06:00+02:00,2027-07-14T07:00+02:00": [
        (0, DAY),
        (6 * HOUR, 7 * HOUR),
    ],
}
REFUSED = {
    f"ship,from,to,Tulo,Meno|a,2,14,{A}": "plain numbers in 'from' and 'to', but there are times in 'Tulo' and 'Meno'",
    "ship,from,to,Tulo,Meno|a,2,14,20270314,20270315": "times in 'Tulo' and 'Meno'",
    f"Task,Status,Parent,Made,Due|a,In,Out,,|b,Done,Done,{A}|c,Done,Done,{B}": "column 'Made': is empty",
    f"id,start,end,created,updated|a,2,14,{A}": "times in 'created' and 'updated'",
    "ship,from,to,Call|a,200,390,2027-03-14 06:00|b,100,280,2027-03-15 06:00": "times in 'Call'",
    f"ship,ETA,ETB,ETD|a,2027-03-12 06:00,{A}": "'ETA' and 'ETB' could each be the arrival",
}
MENTIONED = {
    f"ship,Pilot,ETA,ETD|a,2027-03-14 05:00,{A}": "the times in 'Pilot' were not used",
    "id,start,end,actual_end|a,1,2,3": "the times in 'actual_end' were not used",
    "op,first_op,last_op|a,0,3": "the title suggests.*hold_after=1$",
    "op,start,end (incl.)|a,0,3": "the title suggests.*hold_after=1$",
    "op,start,end,duration|a,0,3,4|b,2,2,1": "column 'duration' suggests.*hold_after=1$",
    "op,start,end,days|a,2027-03-15 0:00,2027-03-16 0:00,2": "column 'days' suggests.*hold_after='1d'",
    "op,start,end|a,20270315,20270316": "count from midnight.*hold_after='1d'",
}


@pytest.mark.parametrize("text", READ)
def test_the_times_are_found(load, spans, text):
    assert spans(load(text)) == READ[text]


@pytest.mark.parametrize("text", REFUSED)
def test_two_readings_are_refused(load, text):
    with pytest.raises(InputError, match=REFUSED[text]):
        load(text)


@pytest.mark.parametrize("text", MENTIONED)
def test_another_reading_is_mentioned(load, text):
    assert any(re.search(MENTIONED[text], notice) for notice in load(text).source.notices)
    assert "hold_after" not in " ".join(load(text, hold_after=0).source.notices)


def test_a_flag_outranks_content(load, spans):
    assert spans(load(f"ship,from,to,In,Out|a,2,14,{A}", arrival_column="from", departure_column="to")) == [(0, 12)]


def test_a_duration_that_matches_suggests_nothing(read):
    assert read("id,arrival,departure,duration\na,0,3,3\nb,1,5,4").source.notices == ()


def test_python_rows_of_data_are_not_a_header():
    assert len(read_jobs([("In", "Out", *A.split(","))] * 2)) == 2


def test_a_first_job_without_times_is_not_a_header(read):
    with pytest.raises(InputError, match="row 1, column '3': 'TBD'"):
        read("a,North,TBD,TBD\nb,North,7:00,9:00\nc,North,8:00,9:00")


def test_a_comma_does_not_end_an_aligned_cell(read):
    assert read("Smith, J   1   5\nDoe, A     2   7").ids == ("Smith, J", "Doe, A")


def test_one_all_day_event_is_found_among_many_others(spans):
    timed = {"start": {"dateTime": "2027-03-14T06:00Z"}, "end": {"dateTime": "2027-03-14T07:00Z"}}
    whole = {"start": {"date": "2027-03-15"}, "end": {"date": "2027-03-16"}}
    assert spans(read_jobs([timed, whole, *[timed] * 200]))[1] == (18 * HOUR, 42 * HOUR)


def test_a_calls_number_is_not_an_unused_date(read):
    assert read("call,start,end\n20270101,1,5\n20270102,2,6").arrivals == (1, 2)
