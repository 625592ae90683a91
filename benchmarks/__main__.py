"""Run the whole benchmark, and write its tables, its plot and its raw figures."""

import json
import tempfile
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import click

import elbowroom
from elbowroom.model.runtime.cores import usable_cores

from . import families, measure, report
from .families import Case


@click.command()
@click.argument("folder", required=False, type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--seconds", default=60.0, show_default=True, help="The limit for each peer, and for large instances.")
@click.option("--workers", default=usable_cores(), help="Threads for each solver that can use several.")
@click.option("--output", default="build/benchmark", show_default=True, type=click.Path(path_type=Path))
def main(folder: Path | None, seconds: float, workers: int, output: Path) -> None:
    """Compare elbowroom with its peers, on the built-in instances and on each CSV file of jobs in FOLDER."""
    output.mkdir(parents=True, exist_ok=True)
    _compile_kernels()
    results: measure.Figures = {part: [] for part in ("line", "widths", "square", "growth", "replanning", "streams")}

    def record(part: str, figures: measure.Figures) -> None:
        results[part].append(figures)
        (output / "figures.json").write_text(json.dumps(results))
        click.echo(f"{part}: {figures.get('name') or figures['events']}", err=True)

    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)

        def saved(makers: Mapping[str, Callable[[], Any]], part: str) -> Iterator[Case]:
            (scratch / part).mkdir()
            return (families.save(make(), scratch / part / f"{name}.csv") for name, make in makers.items())

        line = [*saved(families.LINE, "line"), *(Case(str(path)) for path in (_job_files(folder) if folder else ()))]
        for case in line:
            record("line", measure.contest(scratch, case, seconds, workers) | {"online": measure.online(case)})
        for case in saved(families.WIDTHS, "widths"):
            record("widths", measure.contest(scratch, case, seconds, workers))
        for case in (case for case in line if case.name in families.SQUARE):
            record("square", measure.contest(scratch, case._replace(dimensions=2), seconds, workers))
        for case in saved(families.GROWTH, "growth"):
            record(
                "growth", measure.at_scale(scratch, case, seconds * families.GROWTH_LIMITS.get(case.name, 1), workers)
            )
        for case in saved(families.REPLANNING, "replanning"):
            record("replanning", measure.replanning(scratch, case))
        record("streams", measure.stream(scratch, 1_000_000))
    (output / "tables.md").write_text(report.markdown(results), "utf-8")
    report.plot(results["line"] + results["widths"], output / "benchmark.png")
    click.echo(report.markdown(results))


def _compile_kernels() -> None:
    """Compiling is off elbowroom's clock, but would show in the wall times."""
    spans = families.uniform(12, 3)
    for options in ({}, {"dimensions": 2}, {"min_clearance": 0.01}):
        elbowroom.solve(spans, gap=0.1, **options)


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
