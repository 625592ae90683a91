"""One schedule, saved in many ways."""

import gzip
import io
import zipfile

import pytest

from elbowroom.formats import read_jobs
from elbowroom.formats.sources import limits, loading
from elbowroom.model.data.errors import InputError

CLEAN = "id,arrival,departure\nZoë,1,8\nb,0,6.5\nc,1200,3400.25\n"


def zipped(text):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("jobs.csv", text)
    return data.getvalue()


FORMS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "cp1252": CLEAN.encode("cp1252"),
    "decomposed accents": CLEAN.replace("ë", "e\u0308"),
    "gzip": gzip.compress(CLEAN.encode()),
    "zip": zipped(CLEAN),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "blank rows": CLEAN.replace("\n", "\n\n , ,\n"),
    "tabs": CLEAN.replace(",", "\t"),
    "padding": CLEAN.replace(",", " ,  "),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "trailing separator on data": CLEAN.replace("\n", ",\n").replace("departure,", "departure"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "thousands commas": 'id,arrival,departure\nZoë,1,8\nb,0,6.5\nc,"1,200","3,400.25"\n',
    "thousands points": "id;arrival;departure\nZoë;1;8\nb;0;6,5\nc;1.200;3.400,25\n",
    "thousands spaces": "id;arrival;departure\nZoë;1;8\nb;0;6,5\nc;1\xa0200;3\u202f400,250\n",
    "exponents": "id,arrival,departure\nZoë,1e0,８\nb,0,13/2\nc,1.2E+03,3400.25\n",
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Berths from start to end, week 12\n\n" + CLEAN,
    "export details": "From,2024-01-01,To,2024-02-01\nBy,planning\n\n" + CLEAN,
    "comments": "# made by hand\n" + CLEAN.replace("\nb", "\n# the late ones, maybe\nb"),
    "units row": CLEAN.replace("\n", "\n,min,min\n", 1),
    "group row": "Job,Times,\n" + CLEAN,
    "repeated header": CLEAN.replace("\nb", "\nid,arrival,departure\nb"),
    "totals": CLEAN + "Total,1201,3414.75\n",
    "footnotes": CLEAN + "\nSource: the port office\nSubject to change\n",
    "dates as titles": CLEAN.replace("departure", "departure,1 Mar,2 Mar,3 Mar,4 Mar"),
    "no header": CLEAN.partition("\n")[2],
    "no header, title": "Week 12\n" + CLEAN.partition("\n")[2],
    "no header, decimal commas": "Zoë;1;8\nb;0;6,5\nc;1200;3400,25\n",
    "label last": "1\t8\tZoë\n0\t6.5\tb\n1200\t3400.25\tc\n",
    "fence": f"```csv\n{CLEAN}```\n",
    "markdown": "| id | start | end |\n|---|--:|--:|\n| Zoë | 1 | 8 |\n| b | 0 | 6.5 |\n| c | 1200 | 3400.25 |\n",
    "psql": " id | start | end\n----+---+---\n Zoë | 1 | 8\n b | 0 | 6.5\n c | 1200 | 3400.25\n(3 rows)\n",
    "spaces": CLEAN.replace(",", " "),
    "spaces, commented header": "# " + CLEAN.replace(",", " "),
    "aligned": "id   note       Start time  End time\nZoë  two words  1           8\n"
    "b               0           6.5\nc    x          1200        3400.25\n",
    "spaces, semicolon comments": "; Spring\n;---+---\n;id start end\nZoë 1 8\n; late\nb 0 6.5\nc 1200 3400.25\n",
    "commas, semicolon comments": "; Spring\n" + CLEAN.replace("\nb", "\n; late\nb"),
    "aligned, commas in cells": "Zoë  1     8        a,b\nb    0     6.5      3,4,8\nc    1200  3400.25  5,6,7,z\n",
    "aligned, single spaces": "id   start end      note\nZoë      1 8        two words\n"
    "b        0 6.5\nc     1200 3400.25  x\n",
    "stray quote": 'id,arrival,departure,note\nZoë,1,8,"big\nb,0,6.5,\nc,1200,3400.25,\n',
    "long cell": f"id,arrival,departure,note\nZoë,1,8,{'x' * 200_000}\nb,0,6.5,\nc,1200,3400.25,\n",
    "records": '[{"id":"Zoë","start":1,"end":8},{"end":6.5,"id":"b","start":0},'
    '{"id":"c","start":"1200","end":3400.25}]',
    "wrapped triples": '{"meta":{"v":1},"data":{"jobs":[["Zoë",1,8],["b",0,6.5],["c",1200,3400.25]]}}',
    "json mapping": '{"Zoë":[1,8],"b":[0,6.5],"c":[1200,3400.25]}',
    "json columns": '{"id":["Zoë","b","c"],"start":[1,0,1200],"end":[8,6.5,3400.25]}',
    "json split": '{"columns":["id","start","end"],"data":[["Zoë",1,8],["b",0,6.5],["c",1200,3400.25]]}',
    "json intervals": '[{"id":"Zoë","span":[1,8]},{"id":"b","span":[0,6.5]},{"id":"c","span":[1200,3400.25]}]',
    "json lines": '{"id":"Zoë","start":1,"end":8}\n{"id":"b","start":0,"end":6.5}\n'
    '{"id":"c","start":1200,"end":3400.25}',
    "json lines of lists": '["Zoë",1,8]\n["b",0,6.5]\n["c",1200,3400.25]\n',
    "angled titles": CLEAN.replace("id,arrival,departure", "<id>,<arrival>,<departure>"),
    "bracketed titles": CLEAN.replace("id,arrival,departure", "[id],[arrival],[departure]"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_jobs(read, form):
    jobs = read(FORMS[form])
    assert jobs.ids == ("Zoë", "b", "c")
    assert [time * jobs.tick for time in jobs.arrivals + jobs.departures] == [1, 0, 1200, 8, 6.5, 3400.25]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Северный причал номер", "cp1251"), ("東京行きの貨物船です", "cp932"), ("Málaga ñu", "cp1252")],
)
def test_a_guessed_code_page_is_announced(read, name, encoding):
    jobs = read(f"id,arrival,departure\n{name},0,1\n".encode(encoding))
    assert jobs.ids == (name,)
    assert "encoding" in jobs.source.notices[0]


def test_a_stray_byte_leaves_the_rest_utf8(read):
    assert read("id,start,end\nÅsa Müller,0,1\n".encode() + b"Ren\xe9,0,1\n").ids == ("Åsa Müller", "René")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (",,\n,,\n", "holds no table"),
        ("just some words\nand more of them\n", "found no arrival column"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "damaged or password-protected workbook"),
        (bytes(range(256)), "is not text"),
        ("<Plan>\n<call><from>1</from><to>2</to></call></Plan>", "XML"),
        ('<!-- export -->\n<p:plan start="1" end="2"/>', "XML"),
        ("<!DOCTYPE html><p>Not found", "web page"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "damaged"),
        ("id,arrival,departure\na,1,5,2,5\n", "row 2: has 5 cells where 3 are expected"),
        ("id,arrival,departure\na,1,2\n#N/A,#N/A,#N/A\n", "row 3, column 'arrival'"),
        ("id,arrival,departure\na,1,2\nQueen Mary\n", "row 3, column 'arrival': is empty"),
        ("id;arrival;departure\na;500;1.200\n", "may mark decimals or thousands"),
        ("id,arrival,departure\na,0,1e999999999\n", "more than 400 digits"),
        ("id,arrival,departure\na,0,1e70\n", "row 2, column 'departure'.*beyond"),
        ('[{"start": 1, "end": 2},]', "line 1, column 25: is not valid JSON"),
        ('{"a": [0, 1], "a": [2, 3]}', "'a' is repeated"),
        ('{"mon": [[0, 1]], "tue": [[2, 3]]}', "'mon' and 'tue'; choose one with sheet"),
        ("[" * 100_000, "nested more than"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_refusals_name_the_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_bad_rows_come_together_and_can_be_skipped(read):
    text = "id,arrival,departure\na,0,1\n\nb,TBD,4\nc,5,2\na,1,2\nd,1,\ne,NaN,3\nf,2,3\n"
    with pytest.raises(InputError) as refusal:
        read(text)
    lines = str(refusal.value).splitlines()
    assert lines[0] == "the file: 5 of 7 rows cannot be read:"
    assert [line.split(";")[0].strip() for line in lines[1:5]] == [
        "row 4, column 'arrival': 'TBD' is not a time",
        "row 5, column 'departure': '2' is before the arrival '5'",
        "row 6, column 'id': 'a' is repeated from row 2",
        "row 7, column 'departure': is empty",
    ]
    jobs = read(text, skip_invalid=True)
    assert (jobs.ids, list(jobs.source.row_numbers)) == (("a", "f"), [2, 9])
    assert "skipped 5 invalid rows" in jobs.source.notices[-1]


def test_skipping_every_row_is_an_error(read):
    with pytest.raises(InputError, match="cannot be read"):
        read("start,end\nx,y\nz,w\n", skip_invalid=True)


def test_a_bad_first_row_is_not_taken_for_a_title(read):
    with pytest.raises(InputError, match="row 1"):
        read("a,TBD,4\nb,1,2\nc,1,3\n")


def test_a_job_may_be_called_total(read):
    assert read("id,start,end\na,1,2\nb,2,5\nTotal,4,9\n").ids == ("a", "b", "Total")


def test_ditto_marks_that_swallow_a_row_are_mentioned(read):
    assert "quotation marks" in read('id,arrival,departure,note\na,0,1,"\nb,0,2,"\nc,0,3,\n').source.notices[0]


def test_only_a_clear_header_makes_an_empty_instance(read):
    assert len(read("id,arrival,departure\n")) == len(read("[]")) == len(read('{"jobs": []}')) == 0


def test_paths_and_standard_input(tmp_path, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(CLEAN.encode("utf-16"))))
    assert read_jobs("-").source.name == "standard input"
    for path in (tmp_path, tmp_path / "absent.csv"):
        with pytest.raises(InputError, match="cannot read"):
            read_jobs(path)


@pytest.mark.parametrize("pack", [str.encode, zipped, lambda text: gzip.compress(text.encode())])
def test_the_size_limit_counts_unpacked_bytes(read, monkeypatch, pack):
    monkeypatch.setattr(limits, "MAX_BYTES", 1000)
    monkeypatch.setattr(loading, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match="holds more than"):
        read(pack("start,end\n" + "0,1\n" * 1000))


def test_the_row_limit(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 10)
    with pytest.raises(InputError, match="more than 10 rows"):
        read("start,end\n" + "0,1\n" * 11)


@pytest.mark.parametrize("separator", [",", "\t", "   "])
def test_too_many_cells_are_refused_before_they_are_split(read, monkeypatch, separator):
    monkeypatch.setattr(limits, "MAX_CELLS", 100)
    with pytest.raises(InputError, match="more than 100 cells"):
        read("".join(f"{a}{separator}{b}\n" for a, b in [("start", "end"), *[(1, 2)] * 51]))


def test_a_separator_in_quotes_does_not_count_as_a_cell(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 100)
    monkeypatch.setattr(limits, "_CHUNK", 64)
    assert len(read(f'start,end,note\n1,2,"{"," * 500}"\n')) == 1


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("Week 12\n\nid  start  end\n#1  1      5\n#2  2      6\n# the end", ("#1", "#2")),
        ("id start end\na 1 5\n#b 2 6\nc 3 7", ("a", "c")),
        ("Printed 2027-03-01\n% id start end\na 1 5\nb 2 6", ("a", "b")),
        ("# made by us\na  7  2027-03-11  2027-03-21  two words\nb  8  2027-03-12  2027-03-22  x", ("a", "b")),
        ("Week 12\n#1\t1\t5\n#2\t2\t6", ("#1", "#2")),
        ("# made by us\n1\t5\n2\t6", ("1", "2")),
    ],
)
def test_comments_are_told_from_jobs_and_from_the_header(read, text, ids):
    assert read(text).ids == ids


def test_names_of_two_words_stay_whole_without_a_header(read):
    assert read("Nord Star  1  5\nBig Blue   2  6\n").ids == ("Nord Star", "Big Blue")
    assert read("J1 red  1  5\nJ2 red  2  6\n").ids == ("J1", "J2")


@pytest.mark.parametrize("rest", ["", "B\t2\t6\t\n"])
def test_a_remark_with_times_is_not_the_header(read, rest):
    with pytest.raises(InputError, match="its columns are 'wer', 'aa', 'bb' and 'notes'"):
        read(f"wer\taa\tbb\tnotes\nA\t1\t5\tfrom 9:00 to 10:00\n{rest}")
