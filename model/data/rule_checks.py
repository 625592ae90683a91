"""The check that the jobs' rules have a meaning in the space."""

from .errors import InputError
from .instance import Instance
from .space import Space


def check_dimensions(instance: Instance, space: Space) -> None:
    """Raise `InputError` for widths or zones in the square, since they have a meaning on the line only."""
    given = [("widths", "--width-column")] * instance.has_widths
    given += [("zones", "--low-column and --high-column")] * bool(instance.zones)
    if given and space.dimensions == 2:
        rule, flags = given[0]
        raise InputError(f"{instance.source.locate()}the square takes no {rule}; leave out {flags}, or --dimensions 2")
