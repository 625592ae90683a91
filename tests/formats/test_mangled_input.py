"""Whatever happens to a file, reading it gives an answer or an InputError."""

import io
import random
from contextlib import suppress

import pytest

from elbowroom.formats import read_jobs, read_placement
from elbowroom.model.data.errors import InputError

SAMPLES = {
    "numbers": "id,arrival,departure,pin\na,0,1.5,0.25\nb,1e3,2000,\nTotal,1000,2001.5,\n",
    "dates": "Week 9\nShip;Date;Start;End\nA;13.03.2024;9:30;11:00 PM\nB;14 Mar 24;0930;24:00\n",
    "offsets": "start\tduration (min)\n2024-03-01T09:00+01:00\t1:30\n2024-03-01T09:00:00.5Z\tPT1H\n",
    "serials": "start date,end date\n45352.39583,45353.5\n45354,45355\n",
    "aligned": "id  day  time\na   Mon  9:00-10:00\nb   Tue  1-2 pm\n",
    "bare": "a,1,2\nb,3,4\n",
    "json": '{"jobs": [{"id": "a", "start": 0, "end": {"time": 2}, "pin": [0.5, 0.5]}, {"start": 1}]}',
    "pairs": '{"a": [0, 1], "b": [2, 3]}',
    "placement": "id,x,y\na,0.5,1/3\nb,0.25,0.75\n",
    "result": '{"format_version": 1, "placements": [{"id": "a", "position": 0.5, "position_exact": "1/2"}]}',
    "calendar": "BEGIN:VCALENDAR\nBEGIN:VEVENT\nUID:a\nDTSTART;TZID=Europe/Paris:20240330T090000\nDURATION:PT1H\n"
    "RRULE:FREQ=WEEKLY;COUNT=3\nEXDATE:20240406T070000Z\nRDATE;VALUE=PERIOD:20240501T070000Z/PT2H\nEND:VEVENT\n"
    "END:VCALENDAR\n",
}
NOISE = [*"\n\r\t \0,;|:.-+/\"'[]{}#0179eTZ²٣é", "null", "[]", "{}", "9" * 30, "1e400", "1/0", "\ufeff", "\\ud800"]
JOBS = read_jobs({"a": (0, 1), "b": (0, 1)})


def mangle(text, rng):
    data = text.encode()
    for _ in range(rng.randint(1, 4)):
        at, other = rng.randint(0, len(data)), rng.randint(0, len(data))
        inserted = rng.choice([b"", rng.choice(NOISE).encode(), rng.randbytes(1), data[other : other + 12]])
        data = data[:at] + inserted + data[at + rng.choice([0, 0, 1, 1, 5, 20, 1000]) :]
    return data


@pytest.mark.parametrize("kind", SAMPLES)
def test_mangled_files_never_crash(kind):
    rng = random.Random(kind)
    for _ in range(200):
        data = mangle(SAMPLES[kind], rng)
        with suppress(InputError):
            jobs = read_jobs(io.BytesIO(data), skip_invalid=rng.random() < 0.5)
            assert len(jobs.source.rows) == len(jobs.source.row_numbers) == len(jobs)
        with suppress(InputError):
            read_placement(io.BytesIO(data), rng.choice([JOBS, None]))
