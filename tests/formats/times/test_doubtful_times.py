"""Files that can be read, but that may mean something else: each gets a notice or a refusal that names the rows."""

import pytest

from elbowroom import InputError

SETS = ["Fri,21:00,22:30", "Fri,22:30,00:30", "Fri,00:30,02:00", "Fri,02:00,03:00", "Sat,14:00,15:00"]
ZONED = "ship,eta,etd,zone\nA,2026-01-01 10:00,2026-01-01 12:00,Europe/Paris\nB,{},{},Europe/Paris"
DATES = "ship,eta,etd\nA,18/03/2027 06:00,19/03/2027 18:00\nB,06/04/2027 12:00,11/12/2027 10:00\nC,{} 05:00,{} 11:00"


def table(header, rows):
    return "\n".join([header, *rows])


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        (table("day,start,end", SETS), {}, "small hours came before the evening of the same day (rows 4 and 5)"),
        (table("day,start,end", sorted(SETS)), {}, "same day (rows 2 and 3)"),
        (table("day,start,end", [*SETS, "Sat,08:00,09:00"]), {}, "same day (rows 4 and 5)"),
        (table("start,end", [row[4:] for row in SETS[:4]]), {}, "same day (rows 4 and 5)"),
        ("eta,etd\n2027-02-15 06:00,2027-02-16 18:30\n2027-02-15 09:00,2027-02-17", {}, "00:00 on that day (row 3)"),
        ("eta,etd\n15 Feb 2027 6am,16 Feb 2027 6pm\n15 Feb 2027,17 Feb 2027", {}, "00:00 on that day (row 3)"),
        (DATES.format("4/6/27", "4/7/27"), {"date_order": "dmy"}, "'4/6/27' are spelled unlike '06/04/2027'"),
        (DATES.format("4/6/2027", "4/7/2027"), {}, "'4/6/2027' are spelled unlike"),
        (ZONED.format("2026-10-24 22:00", "2026-10-25 02:10"), {}, "when the clocks change (row 3)"),
        (ZONED.format("2026-03-29 02:30", "2026-03-29 09:00"), {}, "when the clocks change (row 3)"),
        ("ship,eta,etd,cargo\nA,1,5,oil\nB,2,6,rye\nb,2,6,oats", {}, "rows 3 and 4 have the same name, 'B'"),
        ("id,ship,eta,etd\n1,B,2,6\n2,B,2,6\n3,C,2,6\n4,C,2,6", {}, "and so do the rows of 1 more stay"),
        ("eta,ets,etd\n2027-02-01 06:00,2027-02-01 20:00,", {"default_stay": "2h"}, "departure_column='ets'"),
        ("start,end\n08:10,-\n23:40,00:20\n09:00,TBD", {"default_stay": "5min"}, "1 job ran past midnight"),
    ],
)
def test_a_doubt_gets_a_notice(read, content, options, words):
    assert words in "\n".join(read(content, **options).source.notices)


@pytest.mark.parametrize(
    "content",
    [
        table("day,start,end", ["Fri,21:00,22:30", "Fri,22:30,24:30", "Sat,00:30,02:00", "Fri,24:30,26:00"]),
        table("day,start,end", ["Fri,22:00,24:00", "Sat,00:30,02:00", "Sat,22:00,24:00"]),
        table("day,start,end", ["Fri,00:00,06:00", "Fri,06:00,18:00", "Fri,18:00,24:00"]),
        "eta,etd\n2027-02-15 06:00,2027-02-16 18:30\n2027-02-15,2027-02-17 00:00",
        DATES.format("4/6/27", "24/6/27"),
        "eta,etd\n3/18/2027,4/6/2027\n10/11/2027,11/12/2027",
        ZONED.format("2026-10-25 01:59", "2026-10-25 03:00"),
        "ship,eta,etd\nB,2,6\nB,7,9",
    ],
)
def test_what_is_plain_gets_none(read, content):
    notices = "\n".join(read(content).source.notices)
    assert not any(words in notices for words in ("small hours", "00:00", "spelled unlike", "clocks", "same name"))


def test_an_empty_column_does_not_beat_one_with_times(read):
    content = "ship,etb,ets,departure_date\nA,2027-02-01 06:00,2027-02-01 20:00,"
    with pytest.raises(InputError, match="'departure_date' is empty, but there are times in 'ets'"):
        read(content)
    assert len(read(content, departure_column="ets")) == 1


@pytest.mark.parametrize("options", [{}, {"departure_column": "sailed"}])
def test_a_list_of_columns_that_is_cut_keeps_those_with_times(read, options):
    titles = ",".join(f"note {letter}" for letter in "abcdefghijklmnopqrstuvwxyz")
    with pytest.raises(InputError, match="'eta', 'amarre', 'desamarre', 'note a'"):
        read(f"{titles},eta,amarre,desamarre\n{'x,' * 26}2027-02-01 06:00,2027-02-01 07:00,2027-02-01 20:00", **options)
