"""Refuse input that is so large that it could fill the memory. Each limit is far above real use."""

from zipfile import ZipFile

import numpy as np

from ...model.data.errors import InputError

MAX_BYTES = 512 * 2**20
"""Of a file, and again of what it unpacks to."""
MAX_ROWS = 10_000_000
MAX_CELLS = 100_000_000
MAX_NESTING = 50
MAX_OCCURRENCES = 100_000
"""Of all the recurring events of a calendar together."""
_CHUNK = 2**20


def check_bytes(name: str, count: int) -> None:
    if count > MAX_BYTES:
        raise InputError(f"{name}: holds more than {MAX_BYTES >> 20} MiB; drop unused columns, or split it by time")


def read_member(archive: ZipFile, member: str) -> bytes:
    """Return a file of the archive, unpacking no more than the size that it declares."""
    with archive.open(member) as file:
        return file.read(archive.getinfo(member).file_size)


def check_shape(name: str, rows: int, columns: int = 1) -> None:
    if rows > MAX_ROWS or rows * columns > MAX_CELLS:
        excess = f"{MAX_ROWS:,} rows" if rows > MAX_ROWS else f"{MAX_CELLS:,} cells"
        raise InputError(f"{name}: holds more than {excess}; drop unused columns, or split it by time")


def check_text(name: str, text: str, separator: str) -> None:
    """Refuse a text table of too many cells without splitting it. In aligned text, each word counts."""
    if len(text) <= MAX_CELLS:
        return
    cells, is_quoted = 0, False
    for start in range(0, len(text), _CHUNK):
        codes = np.frombuffer(text[start : start + _CHUNK].encode("latin-1", "replace"), np.uint8)
        if separator == " ":
            ends = (codes[:-1] > ord(" ")) & (codes[1:] <= ord(" "))
        else:
            quoted = np.logical_xor.accumulate(codes == ord('"')) ^ is_quoted
            ends, is_quoted = ((codes == ord(separator)) | (codes == ord("\n"))) & ~quoted, quoted[-1]
        cells += int(np.count_nonzero(ends))
        check_shape(name, 1, cells)


def too_deep(name: str) -> InputError:
    return InputError(f"{name}: is nested more than {MAX_NESTING} levels deep; give a flat list of records")
