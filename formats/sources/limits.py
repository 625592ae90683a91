"""What the readers refuse to attempt. Each limit is far above real use, and is there to fail fast on a runaway file."""

from zipfile import ZipFile

from ...model.errors import InputError

MAX_BYTES = 512 * 2**20
"""Of a file, and again of what it unpacks to."""
MAX_ROWS = 10_000_000
MAX_CELLS = 100_000_000
MAX_NESTING = 50
MAX_OCCURRENCES = 100_000
"""Of all the recurring events of a calendar together."""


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


def too_deep(name: str) -> InputError:
    return InputError(f"{name}: is nested more than {MAX_NESTING} levels deep; give a flat list of records")
