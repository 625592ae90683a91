"""Read the sheets of a workbook: .xlsx through openpyxl, and .xls and .ods through calamine."""

import io
import re
import warnings
from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from zipfile import ZipFile

from ....model.data.errors import InputError
from ...table import Table
from ..limits import check_shape, read_member
from .markup import Markup, ods_markup, xlsx_markup, xlsx_sheets
from .sheets import sheet_table

ZIP_SIGNATURE = b"PK\3\4"
XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
_STRICT = re.compile(rb"(?<=[\"']http://)purl\.oclc\.org/ooxml/(\w+)/")
_ODS_CLOCK = re.compile(r"(-?)PT(\d{1,7})H(\d\d?)M(\d\d?(?:\.\d+)?)S")
_JUST_SHORT = re.compile(rb"<v>([\d-]+T)?(\d\d:\d\d:\d\d)\.9999\d*")
_XLS_NOTICE = (
    "in an .xls, hidden rows are read too, and a formula without a value or with an error such as #N/A is read as "
    "empty; save it as .xlsx to have these checked"
)


def is_workbook(archive: ZipFile) -> bool:
    return not {"[Content_Types].xml", "content.xml"}.isdisjoint(archive.namelist())


def read_workbook(data: bytes, name: str, sheet: str | None) -> list[Table]:
    """Return a table for each visible sheet, and for a hidden one if it is the `sheet` asked for."""
    try:
        if data.startswith(XLS_SIGNATURE):
            return [table.noting(_XLS_NOTICE) for table in _with_calamine(data, {}, name, sheet)]
        archive = ZipFile(io.BytesIO(data))
        if "content.xml" in archive.namelist():
            return list(_with_calamine(data, ods_markup(read_member(archive, "content.xml"), name), name, sheet))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which have no bearing on the values
            return list(_with_openpyxl(archive, name, sheet))
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except ImportError as error:
        raise InputError(
            f"{name}: cannot be read, because a library for workbooks failed to load ({error}); "
            "install elbowroom's dependencies again, or save the table as CSV"
        ) from None
    except BaseException as error:  # damage can make openpyxl raise nearly anything, and calamine panic
        raise InputError(
            f"{name}: is a damaged or password-protected workbook, or no workbook ({str(error)[:200]}); "
            "save the table as .xlsx or CSV"
        ) from None


def _with_openpyxl(archive: ZipFile, name: str, sheet: str | None) -> Iterator[Table]:
    """Yield the sheets of an .xlsx. calamine would read an error as empty, and a date before 1900 as a clock time."""
    import openpyxl

    parts = {member: read_member(archive, member) for member in archive.namelist()}
    plain = io.BytesIO()
    with ZipFile(plain, "w") as copy:
        for member, xml in parts.items():
            _check_part(xml, name)
            parts[member] = _for_openpyxl(xml)
            copy.writestr(member, parts[member])
    sheets = xlsx_sheets(parts)
    recalculates = bool(re.search(rb"fullCalcOnLoad=.[1t]", parts.get("xl/workbook.xml", b"")))
    for page in openpyxl.load_workbook(plain, read_only=True, data_only=True, keep_links=False).worksheets:
        if page.sheet_state == "visible" or page.title == sheet:
            markup = xlsx_markup(sheets[page.title], recalculates=recalculates)
            page.reset_dimensions()  # type: ignore[attr-defined]  # some programs record a wrong size
            yield sheet_table(page.iter_rows(values_only=True), markup, name, page.title)


def _check_part(xml: bytes, name: str) -> None:
    """Refuse a sheet of too many rows or cells by counting its tags, which is far quicker than parsing it."""
    last = re.search(rb' r="(\d{1,20})"', xml[xml.rfind(b"<row ") :][:200])
    check_shape(name, max(xml.count(b"<row"), xml.count(b":row "), int(last[1]) if last else 0) - 1)
    check_shape(name, 1, max(xml.count(b"<c"), xml.count(b":c ")))


def _for_openpyxl(xml: bytes) -> bytes:
    """Respell what openpyxl would misread: a Strict workbook's namespaces and times, and an escaped underscore."""

    def rounded_up(match: re.Match[bytes]) -> bytes:
        moment = datetime.fromisoformat(((match[1] or b"1899-12-31T") + match[2]).decode()) + timedelta(seconds=1)
        return f"<v>{(moment if match[1] else moment.time()).isoformat()}".encode()

    if b"purl.oclc.org" in xml[:1000]:
        xml = _JUST_SHORT.sub(rounded_up, _STRICT.sub(rb"schemas.openxmlformats.org/\1/2006/", xml))
    return xml.replace(b"_x005F_", b"_x005f_")


def _with_calamine(data: bytes, markups: Mapping[str, Markup], name: str, sheet: str | None) -> Iterator[Table]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for about in book.sheets_metadata:
        if about.visible == SheetVisibleEnum.Visible or about.name == sheet:
            page = book.get_sheet_by_name(about.name)
            merged = [(range(a[0], b[0] + 1), range(a[1], b[1] + 1)) for a, b in page.merged_cell_ranges or ()]
            values = (list(map(_with_long_times, row)) for row in page.to_python(skip_empty_area=False))
            yield sheet_table(values, markups.get(about.name, Markup(merged=merged)), name, about.name)


def _with_long_times(value: object) -> object:
    """Convert a time of 24:00 or later in an .ods, which calamine leaves as text."""
    if isinstance(value, str) and (clock := _ODS_CLOCK.fullmatch(value)):
        return timedelta(hours=int(clock[2]), minutes=int(clock[3]), seconds=float(clock[4])) * (-1 if clock[1] else 1)
    return value
