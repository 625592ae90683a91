"""Times are told on the clock that they were given on, and what is told reads back as the same moment."""

import io
import json
import pickle
from datetime import datetime
from zoneinfo import ZoneInfo

import pandas as pd
import polars as pl
import pytest

import elbowroom

NIGHT = "2026-10-24 20:00", "2026-10-25 09:00"  # in which Europe's clocks go back
IN_PARIS = ["2026-10-24 20:00+02:00", "2026-10-25 09:00+01:00"]
PARIS = [datetime.fromisoformat(time).replace(tzinfo=ZoneInfo("Europe/Paris")) for time in NIGHT]
EVENT = "BEGIN:VEVENT\nUID:a\nDTSTART;TZID={0}:20261024T200000\nDTEND;TZID={0}:20261025T090000\nEND:VEVENT"
SOURCES = {
    "one offset": ("start,end\n{}+09:00,{}+09:00", [f"{time}+09:00" for time in NIGHT]),
    "another spelling": (
        "start,end\n24 Oct 2026 8:00 pm GMT-3:30,25 Oct 2026 9:00 am GMT-3:30",
        [f"{time}-03:30" for time in NIGHT],
    ),
    "a duration": ("start,duration\n{} JST,13h", [f"{time}+09:00" for time in NIGHT]),
    "UTC": ("start,end\n{}Z,{}Z", [f"{time} UTC" for time in NIGHT]),
    "two offsets": ("start,end\n{}+02:00,{}+01:00", ["2026-10-24 18:00 UTC", "2026-10-25 08:00 UTC"]),
    "no zone": ("start,end\n{},{}", [*NIGHT]),
    "clock times": ("start,end\n06:00+09:00,18:00+09:00", ["06:00+09:00", "18:00+09:00"]),
    "clock times in two zones": ("start,end\n06:00+01:00,18:00+02:00", ["05:00 UTC", "16:00 UTC"]),
    "a column of zones": ("start,end,timezone\n{},{},Europe/Paris", IN_PARIS),
    "a calendar": (f"BEGIN:VCALENDAR\n{EVENT.format('Europe/Paris')}\nEND:VCALENDAR", IN_PARIS),
    "Outlook's calendar": (f"BEGIN:VCALENDAR\n{EVENT.format('Romance Standard Time')}\nEND:VCALENDAR", IN_PARIS),
    "datetimes": ([tuple(PARIS)], IN_PARIS),
    "pandas": (pd.DataFrame({"start": PARIS[:1], "end": PARIS[1:]}), IN_PARIS),
    "pandas in CET": (
        pd.DataFrame({"start": PARIS[:1], "end": PARIS[1:]}).apply(lambda c: c.dt.tz_convert("CET")),
        IN_PARIS,
    ),
    "polars": (pl.DataFrame({"start": PARIS[:1], "end": PARIS[1:]}), IN_PARIS),
}


def read(source, **options):
    return elbowroom.read_jobs(io.StringIO(source.format(*NIGHT)) if isinstance(source, str) else source, **options)


def now_of(jobs, text):
    return elbowroom.improve(jobs, [0.5], now=text, max_moves=0).now / jobs.tick


@pytest.mark.parametrize(("source", "told"), SOURCES.values(), ids=SOURCES)
def test_times_are_told_on_their_own_clock_and_read_back(source, told):
    jobs = pickle.loads(pickle.dumps(read(source)))
    stay = [*jobs.arrivals, *jobs.departures]
    assert list(map(jobs.spell_time, stay)) == told
    assert [now_of(jobs, text) for text in told] == stay
    assert [*read(source, period=told).source.period[:2]] == stay


@pytest.mark.parametrize("name", ["one offset", "clock times", "a column of zones", "a calendar", "pandas"])
def test_a_time_without_a_zone_is_on_the_jobs_clock(name):
    source, told = SOURCES[name]
    jobs, bare = read(source), [text[:-6] for text in told]
    stay = [*jobs.arrivals, *jobs.departures]
    assert [now_of(jobs, text) for text in bare] == stay
    assert [*read(source, period=bare).source.period[:2]] == stay


def test_the_hour_that_repeats_is_told_apart():
    jobs = read(SOURCES["a column of zones"][0])
    times = [jobs.arrivals[0] + hours * 3600 for hours in (6, 7)]
    assert list(map(jobs.spell_time, times)) == ["2026-10-25 02:00+02:00", "2026-10-25 02:00+01:00"]


def test_only_the_rows_that_are_kept_choose_the_clock():
    source = "start,end\n2026-01-05 08:00+01:00,2026-01-05 09:00+01:00\n2026-07-05 08:00+02:00,2026-07-05 09:00+02:00"
    jobs = read(source, period=("2026-07-01", "2026-08-01"))
    assert jobs.spell_time(jobs.arrivals[0]) == "2026-07-05 08:00+02:00"


def test_a_plan_still_stores_its_times_in_utc(tmp_path):
    elbowroom.write_placement(elbowroom.solve(read(SOURCES["one offset"][0]), method="dyadic"), tmp_path / "plan.json")
    assert json.loads((tmp_path / "plan.json").read_text())["placements"][0]["present_from"] == "2026-10-24T11:00:00Z"
