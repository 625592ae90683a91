"""Reading widths and zones."""

from fractions import Fraction

import pytest

from elbowroom.formats import read_jobs
from elbowroom.model.data.errors import InputError

ZONED = {"width_column": "w", "low_column": "lo", "high_column": "hi"}


def ships(*lengths, title="length"):
    return f"id;start;end;{title}\n" + "".join(f"s{k};0;1;{length}\n" for k, length in enumerate(lengths))


@pytest.mark.parametrize("cell", ["300", "300 m", "300m", "300 Metres", "300,0", "300,0 m", "3e2", " 300\xa0m "])
def test_spellings_of_a_width(read, cell):
    jobs = read(ships(cell, "", "12,5"), width_column="length")
    assert [jobs.width_of(name) for name in jobs.ids] == [300, 0, Fraction(25, 2)]
    assert "width from 'length'" in jobs.source.notices[0]


@pytest.mark.parametrize(
    ("title", "cells", "message"),
    [
        ("length", ("300 m", "600 ft"), "row 3, column 'length': '600 ft' is in ft, where the column is in m"),
        ("length", ("300", "1 km", "200"), "row 3.*'1 km' is in km, where the column is without a unit"),
        ("length (ft)", ("300", "90 m"), "row 3.*is in m, where the column is in ft"),
        ("length", ("200 kHz", "1 MHz", "150 kHz"), "row 3.*is in MHz"),
        ("length", ("300", "-5"), "row 3, column 'length': '-5' is a negative width; give 0 or more"),
        ("length", ("300", "long"), "row 3, column 'length': 'long' is not a number"),
        ("length", ("300", "20 x 5"), "row 3.*is not a number"),
    ],
)
def test_a_bad_width_is_a_bad_row(read, title, cells, message):
    with pytest.raises(InputError, match=message):
        read(ships(*cells, title=title), width_column=4)
    jobs = read(ships(*cells, title=title), width_column=4, skip_invalid=True)
    assert "s1" not in jobs.ids
    assert set(jobs.widths) == set(jobs.ids)


def test_zones(read):
    text = "id,from,to,w,lo,hi\na,0,1,5,-10,20 m\nb,0,1,5,,0\nc,0,1,5,,\nd,0,1,5,30,10\n"
    with pytest.raises(InputError, match="row 5, column 'hi': '10' is below the zone's low end '30'"):
        read(text, **ZONED)
    assert read(text, **ZONED, skip_invalid=True).zones == {"a": (-10, 20), "b": (None, 0)}
    assert read("id,start,end,hi\na,0,1,7\n", high_column="hi").zones == {"a": (None, 7)}


def test_widths_and_zones_share_a_unit(read):
    with pytest.raises(InputError, match="'w' is in kHz and 'lo' is in MHz"):
        read("start,end,w,lo,hi\n0,1,200 kHz,88 MHz,\n", **ZONED)


def test_a_width_is_neither_a_time_nor_an_id(read):
    jobs = read("length,start,minutes\n300m,0,4\n200m,1,5\n", width_column="length")
    assert (jobs.ids, jobs.departures) == (("1", "2"), (4, 6))


@pytest.mark.parametrize("title", ["width", "LOA (m)", "length_m", "Beam", "Bandwidth", "size", "Länge"])
def test_a_title_alone_makes_no_width(read, title):
    jobs = read(ships(300, title=title))
    assert not jobs.widths
    assert f"width_column={title!r}" in jobs.source.notices[-1]


@pytest.mark.parametrize(("title", "cell"), [("size", "XL"), ("length (min)", "30"), ("weight", "30")])
def test_other_columns_get_no_hint(read, title, cell):
    assert "width_column" not in str(read(ships(cell, title=title)).source.notices)


def test_priorities_may_share_the_column_of_the_widths():
    rows = [{"id": "a", "start": 0, "end": 2, "loa": "120 m"}, {"id": "b", "start": 1, "end": 3, "loa": "0"}]
    jobs = read_jobs(rows, width_column="loa", priority_column="loa")
    assert jobs.priorities == jobs.widths == {"a": 120, "b": 0}


@pytest.mark.parametrize(("cell", "message"), [("", "is empty"), ("-1", "negative priority"), ("high", "not a number")])
def test_a_priority_is_a_number_of_zero_or_more(cell, message):
    rows = [{"start": 0, "end": 2, "rank": 1}, {"start": 1, "end": 3, "rank": cell}]
    with pytest.raises(InputError, match=f"row 2, column 'rank'.*{message}"):
        read_jobs(rows, priority_column="rank")


@pytest.mark.parametrize("cells", [("294/32", "101/16"), ("294/32 m", "", "101.5/16 m")])
def test_a_length_and_a_beam_are_not_a_fraction(cells):
    with pytest.raises(InputError, match="'294/32', may be a length and a beam"):
        read_jobs([{"start": 0, "end": 1, "loa": cell} for cell in cells], width_column="loa")


@pytest.mark.parametrize(
    ("cells", "mentioned"), [(("1/3", "1/4"), False), ((Fraction(4, 3), Fraction(7, 5)), False), (("4/3", "5/3"), True)]
)
def test_other_fractions_are_widths(cells, mentioned):
    jobs = read_jobs([{"start": 0, "end": 1, "w": cell} for cell in cells], width_column="w")
    assert list(jobs.widths.values()) == list(map(Fraction, cells))
    assert ("read as a fraction" in jobs.source.notices[-1]) == mentioned


@pytest.mark.parametrize("name", ["LOA", "Size LOA"])
def test_a_flag_names_a_lower_title_with_or_without_the_upper(read, name):
    for header in ("Ship,ETA,ETD,Size,\n,,,LOA,Beam", "Call,,,Size,\nShip,ETA,ETD,LOA,from"):
        assert read(f"{header}\na,8:00,9:00,300,40", width_column=name).widths == {"a": 300}
