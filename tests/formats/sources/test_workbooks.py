import io
from datetime import datetime, time, timedelta

import openpyxl
import pytest

from elbowroom.model.errors import InputError

SHIPS = [
    [None, "Cruise calls"],
    [],
    [None, "Ship", "Date", "Arrival", "Departure"],
    [None, "Alma", datetime(2024, 3, 1), time(8), time(17, 30)],
    [None, 7, datetime(2024, 3, 2), "8:00", timedelta(hours=24)],
]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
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
    with pytest.raises(InputError, match="'May' and 'June'; choose one with --sheet"):
        read(data)
    with pytest.raises(InputError, match="no sheet 'July'"):
        read(data, sheet="July")
    assert len(read(data, sheet="june")) == len(read(data, sheet=2)) == 1


def test_a_cut_off_workbook(read):
    with pytest.raises(InputError, match="damaged"):
        read(workbook(Calls=SHIPS)[:-100])
