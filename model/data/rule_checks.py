"""The check that the jobs' rules have a meaning in the space."""

from .errors import InputError
from .instance import Instance
from .messages import Message
from .space import Space


def check_dimensions(instance: Instance, space: Space) -> None:
    """Raise `InputError` for widths or zones in the square, since they have a meaning on the line only."""
    given = [("widths", Message("{width_column}"))] * instance.has_widths
    given += [("zones", Message("{low_column} and {high_column}"))] * bool(instance.zones)
    if given and space.dimensions == 2:
        rule, columns = given[0]
        raise InputError(
            f"{instance.source.locate()}the square takes no {rule}; "
            + Message("leave out {}, or {dimensions:2}", columns)
        )
