"""Load a file or Python data as one table. A file's kind is told by its content, not by its name."""

import gzip
import io
import os
import re
import sys
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from ...model.data.errors import InputError
from ...model.data.messages import Message
from ...model.data.wording import listed, quoted
from ..cells.titles import key_of
from ..table import HeaderTest, Table, outermost
from ..times.period import Period
from .calendars.calendar_table import read_calendar
from .calendars.components import is_calendar, rejoin_characters
from .decoding import decode, is_utf8
from .delimited import read_delimited
from .header import find_header
from .json_text import is_json, parse_json
from .limits import MAX_BYTES, check_bytes, read_member, too_deep
from .records import Records
from .workbooks.workbook_tables import XLS_SIGNATURE, ZIP_SIGNATURE, is_workbook, read_workbook

_FOREIGN = {
    b"%PDF-": "a PDF document",
    b"PAR1": "a Parquet file",
    b"SQLite format": "a database",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\xfd7zXZ": "an xz archive",
    b"BZh91AY": "a bzip2 archive",
}
_RESAVE = "save the table as CSV or .xlsx"
_FENCE = re.compile(r"\s*```\w*(?=[\r\n])")
_MARKUP = re.compile(r"\s*<(\?xml|!|html|table|[^\W\d].{0,10000}?(</|/>))", re.IGNORECASE | re.DOTALL)
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19]")


@dataclass(frozen=True)
class Loader:
    is_header: HeaderTest
    encoding: str | None = None
    sheet: str | int | None = None
    borrowed_options: bool = False
    """The encoding and the sheet may be meant for another file, and give way where they plainly do not fit."""
    period: Period | None = None
    """How far to expand recurring events. The caller drops the jobs that lie outside it."""
    prefer: Callable[[list[Table]], list[Table]] = outermost
    """Narrows down the tables that have the right columns."""

    def load(self, source: Any) -> Table:
        """Return the table, with its header found and its rows of even length."""
        name = name_of(source)
        try:
            if name:
                tables = self._in_file(read_content(source, name), name)
            else:
                tables = list(Records(name, self.is_header).tables(source))
        except RecursionError:
            raise too_deep(name or "the data") from None
        return self._choose(tables, name)

    def _in_file(self, content: bytes | str, name: str) -> list[Table]:
        if isinstance(content, str):
            return self._in_text(content, name)
        if content.startswith((ZIP_SIGNATURE, XLS_SIGNATURE)):
            return read_workbook(content, name, None if self.sheet is None else str(self.sheet))
        for signature, kind in _FOREIGN.items():
            if content.startswith(signature):
                raise InputError(f"{name}: is {kind}; {_RESAVE}")
        content = rejoin_characters(content)
        text, notices = decode(content, name, None if self.borrowed_options and is_utf8(content) else self.encoding)
        return [table.noting(*notices) for table in self._in_text(text, name)]

    def _in_text(self, text: str, name: str) -> list[Table]:
        text = text.replace("\ufeff", "")  # also in the middle, where files were joined
        if fence := _FENCE.match(text):
            text = text[fence.end() :].rstrip().removesuffix("```")
        if not text.strip():
            raise InputError(f"{name}: is empty; check the export or the command that made it")
        if _MARKUP.match(text):
            raise InputError(f"{name}: is a web page or XML, which cannot be read; {_RESAVE}")
        if is_calendar(text):
            return [read_calendar(text, name, self.period and self.period.dates())]
        if is_json(text):
            return list(Records(name, self.is_header).tables(parse_json(text, name)))
        if len(set(_CONTROLS.findall(text[:1000]))) > 3:
            raise InputError(Message("{}: is not text; {}, or give {encoding}", name, _RESAVE))
        return [read_delimited(text, name, self.is_header)]

    def _choose(self, tables: list[Table], name: str) -> Table:
        """Return the sheet or JSON key that was asked for, else the only one with the right columns."""
        several = len(tables) > 1
        if self.sheet is not None and any(table.part for table in tables) and (several or not self.borrowed_options):
            tables = [self._named(tables)]
        if several:
            tables = [replace(table, name=f"{name} [{table.part}]".lstrip()) for table in tables]
        tables = [find_header(table, self.is_header) for table in tables]
        headed = [table for table in tables if self.is_header(table.titles)]
        filled = [table for table in headed if table.rows] or headed or [table for table in tables if table.rows]
        filled = self.prefer(filled)
        if len(filled) > 1:
            parts = listed([quoted(table.part) for table in filled])
            raise InputError(
                f"{name or 'the data'}: holds several tables, {parts}; " + Message("choose one with {sheet}")
            )
        if not filled and (not tables or tables[0].laid_out):
            raise InputError(f"{name or 'the data'}: holds no table; check the export or the command that made it")
        table = (filled or tables)[0]
        return table.noting(f"read the table {quoted(table.part)}") if len(tables) > 1 else table

    def _named(self, tables: list[Table]) -> Table:
        wanted = str(self.sheet)
        matches = (
            [table for table in tables if table.part == wanted]
            or [table for table in tables if key_of(table.part) == key_of(wanted)]
            or [table for number, table in enumerate(tables, 1) if str(number) == wanted]
        )
        if not matches:
            parts = listed([quoted(table.part) for table in tables])
            raise tables[0].error(f"has no sheet {quoted(wanted)}; " + Message("give {sheet} one of {}", parts))
        return matches[0]


def name_of(source: Any) -> str:
    """Return what messages call the source, which is nothing for Python data."""
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fsdecode(source) or "''"
    if isinstance(source, bytes) or callable(getattr(source, "read", None)):
        name = getattr(source, "name", None)
        return name if name and isinstance(name, str) else "the file"
    return ""


def read_content(source: Any, name: str) -> bytes | str:
    """Return what a path, an open file or bytes hold, unpacked unless it is a workbook."""
    content = _read(source, name)
    return content if isinstance(content, str) else _unpack(content, name)


def _read(source: Any, name: str) -> bytes | str:
    try:
        if isinstance(source, bytes):
            content = source
        elif source == "-":
            content = getattr(sys.stdin, "buffer", sys.stdin).read(MAX_BYTES + 1) if sys.stdin else b""
        elif isinstance(source, str | os.PathLike):
            with open(source, "rb") as file:
                check_bytes(name, os.fstat(file.fileno()).st_size)
                content = file.read(MAX_BYTES + 1)
        else:
            content = source.read(MAX_BYTES + 1)
    except InputError:
        raise
    except UnicodeDecodeError as error:
        raise InputError(f"{name}: is not {error.encoding} text; open it in binary mode, or pass its path") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot read {name[:300]}: {reason}; check the path") from None
    check_bytes(name, len(content))
    return content


def _unpack(content: bytes, name: str) -> bytes:
    """Return what a gzip file, or a zip of one file, holds. A workbook stays packed, but its size is checked."""
    try:
        if content.startswith(b"\x1f\x8b"):
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_BYTES + 1)
            check_bytes(name, len(content))
        if content.startswith(ZIP_SIGNATURE):
            archive = zipfile.ZipFile(io.BytesIO(content))
            check_bytes(name, sum(member.file_size for member in archive.infolist()))
            members = [member for member in archive.namelist() if not re.search("^__MACOSX/|/$", member)]
            if is_workbook(archive):
                return content
            if len(members) != 1 or (content := read_member(archive, members[0])).startswith(ZIP_SIGNATURE):
                raise InputError(f"{name}: is an archive, or a spreadsheet of another kind; unpack it, or {_RESAVE}")
    except InputError:
        raise
    except (OSError, EOFError, ValueError, RuntimeError, zlib.error, zipfile.BadZipFile) as error:
        raise InputError(f"{name}: is a damaged archive or workbook ({error}); copy or save it again") from None
    return content
