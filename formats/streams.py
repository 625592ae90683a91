"""Read and write the standard streams, any of which may be closed, full, paused or redirected from a file."""

import os
import select
import stat
import sys
from collections.abc import Hashable
from contextlib import suppress
from typing import IO, Any

from ..model.data.errors import InputError


def standard_input() -> IO[bytes]:
    """Return standard input, or raise `InputError` if it is closed."""
    if sys.stdin is None:
        raise InputError("standard input is closed; open it, or name a file")
    return sys.stdin.buffer


def standard_output() -> IO[bytes]:
    """Return standard output without its buffer, or raise `InputError` if it is closed."""
    if sys.stdout is None:
        raise InputError("standard output is closed; open it, or name a file with -o")
    return getattr(sys.stdout.buffer, "raw", sys.stdout.buffer)


def write_all(stream: IO[bytes], data: bytes) -> None:
    """Write all of the data to a stream that has no buffer, or raise."""
    rest = memoryview(data)
    while rest:
        if count := stream.write(rest):  # a signal, a pause or a full disk cuts a write short
            rest = rest[count:]
        else:  # a pipe that does not block is full
            select.select([], [stream], [])


def write_output(text: str) -> None:
    """Write all of the text to standard output, as UTF-8 whatever the locale, or raise."""
    try:
        write_all(standard_output(), text.encode("utf-8", "backslashreplace"))
    except BrokenPipeError:
        raise  # the reader has left, which is no fault of the input
    except OSError as error:
        raise InputError(f"cannot write to standard output: {error.strerror}; name a file with -o") from None


def write_message(line: str) -> None:
    """Write a line to standard error if that can be done. Losing a message must not cost the answer."""
    if sys.stderr is not None:
        with suppress(OSError):
            print(line, file=sys.stderr, flush=True)


def drop_unwritten() -> None:
    """Discard what the streams cannot take. Python would try again as it exits, and change the exit status."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def file_identity(path: str, stream: IO[Any] | None) -> Hashable | None:
    """Return a value that is equal for all the names of one file. The name "-" stands for `stream`.

    A pipe or a device has no content to lose, and gets None.
    """
    with suppress(OSError, ValueError):
        status = os.fstat(stream.fileno()) if path == "-" and stream else os.stat(path)
        if not stat.S_ISREG(status.st_mode):
            return None
        if status.st_ino:  # some network and cloud drives give every file the number 0
            return status.st_dev, status.st_ino
    return None if path == "-" or "\0" in path else os.path.normcase(os.path.realpath(path))
