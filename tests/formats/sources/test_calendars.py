import pytest

from elbowroom.model.errors import InputError

HOUR, DAY = 3600, 86400
# Clocks in Paris went forward an hour in the night after this day.
SATURDAY = "UID:a DTSTART;TZID=Europe/Paris:20240330T090000"


def calendar(*events):
    lines = ["BEGIN:VCALENDAR", *(f"BEGIN:VEVENT {event} END:VEVENT" for event in events), "END:VCALENDAR"]
    return " ".join(lines).replace(" ", "\r\n")


@pytest.mark.parametrize(
    ("event", "length"),
    [
        (f"{SATURDAY} DTEND;TZID=Europe/Paris:20240331T090000", 23 * HOUR),
        (f"{SATURDAY} DTEND;TZID=America/New_York:20240330T090000", 5 * HOUR),
        (f"{SATURDAY} DURATION:PT20H", 20 * HOUR),
        (f"{SATURDAY} DURATION:P1D", 23 * HOUR),
        (f"{SATURDAY} DURATION:PT24H", 24 * HOUR),
        (f"{SATURDAY} DURATION:P1WT30H", (7 * 24 + 29) * HOUR),
        (SATURDAY, 0),
        ("DTSTART;VALUE=DATE:20240330", DAY),
        ("DTSTART;VALUE=DATE:20240330 DTEND;VALUE=DATE:20240402", 3 * DAY),
        ("DTSTART:20240330T090000 DTEND:20240331T090000", DAY),
    ],
)
def test_an_events_length(read, spans, event, length):
    assert spans(read(calendar(event))) == [(0, length)]


@pytest.mark.parametrize(
    ("rule", "hours"),
    [
        ("RRULE:FREQ=DAILY;COUNT=3", [0, 23, 47]),
        ("RRULE:FREQ=DAILY;UNTIL=20240401T070000Z", [0, 23, 47]),
        ("RRULE:FREQ=DAILY;UNTIL=20240331", [0, 23]),
        ("RRULE:FREQ=WEEKLY;BYDAY=MO;COUNT=2", [0, 47]),
        ("RRULE:FREQ=DAILY;COUNT=3 EXDATE:20240331T070000Z", [0, 47]),
        ("RDATE:20240330T100000Z", [0, 2]),
    ],
)
def test_recurrences_follow_the_wall_clock(read, spans, rule, hours):
    jobs = read(calendar(f"{SATURDAY} DURATION:PT1H {rule}"))
    assert spans(jobs) == [(hour * HOUR, (hour + 1) * HOUR) for hour in hours]
    assert jobs.ids[0] == "a/20240330T090000"


def test_moved_and_cancelled_occurrences(read, spans):
    jobs = read(
        calendar(
            f"{SATURDAY} DURATION:PT1H RRULE:FREQ=DAILY;COUNT=3",
            "UID:a RECURRENCE-ID:20240331T070000Z DTSTART:20240331T080000Z DURATION:PT2H",
            "UID:a RECURRENCE-ID:20240401T070000Z DTSTART:20240401T070000Z STATUS:CANCELLED",
        )
    )
    assert spans(jobs) == [(0, HOUR), (DAY, DAY + 2 * HOUR)]


def test_all_day_events_take_the_zone_of_the_others(read, spans):
    assert spans(read(calendar("DTSTART;VALUE=DATE:20240330", SATURDAY))) == [(0, DAY), (9 * HOUR, 9 * HOUR)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (calendar(f"{SATURDAY} RRULE:FREQ=WEEKLY"), "row 2: .* repeats for ever"),
        (calendar(f"{SATURDAY} RRULE:FREQ=SECONDLY;COUNT=999999999"), "more than 100,000 times"),
        (calendar(f"{SATURDAY} RRULE:FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=30;COUNT=2"), "too few dates"),
        (calendar(f"{SATURDAY} RRULE:FREQ=DAILY;INTERVAL=0;COUNT=2"), "not supported"),
        (calendar(f"{SATURDAY} DTEND:tomorrow"), "cannot be read"),
        (calendar("UID:a"), "no DTSTART"),
        (calendar(SATURDAY, SATURDAY)[:-30], "export it again"),
    ],
    ids=lambda value: value[-60:-27] or value,
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
