"""Run the whole benchmark, and write its tables, its plot and its raw figures."""

import json
import tempfile
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import click

import elbowroom
from elbowroom.model.runtime.cores import usable_cores
from elbowroom.solver.precompile import compile_kernels

from . import families, measure, report
from .families import Case

PARTS = (
    "line",
    "widths",
    "seeds",
    "square",
    "growth",
    "tight",
    "constraints",
    "costs",
    "overfull",
    "replanning",
    "streams",
)
POINTS_RANGE = 100_000
"""Under constraints, points get whole positions in a range of this size."""


@click.command()
@click.argument("folder", required=False, type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--seconds", default=60.0, show_default=True, help="The limit for each peer.")
@click.option("--workers", default=usable_cores(), help="Threads for each solver that can use several.")
@click.option("--only", multiple=True, type=click.Choice(PARTS), help="Run just this part; repeat it for several.")
@click.option("--output", default="build/benchmark", show_default=True, type=click.Path(path_type=Path))
def main(folder: Path | None, seconds: float, workers: int, only: tuple[str, ...], output: Path) -> None:
    """Compare elbowroom with its peers, on the built-in instances and on each CSV file of jobs in FOLDER."""
    output.mkdir(parents=True, exist_ok=True)
    compile_kernels()  # compiling is off elbowroom's clock, but would show in the wall times
    results: measure.Figures = {part: [] for part in PARTS}
    wanted = only or PARTS

    def record(part: str, figures: measure.Figures) -> None:
        results[part].append(figures)
        (output / "figures.json").write_text(json.dumps(results))
        click.echo(f"{part}: {figures.get('name') or figures['events']}", err=True)

    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)

        def saved(makers: Mapping[str, Callable[[], Any]], part: str) -> Iterator[Case]:
            (scratch / part).mkdir()
            makers = makers if part in wanted else {}
            return (families.save(make(), scratch / part / f"{name}.csv") for name, make in makers.items())

        for case in [
            *saved(families.LINE, "line"),
            *(Case(str(path)) for path in (_job_files(folder) if folder else ())),
        ]:
            record("line", measure.contest(scratch, case, seconds, workers) | {"online": measure.online(case)})
        for case in saved(families.WIDTHS, "widths"):
            record("widths", measure.contest(scratch, case, seconds, workers))
        for case in saved(families.BUSY, "seeds"):
            record("seeds", measure.across_seeds(scratch, case, workers))
        for case in saved({name: families.LINE[name] for name in families.SQUARE}, "square"):
            record("square", measure.contest(scratch, case._replace(dimensions=2), seconds, workers))
        for case in saved(families.GROWTH, "growth"):
            limit = families.GROWTH_LIMITS.get(case.name, measure.GROWTH_LIMIT)
            record("growth", measure.at_scale(scratch, case, limit, workers))
        for case in saved(families.TIGHT, "tight"):
            record("tight", measure.first_placement(scratch, case))
        for case in saved({name: make for name, (make, _) in families.CONSTRAINED.items()}, "constraints"):
            sized = case if case.wide else case._replace(size=POINTS_RANGE)
            record("constraints", measure.constrained(scratch, sized, families.CONSTRAINED[case.name][1], workers))
        for case in saved(families.PREFERRED, "costs"):
            record("costs", measure.preferred(scratch, case, workers))
        for case in saved(families.OVERFULL, "overfull"):
            record("overfull", measure.overfull(scratch, case, measure.LONG, workers))
        for case in saved(families.REPLANNING, "replanning"):
            record("replanning", measure.replanning(scratch, case))
        if "streams" in wanted:
            record("streams", measure.stream(scratch, 1_000_000))
    (output / "tables.md").write_text(report.markdown(results), "utf-8")
    if contests := results["line"] + results["widths"]:
        report.plot(contests, output / "benchmark.png")
    click.echo(report.markdown(results))


def _job_files(folder: Path) -> list[Path]:
    """Those that every contestant can take: readable, with a job that is present, and without pins."""
    usable = []
    for path in sorted(folder.glob("*.csv")):
        try:
            jobs = elbowroom.read_jobs(path)
        except elbowroom.InputError as error:
            click.echo(f"Skipped {error}", err=True)
            continue
        if jobs.pins or not jobs.sections.peak:
            click.echo(f"Skipped {path}: it has pins, or no jobs", err=True)
        else:
            usable.append(path.resolve())
    return usable


main()
