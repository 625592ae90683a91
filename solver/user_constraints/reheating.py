"""Winning back, by short annealing runs, what the constraints have cost a start where they have cost most.

At high loads the ordinary search spends its time on slow runs at the peaks. A constraint does most harm elsewhere, at
low loads, where a few jobs carry much of the objective and a run is quick.
"""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ...model.data.sections import Ints
from ...model.runtime.budget import Budget
from ..search.incumbent import Incumbent
from ..search.subproblems import Subproblem, nearest_first, subproblem_of
from ..search.tasks import run_annealing
from .named_jobs import NamedJobs

WINDOW_JOBS, RUN_WORK, HOT = (6, 60), 0.02, 0.6
"""A run frees between so many jobs, gets this much work, and melts them with this chance."""
NEGLIGIBLE_LOSS, MOST_FAILURES = 0.003, 25
"""The reheating ends once this share of the score is left to win back, or after so many runs in a row gain nothing."""


def reheat_losses(incumbent: Incumbent, wanted: Ints, budget: Budget, workers: int) -> None:
    """Anneal windows around the sections that are furthest below the `wanted` clearances, some at a time."""
    problem, rng, failures = incumbent.problem, np.random.default_rng(budget.seed), 0
    with ThreadPoolExecutor(workers, "elbowroom") as threads:
        while not budget.is_spent and failures < MOST_FAILURES:
            losses = problem.weights * (wanted - incumbent.clearances)
            if losses.sum() <= NEGLIGIBLE_LOSS * incumbent.score:
                return
            odds = np.maximum(losses, 0) / problem.sections.loads
            windows = [
                _window(incumbent, section, rng) for section in rng.choice(len(odds), workers, p=odds / odds.sum())
            ]
            runs = [
                threads.submit(
                    run_annealing, window, rng.random() < HOT, budget.part(RUN_WORK, seed=int(rng.integers(2**63)))
                )
                for window in windows
                if window
            ]
            failures += len(windows)
            for outcome in (run.result() for run in runs):
                budget.charge(outcome.work)
                if outcome.proposal and incumbent.offer(outcome.proposal):
                    failures = 0


def _window(incumbent: Incumbent, section: int, rng: np.random.Generator) -> Subproblem | None:
    """Free some jobs around the section, and the jobs near them that constraints tie them to."""
    problem, constraints, count = (
        incumbent.problem,
        incumbent.constraints,
        int(np.exp(rng.uniform(*np.log(WINDOW_JOBS)))),
    )
    assert isinstance(constraints, NamedJobs)
    near = problem.meeting(max(section - 2 * WINDOW_JOBS[1], 0), section + 2 * WINDOW_JOBS[1])
    free = nearest_first(problem, near, section, rng)[:count]
    tied = [job for cluster in constraints.clusters_of(free) for job in constraints.members[cluster][:count]]
    return subproblem_of(incumbent, np.union1d(free, np.intersect1d(near, tied).astype(np.int64)))
