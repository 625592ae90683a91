"""`improve` under a limit on the moves, with a user's constraints or from a plan that leaves jobs out."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ..model.cpsat.user_constraints import UserConstraints
from ..model.data.errors import InfeasibleError, InputError
from ..model.data.instance import Instance
from ..model.data.placement import Placement
from ..model.data.result import Result
from ..model.data.sections import Flags, Ints
from ..model.data.settings import Settings
from ..model.integer.problem import Problem
from ..model.runtime.budget import Budget
from ..model.runtime.faults import is_bug
from ..verify.answers import verified
from ..verify.audit import audit
from ..verify.user_rules import ensure_kept
from .repair.completing import complete
from .repair.initial_plans import from_homes
from .repair.replan import replan
from .repair.widening_under_constraints import widen
from .search.incumbent import Incumbent, Proposal
from .search.subproblems import nearest_first, subproblem_of
from .search.tasks import run_annealing
from .user_constraints.on_problem import ProblemConstraints
from .user_constraints.window_model import WindowModel
from .warmup import load_kernels

SMALL, WINDOW_JOBS, WINDOW_LOAD = 10, 6, 30
"""So few jobs are one window for CP-SAT. Otherwise a window frees so many, and only up to this load."""
SMALL_WORK, WINDOW_WORK, ANNEALING_WORK = 3.0, 0.15, 2e-3
"""For the one window, for each of many, and for annealing each job that has moved."""
POLISHING_WORK, POLISHING_SHARE = 4.0, 0.4


def replan_from_known(
    instance: Instance,
    start: Placement,
    settings: Settings,
    budget: Budget,
    user: UserConstraints | None,
    known: Placement | None,
) -> Result:
    """Return the best plan found within the limit on moves. `known` is one that keeps it, and every constraint."""
    assert settings.max_moves is not None
    problem = Problem(instance, settings.space, settings.depth, homes=start.point_of)
    search = from_homes(problem, start, user, settings.max_moves, budget, known=known)
    if known is None:
        complete(search, budget)
    moves, is_fewest = search.goal.working.moves, search.goal.cost() == search.bound and search.goal.is_exact
    is_min, is_widest = settings.max_moves == "min", None
    limit = settings.max_moves if isinstance(settings.max_moves, int) else moves
    if settings.max_clearance:
        search, is_widest = widen(search, limit, budget)
    space = search.goal.problem.space
    settings = replace(
        settings, space=space, max_clearance=False, max_moves="min" if is_min and not is_widest else limit
    )
    placement, values, notices = search.goal.placement(), search.values, ()
    if user and search.goal.job_of:
        polishing = budget.stage(POLISHING_WORK, POLISHING_SHARE)
        placement, values = _polished(instance, start, placement, limit, settings, user, values, polishing)
    best = verified(instance, placement, settings.space, settings.depth, None, start)
    if len(search.goal.job_of) < len(instance) and not budget.is_over:
        with suppress(InfeasibleError, InputError, TimeoutError):  # these blame jobs that are not truly pinned
            other = _replanned(instance, start, placement, list(search.goal.job_of), settings, budget)
            notices = tuple(filter(is_bug, other.notices))
            if other.objective > best.objective and _count_moves(start, other.placement) <= limit:
                best = verified(instance, other.placement, settings.space, settings.depth, None, start)
    if user:
        ensure_kept(user, best, values)
    fewest = is_fewest if is_min else None
    return replace(best, notices=(*notices, *best.notices), fewest_moves_proved=fewest, min_clearance_proved=is_widest)


def _count_moves(start: Placement, placement: Placement) -> int:
    return sum(start.point_of.get(name, point) != point for name, point in placement.point_of.items())


def _replanned(
    instance: Instance, start: Placement, placement: Placement, named: list[str], settings: Settings, budget: Budget
) -> Result:
    """Run the ordinary re-planning with the jobs that constraints name pinned where the placement has them."""
    pinned = replace(instance, pins={**instance.pins, **{name: placement.point_of[name] for name in named}})
    faults = [f for f in audit(pinned, start, settings.space, Fraction(0)).violations if f.kind != "off-grid"]
    return replan(pinned, start, faults, settings, budget)


def _polished(
    instance: Instance,
    start: Placement,
    placement: Placement,
    limit: int,
    settings: Settings,
    user: UserConstraints,
    values: dict[int, int],
    budget: Budget,
) -> tuple[Placement, dict[int, int]]:
    """Raise the objective by moving the jobs that constraints name, and those around them, within the limit."""
    space, spacing = settings.space, user.grid.step * user.grid.unit
    off_grid = {n: p for n, p in placement.point_of.items() if any((c - space.low) % spacing for c in p)}
    problem = Problem(replace(instance, pins={**instance.pins, **off_grid}), space, settings.depth)
    if not load_kernels(budget, "scoring", "annealing", dimensions=problem.dimensions):
        return placement, values
    positions, names = problem.snap(placement), problem.ids_of(np.arange(len(problem.jobs)))
    constraints = ProblemConstraints(problem, user, positions, values)
    incumbent = Incumbent(problem, constraints)
    incumbent.adopt(positions)
    has_home = np.array([name in start.point_of for name in names]) & ~problem.pinned
    homes = problem.snap(start)
    snapped = problem.placement(homes).point_of
    homes[[snapped[name] != start.point_of.get(name) for name in names]] = 0
    spare = limit - _count_moves(start, placement)
    _Polisher(incumbent, constraints, homes, has_home, spare).run(budget)
    polished = problem.placement(incumbent.positions)
    points = {**placement.point_of, **{name: polished.point_of[name] for name in names}}
    return Placement(instance.ids, tuple(map(points.__getitem__, instance.ids))), constraints.known


class _Polisher:
    """Local search in which at most `spare` more jobs leave their homes. A home that is not on the grid has zeros."""

    def __init__(
        self, incumbent: Incumbent, constraints: ProblemConstraints, homes: Ints, has_home: Flags, spare: int
    ) -> None:
        self.incumbent, self.constraints, self.problem = incumbent, constraints, incumbent.problem
        self.homes, self.has_home = homes, has_home
        self.most_away = int((self._is_changed() & has_home).sum()) + spare

    def run(self, budget: Budget) -> None:
        """Solve a small plan whole. Otherwise anneal the jobs that have moved, and then solve windows."""
        problem, rng = self.problem, np.random.default_rng(budget.seed)
        movable = np.flatnonzero(~problem.pinned)
        if len(movable) <= SMALL:
            self._solve_window(movable, budget.part(SMALL_WORK))
            return
        for jobs in self._changed_runs():
            for hot in (True, False):
                if not budget.is_spent and (subproblem := subproblem_of(self.incumbent, jobs)):
                    part = budget.part(ANNEALING_WORK * (len(jobs) + 5))
                    outcome = part.run("improving", lambda own, s=subproblem, h=hot: run_annealing(s, h, own))
                    budget.charge(outcome.work)
                    if outcome.proposal:
                        self.incumbent.offer(outcome.proposal)
        before = -1
        while before < self.incumbent.score:
            before, spare = self.incumbent.score, self.most_away > (self._is_changed() & self.has_home).sum()
            for centre in rng.permutation(
                np.flatnonzero(self.constraints.named & (self._is_changed() | spare))
            ).tolist():
                moment = int(rng.integers(problem.first[centre], problem.last[centre]))
                if budget.is_spent or problem.pinned[centre] or problem.sections.loads[moment] > WINDOW_LOAD:
                    continue
                near = problem.meeting(int(problem.first[centre]), int(problem.last[centre]))
                near = nearest_first(problem, near[~problem.pinned[near]], moment, rng)[: WINDOW_JOBS - 1]
                free, _ = self.constraints.window_search(self.incumbent.positions, np.union1d(near, [centre]))
                self._solve_window(free, budget.part(WINDOW_WORK))

    def _is_changed(self) -> Flags:
        return (self.incumbent.positions != self.homes).any(axis=1) & ~self.problem.pinned

    def _changed_runs(self) -> Iterator[Ints]:
        """Yield the jobs that are not at home, in sets whose stays overlap."""
        jobs = np.flatnonzero(self._is_changed())
        ends = np.maximum.accumulate(self.problem.last[jobs])
        yield from np.split(jobs, np.flatnonzero(self.problem.first[jobs[1:]] >= ends[:-1]) + 1)

    def _solve_window(self, free: Ints, budget: Budget) -> None:
        if not len(free):
            return
        window, away = WindowModel(self.constraints, self.incumbent.positions, free), self._is_changed() & self.has_home
        leaving = {job: window.model.new_bool_var("") for job in free[self.has_home[free]].tolist()}
        for job, leaves in leaving.items():
            window.model.add_hint(leaves, bool(away[job]))
            for coordinate, home in zip(window.points[job], self.homes[job].tolist(), strict=True):
                window.model.add(coordinate == home).only_enforce_if(~leaves)
        window.model.add(sum(leaving.values()) <= self.most_away - int(away.sum() - away[free].sum()))
        answer = budget.run("improving", window.solve)
        budget.charge(answer.work)
        if answer.positions is not None:
            self.incumbent.offer(
                Proposal(int(window.sections[0]), int(window.sections[-1]) + 1, free, answer.positions)
            )
