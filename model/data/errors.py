"""The two ways in which a request can fail."""

from collections.abc import Iterable
from fractions import Fraction


class InputError(ValueError):
    """The input or an option is unusable. The message says what is wrong, where, and what to do."""


class InfeasibleError(ValueError):
    """The input is sound, but it is proved that no placement on the grid keeps the rules.

    `jobs` are the ids of jobs that cannot all be placed, and `time` is a moment at which they are present, counted as
    `Moment.time` is. They are empty and None where the proof names no jobs, or no single moment.
    """

    def __init__(self, *args: object, jobs: Iterable[str] = (), time: Fraction | None = None) -> None:
        super().__init__(*args)
        self.jobs, self.time = tuple(jobs), time
