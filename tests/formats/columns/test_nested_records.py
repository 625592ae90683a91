"""Jobs that lie within other records."""

import json

import pytest

from elbowroom.formats import read_jobs, read_placement
from elbowroom.formats.sources import limits
from elbowroom.model.data.errors import InputError

HOUR = 3600
DATES = ("2026-05-04", "2026-05-05")
ROOMS = {"Oak": "10:00", "Elm": "11:00"}
EXPECTED = [(0, HOUR), (0, 2 * HOUR), (24 * HOUR, 25 * HOUR), (24 * HOUR, 26 * HOUR)]


def talk(date, room):
    people = [{"id": 7, "public_name": "A"}]
    length = f"0{int(ROOMS[room][:2]) - 9}:00"
    return {
        "id": date + room,
        "date": f"{date}T09:00:00+02:00",
        "start": "09:00",
        "duration": length,
        "persons": people,
    }


def session(date, room):
    return {"id": date + room, "startsAt": f"{date}T09:00:00", "endsAt": f"{date}T{ROOMS[room]}:00", "speakers": []}


def clocks(date, room):
    return {"id": date + room, "start": "09:00", "end": ROOMS[room]}


def frab(dates):
    days = [
        {"index": k, "date": date, "day_start": f"{date}T04:00:00+02:00", "day_end": f"{date}T23:00:00+02:00"}
        | {"rooms": {"Ash": []} | {room: [talk(date, room)] for room in ROOMS}}
        for k, date in enumerate(dates, 1)
    ]
    conference = {"start": dates[0], "end": dates[-1], "rooms": [{"name": room} for room in ROOMS], "days": days}
    return {"generator": {"name": "x"}, "schedule": {"version": "1", "conference": conference}}


def grid(dates):
    return [
        {
            "date": f"{date}T00:00:00",
            "rooms": [{"id": k, "name": room, "sessions": [session(date, room)]} for k, room in enumerate(ROOMS)],
            "timeSlots": [{"slotStart": "09:00:00", "rooms": [{"session": session(date, room)} for room in ROOMS]}],
        }
        for date in dates
    ]


def dated_days(dates):
    return [{"date": date, "talks": [clocks(date, room) for room in ROOMS]} for date in dates]


def opening_hours(dates):
    days = [{"start": f"{d}T08:00", "end": f"{d}T20:00", "talks": [clocks(d, room) for room in ROOMS]} for d in dates]
    return {"days": days}


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize("schedule", [frab, grid, dated_days, opening_hours])
def test_the_talks_are_the_jobs(read, spans, schedule, count):
    jobs = read(json.dumps(schedule(DATES[:count])))
    assert spans(jobs) == EXPECTED[: 2 * count]
    assert jobs.ids[0] == "2026-05-04Oak"


def test_times_at_two_levels_need_a_choice(spans):
    trips = [{"start": 0, "end": 9, "legs": [{"start": 1, "end": 2}, {"start": 4, "end": 7}]}, {"start": 3, "end": 5}]
    with pytest.raises(InputError, match=r"'start' in 2 records \(sheet='1'\) or at 'legs.start'.*sheet='legs'"):
        read_jobs(trips)
    for options in ({"sheet": "legs"}, {"arrival_column": "legs.start"}):
        assert read_jobs(trips, **options).departures == (2, 7)
    for options in ({"sheet": 1}, {"arrival_column": "start"}):
        assert read_jobs(trips, **options).departures == (9, 5)


@pytest.mark.parametrize("inner", [{"breaks": [{"start": 1, "end": 2}]}, {"crew": [{"name": "A", "age": 30}]}])
def test_other_inner_records_leave_the_outer_ones_as_jobs(inner):
    assert read_jobs([{"start": 0, "end": 9, **inner}, {"start": 3, "end": 5, **inner}]).departures == (9, 5)


def test_a_placement_is_read_from_the_outer_records():
    assert read_placement([{"id": "a", "position": 0.5, "history": [{"position": 0.25}]}]).points == ((0.5,),)


def test_columns_may_stand_beside_other_values():
    jobs = read_jobs({"n": 2, "name": "x", "quay": [1, 1, 1], "arrival": [4, 0], "handling": [6, 5]})
    assert jobs.departures == (10, 5)
    assert "left out 'quay'" in jobs.source.notices[-1]


@pytest.mark.parametrize(
    "spell",
    [
        lambda rows: "\n".join(map(json.dumps, rows)),
        json.dumps,
        lambda rows: json.dumps({"jobs": rows}, indent=1),
        lambda rows: json.dumps({key: [row[key] for row in rows] for key in rows[0]}),
    ],
)
def test_too_many_rows_are_refused_before_parsing(read, monkeypatch, spell):
    monkeypatch.setattr(limits, "MAX_ROWS", 10)
    row = {"start": 0, "end": 1, "note": 'é\\ ,,,,,,,,,,,, "[{', "more": {"a": [1, 2], "b": [3, 4]}}
    assert len(read(spell([row] * 10))) == 10
    with pytest.raises(InputError, match="more than 10 rows"):
        read(spell([row] * 11) + " not JSON")
