"""The violations between jobs that meet: a shared centre, an overlap, or too little clearance."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ..model.data.numbers import spell
from ..model.data.result import Violation
from ..model.data.sections import Ints
from ..model.data.wording import listed
from .layout import Layout

NAMES_SHOWN = 6
PAIRS_LISTED = 1000
"""After so many pairs of a kind, one is listed only if it names a new job, since all n² pairs may overlap."""


def between_jobs(layout: Layout, suspect_times: Sequence[int]) -> Iterator[Violation]:
    """Yield each `clash` and `too-close` among the jobs that are present at any of the times, which are in order."""
    jobs = [
        job
        for job in (range(len(layout.ids)) if suspect_times else ())
        if bisect_left(suspect_times, layout.arrivals[job]) < bisect_left(suspect_times, layout.departures[job])
    ]
    lines = defaultdict(list)
    for job in sorted(jobs, key=layout.arrivals.__getitem__):
        lines[layout.line_of[job]].append(job)
    for jobs in lines.values():
        yield from _shared_centres(layout, jobs)
        if layout.least or layout.instance.has_widths:
            yield from (_pair_violation(layout, one, other) for one, other in _close_pairs(layout, jobs))


def _shared_centres(layout: Layout, jobs: list[int]) -> Iterator[Violation]:
    """Yield one violation for each run of jobs that overlap in time at one position."""
    sharing = defaultdict(list)
    for job in jobs:
        sharing[layout.points[job]].append(job)
    for group in sharing.values():
        for run in _overlapping_runs(layout, group) if len(group) > 1 else ():
            names = tuple(layout.ids[job] for job in run)
            who = listed(list(map(layout.instance.label, names)), NAMES_SHOWN + (len(names) == NAMES_SHOWN + 1))
            where = layout.spell_place(names[0])
            when = layout.instance.spell_moment(layout.arrivals[run[1]])
            yield Violation("clash", names, f"{who} share the position {where}, first at {when}")


def _overlapping_runs(layout: Layout, jobs: list[int]) -> list[list[int]]:
    runs: list[list[int]] = []
    end = -math.inf
    for job in jobs:
        if layout.arrivals[job] >= end:
            runs.append([])
        runs[-1].append(job)
        end = max(end, layout.departures[job])
    return [run for run in runs if len(run) > 1]


def _close_pairs(layout: Layout, jobs: list[int]) -> Iterator[tuple[int, int]]:
    """Yield pairs that meet and have distinct centres, but overlap or are too close. No such job goes unnamed.

    Each job is compared with all that arrive during its stay, because a wide job can cover more than its neighbours.
    """
    arrivals = [layout.arrivals[job] for job in jobs]
    centres, lows, highs, reaches = _comparable_edges(layout, jobs)
    named, counts = np.zeros((2, len(jobs)), bool), [0, 0]
    for one, job in enumerate(jobs):
        later = slice(one + 1, bisect_left(arrivals, layout.departures[job]))
        close = (lows[later] < reaches[one]) & (reaches[later] > lows[one])
        if not np.count_nonzero(close):  # true of most jobs, and the cheapest test by far
            continue
        close = close.all(axis=1) & (centres[later] != centres[one]).any(axis=1)
        overlapping = ((lows[later] < highs[one]) & (lows[one] < highs[later])).all(axis=1)
        for kind, found in enumerate((close & overlapping, close & ~overlapping)):
            others = one + 1 + np.flatnonzero(found)
            wanted = ~named[kind, others]
            wanted[: max(PAIRS_LISTED - counts[kind], int(not named[kind, one]))] = True
            for other in others[wanted].tolist():
                named[kind, one] = named[kind, other] = True
                counts[kind] += 1
                yield job, jobs[other]


def _comparable_edges(layout: Layout, jobs: list[int]) -> Ints:
    """Return the centres, low edges, high edges, and high edges plus the least clearance, as machine integers.

    Values that are too large for that give way to their ranks among them all, which compare in the same way.
    """
    centres = np.array([layout.points[job] for job in jobs], object)
    halves = np.array([[layout.halves[job]] for job in jobs], object)
    edges = np.array([centres, centres - halves, centres + halves, centres + halves + layout.least])
    values = edges.ravel().tolist()
    if set(map(type, values)) == {int} and max(-min(values), max(values)) < 2**63:
        return edges.astype(np.int64)
    rank = {value: place for place, value in enumerate(sorted(set(values)))}
    return np.array([rank[value] for value in values], np.int64).reshape(edges.shape)


def _pair_violation(layout: Layout, one: int, other: int) -> Violation:
    names = layout.ids[one], layout.ids[other]
    distance = max(abs(a - b) for a, b in zip(layout.points[one], layout.points[other], strict=True))
    clearance = layout.unscaled(distance - layout.halves[one] - layout.halves[other])
    who, when = " and ".join(map(layout.instance.label, names)), layout.instance.spell_moment(layout.arrivals[other])
    if clearance < 0:
        return Violation("clash", names, f"{who} overlap by {spell(-clearance)}, first at {when}")
    fault = f"are {spell(clearance)} apart, less than the least clearance {spell(layout.space.min_clearance)}"
    return Violation("too-close", names, f"{who} {fault}, first at {when}")
