"""One run of a command: it checks the outputs, reads the inputs, shows progress and delivers the answer."""

import logging
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from .. import formats
from ..api import functions
from ..formats import Inputs, Options
from ..formats.output.summary import summarise_result, summarise_verdict
from ..formats.streams import file_identity, standard_input, standard_output, write_message, write_output
from ..model.data.errors import InputError
from ..model.data.instance import Instance
from ..model.data.messages import Message
from ..model.data.result import Result, Verdict
from ..model.runtime.faults import is_bug
from ..model.runtime.progress import Progress, Reporter
from ..plot import drawing_seconds, picture_format, write_picture, write_subject
from ..plot.subject import subject_of
from .constraints_file import load_constraints
from .exits import Signals, exiting_on_error, showing_warnings
from .flags import flag_of, with_flags

SETTINGS_FILE = "elbowroom.toml"


@contextmanager
def running(flags: dict[str, Any]) -> Iterator["Command"]:
    """Yield the run of the current command, and end its errors and signals with a message and an exit status."""
    context, signals = click.get_current_context(), Signals()
    given = {
        name: None if context.get_parameter_source(name) is ParameterSource.DEFAULT else value
        for name, value in flags.items()
    }
    with exiting_on_error(), showing_warnings(), signals.handled():
        command = Command(given, signals)
        with _showing_log(command.say):
            yield command


@contextmanager
def _showing_log(say: Callable[[Iterable[str]], None]) -> Iterator[None]:
    """Say what the library logs as a warning during the block, such as a wait for the compiler."""
    logger, handler = logging.getLogger("elbowroom"), logging.Handler(logging.WARNING)
    handler.emit = lambda record: say([record.getMessage()])
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)


class Command:
    """The steps that the commands share. A flag that is None was not given."""

    def __init__(self, flags: dict[str, Any], signals: Signals) -> None:
        self.began, self.signals = time.monotonic(), signals
        self._own_files = [flags.get("constraints"), flags["settings"]]
        if "method" in flags and Path(flags["settings"] or "").suffix.lower() == ".json":
            self._own_files.pop()  # a new plan may replace the one whose settings it takes
        if flags.get("constraints") is not None:
            flags = flags | {"constraints": load_constraints(flags["constraints"])}
        ranges = flags["range"] or ()
        flags = flags | {"range": ranges[-1] if ranges else None}
        is_found = flags["settings"] is None and os.path.isfile(SETTINGS_FILE)
        self.options = Options.of(flags | {"settings": SETTINGS_FILE} if is_found else flags)
        self.output = None if flags.get("output") == "-" else flags.get("output")
        self.picture, self.quiet = flags.get("picture"), self.options.values.get("quiet")
        self.as_json = bool((flags if self.output else self.options.values).get("json"))  # -o names its own format
        self._show: Callable[[str], object] = lambda _: None
        self._noted: set[str] = set()
        if is_found:
            self.note(f"read the settings in {SETTINGS_FILE}")
        if len(set(ranges)) > 1:
            self.note(Message("only the last {range} counts; for several lines, give {line:NAME LOW HIGH} for each"))

    def say(self, lines: Iterable[str]) -> None:
        for line in () if self.quiet else lines:
            write_message(with_flags(line))

    def note(self, *notices: str) -> None:
        """Say each notice once. Those of reading are said as they arise, and come again with the answer."""
        self.say("Note: " + notice for notice in notices if notice not in self._noted and not is_bug(notice))
        self._noted.update(notices)

    def check_outputs(self, ensure: Callable[[str], None], *inputs: str) -> None:
        """Refuse, before any long work, an output that cannot be written or would replace an input or the other."""
        picture, prints = self.picture, self.output is None and "output" in self.options.taken
        if prints:
            standard_output()
        if "-" in inputs:
            standard_input()
        if self.output is not None:
            (formats.ensure_report_writable if self.as_json else ensure)(self.output)
        if picture is not None:
            picture_format(picture)
            formats.ensure_writable(picture)
        taken = {file_identity(path, sys.stdin) for path in (*inputs, *self._own_files) if path}
        for path in filter(None, ("-" if prints else self.output, picture)):
            if (identity := file_identity(path, sys.stdout)) and identity in taken:
                name = "standard output" if path == "-" else repr(path)
                raise InputError(f"writing {name} would replace another file of this command; choose another name")
            taken.add(identity)

    def read(self, jobs: str, plan: str | None = None) -> Inputs:
        """Return the jobs, the plan if there is one, and the settings that hold for them."""
        if jobs == plan == "-":
            raise InputError("JOBS and PLACEMENT cannot both be standard input; give a file for one of them")
        return formats.read_inputs(jobs, plan, self.options, tell=self.note)

    def search(self, jobs: str, plan: str | None = None) -> None:
        """Solve, or improve the plan, in what is left of the time limit, and deliver."""
        with self._status_line():
            inputs = self.read(jobs, plan)
            self._refuse_losing_rows(jobs, inputs)
            drawing = drawing_seconds(len(inputs.instance), self.picture) if self.picture else 0
            left = max(0, inputs.settings.time_limit - (time.monotonic() - self.began) - drawing)
            inputs = replace(inputs, settings=replace(inputs.settings, time_limit=left))
            result = functions.search(inputs, Reporter(self._report), self.signals.stop)
        self.deliver(result)

    def deliver(self, result: Result) -> None:
        """Write the result, then its notices and summary, then its picture."""
        self.signals.has_work = True
        try:
            if self.output and not self.as_json:
                formats.write_placement(result, self.output)
            else:
                self._emit(formats.render_result(result, self.as_json))
        except InputError as error:  # the path was fine before the search, and the answer must not be lost
            if not self.output or sys.stdout is None:
                raise
            write_output(formats.render_result(result, self.as_json))
            raise InputError(f"{with_flags(error)}. The placement went to standard output instead") from None
        self.note(*result.notices)
        self.say([summarise_result(result, time.monotonic() - self.began)])
        self.signals.has_work = False
        if self.picture:
            write_picture(result.instance, result, self.picture)

    def deliver_verdict(self, instance: Instance, verdict: Verdict) -> None:
        """Write the verdict as JSON if the flag or the output's name asks for that, and otherwise as text."""
        as_json = self.as_json or Path(self.output or "").suffix.lower() == ".json"
        self.note(*verdict.notices)
        self._emit(formats.render_verdict(verdict) if as_json else summarise_verdict(instance, verdict) + "\n")

    def draw(self, inputs: Inputs, verdict: Verdict) -> None:
        """Draw the plan with the verdict on it, if a picture is wanted."""
        if self.picture:
            write_subject(subject_of(inputs, verdict), self.picture)

    def _refuse_losing_rows(self, jobs: str, inputs: Inputs) -> None:
        """Refuse to write a part of the jobs over the file that holds them all, which only `improve` may replace."""
        filters = [flag_of(key) for key in ("where", "period") if key in inputs.instance.source.reading]
        own = file_identity(jobs, sys.stdin)
        if filters and own and self.output and own == file_identity(self.output, None):
            fault = f"writing {self.output!r} would lose the rows that {filters[0]} leaves out"
            raise InputError(f"{fault}; choose another name")

    def _emit(self, text: str) -> None:
        if self.output:
            formats.write_atomically(self.output, text)
        else:
            write_output(text)

    def _report(self, progress: Progress) -> None:
        self.signals.has_work = True
        self._show(str(progress))

    @contextmanager
    def _status_line(self) -> Iterator[None]:
        if self.quiet or sys.stderr is None or not sys.stderr.isatty():
            yield
            return
        from rich import progress
        from rich.console import Console

        columns = progress.SpinnerColumn(), progress.TimeElapsedColumn(), "{task.description}"
        console = Console(stderr=True, soft_wrap=True)
        line = progress.Progress(*columns, console=console, transient=True, redirect_stdout=False)
        task = line.add_task("reading", total=None)
        self._show = lambda text: line.update(task, description=text)
        line.start()
        try:
            yield
        finally:
            with suppress(OSError):  # the terminal may have gone, and the answer is still to be written
                line.stop()
