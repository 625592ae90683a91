import pytest

from elbowroom.model.data.errors import InputError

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
        (calendar(f"{SATURDAY} RRULE:FREQ=WEEKLY"), "row 2: .* repeats for ever; give period"),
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


def starts(jobs):
    return [row[3] for row in jobs.source.rows]


def days(jobs):
    return [start[5:10] for start in starts(jobs)]


def zone(name, offset):
    observance = f"BEGIN:STANDARD DTSTART:16010101T000000 TZOFFSETFROM:{offset} TZOFFSETTO:{offset} END:STANDARD"
    return f"BEGIN:VTIMEZONE\r\nTZID:{name}\r\n" + f"{observance} END:VTIMEZONE ".replace(" ", "\r\n")


def with_zone(text, *definition):
    return text.replace("END:VCALENDAR", zone(*definition) + "END:VCALENDAR\r\n")


DAILY = "UID:a DTSTART:20240601T090000Z DURATION:PT1H RRULE:FREQ=DAILY;COUNT=4"
SECOND = "UID:a RECURRENCE-ID:20240602T090000Z"
MOVED = f"{SECOND} DTSTART:20240620T090000Z"


@pytest.mark.parametrize(
    ("events", "expected"),
    [
        ([f"{DAILY} SEQUENCE:10 EXDATE:20240602T090000Z", f"{DAILY} SEQUENCE:9"], "01 03 04"),
        ([DAILY, DAILY], "01 02 03 04"),
        ([DAILY, MOVED, "UID:a SEQUENCE:1 STATUS:CANCELLED", "UID:b DTSTART:20240609T090000Z"], "09"),
        ([f"{DAILY} STATUS:CANCELLED", f"{DAILY} SEQUENCE:1"], "01 02 03 04"),
        ([DAILY, f"{MOVED} SEQUENCE:1", f"{SECOND} SEQUENCE:2 STATUS:CANCELLED"], "01 03 04"),
        ([DAILY, f"{MOVED} SEQUENCE:2", f"{SECOND} SEQUENCE:1 DTSTART:20240621T090000Z"], "01 03 04 20"),
        ([f"{DAILY} SEQUENCE:2 EXDATE:20240602T090000Z", f"{MOVED} SEQUENCE:1"], "01 03 04"),
        ([f"{DAILY[:-1]}1 SEQUENCE:2", f"{MOVED} SEQUENCE:1 RRULE:FREQ=DAILY;COUNT=4"], "01"),
        ([f"{DAILY} SEQUENCE:2", f"{MOVED} SEQUENCE:1"], "01 03 04 20"),
        ([f"UID:a SEQUENCE:0 DTSTAMP:2024010{k}T000000Z DTSTART:2024060{k}T090000Z" for k in (2, 1)], "02"),
        ([f"UID:a SUMMARY:{k} DTSTART:2024060{k}T090000Z" for k in (1, 2)], "01 02"),
        ([f"UID:a SUMMARY:Lab LOCATION:{k} DTSTART:20240601T090000Z" for k in (1, 2)], "01 01"),
        ([f"UID:a SUMMARY:{k} DTSTAMP:2024010{k}T000000Z DTSTART:20240601T090000Z" for k in (1, 2)], "01"),
        ([f"{DAILY} SUMMARY:Lab", "UID:a STATUS:CANCELLED", "UID:b DTSTART:20240609T090000Z"], "09"),
    ],
)
def test_only_the_current_version_of_an_event_counts(read, events, expected):
    assert [day[3:] for day in days(read(calendar(*events)))] == expected.split()


def test_a_later_message_cancels_an_event(read):
    cancellation = calendar("UID:a SEQUENCE:1 DTSTART:20240601T090000Z").replace("\r\n", "\r\nMETHOD:CANCEL\r\n", 1)
    jobs = read(calendar(DAILY, "UID:b DTSTART:20240609T090000Z") + "\r\n" + cancellation)
    assert jobs.ids == ("b",)
    assert "left out 1 cancelled event" in jobs.source.notices


def test_this_and_future(read, spans):
    onward = "UID:a RECURRENCE-ID;RANGE=THISANDFUTURE:202406{}T090000Z"
    later = onward.format("02") + " DTSTART:20240602T110000Z DURATION:PT2H"
    jobs = read(calendar(DAILY, later, onward.format("04") + " STATUS:CANCELLED"))
    assert sorted(spans(jobs)) == [(0, HOUR), (26 * HOUR, 28 * HOUR), (50 * HOUR, 52 * HOUR)]
    with pytest.raises(InputError, match="RANGE"):
        read(calendar(DAILY, f"{later} RRULE:FREQ=WEEKLY;COUNT=2"))
    assert days(read(calendar(f"{later} RDATE:20240609T110000Z"))) == ["06-02", "06-09"]


@pytest.mark.parametrize(
    "exception",
    [
        "EXDATE;VALUE=DATE:20240602",
        "EXDATE:20240602",
        "EXDATE:20240602T000000",
        "EXDATE;TZID=Asia/Tokyo:20240602T000000",
        "EXDATE;TZID=America/Denver:20240602T000000",
        "EXDATE:20240601T220000Z",
        "EXDATE:20240602T070000Z,20250101T000000Z",
    ],
)
@pytest.mark.parametrize("others", [(), ("DTSTART:20240609T090000Z",)])
def test_exceptions_to_an_all_day_series(read, exception, others):
    jobs = read(calendar(f"UID:a DTSTART;VALUE=DATE:20240601 RRULE:FREQ=DAILY;COUNT=3 {exception}", *others))
    assert days(jobs)[:2] == ["06-01", "06-03"]


@pytest.mark.parametrize(
    ("event", "expected"),
    [
        ("DTSTART:20240101T090000 RRULE:FREQ=MONTHLY;COUNT=4;BYDAY=1MO,FR", "01-01 01-05 01-12 01-19"),
        ("DTSTART:20240101T090000 RRULE:FREQ=MONTHLY;COUNT=3;BYDAY=1MO,FR;BYSETPOS=1", "01-01 02-02 03-01"),
        ("DTSTART:20241220T090000 RRULE:FREQ=YEARLY;COUNT=4;BYDAY=-1TU,FR", "12-20 12-27 12-31 01-03"),
        ("DTSTART:20240101T090000 RRULE:freq=weekly;byday=mo,\twe;count=3;", "01-01 01-03 01-08"),
        ("DTSTART:20240101T090000 RRULE:FREQ=DAILY;COUNT=-1;UNTIL=20240102", "01-01 01-02"),
        ("DTSTART:20240101T090000 RRULE:FREQ=HOURLY;INTERVAL=12;COUNT=4 EXDATE;VALUE=DATE:20240101", "01-02 01-02"),
        (
            "DTSTART:20240101T090000 RDATE;VALUE=PERIOD:20240105T090000/PT1H,20240103T090000/20240103T100000",
            "01-01 01-03 01-05",
        ),
        ("DTSTART:20240601 RRULE:FREQ=DAILY;UNTIL=20240601T220000Z", "06-01 06-02"),
        ("DTSTART:20240601 RRULE:FREQ=DAILY;UNTIL=20240603T035959Z", "06-01 06-02"),
    ],
)
def test_rules(read, event, expected):
    assert days(read(calendar(event))) == expected.split()


def test_an_exception_at_the_wrong_hour_gets_a_notice(read):
    jobs = read(calendar(f"{DAILY} EXDATE:20240602T100000Z"))
    assert len(jobs) == 4
    assert any("ignored 1 EXDATE" in notice for notice in jobs.source.notices)


SUMMER_TIME = (
    "BEGIN:VTIMEZONE TZID:Own BEGIN:STANDARD DTSTART:16010101T030000 TZOFFSETFROM:+0200 TZOFFSETTO:+0100 "
    "RRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=10 END:STANDARD BEGIN:DAYLIGHT DTSTART:16010101T020000 TZOFFSETFROM:+0100 "
    "TZOFFSETTO:+0200 RRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=3;UNTIL=20300101T000000Z END:DAYLIGHT END:VTIMEZONE "
).replace(" ", "\r\n")


@pytest.mark.parametrize("name", ["Europe/Paris", "Own", '"Romance Standard Time"'])
def test_a_time_that_the_clocks_skip_has_the_offset_from_before(read, spans, name):
    def read_with(extra):
        text = calendar(f"DTSTART;TZID=?:20240330T023000 DURATION:PT1H RRULE:FREQ=DAILY;COUNT=3{extra}")
        return read(text.replace("?", name).replace("BEGIN:VEVENT", SUMMER_TIME + "BEGIN:VEVENT"))

    assert spans(read_with("")) == [(0, HOUR), (24 * HOUR, 25 * HOUR), (47 * HOUR, 48 * HOUR)]
    assert days(read_with(" EXDATE:20240331T013000Z")) == ["03-30", "04-01"]


def test_a_zone_belongs_to_the_calendar_that_defines_it(read):
    text = calendar("DTSTART;TZID=Office:20240601T090000")
    east, west = with_zone(text, "Office", "+0300"), with_zone(text, "Office", "-0500")
    assert [start[-6:] for each in (east, west, east + west) for start in starts(read(each))] == [
        "+03:00",
        "-05:00",
    ] * 2
    alone = read(text)
    assert starts(alone) == ["2024-06-01 09:00:00"]
    assert any("'Office' is unknown" in notice for notice in alone.source.notices)


@pytest.mark.parametrize("other", [";TZID=Depot:20240601T090000", ":20240601T090000Z"])
def test_an_unknown_zone_cannot_be_compared_with_another(read, other):
    with pytest.raises(InputError, match="the zone 'Office', which the file does not define"):
        read(calendar("DTSTART;TZID=Office:20240601T090000", f"DTSTART{other}"))


def test_a_line_folded_inside_a_character(read):
    data = calendar("UID:東京\\,é DTSTART:20240601T090000Z", "UID:b DTSTART:20240601T090000Z").encode()
    jobs = read(data.replace(b"\xe6\x9d", b"\xe6\r\n \x9d").replace(b"\xc3", b"\xc3\r\n\t"))
    assert (jobs.ids, list(jobs.source.row_numbers)) == (("東京,é", "b"), [2, 8])


@pytest.mark.parametrize(
    ("event", "expected"),
    [
        ("DTSTART:19000101T090000Z RRULE:FREQ=WEEKLY;INTERVAL=2;BYDAY=MO,FR", "05-04 05-08"),
        ("DTSTART:20000101T000000Z RRULE:FREQ=MINUTELY;INTERVAL=20160", "05-16"),
        ("DTSTART;VALUE=DATE:16040510 RRULE:FREQ=YEARLY;UNTIL=99991231", "05-10"),
        ("DTSTART:20200420T090000Z DURATION:P20D RRULE:FREQ=MONTHLY", "04-20"),
        ("DTSTART:20260501T090000Z RRULE:FREQ=DAILY;COUNT=4", "05-03 05-04"),
    ],
)
def test_a_period_bounds_a_rule(read, event, expected):
    assert days(read(calendar(event), period=("2026-05-03", "2026-05-17"))) == expected.split()


def test_a_period_that_is_empty_or_too_full(read):
    with pytest.raises(InputError, match="is present in the period"):
        read(calendar(DAILY + " EXDATE:20240601"), period=("2026-05-03", "2026-05-17"))
    with pytest.raises(InputError, match="more than 100,000 times"):
        read(calendar("DTSTART:19700101T000000 RRULE:FREQ=SECONDLY"), period=("2026-05-03", "2026-05-17"))


@pytest.mark.parametrize("period", [None, ("2026-01-01", "2026-01-20")])
def test_bysetpos_counts_from_the_beginning_of_the_first_week(read, period):
    event = "UID:a DTSTART:20260107T090000 RRULE:FREQ=WEEKLY;BYDAY=MO,WE,SU;BYSETPOS=2;UNTIL=20260120"
    assert read(calendar(event), period=period).ids == ("a/20260107T090000", "a/20260114T090000")


@pytest.mark.parametrize(
    ("rule", "last"),
    [("UNTIL=30000101T000000Z", 2999), ("INTERVAL=1000;COUNT=3", 4026), ("INTERVAL=1000;UNTIL=99900101", 9026)],
)
def test_a_series_may_run_for_many_centuries(read, rule, last):
    jobs = read(calendar(f"UID:a DTSTART:20260504T090000 RRULE:FREQ=YEARLY;{rule}"))
    assert jobs.ids[-1] == f"a/{last}0504T090000"


def test_what_older_versions_of_icalendar_misread(read, spans):
    event = r"UID:50%2C-C:\\new DTSTART;TZID=/mozilla.org/20050126_1/Europe/Paris:20240330T090000 DURATION:P1D"
    jobs = read(calendar(event))
    assert (jobs.ids, spans(jobs)) == ((r"50%2C-C:\new",), [(0, 23 * HOUR)])
