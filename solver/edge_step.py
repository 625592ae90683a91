"""Low edges on a step, for a search that knows only centres on a step.

As constraints they are exact, but slow. So a longer list is searched in *cells* of one step: each job with the least
clearance above it is padded to whole cells. Rounding every low edge down to a cell then makes no two jobs overlap.
"""

import math
import operator
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import Any

from ..heuristics.constructions import CONSTRUCTIONS
from ..model.bounds.quick import quick_bound
from ..model.data.errors import InfeasibleError, InputError
from ..model.data.instance import Instance, Zone
from ..model.data.messages import Message
from ..model.data.numbers import common_scale, spell, spellable
from ..model.data.placement import Placement, Point
from ..model.data.result import Result, reached_by
from ..model.data.settings import MAX_DEPTH, Settings
from ..model.data.space import Space
from ..model.integer.lone_positions import jobs_by_shape, with_centre_step
from ..model.integer.problem import Problem
from ..model.runtime import costs
from ..model.runtime.budget import Budget
from ..model.runtime.history import Step
from ..verify.answers import restated, without_proofs
from ..verify.audit import audit
from ..verify.checking import verdict_on
from .fine_fits import place_finely
from .goal import Goal
from .lone_jobs import cannot_fit
from .repair.waiting import find_waits
from .repair.working_plan import WorkingPlan
from .run import place
from .stages.finishing import WAITING_SECONDS, WAITING_WORK
from .stages.recording import MOST_AUDITED

MOST_CONSTRAINED = 12
"""So few jobs are searched under constraints, which finds the best plan and can prove it."""


def place_on_edges(
    instance: Instance, settings: Settings, budget: Budget, plan: Placement | None, obstacles: Instance | None
) -> Result:
    """Return what `place` does, for one line that may have an edge step."""
    if not (step := settings.space.edge_step):
        return place_finely(instance, settings, budget, plan, obstacles)
    budget.deadline -= costs.RESTATING_JOB * len(instance)
    try:
        if _suits_cells(instance, settings, plan, obstacles):
            cells = _Cells(instance, settings)
            # Where the padding is more than the rules need, a refusal proves nothing.
            with suppress(*() if cells.is_exact else (InfeasibleError, InputError)):
                return cells.search(budget, plan)
        found = place(instance, constrained_settings(instance, settings, plan), budget, plan, obstacles)
    except InfeasibleError as error:
        if not error.jobs:
            raise
        how, easing = f"with low edges on a step of {spell(step)}", Message("use a smaller {edge_step}")
        raise cannot_fit(instance, settings, error, how, easing) from None
    return on_edge_step(found, settings.space, plan)


def constrained_settings(instance: Instance, settings: Settings, plan: Placement | None) -> Settings:
    """Return settings with a step of centres, and with constraints that choose those at which the edges are right."""
    space, step = with_centre_step(instance, settings.space), settings.space.edge_step
    assert step is not None
    homes = plan.point_of if plan and (settings.max_moves is not None or settings.is_grid_remembered) else {}

    def keep_to_step(f: Any) -> None:
        for name in (name for name in instance.ids if name not in instance.pins):
            half, steps = instance.width_of(name) / 2, f.model.new_int_var(0, space.extent // step, "")
            rule = f.model.add(f.positions[name] == f.units(half) + f.units(step) * steps)
            rule.with_name(f"{name} has its low edge on the step")
            if name in homes and space.holds(homes[name]) and (homes[name][0] - half - space.low) % step:
                rule.only_enforce_if(moves := f.model.new_bool_var(""))
                f.model.add(f.positions[name] == f.units(homes[name][0] - space.low)).only_enforce_if(~moves)

    settings = replace(settings, space=space)
    return settings if space.step == step else with_constraints(settings, keep_to_step)


def on_edge_step(found: Result, space: Space, plan: Placement | None) -> Result:
    """Return a result that was found under `constrained_settings`, verified with the edge step."""
    space = replace(space, min_clearance=found.min_clearance)
    found = replace(found, default_step=None)
    return restated(found, found.instance, found.placement, space, plan, lambda _: found.upper_bound)


def with_constraints(settings: Settings, more: Callable[[Any], object]) -> Settings:
    """Return the settings with more constraints after the user's, and with a method that can keep them."""

    def constraints(f: Any) -> None:
        if settings.constraints:
            settings.constraints(f)
        more(f)

    return replace(
        settings, constraints=constraints, method="auto" if settings.method in CONSTRUCTIONS else settings.method
    )


def _suits_cells(instance: Instance, settings: Settings, plan: Placement | None, obstacles: Instance | None) -> bool:
    """Return whether to search in cells. They cannot keep constraints, or let a job stay off the step."""
    space, centres = settings.space, with_centre_step(instance, settings.space)
    assert space.edge_step and centres.step
    if settings.constraints or obstacles or centres.step == space.edge_step:
        return False
    if plan and settings.max_moves is not None:
        homes = (
            (name, point) for name, point in plan.point_of.items() if name in instance.index and space.holds(point)
        )
        lengths = [each for name, at in homes if name not in instance.pins for each in (at[0], instance.width_of(name))]
        _, (low, step, *scaled) = common_scale([space.low, space.edge_step, *lengths], 1)
        if any((2 * (centre - low) - width) % (2 * step) for centre, width in zip(*[iter(scaled)] * 2, strict=True)):
            return False
    is_small = len(instance) - len(instance.pins) <= MOST_CONSTRAINED and settings.method not in CONSTRUCTIONS
    return not is_small or space.extent > centres.step * 2**MAX_DEPTH


class _Cells:
    """The padded jobs, which need no clearance, on a grid of half steps. Lengths are still in the user's units."""

    def __init__(self, jobs: Instance, settings: Settings) -> None:
        self.jobs, self.settings, space = jobs, settings, settings.space
        assert space.edge_step is not None
        self.step, self.origin, least = space.edge_step, space.low, space.min_clearance
        low, high = self._up(space.low + least), self._up(space.high)
        # The stretch that costs nothing ends on whole cells too, so that rounding keeps a job within it.
        within = max(2 * space.preferred_within // self.step - 1, 0) * self.step / 2
        self.space = Space(
            1, low, max(high, low + self.step), step=self.step / 2, is_step_default=True, preferred_within=within
        )
        self.is_exact, self.most_padding = True, low - space.low
        """Whether every plan for the jobs is one in cells, and by how much its clearance can be less there."""
        widths, zones, pins = dict[str, Fraction](), dict[str, Zone](), dict[str, Point]()
        for shape, names in jobs_by_shape(jobs):
            size, steps = max(math.ceil((shape.width + least) / self.step), 1) * self.step, shape.steps(space)
            zone = (space.low + steps[0] * self.step, space.low + steps[-1] * self.step + size) if steps else (low, low)
            widths |= dict.fromkeys(names, size)
            zones |= dict.fromkeys(names, zone) if zone != (low, high) else {}
            self.is_exact &= shape.width + least > 0
            self.most_padding = max(self.most_padding, size - shape.width)
        for name, (centre,) in jobs.pins.items():
            job, half = jobs.index[name], jobs.width_of(name) / 2
            first = min(max(self._down(centre - half), low), self.space.high - self.step)
            last = min(max(self._up(centre + half + least), first + self.step), self.space.high)
            self.is_exact &= first == centre - half or jobs.arrivals[job] == jobs.departures[job]
            widths[name], pins[name] = last - first, ((first + last) / 2,)
            zones.pop(name, None)
        preferred = {
            name: self._down(at - jobs.width_of(name) / 2 - within + self.step / 2) + within + widths[name] / 2
            for name, at in jobs.preferred.items()
        }
        self.instance = replace(jobs, widths=widths, zones=zones, pins=pins, preferred=preferred)

    def search(self, budget: Budget, plan: Placement | None) -> Result:
        """Search in cells, and return the plan for the jobs themselves, or the start if that is no worse."""
        jobs, settings = self.jobs, self.settings
        budget.deadline -= costs.RESTATING_JOB * len(jobs) * (plan is not None)
        start = None if plan is None else self._moved(plan, jobs, self.instance)
        found = place(self.instance, replace(settings, space=self.space), budget, start)
        placement = self._moved(found.placement, self.instance, jobs, is_rounded=True)
        found = replace(found, default_step=None, min_clearance_proved=False if settings.max_clearance else None)
        found = found if self.is_exact else without_proofs(found)
        result = restated(found, jobs, placement, settings.space, plan, lambda _: self._bound(found))
        if plan and (own := self._start_if_better(plan, result)):
            found = replace(found, left_out=own[1])
            is_covered = own[0].ids == placement.ids and not settings.is_grid_remembered
            bound = result.upper_bound if is_covered else quick_bound(jobs.only(own[0].ids), settings.space)
            result = restated(found, jobs, own[0], settings.space, plan, lambda _: bound)
        if settings.max_clearance and result.tightest:
            result = replace(result, space=replace(result.space, min_clearance=spellable(result.tightest.clearance)))
        result = replace(result, cost_proved=None if result.cost is None else not result.cost)
        result = reached_by(result, self._steps(found, plan, result, budget))
        return replace(result, waits=self._waits(result, budget)) if result.left_out else result

    def _steps(self, found: Result, plan: Placement | None, result: Result, budget: Budget) -> list[Step]:
        """Return the warm start, scored for the jobs themselves, and the last step. Scores in cells are not theirs."""
        if not (found.history and (warm_plan := budget.reporter.warm_plan)):
            return list(found.history)
        if len(self.jobs) > MOST_AUDITED:
            return []
        first, last = found.history[0], found.history[-1]
        warm = plan if plan and first.engine == "given" else self._moved(warm_plan(), self.instance, self.jobs, True)
        placed = self.jobs.only([name for name in self.jobs.ids if name in warm.point_of])
        objective = audit(placed, warm, self.settings.space, Fraction(0)).objective or Fraction(0)
        first = replace(first, objective=objective, upper_bound=result.upper_bound)
        return [first, replace(last, objective=result.objective, upper_bound=result.upper_bound)]

    def _up(self, mark: Fraction) -> Fraction:
        return mark + (self.origin - mark) % self.step

    def _down(self, mark: Fraction) -> Fraction:
        return mark - (mark - self.origin) % self.step

    def _moved(self, plan: Placement, old: Instance, new: Instance, is_rounded: bool = False) -> Placement:
        """Return the plan for the same jobs with other widths: their low edges stay, or are rounded down."""
        count, ids = len(plan.ids), plan.ids
        lengths = [*(at[0] for at in plan.points), *map(old.width_of, ids), *map(new.width_of, ids)]
        scale, (origin, step, *scaled) = common_scale([self.origin, self.step, *lengths], 1)
        doubled = (2 * centre - width for centre, width in zip(scaled[:count], scaled[count:], strict=False))
        doubled = (edge - (edge - 2 * origin) % (2 * step) for edge in doubled) if is_rounded else doubled
        centres = map(operator.add, doubled, scaled[2 * count :])
        points: list[Point] = [*map(cache(lambda centre: (Fraction(centre, 2 * scale),)), centres)]
        for entry, name in enumerate(ids if old.pins else ()):
            if plan.points[entry] == old.pins.get(name):
                points[entry] = new.pins[name]
            elif points[entry] == new.pins.get(name):  # it is off its pin, and must still count as a move
                points[entry] = (points[entry][0] + self.step / 2,)
        return Placement(ids, tuple(points))

    def _bound(self, found: Result) -> Fraction:
        placed = self.jobs.only(found.placement.ids) if found.left_out else self.jobs
        quick, busy = quick_bound(placed, self.settings.space), sum(placed.sections.lengths.tolist()) * placed.tick
        is_covered = self.is_exact and not (self.settings.max_clearance or self.jobs.preferred)
        return min(quick, found.upper_bound + self.most_padding * busy) if is_covered else quick

    def _start_if_better(self, plan: Placement, result: Result) -> tuple[Placement, tuple[str, ...] | None] | None:
        """Return the start and the jobs that it leaves out. Rounding may have cost more than the search gained."""
        ids = tuple(filter(plan.point_of.__contains__, self.jobs.ids))
        start = Placement(ids, tuple(map(plan.point_of.__getitem__, ids)))
        verdict, goal = (
            verdict_on(self.jobs, start, self.settings, with_bound=False),
            Goal(self.jobs, self.settings, start, int(self.jobs.has_preferences)),
        )
        is_better = verdict.feasible and goal.rank(start, verdict) <= goal.rank(result.placement, result)
        return (start, verdict.left_out) if is_better else None

    def _waits(self, result: Result, budget: Budget) -> dict[str, Fraction | None]:
        """Return how long the jobs that are left out would wait, now that the others are on whole cells."""
        padded, budget = self.instance, budget.part(WAITING_WORK).at_least(WAITING_SECONDS)
        if not self.is_exact or result.min_clearance != self.settings.space.min_clearance:
            return {}
        never = {name for name, (low, high) in padded.zones.items() if low == high}
        padded = padded.only([name for name in padded.ids if name not in never]) if never else padded
        homes = self._moved(result.placement, self.jobs, padded).point_of
        plan = WorkingPlan(Problem(padded, self.space, None, homes), Goal(padded, self.settings), budget)
        return dict.fromkeys(never) | find_waits(plan, budget)
