"""Run the planner's tasks on threads. The kernels and the solvers release the GIL."""

from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import NamedTuple

from ...model.data.settings import Settings
from ...model.integer.conflict_graph import ConflictGraph
from ...model.runtime.budget import POLL, Budget, Halt
from ...model.runtime.cores import usable_cores
from ...model.runtime.timing import timing
from .incumbent import Incumbent
from .planner import Planner
from .regions import ANNEALING, REFINING
from .tasks import Outcome, Task

WORK_PER_JOB, LEAST_WORK, MOST_WORK = 0.12, 10.0, 25.0
"""Without a time limit the search gets so many nominal seconds; the last figure is per worker, for up to two."""
NEARLY_CLOSED = 0.002
"""With a smaller gap, a search without a time limit gets only a third of that."""
PRIOR_WORK = 0.05
"""Before the machine's speed is measured, so many nominal seconds of annealing count as having taken just that long."""
ENGINES = {
    **dict.fromkeys(ANNEALING, "annealing"),
    **dict.fromkeys(("branch", "window"), "branching"),
    **dict.fromkeys(("cpsat", *REFINING, "constrained"), "cpsat"),
    "cuts": "bounds",
    "spacing": "spacing",
}
"""By the kind of task."""


class _Running(NamedTuple):
    due: float
    """The nominal second of the search at which the task would end."""
    task: Task
    seconds_left: float
    """What the budget had left when the task began."""


class Pool:
    """Runs the planner's tasks until the budget is spent.

    With a time limit, outcomes are taken as they come, and the budget's seconds are turned into nominal ones at the
    speed that annealing has shown. Without one, they are taken in the order in which their nominal work would end,
    which no clock affects, so that the run repeats itself.
    """

    def __init__(self, incumbent: Incumbent, graph: ConflictGraph, settings: Settings, budget: Budget) -> None:
        self.planner = Planner(incumbent, graph, settings)
        self.settings, self.budget, self.halt = settings, budget, Halt(is_watched=True)
        self.running: dict[Future[Outcome], _Running] = {}
        self.now = 0.0
        self._annealed_work = self._annealed_seconds = PRIOR_WORK
        # Against a clock, more threads than cores would only make each task late. Counted work ignores the machine.
        self.workers = min(settings.workers, usable_cores()) if budget.is_timed else settings.workers

    def run(self) -> tuple[int, tuple[str, ...]]:
        """Search until the time or the work is used up, or the gap is reached. Return the bound and any notices."""
        with timing(None), ThreadPoolExecutor(self.workers, "elbowroom") as threads:
            try:
                while not self.budget.is_over and not self.planner.reached(self.settings.gap):
                    self._report()
                    while len(self.running) < self.workers and self._issue(threads):
                        pass
                    if not self.running:
                        break
                    self._collect()
            finally:
                self.halt.set()
                while wait(self.running, POLL).not_done:
                    self.halt.set()
        if self.budget.is_over:
            for future, running in self.running.items():
                self._commit(running.task, future.result())
        return self.planner.bound, tuple(self.planner.notices)

    def _issue(self, threads: ThreadPoolExecutor) -> bool:
        if self.budget.is_timed:
            longest = self._nominal(self.budget.seconds_left)
            left = max(longest * self.workers - sum(map(self._work_ahead, self.running.values())), longest)
        else:
            left = self._counted_work() - self.planner.issued
            longest = left / min(self.workers, 2)
        task = self.planner.next_task(left, longest) if longest > 0 else None
        if task:
            part = self.budget.part(task.work, seed=int(self.planner.rng.integers(2**63)), halt=self.halt)
            running = _Running(self.now + task.work, task, self.budget.seconds_left)
            self.running[threads.submit(part.reporter.stopwatch.timed(ENGINES[task.kind], task.run), part)] = running
        return task is not None

    def _nominal(self, seconds: float) -> float:
        return seconds * self._annealed_work / self._annealed_seconds

    def _work_ahead(self, running: _Running) -> float:
        return max(running.task.work - self._nominal(running.seconds_left - self.budget.seconds_left), 0)

    def _counted_work(self) -> float:
        jobs = len(self.planner.incumbent.positions)
        work = min(LEAST_WORK + WORK_PER_JOB * jobs, MOST_WORK * min(self.settings.workers, 2), self.budget.work)
        return work / 3 if self.planner.reached(NEARLY_CLOSED) and self.settings.method == "auto" else work

    def _collect(self) -> None:
        awaited = self.running if self.budget.is_timed else [min(self.running, key=lambda f: self.running[f].due)]
        for future in wait(awaited, max(min(POLL, self.budget.seconds_left), 0), FIRST_COMPLETED).done:
            (self.now, task, seconds_left), outcome = self.running.pop(future), future.result()
            if self.budget.is_timed:
                outcome = self._timed(task, outcome, seconds_left - self.budget.seconds_left)
            self._commit(task, outcome)

    def _commit(self, task: Task, outcome: Outcome) -> None:
        planner, problem = self.planner, self.planner.incumbent.problem
        before = planner.incumbent.score, planner.bound
        planner.commit(task, outcome)
        if (planner.incumbent.score, planner.bound) != before:
            objective = planner.incumbent.score * problem.unit
            self.budget.reporter.record(ENGINES[task.kind], objective, problem.bound(planner.bound))

    def _timed(self, task: Task, outcome: Outcome, seconds: float) -> Outcome:
        """Return the outcome with the time that the task took in place of its counted work."""
        if task.kind in ANNEALING:
            self._annealed_work += outcome.work
            self._annealed_seconds += seconds
        return outcome._replace(work=self._nominal(seconds))

    def _report(self) -> None:
        problem = self.planner.incumbent.problem
        unit = float(problem.unit)
        self.budget.report("searching", self.planner.incumbent.score * unit, self.planner.bound * unit)
