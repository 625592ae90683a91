"""Groups of jobs that must fit side by side: all those of a section, or those that zones confine to a stretch.

The second kind are the Hall intervals of scheduling. If n jobs must lie within a stretch, its length less their widths
holds the n − 1 gaps between them, and one more for each of its ends that is a wall.
"""

from typing import NamedTuple

import numpy as np

from ..data.sections import Ints
from ..integer.window import Window, expand

MOST_ENDS = 16
"""A stretch has one of at most so many ends on each side, since a section's work grows with the square of this."""


class Groups(NamedTuple):
    """Each group is present in its `section`, and has so many `gaps` in so much `room`."""

    section: Ints
    gaps: Ints
    room: Ints
    owner: Ints
    job: Ints
    """The members of all the groups: `job[i]` belongs to the group `owner[i]`."""

    def joined(self, other: "Groups") -> "Groups":
        other = other._replace(owner=other.owner + len(self.section))
        return Groups(*map(np.concatenate, zip(self, other, strict=True)))


def whole_sections(window: Window, sections: Ints) -> Groups:
    """Return a group for each of these sections, which are in rising order."""
    job, owner = expand(sections.searchsorted(window.first), sections.searchsorted(window.last))
    return Groups(sections, window.loads[sections] + 1, window.room()[sections], owner, job)


def confined_groups(window: Window, everyone: Groups) -> Groups | None:
    """Return, for each section and each left end of a zone there, the tightest stretch that begins at it.

    A stretch is left out if it has more room for each gap than its whole section. Returns None if no job has a zone.
    """
    margins = np.array([window.lowest, window.size - window.highest]) - window.halves
    margins[(margins <= window.least + window.step) | window.fixed] = 0
    if not margins.any():
        return None
    (left, left_ends), (right, right_ends) = (_rank_ends(everyone, side[everyone.job]) for side in margins)
    totals = np.zeros((2, len(everyone.section), left_ends.shape[1], right_ends.shape[1]), np.int64)
    np.add.at(totals[0], (everyone.owner, left, right), 1)
    np.add.at(totals[1], (everyone.owner, left, right), 2 * window.halves[everyone.job])
    jobs, widths = totals[:, :, ::-1, ::-1].cumsum(axis=2).cumsum(axis=3)[:, :, ::-1, ::-1]
    at_left, at_right = np.indices(jobs.shape[1:]) == 0
    gaps, room = jobs - 1 + at_left + at_right, window.size - left_ends[:, :, None] - right_ends[:, None] - widths
    spreads = np.where(jobs > 1, room / np.maximum(gaps, 1), np.inf)
    spreads[:, 0, 0] = np.inf  # the whole section
    sections, begins = np.nonzero(spreads.min(axis=2) < (everyone.room / everyone.gaps)[:, None])
    ends = spreads[sections, begins].argmin(axis=1)
    starts = np.append(0, np.cumsum(everyone.gaps - 1))
    owner, places = expand(starts[sections], starts[sections + 1])
    members, cells = np.argsort(everyone.owner)[places], (sections, begins, ends)
    inside = (left[members] >= begins[owner]) & (right[members] >= ends[owner])
    return Groups(everyone.section[sections], gaps[cells], room[cells], owner[inside], everyone.job[members[inside]])


def _rank_ends(everyone: Groups, margins: Ints) -> tuple[Ints, Ints]:
    """Rank each section's distinct margins to one wall, with 0 for the wall itself.

    Returns the rank of each member, and for each section and rank the least margin that has it.
    """
    count, width = len(everyone.section), margins.max() + 1
    keys = np.append(everyone.owner * width + margins, np.arange(count) * width)
    distinct, places = np.unique(keys, return_inverse=True)
    owner, margin = np.divmod(distinct, width)
    ranks, ends = np.arange(len(owner)) - owner.searchsorted(owner), np.bincount(owner)
    ranks = -(-ranks * MOST_ENDS // np.maximum(ends - 1, MOST_ENDS)[owner])
    least = np.full((count, ranks.max() + 1), width)
    np.minimum.at(least, (owner, ranks), margin)
    return ranks[places[: len(margins)]], least
