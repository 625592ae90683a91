"""Which line each row of a plan is on."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ...model.data.errors import InputError
from ...model.data.instance import Instance
from ...model.data.messages import Message
from ...model.data.placement import Placement
from ...model.data.space import Space
from ...model.data.wording import listed, quoted
from ..cells.titles import key_of
from ..output.result_table import LINE
from ..table import Table


def find_line_column(table: Table, jobs: Instance | None) -> int | None:
    """Return the column that is titled as an output's lines are, or else as the jobs' column of lines is."""
    source = jobs.source if jobs else None
    own = [source.columns[column] for column in source.roles.get("line", ())] if source else []
    keys = list(map(key_of, table.titles))
    return next((keys.index(key) for key in map(key_of, [LINE, *own]) if key in keys), None)


def with_lines(plan: Placement, jobs: Instance, space: Space, note: Callable[[str], None]) -> Placement:
    """Return the plan with a known line for each job, or with none if there are no lines. Raises `InputError`."""
    if not space.lines:
        if names := _own_lines(plan, jobs):
            note(
                f"the plan has the lines {listed(list(map(quoted, names)), 5)}, but is read as one line; "
                + Message("if they are apart, give each with {line:NAME LOW HIGH}")
            )
        return replace(plan, lines={}) if plan.lines else plan
    lines, known = {}, set(space.line_names)
    for entry, name in enumerate(plan.ids):
        choices = [line] if (line := plan.lines.get(name)) else [*jobs.lines_of(name, space)]
        if name in jobs.index and len(choices) > 1:
            raise InputError(
                f"{plan.source.locate(entry)}the plan gives {jobs.label(name)} a position but no line; "
                f"give that in a column {LINE!r}"
            )
        if name in jobs.index and choices[0] not in known:
            raise InputError(plan.source.locate(entry) + space.unknown_line(choices[0]))
        lines[name] = choices[0]
    return replace(plan, lines=lines)


def on_known_lines(obstacles: Instance, space: Space) -> Instance:
    """Return the jobs outside the period, less those that stand on none of the lines."""
    if len(space.lines) < 2:
        return replace(obstacles, lines={}) if obstacles.lines else obstacles
    for name in (name for name in obstacles.ids if name not in obstacles.lines):
        raise InputError(f"the plan gives {name!r} a position but no line; give that in a column {LINE!r}")
    return obstacles.only([name for name in obstacles.ids if obstacles.lines[name][0] in space.line_names])


def _own_lines(plan: Placement, jobs: Instance) -> Sequence[str]:
    """Return the plan's lines if it has several, unless they only repeat a column of the jobs, such as an operator."""
    names, keys = sorted(set(plan.lines.values())), list(map(key_of, jobs.source.columns))
    if len(names) > 1 and LINE in keys:
        repeated = {row[keys.index(LINE)].strip() for row in jobs.source.rows}
        return () if repeated.intersection(names) else names
    return names if len(names) > 1 else ()
