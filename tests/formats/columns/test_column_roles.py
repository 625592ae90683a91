"""Which columns are read, and as what."""

from fractions import Fraction

import pytest

from elbowroom.model.data.errors import InputError

HOUR = 3600


@pytest.mark.parametrize(
    "header",
    [
        "START,End",
        "begin,finish",
        "from,to",
        "ETA,ETD",
        "Check-in,Check out",
        "lower,upper",
        "started_at,ended_at",
        "Begin Time (s),End Time (s)",
        "startTime,endTime",
        "starttime,stoptime",
        "t_start,t_end",
        "start_ms,end_ms",
        "job_start,job_end",
        "valid_from,valid_to",
        "Time in,Time out",
        '" Arrival\ntime ","Departure\r\ntime"',
        "Beginn,Ende",
        "Début,Fin",
        "开始时间,结束时间",
    ],
)
def test_the_usual_titles(read, header):
    jobs = read(f"weight,{header},size\n9,1,4,7\n8,2,3,6\n")
    assert (jobs.arrivals, jobs.departures) == ((1, 2), (4, 3))
    assert jobs.source.notices[0].startswith("read arrival from")


@pytest.mark.parametrize(
    "text",
    [
        "from,to,dep,start,end\nOslo,Kiel,x,2024-03-01 09:00,2024-03-01 11:00",
        "start_lat,end_lat,start_station_id,started_at,ended_at\n5.1,5.2,7,2024-03-01 09:00,2024-03-01 11:00",
        "from,to,pickup_datetime,dropoff_datetime\n9,3,2024-03-01 09:00,2024-03-01 11:00",
        "Start Date,Start Time,End Date,End Time\n2024-03-01,23:00,2024-03-02,1:00",
        "arr_day,arr_date,arr_time,dep_day,dep_date,dep_time\nFri,2024-03-01,23:00,Sat,2024-03-02,1:00",
        "Arrival,Time,Departure,Time\n2024-03-01,23:00,2024-03-02,1:00",
        "Date,Start,Date,End\n2024-03-01,23:00,2024-03-02,1:00",
        "Arrival,,Departure,\nDate,Time,Date,Time\n2024-03-01,23:00,2024-03-02,1:00",
        "Arrival date,ETA,Departure date,ETD\n2024-03-01,23:00,2024-03-02,1:00",
        "Date,Time,Duration (min)\n2024-03-01,9:00,120",
        "timestamp,Hours\n2024-03-01 9:00,2",
        "start,end,duration\n2024-03-01 9:00,11:00,5",
        "start,end,duration\n2024-03-01 9:00,,2h",
        "Date,Time,Talk\n2024-03-01,9:00 - 11:00,Opening",
        "Date,Time,Talk\n2024-03-01,11-1 pm,Opening",
        "name,tag,start,end\nSam,x,9:00,11:00",
        "start_date,start_time,end_date,end_time\n2024-03-01 12:00,9:00,2024-03-01 12:00,11:00",
        "Saapuu,Lähtee\n2024-03-01 09:00,2024-03-01 11:00",
        "x,y,2024-03-01 09:00,2024-03-01 11:00,7",
        "a 2024-03-01 09:00 2024-03-01 11:00",
        '[{"start": {"dateTime": "2024-03-01T09:00Z", "timeZone": "UTC"}, "end": {"dateTime": "2024-03-01T11:00Z"}}]',
    ],
)
def test_two_hours_among_other_columns(read, spans, text):
    assert spans(read(text)) == [(0, 2 * HOUR)]


@pytest.mark.parametrize(
    ("title", "first", "second"),
    [
        ("Date", "2024-03-01", "2024-03-02"),
        ("Päivä", "2024-03-01", "2024-03-02"),
        ("Date", "45352", "45353"),
        ("Date", "20240301", "20240302"),
        ("Date", "Sat 14 Sep", "Sun 15 Sep"),
        ("Date", "14/9", "15/9"),
        ("Day", "Monday", "Tue"),
        ("Day", "1", "2"),
        ("year,month,day", "2024,2,29", "2024,3,1"),
    ],
)
def test_clock_times_keep_their_days_apart(read, spans, title, first, second):
    jobs = read(f"{title},start,end\n{first},9:00,10:00\n{second},9:00,10:00\n")
    assert spans(jobs) == [(0, HOUR), (24 * HOUR, 25 * HOUR)]


def test_a_date_written_once_covers_the_rows_below(read, spans):
    jobs = read("date,start,end\n2024-03-01,9:00,10:00\n,10:00,11:00\n")
    assert spans(jobs) == [(0, HOUR), (HOUR, 2 * HOUR)]
    assert "row above" in jobs.source.notices[-1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "planned_start,actual_start,planned_end,actual_end\n1,2,3,4",
            "'planned_start' and 'actual_start'.*arrival_column",
        ),
        ("start,eta,end\n1,2,3", "'start' and 'eta' could each be the arrival"),
        ("start,end,end\n1,2,3", "could each be the departure"),
        ("id,arrival\na,1", "no departure column; its columns are 'id' and 'arrival'"),
        ("p,q\n1,2", "no arrival column"),
        ("start_lat,end_lat\n1,2", "no arrival column"),
        ("start,duration\n2024-03-01 09:00,25", "duration_unit"),
        ("day,start,end\nA,9:00,10:00\nB,9:00,10:00", "column 'day'"),
        ("date,start,end\n2024-03-01,9,11\n2024-03-02,9,11", r"arrival_column='date\+start'"),
        ("dep,arr\n9:00,11:00\n13:00,15:00\n16:00,17:00", "arrival_column='dep' departure_column='arr'"),
        ("start date,start time,end date,end time\n2024-03-01,early,2024-03-02,late", "'early' is not a clock"),
        ("start,end,pin_x\n0,1,0.5", "both pin_x and pin_y"),
        ("start,end,pin_x,pin_y\n0,1,0.5,", "only one coordinate"),
        ("start,end,pin\n0,1,left", "column 'pin': 'left' is not a number"),
    ],
)
def test_what_is_unclear_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_flags_name_columns_loosely_by_number_or_joined(read, spans):
    text = 'A,"Tag\n1",Uhr 1,B+C,E\nx,2024-03-01,9,2024-03-01 11:00,y\n'
    jobs = read(text, arrival_column="tag1+UHR 1", departure_column="B+C", id_column=5)
    assert (jobs.ids, spans(jobs)) == (("y",), [(0, 2 * HOUR)])
    with pytest.raises(InputError, match="no column 'F'; give id_column one of 'A', 'Tag 1'"):
        read(text, id_column="F")


@pytest.mark.parametrize(
    ("titles", "first", "second", "ids"),
    [
        ("name", "x", "y", ("x", "y")),
        ("name", "x", "x", ("1", "2")),
        ("name", "x", "", ("1", "2")),
        ("size", "5", "7", ("1", "2")),
        ("name,Job ID", "x,07", "y,08", ("07", "08")),
    ],
)
def test_a_guessed_id_gives_way_to_numbers(read, titles, first, second, ids):
    assert read(f"{titles},start,end\n{first},0,1\n{second},0,1\n").ids == ids


def test_pins_are_exact(read):
    line = read("id;start;end;Pin\na;0;1;0,2\nb;0;1;\nc;0;1;1/3\n")
    assert line.pins == {"a": (Fraction(1, 5),), "c": (Fraction(1, 3),)}
    assert read("start,end,pin_x,pin_y\n0,1,,\n0,1,120,7.5\n").pins == {"2": (120, 7.5)}
    assert read("start,end,e,n\n0,1,3,4\n", pin_column="e+n").pins == {"1": (3, 4)}


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("day,start,end\nMon,570,690\nTue,2010,2070", "column 'day' varies"),
        ("start,end\n0:05,0:45\n12:30,1:02:10", "read as hours and minutes"),
        ("id,start,end\na,0,1\n#b,0,1", "does not leave a job out"),
    ],
)
def test_what_may_not_be_meant_is_mentioned(read, text, notice):
    assert notice in read(text).source.notices[-1]


@pytest.mark.parametrize("title", ["Boat", "Name of the vessel", "Schiff"])
def test_the_name_of_another_party_is_not_taken_for_the_ships(read, title):
    assert read(f"Agent name,{title},ETA,ETD\nGAC,Ida,1,5\nWilh,Tern,2,6\n").ids == ("Ida", "Tern")
