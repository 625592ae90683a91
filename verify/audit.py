"""The verdict on a placement: every violation, and the exact objective."""

from fractions import Fraction
from typing import NamedTuple

from ..model.data.instance import Instance
from ..model.data.numbers import SHOWN_DIGITS, rounded, spell
from ..model.data.placement import Placement
from ..model.data.result import Moment, Verdict, Violation
from ..model.data.space import Space
from .clearance import WALL
from .job_rules import against_walls, moved_pins, off_grid, out_of_zone, roll_call
from .layout import Layout
from .pair_rules import between_jobs
from .preferences import preferred_cost

UNSCORED = frozenset({"missing", "unknown", "duplicate", "outside", "clash"})
"""The kinds of violation that leave a placement without an objective."""


class _Score(NamedTuple):
    objective: Fraction | None = None
    mean_clearance: Fraction | None = None
    tightest: Moment | None = None


def audit(
    instance: Instance,
    placement: Placement,
    space: Space,
    bound: Fraction,
    depth: int | None = None,
    claimed: Fraction | None = None,
) -> Verdict:
    """Judge a placement by every rule. `bound` is only passed on to the verdict."""
    layout = Layout(instance, placement, space)
    score, suspect_times = _score(layout)
    violations = [
        *roll_call(instance, placement),
        *against_walls(layout),
        *between_jobs(layout, suspect_times),
        *out_of_zone(instance, placement),
        *moved_pins(instance, placement),
        *off_grid(layout, depth),
    ]
    violations.sort(key=lambda violation: violation.kind not in UNSCORED)
    if violations and violations[0].kind in UNSCORED:
        score = _Score()
    if claimed is not None and score.objective is not None and not _agrees(claimed, score.objective):
        message = f"the objective is {spell(score.objective, 15)}, not the claimed {spell(claimed, 15)}"
        violations.append(Violation("claim", (), message))
    cost = preferred_cost(instance, placement, space)
    return Verdict(violations=tuple(violations), upper_bound=bound, cost=cost, **score._asdict())


def _score(layout: Layout) -> tuple[_Score, list[int]]:
    """Return the score, and when each section begins whose clearance is so small that two jobs may break a rule."""
    tick, dimensions, least = layout.instance.tick, layout.space.dimensions, layout.least
    total = area = busy = 0
    tightest, suspect_times = None, []
    for section in layout.sections():
        begin, end, _, clearance, _, _ = section
        length = end - begin
        busy += length
        area += length * clearance
        total += length * clearance**dimensions
        if tightest is None or clearance < tightest.clearance:
            tightest = section
        if clearance < least or not clearance:
            suspect_times.append(begin)
    if tightest is None:
        return _Score(Fraction(0)), []
    jobs = tuple(layout.ids[job] for job in (tightest.job, tightest.neighbour) if job != WALL)
    moment = Moment(tightest.begin * tick, layout.unscaled(tightest.clearance), jobs)
    return _Score(Fraction(total, layout.scale**dimensions) * tick, layout.unscaled(area) / busy, moment), suspect_times


def _agrees(claimed: Fraction, objective: Fraction) -> bool:
    """Return whether the claim is the objective as a float, or rounded as the summary prints it or finer."""
    roundings = (Fraction(rounded(objective, digits)) for digits in range(SHOWN_DIGITS, 14))
    return abs(claimed - objective) * 10**13 <= objective or claimed in roundings
