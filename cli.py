"""The command line: parse, call, print."""

import gc
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import click

from . import formats
from .formats.events import answer_events, read_lines
from .formats.output.export import model_format, render_model
from .formats.output.summary import summarise_progress, summarise_result, summarise_verdict
from .heuristics.online.placer import OnlinePlacer
from .heuristics.online.policies import DEFAULT_POLICY, POLICIES
from .model.errors import InfeasibleError, InputError
from .model.instance import Instance
from .model.options import METHODS, Options, check_depth
from .model.placement import Placement
from .model.result import Progress, Result
from .plot import draw, drawing_seconds, picture_format, render_picture
from .solver import api

INFEASIBLE, UNUSABLE, SIGNALLED = 1, 2, 128
SIGPIPE = 13
Decorator = Callable[[Any], Any]


def _together(*decorators: Decorator) -> Decorator:
    def apply(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


READING = {
    "id_column": {"metavar": "NAME", "help": "The column of ids."},
    "arrival_column": {"metavar": "NAME", "help": "The column of arrivals; 'Date+Time' joins two."},
    "departure_column": {"metavar": "NAME", "help": "The column of departures."},
    "duration_column": {"metavar": "NAME", "help": "A column of durations, in place of departures."},
    "pin_column": {"metavar": "NAME", "help": "The column of fixed positions; 'X+Y' in the square."},
    "width_column": {"metavar": "NAME", "help": "The column of widths, in the units of the range."},
    "low_column": {"metavar": "NAME", "help": "The column of each job's lowest allowed edge."},
    "high_column": {"metavar": "NAME", "help": "The column of each job's highest allowed edge."},
    "duration_unit": {"type": click.Choice(formats.DURATION_UNITS), "help": "The unit of plain durations."},
    "date_order": {"type": click.Choice(formats.DATE_ORDERS, case_sensitive=False), "help": "How to read 01/02/2026."},
    "encoding": {"metavar": "NAME", "help": "The text encoding, such as cp1252."},
    "sheet": {"metavar": "NAME", "help": "The sheet of a workbook."},
    "skip_invalid": {"is_flag": True, "help": "Go on without the rows that cannot be read."},
}
common = _together(
    click.option("--dimensions", type=int, default=1, metavar="N", help="1 for the line, 2 for the square."),
    click.option("--range", nargs=2, metavar="LOW HIGH", help="The walls, in your own units.  [default: 0 1]"),
    click.option("--min-clearance", metavar="C", help="No gap is ever below C; 'max' finds the largest C."),
    click.option("--step", metavar="S", help="Positions are LOW + k × S. It replaces --depth."),
    click.option("--quiet", "-q", is_flag=True, help="No notices, progress or summary on standard error."),
    *(click.option(f"--{name.replace('_', '-')}", **settings) for name, settings in READING.items()),
)
reporting = _together(
    click.option("--output", "-o", metavar="FILE", help="Write here instead of to standard output."),
    click.option("--json", "as_json", is_flag=True, help="Write JSON."),
    click.option("--plot", "picture", metavar="FILE", help="Also draw the placement: .png, .svg or .pdf."),
)
depth_option = click.option("--depth", type=int, metavar="D", help="Positions are multiples of 2^-D of the range.")
seed_option = click.option("--seed", type=int, default=0, metavar="N", help="Fixes the random choices.")
searching = _together(
    click.option("--method", type=click.Choice(METHODS), default="auto", show_default=True, help="How to place."),
    click.option("--time-limit", type=float, metavar="S", help="Seconds for the whole command."),
    click.option("--gap", type=float, default=0.0, metavar="G", help="Stop once within G of optimal: 0.02 is 2%."),
    depth_option,
    seed_option,
    click.option("--workers", type=int, metavar="N", help="Threads to search on.  [default: all cores]"),
)


class Run:
    """One command's shared flags, its standard error, and its signals."""

    def __init__(self, flags: dict[str, Any]) -> None:
        self.began, self.flags = time.monotonic(), flags
        self.space = {name: flags[name] for name in ("dimensions", "range", "min_clearance", "step")}
        self.output = None if flags.get("output") == "-" else flags.get("output")
        self.stop, self.signal, self.has_work = threading.Event(), 0, False
        self.show: Callable[[str], object] = lambda _: None
        self._announced = False

    def say(self, lines: Iterable[str]) -> None:
        for line in () if self.flags["quiet"] else lines:
            print(line, file=sys.stderr)

    def on_signal(self, number: int, _: object) -> None:
        """Once there is work to lose, a signal only asks to stop, however often it comes."""
        self.signal = self.signal or number
        if not self.has_work:
            raise SystemExit(SIGNALLED + number)
        self.stop.set()

    def on_progress(self, progress: Progress) -> None:
        self.has_work = True
        if progress.stage == "compiling" and not self._announced:
            self._announced = True
            self.say(["Compiling the search kernels. This happens once, and does not count against the time limit."])
        self.show(summarise_progress(progress))

    @contextmanager
    def status_line(self) -> Iterator[None]:
        if self.flags["quiet"] or not sys.stderr.isatty():
            yield
            return
        from rich import progress
        from rich.console import Console

        columns = progress.SpinnerColumn(), progress.TimeElapsedColumn(), "{task.description}"
        console = Console(stderr=True, soft_wrap=True)
        with progress.Progress(*columns, console=console, transient=True, redirect_stdout=False) as line:
            task = line.add_task("reading", total=None)
            self.show = lambda text: line.update(task, description=text)
            yield

    def check_outputs(self, ensure: Callable[[str], None], *inputs: str) -> None:
        """Before any long work. No output may replace one of these inputs, or the other output."""
        picture = self.flags.get("picture")
        if self.output is not None:
            ensure(self.output)
        if picture is not None:
            picture_format(picture)
            formats.ensure_writable(picture)
        outputs = [os.path.realpath(path) for path in (self.output, picture) if path]
        for path in outputs:
            if outputs.count(path) > 1 or path in map(os.path.realpath, inputs):
                raise InputError(f"writing {path!r} would replace another file of this command; choose another name")

    def read_jobs(self, path: str) -> Instance:
        instance = formats.read_jobs(path, **{name: self.flags[name] for name in READING})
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
        settings = {name: self.flags[name] for name in ("method", "time_limit", "gap", "seed", "workers")}
        Options.of(**settings)  # a bad flag is refused before a large file is read
        depth = check_depth(self.flags["depth"])
        with self.status_line():
            inputs = read()
            if settings["time_limit"] is not None:
                drawing = drawing_seconds(len(inputs[0])) if self.flags["picture"] else 0
                settings["time_limit"] = max(0, settings["time_limit"] - (time.monotonic() - self.began) - drawing)
            result = function(*inputs, **settings, **self.space, depth=depth, progress=self.on_progress, stop=self.stop)
        self.deliver(result)

    def deliver(self, result: Result) -> None:
        as_json = self.flags["as_json"]
        try:
            if self.output and not as_json:
                formats.write_placement(result, self.output)
            else:
                self.emit(formats.render_result(result, as_json))
        except InputError as error:  # the path was fine before the search, and the answer must not be lost
            _print(formats.render_result(result, as_json))
            raise InputError(f"{error}. The placement went to standard output instead") from None
        self.say(f"Note: {notice}" for notice in result.notices)
        self.say([summarise_result(result, time.monotonic() - self.began)])
        self.has_work = False
        self.space["min_clearance"] = result.min_clearance
        self.draw(result.instance, result.placement, self.flags["picture"])

    def emit(self, text: str) -> None:
        if self.output:
            formats.write_atomically(self.output, text)
        else:
            _print(text)

    def draw(self, instance: Instance, placement: Placement, path: str | None) -> None:
        if path is not None:
            figure = draw(instance, placement, **self.space)
            formats.write_atomically(path, render_picture(figure, picture_format(path)))


def _print(text: str) -> None:
    """As UTF-8, whatever the locale."""
    sys.stdout.buffer.write(text.encode("utf-8", "backslashreplace"))
    sys.stdout.buffer.flush()


@contextmanager
def running(flags: dict[str, Any]) -> Iterator[Run]:
    """Turns errors and signals into one message and an exit status."""
    run = Run(flags)
    handlers = {number: signal.signal(number, run.on_signal) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield run
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains again as it exits
        sys.exit(SIGNALLED + SIGPIPE)
    except (InputError, InfeasibleError, OSError) as error:
        click.echo(f"Error: {error}", err=True)
        sys.exit(INFEASIBLE if isinstance(error, InfeasibleError) else UNUSABLE)
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
    if run.signal:
        if threading.active_count() > 1:  # the compiler is still at work, and would not survive an orderly exit
            sys.stderr.flush()
            os._exit(SIGNALLED + run.signal)
        sys.exit(SIGNALLED + run.signal)


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="elbowroom")
def main() -> None:
    """Give jobs that come and go fixed positions, as far apart as possible.

    JOBS is a table of id, arrival and departure (CSV, JSON, xlsx, iCalendar, or - for standard input). PLACEMENT is a
    table of id and position, or any file that solve wrote. Exit status: 0 done, 1 infeasible, 2 unusable input.
    """
    gc.set_threshold(100_000)  # a large file is millions of small objects, none of them garbage


@main.command()
@click.argument("jobs")
@searching
@reporting
@common
def solve(jobs: str, **flags: Any) -> None:
    """Place the jobs, and say how far from optimal that can be."""
    with running(flags) as run:
        run.check_outputs(formats.ensure_placement_writable, jobs)
        run.search(api.solve, lambda: (run.read_jobs(jobs),))


@main.command()
@click.argument("jobs")
@click.argument("placement")
@searching
@reporting
@common
def improve(jobs: str, placement: str, **flags: Any) -> None:
    """Search on from a placement; the result is never worse."""
    with running(flags) as run:
        protected = () if jobs == placement else (jobs,)  # the start may be improved in place
        run.check_outputs(formats.ensure_placement_writable, *protected)
        run.search(api.improve, lambda: run.read_both(jobs, placement))


@main.command()
@click.argument("jobs")
@click.argument("placement")
@depth_option
@click.option("--claimed", metavar="OBJECTIVE", help="Also check that the objective is this.")
@reporting
@common
def verify(jobs: str, placement: str, depth: int | None, claimed: str | None, **flags: Any) -> None:
    """List a placement's violations, and score it exactly."""
    with running(flags) as run:
        run.check_outputs(formats.ensure_writable, jobs, placement)
        instance, given = run.read_both(jobs, placement)
        verdict = api.check(instance, given, depth=depth, claimed=claimed, **run.space)
        run.say(f"Note: {notice}" for notice in verdict.notices)
        run.emit(formats.render_verdict(verdict) if flags["as_json"] else summarise_verdict(instance, verdict) + "\n")
        run.draw(instance, given, flags["picture"])
        if not verdict.feasible:
            sys.exit(INFEASIBLE)


@main.command()
@click.argument("jobs", required=False)
@click.option("--policy", type=click.Choice(POLICIES), help=f"How to choose a position.  [default: {DEFAULT_POLICY}]")
@seed_option
@reporting
@common
def online(jobs: str | None, policy: str | None, seed: int, **flags: Any) -> None:
    """Place each job as it arrives: replay JOBS, or answer a stream.

    Without JOBS, standard input is JSON Lines of {"event": "arrive" or "depart", "id": ...}, and each arrival is
    answered at once with {"id": ..., "position": ...}.
    """
    with running(flags) as run:
        for rule in ("width_column", "low_column", "high_column", "min_clearance", "step"):
            if flags[rule] is not None:
                raise InputError(f"an online policy cannot keep --{rule.replace('_', '-')}; use solve, or leave it out")
        placer = OnlinePlacer(policy, seed=seed, dimensions=flags["dimensions"], range=flags["range"])
        if jobs is not None:
            run.check_outputs(formats.ensure_placement_writable, jobs)
            run.deliver(api.place_online(run.read_jobs(jobs), placer))
            return
        if run.output or flags["picture"] or any(flags[name] for name in READING):
            raise InputError("-o, --plot and the reading flags need JOBS; a stream is answered on standard output")
        for answer in answer_events(read_lines(sys.stdin.buffer), placer):
            _print(answer + "\n")


@main.command()
@click.argument("jobs")
@click.argument("placement")
@click.option("--output", "-o", "picture", metavar="FILE", required=True, help="The picture: .png, .svg or .pdf.")
@common
def plot(jobs: str, placement: str, **flags: Any) -> None:
    """Draw a placement, with its clashes if it has any."""
    with running(flags) as run:
        run.check_outputs(formats.ensure_writable, jobs, placement)
        run.draw(*run.read_both(jobs, placement), flags["picture"])


@main.command()
@click.argument("jobs")
@click.option("--output", "-o", metavar="FILE", required=True, help="The model: .pbtxt or .pb (CP-SAT), .mps (MILP).")
@depth_option
@common
def export(jobs: str, depth: int | None, **flags: Any) -> None:
    """Write the optimisation model, for a solver of your own."""
    with running(flags) as run:
        suffix = model_format(flags["output"])
        run.check_outputs(formats.ensure_writable, jobs)
        formulation = api.formulate(run.read_jobs(jobs), depth=depth, **run.space)
        formats.write_atomically(flags["output"], render_model(formulation.model, suffix))
        run.say([f"Wrote the model of {len(formulation.positions):,} jobs; the walls are 0 and {formulation.size}."])
