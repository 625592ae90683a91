"""How a command ends: each error and each signal becomes one message and an exit status."""

import os
import signal
import sys
import threading
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from ..formats.streams import drop_unwritten, write_message
from ..model.data.errors import InfeasibleError, InputError
from .flags import with_flags

INFEASIBLE, UNUSABLE, UNDECIDED, FAILED = 1, 2, 3, 4
SIGNALLED = 128
"""A signal's number is added to this, as a shell does."""
SIGPIPE = 13


class _Signalled(BaseException):
    """A signal came while there was no work to lose."""


class Signals:
    """Ends the command on Ctrl-C or SIGTERM. While `has_work` is true they only set `stop`, however often they come."""

    def __init__(self) -> None:
        self.stop, self.has_work, self._number = threading.Event(), False, 0

    def _receive(self, number: int, _: object) -> None:
        self._number = self._number or number
        self.stop.set()
        if not self.has_work:
            raise _Signalled

    @contextmanager
    def handled(self) -> Iterator[None]:
        """Receive the signals during the block, and exit with the status of the first one after it."""
        handlers = {number: signal.signal(number, self._receive) for number in (signal.SIGINT, signal.SIGTERM)}
        try:
            yield
        except _Signalled:
            write_message(f"Stopped by {signal.Signals(self._number).name}.")
        except TimeoutError as error:
            if not self._number:
                raise
            write_message(f"Stopped by {signal.Signals(self._number).name}, with nothing to write: {with_flags(error)}")
        finally:
            for number, handler in handlers.items():
                signal.signal(number, handler)
        if self._number:
            if threading.active_count() > 1:  # the compiler is still at work, and would not survive an orderly exit
                os._exit(SIGNALLED + self._number)
            sys.exit(SIGNALLED + self._number)


@contextmanager
def showing_warnings() -> Iterator[None]:
    """Write each warning of the block as one plain line. A caught bug is one, so --quiet does not hide it."""
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: write_message(f"Warning: {message}")
        yield


@contextmanager
def exiting_on_error() -> Iterator[None]:
    """Turn any error in the block into one message and an exit status. Only a proof gets `INFEASIBLE`."""
    try:
        yield
    except BrokenPipeError:
        sys.exit(SIGNALLED + SIGPIPE)
    except Exception as error:
        status, message = _explain(error)
        write_message(f"Error: {message}")
        sys.exit(status)
    finally:
        drop_unwritten()


def _explain(error: Exception) -> tuple[int, str]:
    match error:
        case InfeasibleError():
            return INFEASIBLE, with_flags(error)
        case TimeoutError(errno=None):  # with a number it comes from the system, such as a network drive
            return UNDECIDED, with_flags(error)
        case InputError() | OSError():
            return UNUSABLE, with_flags(error)
        case MemoryError():
            return FAILED, "out of memory; allow more, use fewer --workers, or give a shorter stretch of time"
        case _:
            where = traceback.extract_tb(error.__traceback__)[-1]
            return FAILED, (
                f"unexpected {type(error).__name__} in {os.path.basename(where.filename)}, line {where.lineno}, "
                f"which is a bug; please report it with the input: {error}"
            )
