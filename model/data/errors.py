"""The three ways in which a request can fail."""

from collections.abc import Iterable
from fractions import Fraction

from .messages import joined, mentions


class RequestError(Exception):
    """A fault and its `remedies`, of which any may do. The message is "fault; one, another, or the last"."""

    def __init__(self, *args: object, remedies: Iterable[str] = ()) -> None:
        super().__init__(*args)
        self._fault = args
        self._advise(remedies)

    def withdraw(self, keyword: str) -> None:
        """Drop the remedies that name this option, for a caller that does not take it."""
        self._advise(remedy for remedy in self.remedies if not mentions(remedy, keyword))

    def add_sentence(self, sentence: str) -> None:
        """End the message with one more sentence."""
        self.args = (joined(". ", [*self.args, sentence]),)

    def _advise(self, remedies: Iterable[str]) -> None:
        self.remedies = tuple(filter(None, remedies))
        advice = joined(", or ", filter(None, [joined(", ", self.remedies[:-1]), *self.remedies[-1:]]))
        self.args = (joined("; ", [*self._fault, advice]),) if advice else self._fault


class InputError(RequestError, ValueError):
    """The input or an option is unusable. The message says what is wrong, where, and what to do."""


class InfeasibleError(RequestError, ValueError):
    """The input is sound, but it is proved that no placement on the grid keeps the rules.

    `jobs` are the ids of jobs that cannot all be placed, and `time` is a moment at which they are present, counted as
    `Moment.time` is. They are empty and None where the proof names no jobs, or no single moment.
    """

    def __init__(
        self, *args: object, remedies: Iterable[str] = (), jobs: Iterable[str] = (), time: Fraction | None = None
    ) -> None:
        super().__init__(*args, remedies=remedies)
        self.jobs, self.time = tuple(jobs), time


class SearchTimeoutError(RequestError, TimeoutError):
    """The search ended with neither a placement nor a proof that there is none."""
