"""The choice of the sections that the square's snapshots show."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...model.data.sections import Ints
from ..looks import LOOKS
from ..scene import Scene

MAX_SNAPSHOTS = 6
MAX_FAULT_SNAPSHOTS = 3
MAX_REASONS = 3
"""No more reasons than this fit in a caption."""


class Snapshot(NamedTuple):
    section: int
    reason: str


def telling_moments(scene: Scene) -> list[Snapshot]:
    """Return up to six sections that tell most about the placement, in order of time."""
    reasons: dict[int, list[str]] = {}
    for section, reason in _candidates(scene) if scene.sections else ():
        if section in reasons or len(reasons) < MAX_SNAPSHOTS:
            reasons.setdefault(section, []).append(reason)
    return [Snapshot(section, ", ".join(filter(None, reasons[section][:MAX_REASONS]))) for section in sorted(reasons)]


def _candidates(scene: Scene) -> Iterator[tuple[int, str]]:
    """Yield the sections that are worth showing, each with the reason, the most telling first."""
    yield from list(_fault_sections(scene).values())[:MAX_FAULT_SNAPSHOTS]
    yield int(scene.clearances.argmin()), "tightest"
    yield int(scene.loads.argmax()), "busiest"
    if (lost := scene.score(scene.ceilings) - scene.score(scene.clearances)).max() > 0:
        yield int(lost.argmax()), "most room lost"
    by_load = np.argsort(scene.loads, kind="stable")
    yield _section_at(0.5, scene, by_load), "median load"
    yield int(scene.lengths.argmax()), "longest"
    for share in (0.5, 0.25, 0.75, 0.1, 0.9, 0, 1):  # any panels left over span the time
        yield _section_at(share, scene, np.arange(len(scene.sections))), ""


def _fault_sections(scene: Scene) -> dict[str, tuple[int, str]]:
    """Return a section that shows each kind of violation."""
    found = {}
    for violation in scene.violations:
        if violation.kind in LOOKS and violation.kind not in found and (mark := scene.onset(violation)):
            section = int(np.searchsorted(scene.ends, mark.begin, side="right"))
            if section < len(scene.sections) and scene.during(mark, section):
                found[violation.kind] = section, LOOKS[violation.kind].legend
    return found


def _section_at(share: float, scene: Scene, order: Ints) -> int:
    """Return the section in which this share of the occupied time has passed, with the sections taken in this order."""
    passed = scene.lengths[order].cumsum()
    return int(order[np.searchsorted(passed, share * passed[-1])])
