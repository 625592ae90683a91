"""Pictures of a placement, and the page on which to explore one. Only drawing a figure loads matplotlib."""

from collections.abc import Callable, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..formats import write_atomically
from ..model.data.errors import InputError
from ..model.data.numbers import Number
from ..model.data.result import Verdict
from ..model.data.space import Lines
from ..model.runtime import costs
from .figure import draw_figure, render_figure
from .page import render_page
from .subject import Subject, read_subject

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["draw", "drawing_seconds", "picture_format", "write_picture", "write_subject"]

FORMATS = ("html", "png", "svg", "pdf")
LABELS_IN_A_FULL_FIGURE = 500


def draw(
    jobs: Any,
    placement: Any,
    *,
    dimensions: int | None = None,
    range: Sequence[Number] | None = None,
    line: Lines | None = None,
    min_clearance: Number | None = None,
    step: Number | None = None,
    edge_step: Number | None = None,
    preferred_within: Number | None = None,
    leave_out: bool | None = None,
    constraints: Callable[[Any], object] | None = None,
    edge_column: str | int | None = None,
    settings: Any = None,
    verdict: Verdict | None = None,
    **reading: Any,
) -> "Figure":
    """Draw any placement, feasible or not, with its clearance against the ceiling over time.

    The line is drawn whole, with time running upward; the square as snapshots. The keywords are those of `check`. A
    `Result` brings its own range and rules, and one from `improve` shows its moves. With `leave_out`, a job that has no
    position is shown as waiting and is no violation, unless it is pinned. `verdict` is what `check` said of this
    placement, and gives the violations to show. The figure needs no screen and is unknown to pyplot.
    """
    rules = {"dimensions": dimensions, "range": range, "min_clearance": min_clearance, "step": step}
    rules |= {"line": line, "edge_step": edge_step, "preferred_within": preferred_within}
    options = {"leave_out": leave_out, "constraints": constraints, "edge_column": edge_column, "settings": settings}
    return draw_figure(read_subject(jobs, placement, verdict, **rules, **options, **reading))


def write_picture(
    jobs: Any,
    placement: Any,
    path: str | PathLike[str],
    *,
    dimensions: int | None = None,
    range: Sequence[Number] | None = None,
    line: Lines | None = None,
    min_clearance: Number | None = None,
    step: Number | None = None,
    edge_step: Number | None = None,
    preferred_within: Number | None = None,
    leave_out: bool | None = None,
    constraints: Callable[[Any], object] | None = None,
    edge_column: str | int | None = None,
    settings: Any = None,
    verdict: Verdict | None = None,
    **reading: Any,
) -> None:
    """Write the figure of `draw` as .png, .svg or .pdf, or an interactive page as .html."""
    picture_format(path)
    rules = {"dimensions": dimensions, "range": range, "min_clearance": min_clearance, "step": step}
    rules |= {"line": line, "edge_step": edge_step, "preferred_within": preferred_within}
    options = {"leave_out": leave_out, "constraints": constraints, "edge_column": edge_column, "settings": settings}
    write_subject(read_subject(jobs, placement, verdict, **rules, **options, **reading), path)


def write_subject(subject: Subject, path: str | PathLike[str]) -> None:
    """Write the picture of a subject in the format that the name asks for."""
    format = picture_format(path)
    write_atomically(path, render_page(subject) if format == "html" else render_figure(draw_figure(subject), format))


def picture_format(path: str | PathLike[str]) -> str:
    """Return the format that a file's suffix asks for."""
    suffix = Path(path).suffix.lower().removeprefix(".")
    if suffix not in FORMATS:
        raise InputError(f"{path}: the name gives no picture format; end it with .html, .png, .svg or .pdf")
    return suffix


def drawing_seconds(jobs: int, path: str | PathLike[str]) -> float:
    """Return about how long it takes to write this picture, which is what a time limit must leave over."""
    if picture_format(path) == "html":
        return costs.PAGE + jobs * costs.PAGE_PER_JOB
    labels = min(jobs, LABELS_IN_A_FULL_FIGURE)
    return costs.FIGURE + labels * costs.FIGURE_PER_LABEL + jobs * costs.FIGURE_PER_JOB
