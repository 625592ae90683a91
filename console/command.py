"""One run of a command: it checks the outputs, reads the inputs, shows progress and delivers the answer."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from .. import formats
from ..formats.output.summary import summarise_progress, summarise_result, summarise_verdict
from ..formats.streams import file_identity, standard_input, standard_output, write_message, write_output
from ..model.data.errors import InputError
from ..model.data.instance import Instance
from ..model.data.placement import Placement
from ..model.data.result import Result, Verdict
from ..model.data.settings import Settings
from ..model.runtime.faults import is_bug
from ..model.runtime.progress import Progress
from ..plot import drawing_seconds, picture_format, write_picture
from .exits import Signals, exiting_on_error, showing_warnings


class Command:
    """The steps that the commands share. `reading` names those of the flags that are keywords of `read_jobs`."""

    def __init__(self, flags: dict[str, Any], reading: Iterable[str]) -> None:
        self.began, self.flags, self.signals = time.monotonic(), flags, Signals()
        self.reading = {name: flags[name] for name in reading}
        self.space = {name: flags[name] for name in ("dimensions", "range", "min_clearance", "step")}
        self.output = None if flags.get("output") == "-" else flags.get("output")
        self._show: Callable[[str], object] = lambda _: None
        self._announced = False

    @contextmanager
    def running(self) -> Iterator["Command"]:
        """End the block's errors and signals with a message and an exit status."""
        with exiting_on_error(), showing_warnings(), self.signals.handled():
            yield self

    def say(self, lines: Iterable[str]) -> None:
        for line in () if self.flags["quiet"] else lines:
            write_message(line)

    def check_outputs(self, ensure: Callable[[str], None], *inputs: str) -> None:
        """Refuse, before any long work, an output that cannot be written or would replace an input or the other."""
        picture, prints = self.flags.get("picture"), self.output is None and "output" in self.flags
        if prints:
            standard_output()
        if "-" in inputs:
            standard_input()
        if self.output is not None:
            (formats.ensure_report_writable if self.flags.get("as_json") else ensure)(self.output)
        if picture is not None:
            picture_format(picture)
            formats.ensure_writable(picture)
        taken = {file_identity(path, sys.stdin) for path in inputs}
        for path in filter(None, ("-" if prints else self.output, picture)):
            if (identity := file_identity(path, sys.stdout)) and identity in taken:
                name = "standard output" if path == "-" else repr(path)
                raise InputError(f"writing {name} would replace another file of this command; choose another name")
            taken.add(identity)

    def read_jobs(self, path: str) -> Instance:
        instance = formats.read_jobs(path, **self.reading)
        self.say(f"Note: {notice}" for notice in instance.source.notices)
        return instance

    def read_both(self, jobs: str, path: str) -> tuple[Instance, Placement]:
        if jobs == path == "-":
            raise InputError("JOBS and PLACEMENT cannot both be standard input; give a file for one of them")
        instance = self.read_jobs(jobs)
        placement = formats.read_placement(path, instance, encoding=self.flags["encoding"], sheet=self.flags["sheet"])
        self.say(f"Note: {notice}" for notice in placement.source.notices)
        return instance, placement

    def search(self, function: Callable[..., Result], read: Callable[[], tuple[Any, ...]]) -> None:
        """Call `solve` or `improve` on what `read` returns, in what is left of the time limit, and deliver."""
        names = "method", "time_limit", "gap", "seed", "workers", "depth", "max_moves", "leave_out"
        settings = {name: self.flags[name] for name in names if name in self.flags} | self.space
        Settings.of(**settings)  # a bad flag is refused before a large file is read
        settings |= {"progress": self._report, "stop": self.signals.stop}
        with self._status_line():
            inputs = read()
            if settings["time_limit"] is not None:
                drawing = drawing_seconds(len(inputs[0]), self.flags["picture"]) if self.flags["picture"] else 0
                settings["time_limit"] = max(0, settings["time_limit"] - (time.monotonic() - self.began) - drawing)
            result = function(*inputs, **settings)
        self.deliver(result)

    def deliver(self, result: Result) -> None:
        """Write the result, then its notices and summary, then its picture."""
        as_json = self.flags["as_json"]
        self.signals.has_work = True
        try:
            if self.output and not as_json:
                formats.write_placement(result, self.output)
            else:
                self._emit(formats.render_result(result, as_json))
        except InputError as error:  # the path was fine before the search, and the answer must not be lost
            if not self.output or sys.stdout is None:
                raise
            write_output(formats.render_result(result, as_json))
            raise InputError(f"{error}. The placement went to standard output instead") from None
        self.say(f"Note: {notice}" for notice in result.notices if not is_bug(notice))
        self.say([summarise_result(result, time.monotonic() - self.began)])
        self.signals.has_work = False
        self.space["min_clearance"] = result.min_clearance
        self.draw(result.instance, result)

    def deliver_verdict(self, instance: Instance, verdict: Verdict) -> None:
        """Write the verdict as JSON if the flag or the output's name asks for that, and otherwise as text."""
        as_json = self.flags["as_json"] or Path(self.output or "").suffix.lower() == ".json"
        self.say(f"Note: {notice}" for notice in verdict.notices)
        self._emit(formats.render_verdict(verdict) if as_json else summarise_verdict(instance, verdict) + "\n")

    def draw(self, instance: Instance, placement: Placement | Result, verdict: Verdict | None = None) -> None:
        if self.flags["picture"] is not None:
            write_picture(instance, placement, self.flags["picture"], verdict=verdict, **self.space)

    def _emit(self, text: str) -> None:
        if self.output:
            formats.write_atomically(self.output, text)
        else:
            write_output(text)

    def _report(self, progress: Progress) -> None:
        self.signals.has_work = True
        if progress.stage == "compiling" and not self._announced:
            self._announced = True
            self.say(["Compiling the search kernels. This happens once, and does not count against the time limit."])
        self._show(summarise_progress(progress))

    @contextmanager
    def _status_line(self) -> Iterator[None]:
        if self.flags["quiet"] or sys.stderr is None or not sys.stderr.isatty():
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
