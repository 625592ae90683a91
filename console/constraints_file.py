"""Loading the file that --constraints names, and showing an exception in it as the user's own."""

import os
import runpy
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Any

from ..model.data.errors import InputError
from .flags import with_flags


def load_constraints(path: str) -> Callable[[Any], None]:
    """Run the file, and return its function `constraints`, wrapped so that its exceptions become `InputError`s."""
    if not os.path.isfile(path):
        raise InputError(f"{path}: there is no such file; give --constraints a Python file that defines constraints(f)")
    with _as_users_code(path):
        function = runpy.run_path(path, run_name="elbowroom_constraints").get("constraints")
    if not callable(function):
        raise InputError(f"{path}: it defines no function constraints; begin one with the line def constraints(f):")

    def constraints(model: Any) -> None:
        with _as_users_code(path):
            function(model)

    constraints.__name__ = path
    return constraints


@contextmanager
def _as_users_code(path: str) -> Iterator[None]:
    """Let the block import modules beside the file, keep what it prints out of the results, and locate its errors."""
    folder = os.path.dirname(os.path.abspath(path))
    sys.path.append(folder)
    try:
        with redirect_stdout(sys.stderr):
            yield
    except (Exception, SystemExit) as error:
        raise InputError(_describe(error, path)) from None
    finally:
        sys.path.remove(folder)


def _describe(error: BaseException, path: str) -> str:
    """Return the exception with the last line of the user's file that it passed through."""
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename == path]
    number, line, text = None, "", error.args[0] if isinstance(error, KeyError) and error.args else error
    if isinstance(error, SyntaxError) and error.filename == path:
        number, line, text = error.lineno, error.text, error.msg
    elif frames:
        number, line = frames[-1].lineno, frames[-1].line
    where = f"{path}, line {number}" if number else path
    code = f"\n  {line.strip()}" if line else ""
    return f"{where}: your constraints raised {type(error).__name__}: {with_flags(text)}{code}"
