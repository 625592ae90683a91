"""The commands and their flags."""

import gc
import sys
from collections.abc import Callable
from typing import Any

import click

from . import formats
from .api import functions
from .api.python_edge import COLLECTION_THRESHOLD
from .console.command import running
from .console.exits import INFEASIBLE, exiting_on_error
from .console.flags import flag_of
from .console.reading_flags import READING
from .formats.events import answer_events, read_lines
from .formats.output.export import model_format, render_model
from .formats.streams import file_identity, standard_input, write_output
from .heuristics.online.placer import OnlinePlacer
from .heuristics.online.policies import DEFAULT_POLICY, POLICIES
from .model.data.errors import InputError
from .model.data.settings import METHODS, WARM_STARTS
from .model.data.wording import listed

Decorator = Callable[[Any], Any]
OFFLINE_RULES = (
    "width_column",
    "low_column",
    "high_column",
    "line_column",
    "preferred_column",
    "preferred_within",
    "min_clearance",
    "step",
    "edge_step",
)


def _together(*decorators: Decorator) -> Decorator:
    def apply(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


common = _together(
    click.option("--settings", metavar="FILE", help="Flags in TOML, or a JSON plan's.  [default: elbowroom.toml]"),
    click.option("--dimensions", type=int, default=1, metavar="N", help="1 for the line, 2 for the square."),
    click.option(
        "--range", nargs=2, multiple=True, metavar="LOW HIGH", help="The walls, in your own units.  [default: 0 1]"
    ),
    click.option(
        "--line",
        nargs=3,
        multiple=True,
        metavar="NAME LOW HIGH",
        help="One of several lines; repeat it. It replaces --range.",
    ),
    click.option("--min-clearance", metavar="C", help="No clearance is ever below C; 'max' finds the largest C."),
    click.option("--step", metavar="S", help="Positions are LOW + k × S. It replaces --depth."),
    click.option("--edge-step", metavar="S", help="Low edges are LOW + k × S. It replaces --step."),
    click.option("--preferred-within", metavar="D", help="A job this near its preferred position costs nothing."),
    click.option("--quiet", "-q", is_flag=True, help="No notices, progress or summary on standard error."),
    *(click.option(flag_of(name), **settings) for name, settings in READING.items()),
)
reporting = _together(
    click.option("--output", "-o", metavar="FILE", help="Write here instead of to standard output."),
    click.option("--json", is_flag=True, help="Write JSON."),
    click.option("--plot", "picture", metavar="FILE", help="Also draw the placement: .html, .png, .svg or .pdf."),
)
depth_option = click.option("--depth", type=int, metavar="D", help="Positions are multiples of 2^-D of the range.")
seed_option = click.option("--seed", type=int, default=0, metavar="N", help="Fixes the random choices.")
leave_out_option = click.option("--leave-out/--no-leave-out", help="Jobs that do not fit may go without a position.")
constraints_option = click.option("--constraints", metavar="FILE.py", help="A file with a function constraints(f).")
edge_option = click.option("--edge-column", metavar="NAME", help="The plan's column of low edges, or 'FROM+TO'.")
searching = _together(
    leave_out_option,
    constraints_option,
    click.option("--method", type=click.Choice(METHODS), default="auto", show_default=True, help="How to place."),
    click.option("--warm-start", type=click.Choice(WARM_STARTS), help="Search from this plan alone."),
    click.option("--time-limit", type=float, metavar="S", help="Seconds for the whole command."),
    click.option("--gap", type=float, default=0.0, metavar="G", help="Stop once within G of optimal: 0.02 is 2%."),
    depth_option,
    seed_option,
    click.option("--workers", type=int, metavar="N", help="Threads to search on.  [default: all usable cores]"),
    click.option("--cpsat-param", multiple=True, metavar="NAME=VALUE", help="A parameter of CP-SAT; repeat it."),
    click.option("--log", is_flag=True, help="Write each stage and each gain to standard error."),
)


class _Group(click.Group):
    def main(self, *args: Any, **settings: Any) -> Any:
        with exiting_on_error():  # even the help can fail to be written
            return super().main(*args, **settings)


@click.group(cls=_Group, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="elbowroom")
def main() -> None:
    """Give jobs that come and go fixed positions, as far apart as possible.

    JOBS is a table of id, arrival and departure (CSV, JSON, xlsx, iCalendar, or - for standard input). PLACEMENT is a
    table of id and position, or any file that solve wrote. A JSON plan remembers its settings, and flags that are
    always the same can stand in elbowroom.toml.

    Exit status: 0 done, 1 infeasible, 2 unusable input, 3 no plan found in the time given, 4 an unexpected error.
    """
    gc.set_threshold(COLLECTION_THRESHOLD)  # a large file is millions of small objects, none of them garbage


@main.command()
@click.argument("jobs")
@searching
@reporting
@common
def solve(jobs: str, **flags: Any) -> None:
    """Place the jobs, and say how far from optimal that can be."""
    with running(flags) as run:
        run.check_outputs(formats.ensure_placement_writable, jobs)
        run.search(jobs)


@main.command()
@click.argument("jobs")
@click.argument("placement")
@click.option("--max-moves", metavar="K", help="Change at most K positions; 'min' changes as few as possible.")
@click.option("--now", metavar="TIME", help="The jobs that have arrived by then stay where they are.")
@click.option("--keep", multiple=True, metavar="ID[=POSITION]", help="Hold this job in place from now on; repeat it.")
@click.option("--release", multiple=True, metavar="ID", help="Let a job that the plan keeps move again; repeat it.")
@edge_option
@searching
@reporting
@common
def improve(jobs: str, placement: str, **flags: Any) -> None:
    """Search on from a placement; the result is never worse."""
    with running(flags) as run:
        together = file_identity(jobs, sys.stdin) == file_identity(placement, sys.stdin)
        protected = () if together else (jobs,)  # the start may be improved in place
        run.check_outputs(formats.ensure_placement_writable, *protected)
        run.search(jobs, placement)


@main.command()
@click.argument("jobs")
@click.argument("placement")
@depth_option
@leave_out_option
@constraints_option
@edge_option
@click.option("--claimed", metavar="OBJECTIVE", help="Also check that the objective is this.")
@reporting
@common
def verify(jobs: str, placement: str, **flags: Any) -> None:
    """List a placement's violations, and score it exactly."""
    with running(flags) as run:
        run.check_outputs(formats.ensure_report_writable, jobs, placement)
        inputs = run.read(jobs, placement)
        verdict = functions.judge(inputs, run.options.values.get("claimed"))
        run.deliver_verdict(inputs.instance, verdict)
        run.draw(inputs, verdict)
        if not verdict.feasible:
            sys.exit(INFEASIBLE)


@main.command()
@click.argument("jobs", required=False)
@click.option("--policy", type=click.Choice(POLICIES), help=f"How to choose a position.  [default: {DEFAULT_POLICY}]")
@seed_option
@reporting
@common
def online(jobs: str | None, **flags: Any) -> None:
    """Place each job as it arrives: replay JOBS, or answer a stream.

    Without JOBS, standard input is JSON Lines of {"event": "arrive" or "depart", "id": ...}, and each arrival is
    answered at once with {"id": ..., "position": ...}.
    """
    with running(flags) as run:
        options, rules = run.options, run.options.among(*OFFLINE_RULES)
        for rule in (*options.among("line"), *(rule for rule in rules if rule not in options.inherited)):
            raise InputError(f"an online policy cannot keep {flag_of(rule)}; use solve, or leave it out")
        if rules:
            run.note(f"passed over {listed(list(map(flag_of, rules)))}, which an online policy cannot keep")
        run.options = options = options.without(*rules)
        placer = OnlinePlacer(**options.among("policy", "seed", "dimensions", "range"))
        if jobs is not None:
            run.check_outputs(formats.ensure_placement_writable, jobs)
            run.deliver(functions.place_online(run.read(jobs).instance, placer))
            return
        if run.output or run.picture or options.among(*READING).keys() - options.inherited:
            raise InputError("-o, --plot and the reading flags need JOBS; a stream is answered on standard output")
        run.check_outputs(formats.ensure_writable, "-")
        for answer in answer_events(read_lines(standard_input()), placer):
            write_output(answer + "\n")


@main.command()
@click.argument("jobs")
@click.argument("placement")
@click.option("--output", "-o", "picture", metavar="FILE", required=True, help="An .html, .png, .svg or .pdf file.")
@leave_out_option
@constraints_option
@edge_option
@common
def plot(jobs: str, placement: str, **flags: Any) -> None:
    """Draw a placement, with its clashes if it has any."""
    with running(flags) as run:
        run.check_outputs(formats.ensure_writable, jobs, placement)
        inputs = run.read(jobs, placement)
        verdict = functions.judge(inputs, with_bound=False)
        run.note(*verdict.notices)
        run.draw(inputs, verdict)


@main.command()
@click.argument("jobs")
@click.option("--output", "-o", metavar="FILE", required=True, help="The model: .pbtxt or .pb (CP-SAT), .mps (MILP).")
@depth_option
@constraints_option
@common
def export(jobs: str, **flags: Any) -> None:
    """Write the optimisation model, for a solver of your own."""
    with running(flags) as run:
        suffix = model_format(flags["output"])
        run.check_outputs(formats.ensure_writable, jobs)
        formulation = functions.model_of(run.read(jobs))
        content, legend = render_model(formulation.model, suffix)
        formats.write_atomically(flags["output"], content)
        run.say([f"Wrote the model of {len(formulation.positions):,} jobs; the walls are 0 and {formulation.size}."])
        run.say(legend)
