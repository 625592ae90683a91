"""Writing a file so that it is never seen half written."""

import os
import secrets
import stat
import sys
from contextlib import suppress
from pathlib import Path
from typing import TextIO

from ...model.data.errors import InputError
from ..streams import write_all

FilePath = str | os.PathLike[str]


def ensure_writable(path: FilePath) -> None:
    """Raise now, before any long work, if `write_atomically` would fail."""
    try:
        if _own_stream(path):
            return
        status = _status(path)
        if _is_replaceable(status):
            probe = _scratch_beside(path)
            try:
                probe.touch(exist_ok=False)
            except PermissionError:
                if status is None:
                    raise
            else:
                probe.unlink()
    except (OSError, ValueError) as error:
        raise _refusal(path, error) from None


def write_atomically(path: FilePath, data: bytes | str) -> None:
    """Replace the file in one step, following links and keeping its mode. A pipe or a device is simply written to."""
    content = data.encode("utf-8", "backslashreplace") if isinstance(data, str) else data
    try:
        if stream := _own_stream(path):
            stream.flush()
            with open(stream.fileno(), "wb", buffering=0, closefd=False) as file:
                write_all(file, content)
        elif not (_is_replaceable(status := _status(path)) and _replace(path, content, status)):
            _overwrite(path, content)
    except BrokenPipeError:
        raise  # the reader has left, which is no fault of the input
    except (OSError, ValueError) as error:
        raise _refusal(path, error) from None


def _replace(path: FilePath, content: bytes, status: os.stat_result | None) -> bool:
    """Write a scratch file and rename it. Return False if the folder is read-only."""
    scratch = _scratch_beside(path)
    try:
        scratch.touch(exist_ok=False)
    except PermissionError:
        return False
    try:
        with scratch.open("wb") as file:
            if status:
                scratch.chmod(stat.S_IMODE(status.st_mode))
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        scratch.replace(os.path.realpath(path))
    finally:
        scratch.unlink(missing_ok=True)
    return True


def _overwrite(path: FilePath, content: bytes) -> None:
    """Write in place. A file grows to its new size first, so that a full disk leaves its old content."""
    with open(os.open(path, os.O_WRONLY | os.O_CREAT | getattr(os, "O_BINARY", 0), 0o666), "wb", buffering=0) as file:
        status = os.fstat(file.fileno())
        if not stat.S_ISREG(status.st_mode):
            write_all(file, content)
            return
        try:
            file.seek(status.st_size)
            write_all(file, content[status.st_size :])
        except OSError:
            file.truncate(status.st_size)
            raise
        file.seek(0)
        write_all(file, content[: status.st_size])
        file.truncate(len(content))
        os.fsync(file.fileno())


def _own_stream(path: FilePath) -> TextIO | None:
    """Return standard output or error if the path is a name for it, such as /dev/stdout or /dev/fd/1.

    Reopening it would truncate, and replacing it would orphan, a file that the shell is appending to.
    """
    for stream in filter(None, (sys.__stdout__, sys.__stderr__)):
        with suppress(OSError, ValueError):
            if os.path.samestat(os.stat(path), os.fstat(stream.fileno())):
                return stream
    return None


def _status(path: FilePath) -> os.stat_result | None:
    """Return the file's status, or None if it is new. Raise if the name is a folder's, or the file is read-only."""
    if not os.path.basename(path) or os.path.isdir(path):
        raise IsADirectoryError
    try:
        status = os.stat(path)
    except FileNotFoundError:
        return None
    if not os.access(path, os.W_OK):
        raise PermissionError
    return status


def _is_replaceable(status: os.stat_result | None) -> bool:
    return status is None or stat.S_ISREG(status.st_mode)


def _scratch_beside(path: FilePath) -> Path:
    return Path(os.path.realpath(path)).with_name(f".elbowroom-{secrets.token_hex(6)}.tmp")


def _refusal(path: FilePath, error: OSError | ValueError) -> InputError:
    match error:
        case IsADirectoryError():
            reason = "it names a folder; give a file name"
        case FileNotFoundError() | NotADirectoryError():
            reason = "its folder does not exist; create it, or choose another path"
        case PermissionError():
            reason = "it is read-only, or another program has it open; choose another path"
        case _:
            reason = f"{getattr(error, 'strerror', None) or error}; choose another path"
    return InputError(f"cannot write {os.fspath(path)!r}: {reason}")
