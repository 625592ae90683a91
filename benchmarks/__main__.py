"""Run the whole benchmark, and write its tables, its plot and its raw figures."""

import json
import os
import tempfile
from pathlib import Path

import click

import elbowroom

from . import families, measure, report


@click.command()
@click.argument("folder", required=False, type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--seconds", default=60.0, show_default=True, help="The limit for each peer, and for large instances.")
@click.option("--workers", default=os.cpu_count(), help="Threads for each solver that can use several.")
@click.option("--output", default="build/benchmark", show_default=True, type=click.Path(path_type=Path))
def main(folder: Path | None, seconds: float, workers: int, output: Path) -> None:
    """Compare elbowroom with its peers, on the built-in instances and on each CSV file of jobs in FOLDER."""
    output.mkdir(parents=True, exist_ok=True)
    elbowroom.solve(families.uniform(12, 3), gap=0.1)  # compiles the kernels
    results: measure.Figures = {"line": [], "square": [], "growth": [], "streams": []}

    def record(part: str, figures: measure.Figures) -> None:
        results[part].append(figures)
        (output / "figures.json").write_text(json.dumps(results))
        click.echo(f"{part}: {figures.get('name') or figures['events']}", err=True)

    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        paths = {name: families.save(make(), scratch / f"{name}.csv") for name, make in families.LINE.items()}
        for path in [*paths.values(), *(_job_files(folder) if folder else ())]:
            record("line", measure.contest(scratch, path, 1, seconds, workers))
        for name in families.SQUARE:
            record("square", measure.contest(scratch, paths[name], 2, seconds, workers))
        for name, sizes in families.GROWTH.items():
            for make in sizes:
                path = families.save(make(), scratch / f"{name}.csv")
                record("growth", measure.at_scale(scratch, path, seconds, workers))
        for events in (100_000, 1_000_000):
            record("streams", measure.stream(scratch, events))
    (output / "tables.md").write_text(report.markdown(results), "utf-8")
    report.plot(results["line"], output / "benchmark.png")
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
