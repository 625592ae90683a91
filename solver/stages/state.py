"""What one stage of a run hands to the next."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING

from ...model.data.instance import Instance
from ...model.data.settings import Settings
from ...model.data.space import Space
from ...model.integer.conflict_graph import ConflictGraph
from ...model.integer.grid import choose_grid
from ...model.integer.problem import Problem
from ...model.runtime.budget import Budget
from ..goal import Goal, Rank
from ..repair.working_plan import WorkingPlan
from ..start import Start
from ..starts import Starts

if TYPE_CHECKING:
    from ...model.cpsat.user_constraints import UserConstraints
    from ..repair.part_search import PartSearch
    from ..search.incumbent import Incumbent
    from ..user_constraints.exact_groups import ExactGroups


@dataclass(eq=False)
class Run:
    goal: Goal
    start: Start | None
    plan: WorkingPlan
    """The best plan so far. Once the jobs to leave out are chosen, it is on the problem of the others."""
    whole: WorkingPlan | None = None
    """From then on, the plan that still has all the jobs."""
    floor: Rank = Rank()  # noqa: RUF009
    """No plan at any real positions has a lower rank."""
    bound: Rank = Rank()  # noqa: RUF009
    """No plan on the grid has a lower rank."""
    parts: "PartSearch | None" = None
    is_cheapest: bool | None = None
    """Whether the cost is proved the least on the grid."""
    is_widest: bool | None = None
    starts: Starts | None = None
    """The best placements that ignore the user's constraints."""
    graph: ConflictGraph = field(init=False)
    """Of the jobs that are placed, from the warm start on."""
    incumbent: "Incumbent | None" = None
    """Once the search for the sum has begun, it has the plan's positions."""
    groups: "ExactGroups | None" = None
    upper_bound: Fraction | None = None
    """On the sum."""
    notices: list[str] = field(default_factory=list)

    @property
    def settings(self) -> Settings:
        return self.goal.settings

    @property
    def problem(self) -> Problem:
        return self.plan.problem

    def bound_sum(self, score: int | None) -> None:
        """Take note of a bound on the problem's score."""
        if score is not None:
            bound = self.problem.bound(score)
            self.upper_bound = min(bound, bound if self.upper_bound is None else self.upper_bound)

    def proofs(self, bound: Rank) -> tuple[bool, ...]:
        """Return, for leaving out and for moving, whether the goal counts and the bound proves it reached."""
        plan = self.whole or self.plan
        rank, counts_moves = plan.rank(), self.settings.max_moves == "min"
        bound = bound if plan.is_exact else min(bound, self.floor if self.goal.are_losses_exact else Rank())
        return self.goal.leave_out and rank[:1] <= bound[:1], counts_moves and rank[:3] <= bound[:3]


def first_state(
    goal: Goal, start: Start | None, space: Space, depth: int | None, user: "UserConstraints | None", budget: Budget
) -> Run:
    """Return a run on this grid in which only the jobs at home have positions. It raises as `Problem` does."""
    instance, homes = goal.instance, start.placement.point_of if start and goal.has_homes else None
    if goal.leave_out:  # fewer jobs could have a coarser default grid, so it is fixed first
        depth, instance, homes = (
            choose_grid(instance, space, depth).depth,
            _without_oversized(instance, space),
            homes or {},
        )
    plan = WorkingPlan(Problem(instance, space, depth, homes), goal, budget, user)
    plan.values = dict(start.values) if start else {}
    return Run(goal, start, plan)


def _without_oversized(instance: Instance, space: Space) -> Instance:
    """Return the jobs less those that are wider than the range or their zone, which are left out in any plan."""
    extent = space.extent
    oversized = {name for name, width in instance.widths.items() if width > extent}
    for name in instance.zones:
        low, high = instance.zone_of(name, space)
        if high - low < instance.width_of(name) or high <= space.low or low >= space.high:
            oversized.add(name)
    oversized -= instance.pins.keys()
    return instance.only([name for name in instance.ids if name not in oversized]) if oversized else instance
