"""The check that the jobs' rules have a meaning in the space."""

from .errors import InputError
from .instance import Instance
from .messages import Message
from .space import Space


def check_dimensions(instance: Instance, space: Space) -> None:
    """Raise `InputError` for widths, zones or preferred positions in the square. They belong to the line."""
    given = [("widths", Message("{width_column}"))] * instance.has_widths
    given += [("zones", Message("{low_column} and {high_column}"))] * bool(instance.zones)
    given += [("preferred positions", Message("{preferred_column}"))] * instance.has_preferences
    given += [("preferred positions", Message("{preferred_within}"))] * bool(space.preferred_within)
    if given and space.dimensions == 2:
        rule, columns = given[0]
        raise InputError(
            f"{instance.source.locate()}the square takes no {rule}; "
            + Message("leave out {}, or {dimensions:2}", columns)
        )


def check_lines(instance: Instance, space: Space) -> None:
    """Raise `InputError` for a job that names an unknown line, or that has marks but no single line for them."""
    if instance.lines and not space.lines:
        raise InputError(
            instance.source.locate()
            + Message("{line_column} names lines, but there are none; give each with {line:NAME LOW HIGH}")
        )
    known = set(space.line_names)
    for name, lines in instance.lines.items():
        if not known.issuperset(lines):
            raise InputError(instance.locate(name) + space.unknown_line(min(set(lines) - known)))
    marked = {"pin": instance.pins, "zone": instance.zones, "preferred position": instance.preferred}
    for rule, names in marked.items() if len(known) > 1 else ():
        for name in (name for name in names if len(instance.lines.get(name, ())) != 1):
            raise InputError(
                f"{instance.locate(name)}the {rule} of {instance.label(name)} is in the marks of one line; "
                + Message("name just that line in the column of {line_column}")
            )
