"""Reporting the faults that a safety net catches."""

import warnings

_MARK = ", which is a bug in elbowroom"


class BugWarning(RuntimeWarning):
    """A fault of elbowroom's own was caught, and a safe fallback was used. The tests treat it as an error."""


def report_bug(what: str) -> str:
    """Issue a `BugWarning`, and return its text for the result's notices.

    `what` is a clause that says what happened, such as "a placement beat the bound of its window".
    """
    notice = f"{what}{_MARK}; the answer is still verified, but please report this with the input"
    warnings.warn(notice, BugWarning, stacklevel=2)
    return notice


def is_bug(notice: str) -> bool:
    """Return whether the notice came from `report_bug`, and so has been issued as a warning already."""
    return _MARK in notice
