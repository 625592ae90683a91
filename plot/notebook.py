"""What a notebook shows for a result. It has no script, so it also shows in a saved or untrusted notebook."""

import base64
from html import escape

from ..formats.output.summary import summarise_result
from ..model.data.errors import InputError
from ..model.data.result import Result
from .figure import draw_figure, render_figure
from .subject import read_subject

MAX_JOBS_DRAWN = 5000
"""A figure of more jobs than this takes seconds, which is too long for merely showing a value."""
MAX_LINES, MAX_LINE_LENGTH = 25, 300
NOTEBOOK_DOTS_PER_INCH = 110


def notebook_html(result: Result) -> str:
    """Return the result's summary and its figure, as a fragment of HTML that loads nothing."""
    return f'<div><pre style="white-space: pre-wrap">{escape(_summary(result))}</pre>{_picture(result)}</div>'


def _summary(result: Result) -> str:
    """Return the command's summary and the notices, cut to a size that a notebook can hold."""
    lines = summarise_result(result, result.seconds).splitlines()
    notices = [f"Note: {notice}" for notice in result.notices]
    return "\n".join([*_first_lines(lines), *_first_lines(notices)]).encode(errors="backslashreplace").decode()


def _first_lines(lines: list[str]) -> list[str]:
    kept = [line if len(line) <= MAX_LINE_LENGTH else f"{line[:MAX_LINE_LENGTH]}…" for line in lines[:MAX_LINES]]
    return kept + ([f"… and {len(lines) - MAX_LINES:,} more lines"] if len(lines) > MAX_LINES else [])


def _picture(result: Result) -> str:
    if len(result.instance) > MAX_JOBS_DRAWN:
        call = 'elbowroom.write_picture(result.instance, result, "plan.html")'
        return f"<p>More than {MAX_JOBS_DRAWN:,} jobs are not drawn here. To explore them: <code>{call}</code></p>"
    try:
        figure = draw_figure(read_subject(result.instance, result))
    except InputError as error:  # matplotlib's settings are broken, and the summary is still worth showing
        return f"<p>{escape(str(error))}</p>"
    image = base64.b64encode(render_figure(figure, "png", NOTEBOOK_DOTS_PER_INCH)).decode()
    return f'<img alt="The plan" style="max-width: 100%" src="data:image/png;base64,{image}">'
