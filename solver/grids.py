"""The grid to take where the default depth misses a fit, so that a grid which nobody chose is never to blame.

Whether jobs fit is a question of differences between given lengths. So if they fit at real positions, they fit on the
multiples of the lengths' common divisor, once that is divided further for the points that must be distinct.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np

from ..model.data.instance import Instance
from ..model.data.placement import Placement, Point
from ..model.data.settings import MAX_DEPTH, Settings
from ..model.integer.grid import choose_grid
from ..model.integer.lone_positions import common_divisor
from ..model.integer.problem import Problem
from ..verify.checking import constraints_of

if TYPE_CHECKING:
    from ..model.cpsat.user_constraints import UserConstraints


def is_grid_default(settings: Settings) -> bool:
    return settings.space.spacing(settings.depth) is None


class Grids:
    """The grids on which a run may place these jobs, and the user's constraints in a unit that suits them all."""

    def __init__(
        self,
        instance: Instance,
        settings: Settings,
        start: Placement | None = None,
        obstacles: Instance | None = None,
        user: "UserConstraints | None" = None,
    ) -> None:
        self.instance, self.settings, self.user = instance, settings, user
        self._start, self._instances = start, [instance, obstacles] if obstacles else [instance]

    def collect(self, constraints: Callable[[Any], object] | None) -> None:
        """Call a function of constraints, if there is one."""
        if constraints:
            settings = replace(self.settings, constraints=constraints)
            self.user = constraints_of(self.instance, settings, self._start, self._complete)

    @cached_property
    def finer(self) -> Fraction | None:
        """The step to take where the default grid misses a fit, if there is one. Under constraints it is their unit."""
        if not is_grid_default(self.settings):
            return None
        space, grid = self.settings.space, choose_grid(self.instance, self.settings.space, None)
        step = self.user.grid.unit if self.user else self._complete
        return None if step is None or step == grid.step * grid.unit or space.extent > step * 2**MAX_DEPTH else step

    @property
    def has_every_fit(self) -> bool:
        """Whether a proof on the finest of the grids may be claimed: it was chosen, or it has every fit."""
        if not is_grid_default(self.settings) or self._complete is None:
            return not is_grid_default(self.settings)
        grid = choose_grid(self.instance, self.settings.space, None)
        return not self._complete % (self.finer or grid.step * grid.unit)

    @property
    def has_every_cost(self) -> bool:
        """Whether the same holds for the cost. Points that only have to be distinct can always come a little nearer."""
        instance, space = self.instance, self.settings.space
        has_points = sum(map(bool, instance.widths.values())) < len(instance) and not space.min_clearance
        return self.has_every_fit and not (is_grid_default(self.settings) and has_points and instance.preferred)

    def misses_exact_fit(self, problem: Problem) -> bool:
        return is_grid_default(self.settings) and _has_exact_fit(problem) and self.finer is not None

    @cached_property
    def coarsest(self) -> Fraction | None:
        """The largest step that has every fit and the least cost, unless that is too fine or a grid was chosen."""
        homes = self._start.points if self._start and self.settings.max_moves is not None else ()
        return _coarsest_step(self._instances, homes, self.settings) if is_grid_default(self.settings) else None

    @cached_property
    def _complete(self) -> Fraction | None:
        """The step of a grid that has every fit, and is as fine as the default one. It is that one's if it will do."""
        instance, space = self.instance, self.settings.space
        if not is_grid_default(self.settings):
            return None
        grid = choose_grid(instance, space, None)
        default = grid.step * grid.unit
        if not (instance.has_widths or instance.zones or space.min_clearance or instance.preferred):
            return default
        if (step := self.coarsest) is None or not step % default:
            return step and default
        step /= 1 << (math.ceil(step / default) - 1).bit_length()
        return step if space.extent <= step * 2**MAX_DEPTH else None


def _coarsest_step(instances: list[Instance], homes: Iterable[Point], settings: Settings) -> Fraction | None:
    """The first instance has the jobs, and any others their obstacles."""
    instance, space = instances[0], settings.space
    wishes = [at + side * space.preferred_within for at in set(instance.preferred.values()) for side in (-1, 1)]
    points = chain(homes, *(each.pins.values() for each in instances), instance.zones.values(), [wishes])
    places = {end.as_integer_ratio() for point in points for end in point if end is not None}
    widths = {width.as_integer_ratio() for each in instances for width in each.widths.values()}
    lengths = [
        space.min_clearance,
        *(Fraction(*width) / 2 for width in widths),
        *(Fraction(*p) - space.low for p in places),
    ]
    step = space.extent
    for length in lengths:
        step = common_divisor(step, length)
        if space.extent > step * 2**MAX_DEPTH:
            return None
    distinct = (
        len(instance) - sum(map(bool, instance.widths.values())) if instance.has_widths else instance.sections.peak
    )
    step /= 1 << max(distinct * (not space.min_clearance), 1).bit_length()
    return step if space.extent <= step * 2**MAX_DEPTH else None


def _has_exact_fit(problem: Problem) -> bool:
    """Return whether a zone, or the line at some moment, is filled so exactly that the grid may have no room."""
    if problem.dimensions == 2 or not problem.has_rules:
        return False
    gaps = problem.sections.loads + 1
    spare = problem.whole.room() - gaps * problem.least
    if ((-gaps < spare) & (spare < gaps * problem.step)).any():
        return True
    off_grid = problem.limits[0] > problem.limits[1]
    return bool(off_grid.any() and np.less_equal(*problem.exact.limits(problem.space.min_clearance))[off_grid].any())
