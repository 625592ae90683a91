"""Sharing the work between better placements and lower bounds, and among regions in proportion to their gaps."""

import heapq
import itertools
import math
from bisect import bisect_left
from fractions import Fraction

import numpy as np

from ...heuristics.annealing.tuning import CROWDED_LOAD
from ...model.bounds.tree_search import CLOSE
from ...model.data.settings import Settings
from ...model.integer.conflict_graph import ConflictGraph
from ...model.runtime.faults import report_bug
from .improving import EXACT_LOAD, KINDS, Improver
from .incumbent import Incumbent
from .proving import FEW_SECTIONS, Prover
from .regions import REFINING, Region, find_regions
from .single_runs import SingleRuns
from .tasks import Outcome, Task

PROOF_SHARES, CROWDED_PROOF_SHARES = (0.12, 0.5), (0.07, 0.8)
"""The least and the largest share of the work for the bounds. In between, it follows the two queues' recent gains."""
PROOF_WORTH, CROWDED_PROOF_WORTH = 0.2, 0.04
"""A fall in the bound counts as this share of an equal rise in the objective. At high loads it counts less, since a
long annealing run shows its gain only at its end."""
WITHIN_REACH, TIGHT_PROOF_SHARE = 0.03, 0.2
"""With a smaller gap, the bounds of a small problem with low loads get their largest share.
With a larger one they get at most the second figure, since a better order shows no gain until it is found."""
SMALL_JOBS = 40
"""With the method `cpsat`, whole models get the largest share if no component has more jobs, or else the least."""
HEAD_START, HEAD_START_PER_JOB = 0.02, 2e-4
"""Work that each region counts as having had already, so that the largest gaps go first. In local search, the second
figure is added for each job."""
TASK_SHARE = 0.5
"""A task takes at most this much of its region's share of the work that is left."""
SLOW_SHARE, SLOW_LONGEST = 0.88, 0.92
"""At high loads one slow annealing run beats several quick ones, so the regions' first runs divide this share of the
work among them. None takes more than the second share of the time. The rest is for bounds and regions' boundaries."""


REFINING_SHARES, REFINING_AFTER = (0.025, 0.5), 1.0
"""In `auto`, the least and the largest share of the search for CP-SAT's neighbourhoods. In between, it follows their
recent gains. They wait for so much other work, since loading CP-SAT takes longer than a small solve."""


class Gains:
    """A record of the work of finished tasks, and of what it gained."""

    def __init__(self) -> None:
        self._work, self._gain = [0.0], [0]

    def record(self, work: float, gain: int) -> None:
        self._work.append(self._work[-1] + work)
        self._gain.append(self._gain[-1] + gain)

    @property
    def work(self) -> float:
        return self._work[-1]

    @property
    def rate(self) -> float:
        """The gain per nominal second over the latest half of the work."""
        since = max(bisect_left(self._work, self._work[-1] / 2) - 1, 0)
        return (self._gain[-1] - self._gain[since]) / max(self._work[-1] - self._work[since], 1e-9)


class RegionQueue(Gains):
    """The regions in order of the work that they have had for each unit of gap."""

    def __init__(self, kinds: tuple[str, ...], head_start_per_job: float = 0.0) -> None:
        super().__init__()
        self.kinds, self.issued, self._per_job = kinds, 0.0, head_start_per_job
        self._queue: list[tuple[float, int, Region]] = []
        self._tickets = itertools.count()

    def __bool__(self) -> bool:
        return bool(self._queue)

    def spent(self, region: Region) -> float:
        return sum(region.spent[kind] for kind in self.kinds)

    def push(self, region: Region, gap: int) -> None:
        if gap > 0:
            had = self.spent(region) + HEAD_START + self._per_job * region.jobs
            heapq.heappush(self._queue, (had / gap, next(self._tickets), region))

    def pop(self) -> Region:
        return heapq.heappop(self._queue)[2]


class Planner:
    """Chooses each next task, and takes its outcome into the incumbent and the bound."""

    def __init__(self, incumbent: Incumbent, graph: ConflictGraph, settings: Settings) -> None:
        self.incumbent, self.rng = incumbent, np.random.default_rng(settings.seed)
        self.bound = incumbent.problem.score(incumbent.problem.relaxed.ceilings)
        self.notices: list[str] = []
        self._improver = Improver(incumbent, graph, self.rng, settings)
        self._prover = Prover(incumbent, settings.method == "cpsat")
        self._search, self._proof = RegionQueue(KINDS, HEAD_START_PER_JOB), RegionQueue(("cuts", "branch", "cpsat"))
        self._crowded = incumbent.problem.sections.peak > CROWDED_LOAD
        sections = incumbent.problem.sections
        self._sparse = incumbent.problem.has_rules and len(sections) <= FEW_SECTIONS and sections.peak <= EXACT_LOAD
        self._waiting: list[Region] = []
        """The regions that had no task to give while others were running."""
        self._held_back: set[Region] = set()
        """The regions whose local search waits for the end of their first task on the bound."""
        self._awaiting_slow_run: dict[Region, float] = {}
        """The regions with high loads that await their slow run, each with its weight."""
        self._anneals = anneals = settings.method != "cpsat"
        self._refining, self._refining_credit = Gains(), 0.0
        """The work that refinement may still take. Each other search that finishes adds to it."""
        regions = list(find_regions(incumbent, batching=anneals))
        self._is_small = all(region.jobs <= SMALL_JOBS for region in regions)
        for region in regions:
            self._enter(region)
        weights = {region: self._weight(region) for region in regions if anneals and not region.batch}
        self._single_runs = SingleRuns(incumbent.problem, weights)

    @property
    def issued(self) -> float:
        return self._search.issued + self._proof.issued

    def reached(self, gap: float) -> bool:
        return self.incumbent.score >= self.bound * (1 - Fraction(gap))

    def next_task(self, work_left: float, longest: float) -> Task | None:
        """Return a task no longer than `longest`, given the work that is left for all, or None if there is none."""
        while self._search or self._proof:
            proving = not self._search or (self._proof and self._proof.issued < self._proof_share() * self.issued)
            queue = self._proof if proving else self._search
            region = queue.pop()
            gap = self._gap(region)
            if gap <= (0 if proving else 2 * CLOSE * region.bound):
                continue
            task = self._prover.plan(region, longest) if proving else self._improve(region, gap, work_left, longest)
            if task:
                self._charge(task, task.work)
                if not proving:
                    queue.push(region, gap)
                return task
            if not proving and self._improver.running:
                self._waiting.append(region)
            self._release(region)
        return None

    def commit(self, task: Task, outcome: Outcome) -> None:
        """Keep what a finished task has gained, and queue its region again."""
        region, before = task.region, self.bound - self.incumbent.score
        self._charge(task, outcome.work - task.work)
        if outcome.final and task.kind in self._proof.kinds:
            region.retired.add(task.kind)
        gained = outcome.proposal is not None and self.incumbent.offer(outcome.proposal) > 0
        if outcome.bound is not None and outcome.bound < region.bound:
            self.bound, region.bound = self.bound - region.bound + outcome.bound, outcome.bound
        queue, gap = self._queue_of(task), self._gap(region)
        gain = before - (self.bound - self.incumbent.score)
        (self._refining if task.kind in REFINING and self._anneals else queue).record(outcome.work, gain)
        if queue is self._search and task.kind not in REFINING:
            self._refining_credit += outcome.work * (share := self._refining_share()) / (1 - share)
        if task.kind == "single":
            self._single_runs.finish(gained)
        if queue is self._search:
            self._improver.finish(task, outcome, gained)
            while self._waiting:
                self._search.push(waiting := self._waiting.pop(), self._gap(waiting))
        for part in outcome.parts:
            self._enter(part)
        if queue is self._proof and not region.batch:
            queue.push(region, gap)
            self._release(region)

    def _improve(self, region: Region, gap: int, work_left: float, longest: float) -> Task | None:
        """Plan a local search, with the region's share of the work that is left."""
        is_due = self._anneals and self._refining_credit > 0 and self._search.work > REFINING_AFTER
        if (
            is_due
            and (self._refining.work or longest > REFINING_AFTER)
            and (task := self._improver.plan_refinement(region))
        ):
            return task
        if share := self._single_runs.take_share(region):
            work = min(SLOW_SHARE * share * work_left, SLOW_LONGEST * longest)
            if task := self._improver.plan_single_run(region, self._single_runs, work):
                self._awaiting_slow_run.pop(region, None)
                return task
        if region not in self._awaiting_slow_run:
            share = TASK_SHARE * gap / max(self.bound - self.incumbent.score, gap)
            return self._improver.plan(region, min(share * work_left, longest))
        is_last = len(self._awaiting_slow_run) <= math.ceil(work_left / longest)  # no other region waits for its thread
        share = 1 if is_last else self._awaiting_slow_run[region] / sum(self._awaiting_slow_run.values())
        task = self._improver.plan(region, min(SLOW_SHARE * share * work_left, SLOW_LONGEST * longest))
        if task and not self._improver.high_loads.is_trial(task):
            del self._awaiting_slow_run[region]
        return task

    def _enter(self, region: Region) -> None:
        if region.crowded:
            self._awaiting_slow_run[region] = self._weight(region)
        self._proof.push(region, self._gap(region))
        if self._prover.goes_first(region):
            self._held_back.add(region)
        elif not region.batch:
            self._search.push(region, self._gap(region))

    def _weight(self, region: Region) -> float:
        """Return the geometric mean of the region's gap and its jobs, since more work for each job gains ever less."""
        return math.sqrt(max(self._gap(region), 1) * region.jobs)

    def _release(self, region: Region) -> None:
        if region in self._held_back:
            self._held_back.remove(region)
            self._search.push(region, self._gap(region))

    def _queue_of(self, task: Task) -> RegionQueue:
        return self._search if task.kind in self._search.kinds else self._proof

    def _charge(self, task: Task, work: float) -> None:
        task.region.spent[task.kind] += work
        self._queue_of(task).issued += work
        self._refining_credit -= work * (task.kind in REFINING)

    def _gap(self, region: Region) -> int:
        """Return the region's bound less its score. A bound that is beaten is reported, and reset to the ceiling."""
        score, problem = self.incumbent.score_of(region.low, region.high), self.incumbent.problem
        if score > region.bound:
            lengths = problem.lengths[region.low : region.high]
            if problem.relaxed.least < problem.least and score <= region.bound + sum(lengths):
                return 0  # a rounded pin can add a unit to a clearance, which `Problem.bound` allows for
            self.notices = self.notices or [report_bug("a placement beat a bound, so the bound was withdrawn")]
            ceiling = problem.score(problem.relaxed.ceilings[region.low : region.high], region.low)
            self.bound, region.bound = self.bound - region.bound + ceiling, ceiling
        return region.bound - score

    def _refining_share(self) -> float:
        own, others = self._refining.rate, self._search.rate
        return float(np.clip(own / (own + others) if own else 0, *REFINING_SHARES))

    def _proof_share(self) -> float:
        """Return the share of all the work that should go to the bounds."""
        proof, search = (CROWDED_PROOF_WORTH if self._crowded else PROOF_WORTH) * self._proof.rate, self._search.rate
        if not self._anneals:
            return PROOF_SHARES[self._is_small]
        if self._crowded:  # the search has no rate until its first slow run has ended
            return float(np.clip(proof / (proof + search) if search else 0, *CROWDED_PROOF_SHARES))
        if self._sparse and self.reached(
            WITHIN_REACH
        ):  # a proof is within reach, but shows no gain until it is complete
            return PROOF_SHARES[1]
        most = TIGHT_PROOF_SHARE if self._sparse else PROOF_SHARES[1]
        return float(np.clip(proof / (proof + search) if proof + search > 0 else 0.3, PROOF_SHARES[0], most))
