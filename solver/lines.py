"""Several lines become one for the search, and its answer goes back to each line's own marks."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import groupby
from typing import Any

from ..model.bounds.quick import quick_bound
from ..model.data.errors import InfeasibleError
from ..model.data.instance import Instance
from ..model.data.messages import Message, mentions
from ..model.data.placement import Placement
from ..model.data.result import Result, reached_by
from ..model.data.settings import Settings
from ..model.data.space import Line, Space
from ..model.integer.grid import spell_grid
from ..model.integer.joined_lines import JoinedLines
from ..model.integer.lone_positions import common_divisor
from ..model.runtime import costs
from ..model.runtime.budget import Budget
from ..verify.answers import restated, without_proofs
from .edge_step import place_on_edges, with_constraints
from .lone_jobs import cannot_fit

SETS_WEIGHED = 100
"""The order of the lines is chosen for so many of the commonest sets of lines that jobs may take."""
MOST_SPLIT = 2000
"""Each job whose lines still lie apart needs a constraint, and more than so many would not keep a time limit."""


def place_on_lines(
    instance: Instance, settings: Settings, budget: Budget, plan: Placement | None, obstacles: Instance | None
) -> Result:
    """Return what `place` does, for a space that may have several lines or an edge step."""
    if not settings.space.lines:
        return place_on_edges(instance, settings, budget, plan, obstacles)
    budget.deadline -= costs.RESTATING_JOB * len(instance)
    joined = JoinedLines(instance, settings.space, None if settings.constraints else _order(instance, settings.space))
    if sum(len(names) for shape, names in joined.shapes if joined.is_split(shape)) > MOST_SPLIT:
        with suppress(InfeasibleError, TimeoutError):  # fewer choices prove nothing
            return _with_fewer_choices(joined, settings, budget, plan, obstacles)
    return _place_joined(joined, settings, budget, plan, obstacles)


def _place_joined(
    joined: JoinedLines, settings: Settings, budget: Budget, plan: Placement | None, obstacles: Instance | None
) -> Result:
    start = None if plan is None else joined.joined(plan)
    obstacles = obstacles and replace(obstacles, pins=joined.pins_of(obstacles), lines={})
    with refusing_on_lines(joined, settings):
        found = place_on_edges(joined.instance, joined_settings(joined, settings, start), budget, start, obstacles)
    return parted_result(joined, settings, found, plan)


@contextmanager
def refusing_on_lines(joined: JoinedLines, settings: Settings) -> Iterator[None]:
    """Word a refusal during the block anew if it speaks of the dividers, or of the one long range."""
    try:
        yield
    except InfeasibleError as error:
        if joined.dividers.keys().isdisjoint(error.jobs) and not mentions(error, "range"):
            raise
        space = settings.space
        grid = f", with {spell_grid(None, space.step, space.edge_step)}" if space.step or space.edge_step else ""
        how, easing = f"on the lines that are open to them{grid}", Message("add a {line}")
        raise cannot_fit(joined.jobs, settings, error, how, easing) from None


def joined_settings(joined: JoinedLines, settings: Settings, start: Placement | None) -> Settings:
    """Return the settings for the joined lines. Constraints hold what zones and dividers cannot."""
    space, instance = joined.space, joined.instance
    # A point may touch a divider that has a width, but may not stand on a wall.
    may_touch = joined.ends[:-1] != joined.starts[1:] and not space.min_clearance
    if may_touch and not joined.jobs.has_widths:
        step = space.step or space.edge_step or space.high
        points = [(step,), *instance.pins.values(), *(start.points if start else ())]
        least = common_divisor(*joined.starts, *joined.ends, *(p[0] for p in points))
        space, may_touch = replace(space, min_clearance=least), False
    held = [
        (name, joined.open_to(shape))
        for shape, names in joined.shapes
        if joined.is_split(shape) or (may_touch and not shape.width)
        for name in names
        if name not in instance.pins
    ]

    def keep_to_lines(f: Any) -> None:
        from ortools.sat.python.cp_model import Domain

        for name, lines in held:
            within = [[joined.starts[k] // f.unit + 1, -(-joined.ends[k] // f.unit) - 1] for k in lines]
            rule = f.model.add_linear_expression_in_domain(f.positions[name], Domain.from_intervals(within))
            rule.with_name(f"{name} keeps to its lines")

    settings = replace(settings, space=space, constraints=joined.telling(settings.constraints))
    return with_constraints(settings, keep_to_lines) if held else settings


def parted_result(joined: JoinedLines, settings: Settings, found: Result, plan: Placement | None) -> Result:
    """Return a result on the joined lines in the user's terms."""
    space = replace(settings.space, min_clearance=found.min_clearance) if settings.max_clearance else settings.space
    # While all who are present are left out, the dividers alone add the same to the score and to the bound.
    gain = found.upper_bound - found.objective
    return restated(found, joined.jobs, joined.parted(found.placement), space, plan, lambda score: score + gain)


def _with_fewer_choices(
    joined: JoinedLines, settings: Settings, budget: Budget, plan: Placement | None, obstacles: Instance | None
) -> Result:
    """Confine each job whose lines lie apart to one run of them: that of its start, or else each run in turn."""
    jobs, lines, homes = joined.jobs, dict(joined.jobs.lines), plan.lines if plan else {}
    budget.deadline -= costs.RESTATING_JOB * len(jobs)
    for shape, names in (group for group in joined.shapes if joined.is_split(group[0])):
        own = joined.open_to(shape)
        runs = (
            tuple(joined.lines[k].name for _, k in run) for _, run in groupby(enumerate(own), lambda p: p[1] - p[0])
        )
        run_of = {line: run for run in runs for line in run}
        turns = [*run_of.values()]
        lines |= {name: run_of.get(homes.get(name, "")) or turns[jobs.index[name] % len(turns)] for name in names}
    confined = JoinedLines(replace(jobs, lines=lines), settings.space, joined.lines)
    found = _place_joined(confined, settings, budget, plan, obstacles)
    whole = JoinedLines(jobs.only(found.placement.ids), settings.space) if found.left_out else joined
    bound = quick_bound(whole.instance, replace(whole.space, step=None))
    return reached_by(replace(without_proofs(found), upper_bound=bound, waits={}), found.history)


def _order(instance: Instance, space: Space) -> Sequence[Line]:
    """Return the lines in an order in which few jobs have their lines apart, since a zone can hold the others."""
    counts = Counter(frozenset(names) for names in instance.lines.values() if len(names) > 1)
    sets, order = counts.most_common(SETS_WEIGHED), list(space.lines)

    def split_jobs(lines: list[Line]) -> int:
        place: Callable[[str], int] = {line.name: k for k, line in enumerate(lines)}.__getitem__
        return sum(count for names, count in sets if max(map(place, names)) - min(map(place, names)) >= len(names))

    for line in space.lines * 2:
        if split_jobs(order):
            others = [other for other in order if other != line]
            order = min([order, *([*others[:k], line, *others[k:]] for k in range(len(order)))], key=split_jobs)
    return order
