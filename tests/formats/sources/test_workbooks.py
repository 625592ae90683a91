import io
import sys
import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from elbowroom.formats import read_placement
from elbowroom.formats.sources import limits
from elbowroom.model.data.errors import InputError

SHIPS = [
    [None, "Cruise calls"],
    [],
    [None, "Ship", "Date", "Arrival", "Departure"],
    [None, "Alma", datetime(2024, 3, 1), time(8), time(17, 30)],
    [None, 7, datetime(2024, 3, 2), "8:00", timedelta(hours=24)],
]


def workbook(change=lambda sheet: None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        change(sheet)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def test_the_one_sheet_with_jobs_is_read(read, spans):
    jobs = read(workbook(Notes=[["Read me first"]], Calls=SHIPS))
    assert (jobs.ids, spans(jobs)) == (("Alma", "7"), [(0, 34200), (86400, 144000)])
    assert list(jobs.source.row_numbers) == [4, 5]
    assert jobs.source.rows[0] == ("Alma", "2024-03-01", "08:00:00", "17:30:00")


def test_several_sheets_need_a_choice(read):
    data = workbook(May=SHIPS, June=SHIPS[:-1])
    with pytest.raises(InputError, match="'May' and 'June'; choose one with sheet"):
        read(data)
    with pytest.raises(InputError, match="no sheet 'July'"):
        read(data, sheet="July")
    assert len(read(data, sheet="june")) == len(read(data, sheet=2)) == 1


def test_a_cut_off_workbook(read):
    with pytest.raises(InputError, match="damaged"):
        read(workbook(Calls=SHIPS)[:-100])


def zipped(parts):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return data.getvalue()


def respelled(data, *changes):
    """The workbook with these changes to its XML, as another program would have saved it."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for old, new in changes:
        assert any(old in xml for xml in parts.values())
        parts = {name: xml.replace(old, new) for name, xml in parts.items()}
    return zipped(parts)


def has_notice(jobs, words):
    return any(words in notice for notice in jobs.source.notices)


PINNED = [["id", "start", "end", "pin"], ["a", 0, 1, 0.25], ["b", 1, 2]]


@pytest.mark.parametrize("placeholder", ["<v />", "<v>0</v>"])
def test_a_formula_without_a_value_is_refused_where_it_matters(read, placeholder):
    def with_formula(title):
        rows = [["id", "start", "end", title], ["a", 0, 1, 0.25], ["b", 1, 2, "=1/2"], [None, None, None, "=1/2"]]
        return respelled(workbook(Calls=rows), ("<v />", placeholder))

    with pytest.raises(InputError, match="row 3, column 'pin': is a formula with no saved value"):
        read(with_formula("pin"))
    with pytest.raises(InputError, match="row 3, column 'position': is a formula with no saved value"):
        read_placement(with_formula("position"))
    jobs = read(with_formula("fee"))
    assert jobs.ids == ("a", "b")
    assert has_notice(jobs, "without a saved value")


def test_a_formula_that_gave_an_empty_text_leaves_the_job_free(read):
    data = workbook(Calls=[*PINNED[:2], ["b", 1, 2, '=""']])
    assert read(respelled(data, ('<c r="D3">', '<c r="D3" t="str">'))).pins == {"a": (0.25,)}


def test_a_merged_cell_counts_for_every_job_that_it_covers(read):
    jobs = read(workbook(lambda sheet: sheet.merge_cells("D2:D3"), Calls=PINNED))
    assert jobs.pins == {"a": (0.25,), "b": (0.25,)}
    assert has_notice(jobs, "merged cell")
    rows = [["id", "start", "end"], ["a", 0, 1], ["b"]]
    jobs = read(workbook(lambda sheet: [sheet.merge_cells(area) for area in ("B2:B3", "C2:C3")], Calls=rows))
    assert (jobs.arrivals, jobs.departures) == ((0, 0), (1, 1))


def test_a_note_merged_over_a_pin_does_not_free_it(read):
    rows = [["id", "start", "end", "note", "pin"], ["a", 0, 1, "ask the pilot"]]
    with pytest.raises(InputError, match="column 'pin': 'ask the pilot'"):
        read(workbook(lambda sheet: sheet.merge_cells("D2:E2"), Calls=rows))


def test_merging_for_the_eye_changes_nothing(read):
    rows = [["Calls", None, None, 2026], ["id", None, "start", "end"], ["a", None, 0, 1], [], ["b", None, 1, 2]]
    areas = ("A1:C1", "A2:B2", "A3:B4", "C3:C4", "D3:D4", "A5:B5")
    jobs = read(workbook(lambda sheet: list(map(sheet.merge_cells, areas)), Calls=rows))
    assert list(jobs.source.rows) == [("a", "0", "1"), ("b", "1", "2")]
    assert not has_notice(jobs, "merged")


def test_hidden_rows_are_read_with_a_notice(read):
    jobs = read(workbook(lambda sheet: sheet.row_dimensions.group(3, 5, hidden=True), Calls=PINNED))
    assert jobs.ids == ("a", "b")
    assert has_notice(jobs, "1 hidden row too (row 3)")


@pytest.mark.parametrize("in_1904", [False, True])
def test_clock_times_past_midnight(read, spans, in_1904):
    def as_clock_times(sheet):
        if in_1904:
            sheet.parent.epoch = CALENDAR_MAC_1904
        for cell in (*sheet["B"], *sheet["C"]):
            cell.number_format = "hh:mm"

    jobs = read(workbook(as_clock_times, Calls=[["id", "start", "end"], ["a", 0.75, 1], ["b", 0.875, 1.125]]))
    assert spans(jobs) == [(0, 6 * 3600), (3 * 3600, 9 * 3600)]


def test_a_strict_workbook(read):
    data = respelled(
        workbook(lambda sheet: setattr(sheet.parent, "iso_dates", True), Calls=SHIPS[:4]),
        ("schemas.openxmlformats.org/spreadsheetml/2006/", "purl.oclc.org/ooxml/spreadsheetml/"),
        ("schemas.openxmlformats.org/officeDocument/2006/", "purl.oclc.org/ooxml/officeDocument/"),
        ("17:30:00", "17:29:59.99999999999680250"),
    )
    assert list(read(data).source.rows) == [("Alma", "2024-03-01", "08:00:00", "17:30:00")]


def test_escaped_characters(read):
    rows = [["id", "start_x000D_\n", "end"], ["a_x000D_\nb", "1_x000D_", 2], ["_x005F_x000D_", 1, 2]]
    assert read(workbook(Calls=rows)).ids == ("a\r\nb", "_x000D_")


@pytest.mark.parametrize("in_1904", [False, True])
def test_xls(read, in_1904):
    book, data = xlwt.Workbook(), io.BytesIO()
    book.dates_1904 = in_1904
    sheet, clock = book.add_sheet("Calls"), xlwt.easyxf(num_format_str="hh:mm")
    for row, cells in enumerate([("id", "start", "end"), ("a", 0.5, 0.75), ("b", 0.875, 1.125)], 1):
        for column, value in enumerate(cells, 2):
            sheet.write(row, column, value, clock)
    sheet.write(1, 1, "date")
    sheet.write_merge(2, 3, 1, 1, date(2024, 3, 1), xlwt.easyxf(num_format_str="yyyy-mm-dd"))
    book.save(data)
    jobs = read(data.getvalue())
    assert list(jobs.source.row_numbers) == [3, 4]
    assert jobs.source.rows[1] == ("2024-03-01", "b", "21:00:00", "27:00:00")
    with pytest.raises(InputError, match="damaged"):
        read(data.getvalue()[:700])


def ods(*rows):
    """Each row is its attributes, and then its cells: a text, or a cell's attributes and its text."""

    def cell(content):
        attributes, text = ('office:value-type="string"', content) if isinstance(content, str) else content
        return f"<table:table-cell {attributes}>{text and f'<text:p>{text}</text:p>'}</table:table-cell>"

    spaces = " ".join(f'xmlns:{k}="urn:oasis:names:tc:opendocument:xmlns:{k}:1.0"' for k in ("office", "table", "text"))
    spaces += ' xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"'
    body = "".join(f"<table:table-row {row[0]}>{''.join(map(cell, row[1:]))}</table:table-row>" for row in rows)
    content = (
        f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="Calls">{body}'
        "</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


HEADER = ("", "id", "start", "end", "pin")


def test_ods(read):
    def clock(hours):
        return f'office:value-type="time" office:time-value="PT{hours}H00M00S"', "shown"

    jobs = read(
        ods(
            ('table:number-rows-repeated="2"', ("", "")),
            HEADER,
            (
                "",
                "a",
                clock("09"),
                clock(12),
                ('office:value-type="float" office:value="0.25" table:number-rows-spanned="2"', ""),
            ),
            ('table:visibility="filter"', "b", clock(21), clock(27)),
            ('table:number-rows-repeated="1048000"', ('table:number-columns-repeated="1024"', "")),
        )
    )
    assert list(jobs.source.rows) == [("a", "09:00:00", "12:00:00", "0.25"), ("b", "21:00:00", "27:00:00", "0.25")]
    assert has_notice(jobs, "hidden row too (row 5)")


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (("", "a", "1", "2", ('table:formula="of:=1/4"', "")), "formula with no saved value"),
        (("", "a", "1", "2", ('office:string-value="" calcext:value-type="error"', "#DIV/0!")), "'#DIV/0!'"),
        (('table:number-rows-repeated="1000000"', ('table:number-columns-repeated="1024"', "1")), "100,000,000 cells"),
    ],
)
def test_ods_refusals(read, row, message):
    with pytest.raises(InputError, match=message):
        read(ods(HEADER, row))


def test_a_workbook_beyond_the_limits_is_refused_unparsed(read, monkeypatch):
    data = workbook(Calls=[[1] * 20] * 20)
    monkeypatch.setattr(limits, "MAX_CELLS", 300)
    monkeypatch.delattr(openpyxl, "load_workbook")
    with pytest.raises(InputError, match="more than 300 cells"):
        read(data)


@pytest.mark.parametrize("library", ["python_calamine", "openpyxl"])
def test_a_library_that_fails_to_load_is_not_blamed_on_the_file(read, monkeypatch, library):
    data = workbook(Calls=SHIPS) if library == "openpyxl" else b"\xd0\xcf\x11\xe0" + bytes(100)
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(InputError, match=f"library for workbooks failed to load .*{library}"):
        read(data)
