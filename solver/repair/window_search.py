"""Lowering a plan's rank by large neighbourhood search: CP-SAT places some jobs near one another in time anew."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ...model.data.sections import Ints
from ...model.runtime.budget import Budget
from ..goal import Rank
from .positions_model import PositionsModel
from .working_plan import HOME, LIFTED, Solution, WorkingPlan

WINDOW_WORK = 0.1
FIRST_JOBS, FEWEST_JOBS, RESIZING = 12, 4, 1.1
"""A window frees about so many jobs. It grows by the factor when CP-SAT finishes, and shrinks by it when not."""


class WindowSearch:
    def __init__(self, plan: WorkingPlan, rng: np.random.Generator, workers: int = 1) -> None:
        self.plan, self._rng, self._workers, self._size = plan, rng, workers, float(FIRST_JOBS)

    def run(self, jobs: Ints, enough: Rank, budget: Budget, patience: float = math.inf) -> bool:
        """Search among these unpinned jobs until their rank is `enough`, or so many windows in a row have not gained.

        Returns whether it is proved that they cannot do better while the other jobs stand still.
        """
        plan, failures, rank = self.plan, 0, self.plan.rank(jobs)
        with ThreadPoolExecutor(self._workers, "elbowroom") as threads:
            while not budget.is_spent and rank > enough and failures < patience:
                models = [PositionsModel(plan, self._window(jobs)) for _ in range(self._workers)]
                parts = [budget.part(WINDOW_WORK, seed=int(self._rng.integers(2**63))) for _ in models]
                solutions, changed = list(threads.map(PositionsModel.solve, models, parts)), set[int]()
                for model, solution in zip(models, solutions, strict=True):
                    size = self._size * RESIZING if solution.is_finished else self._size / RESIZING
                    self._size = min(max(size, FEWEST_JOBS), len(jobs))
                    touched = _with_tied(plan, model.jobs).tolist()
                    is_apart = plan.named is None or changed.isdisjoint(touched)
                    if is_apart and keep_unless_worse(plan, solution, is_stale=bool(changed)):
                        changed.update(touched)
                before, rank = rank, plan.rank(jobs)
                failures = 0 if rank < before else failures + len(models)
                if any(
                    len(model.jobs) == len(jobs) and each.bound >= rank
                    for model, each in zip(models, solutions, strict=True)
                ):
                    return True
        return False

    def _window(self, jobs: Ints) -> Ints:
        """Return some of the jobs, around one that adds to the rank."""
        plan, rng, cells = self.plan, self._rng, self.plan.cells[jobs, 0]
        odds = np.sqrt(plan.prices.each(plan, jobs).astype(np.float64)) if plan.prices else (cells == LIFTED) * 1.0
        odds = odds if odds.any() else (cells != HOME) + 1e-9
        centre = rng.choice(jobs, p=odds / odds.sum())
        moment = rng.uniform(plan.first[centre], plan.last[centre])
        delays = np.maximum(np.maximum(plan.first[jobs] - moment, moment - plan.last[jobs]), 0)
        ranks = (delays + 1) * rng.exponential(size=len(delays)) * (jobs != centre)
        return np.sort(jobs[np.argsort(ranks)[: round(self._size)]])


def keep_unless_worse(plan: WorkingPlan, solution: Solution, is_stale: bool = False) -> bool:
    """Apply a solution unless it ranks higher. If the plan has changed since its model was built, test it too."""
    if not solution.cells:
        return False
    jobs = np.array(list(solution.cells), np.int64)
    affected = _with_tied(plan, jobs)
    rank, cells, values, spare = plan.rank(affected), plan.cells[jobs], plan.values, plan.spare
    plan.apply(solution)
    placed = (job for job in jobs.tolist() if plan.cells[job, 0] != LIFTED)
    is_broken = is_stale and (
        plan.spare < min(spare, 0) or any(len(plan.conflicts(job, plan.exact(job))) for job in placed)
    )
    if is_broken or plan.rank(affected) > rank:
        plan.cells[jobs], plan.values = cells, values
        return False
    return True


def _with_tied(plan: WorkingPlan, jobs: Ints) -> Ints:
    return np.union1d(jobs, np.array(list(plan.named.tied_to(jobs)), np.int64)) if plan.named else jobs
