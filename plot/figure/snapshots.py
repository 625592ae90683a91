"""The choice of the sections that the square's snapshots show."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...model.data.sections import Ints
from ..looks import LOOKS
from ..scene import Scene

MAX_SNAPSHOTS = 6
MAX_PROBLEM_SNAPSHOTS = 3
MAX_REASONS = 3
"""No more reasons than this fit in a caption."""


class Snapshot(NamedTuple):
    section: int
    reason: str


def choose_snapshots(scene: Scene) -> list[Snapshot]:
    """Return up to six sections to draw, in order of time."""
    reasons: dict[int, list[str]] = {}
    for section, reason in _candidates(scene) if scene.sections else ():
        if section in reasons or len(reasons) < MAX_SNAPSHOTS:
            reasons.setdefault(section, []).append(reason)
    return [Snapshot(section, ", ".join(filter(None, reasons[section][:MAX_REASONS]))) for section in sorted(reasons)]


def _candidates(scene: Scene) -> Iterator[tuple[int, str]]:
    """Yield the sections that are worth showing, each with the reason, the most important first."""
    yield from list(_problem_sections(scene).values())[:MAX_PROBLEM_SNAPSHOTS]
    if scene.now and scene.now.in_span:
        section = _first_section_from(scene.now.time, scene)
        if scene.begins[section] <= scene.now.time < scene.ends[section]:
            yield section, "now"
    yield int(scene.clearances.argmin()), "tightest"
    yield int(scene.loads.argmax()), "busiest"
    if (lost := scene.score(scene.ceilings) - scene.score(scene.clearances)).max() > 0:
        yield int(lost.argmax()), "most below ceiling"
    by_load = np.argsort(scene.loads, kind="stable")
    yield _section_at(0.5, scene, by_load), "median load"
    yield int(scene.lengths.argmax()), "longest"
    for share in (0.5, 0.25, 0.75, 0.1, 0.9, 0, 1):  # any panels left over span the time
        yield _section_at(share, scene, np.arange(len(scene.sections))), ""


def _problem_sections(scene: Scene) -> dict[str, tuple[int, str]]:
    """Return a section that shows each kind of violation, and one in which a job is left out."""
    cases = [(violation.kind, scene.starting_mark(violation)) for violation in scene.violations]
    cases += [(mark.kind, mark) for mark in scene.marks if mark.kind == "left-out"]
    found = {}
    for kind, mark in cases:
        if kind in LOOKS and kind not in found and mark:
            section = _first_section_from(mark.begin, scene)
            if scene.during(mark, section):
                found[kind] = section, LOOKS[kind].legend
    return found


def _first_section_from(time: float, scene: Scene) -> int:
    """Return the first section that ends after the time, or else the last."""
    return min(int(np.searchsorted(scene.ends, time, side="right")), len(scene.sections) - 1)


def _section_at(share: float, scene: Scene, order: Ints) -> int:
    """Return the section in which this share of the occupied time has passed, with the sections taken in this order."""
    passed = scene.lengths[order].cumsum()
    return int(order[np.searchsorted(passed, share * passed[-1])])
