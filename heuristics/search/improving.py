"""The lane that looks for better placements: which task a region gets next."""

import os
from collections import defaultdict
from collections.abc import Callable
from functools import partial

import numpy as np

from ...model.window import count_constraints, count_pairs
from ..anneal import COLD, HOT, WARM, sweep_work
from .board import Board
from .regions import Region
from .tasks import Task, anneal_piece, cpsat_piece
from .windows import Piece, by_nearness, movable, piece_of

E = lambda k, v: float(os.environ.get(k, v))
GROWTH = 3.0
"""A task may cost this many times what its region has had. One long run beats many short ones, but comes late."""
FIRST_SWEEPS = E("FS", 150)
"""Moves per job in a region's first run: about the fewest with which melting a construction pays."""
MOST_SWEEPS_PER_JOB = 300
"""Beyond this many sweeps for each job in the region, further restarts are worth more than a slower one."""
LEAST_WORK = 0.004
FEWEST_JOBS = 12
MOST_PAIRS = 2_000_000
"""Keeps a window's memory near 100 MB."""
CPSAT_JOBS, CPSAT_WORK, CPSAT_CONSTRAINTS = 7, 0.3, 10_000
CPSAT_SHARE, CPSAT_LOAD = 0.04, 8
"""`auto` gives CP-SAT windows this share of a region's search, at loads low enough for it to finish one."""


class Improver:
    def __init__(self, board: Board, rng: np.random.Generator, cpsat_only: bool) -> None:
        self.board, self.rng, self.cpsat_only = board, rng, cpsat_only
        self.sweeps: dict[Region, float] = defaultdict(float)
        """The slowest restart that each region has had."""

    def plan(self, region: Region, allowance: float) -> Task | None:
        """A task that costs at most `allowance`, or None if the region is too crowded for any."""
        peak = self.board.problem.sections.loads[region.low : region.high].max()
        due = CPSAT_SHARE * region.spent["anneal"] > region.spent["window"] + CPSAT_WORK / 4
        if self.cpsat_only or (due and peak <= CPSAT_LOAD and allowance > 3 * CPSAT_WORK):
            return self._cpsat_window(region)
        whole = piece_of(self.board, movable(self.board, region))
        if whole is None:
            return None
        cost = sweep_work(whole.window)
        sweep = float(cost[~whole.window.fixed].sum())
        work = max(GROWTH * region.spent["anneal"], FIRST_SWEEPS * sweep)
        work = max(min(work, allowance, MOST_SWEEPS_PER_JOB * region.jobs * sweep), LEAST_WORK)
        sweeps, best, fits = work / sweep, self.sweeps[region], count_pairs(whole.window) <= MOST_PAIRS
        if (
            fits
            and sweeps >= max(0.99 * FIRST_SWEEPS, 0.6 * best)
            and (sweeps > 1.5 * best or self.rng.random() < E("PR", 0.3))
        ):
            self.sweeps[region] = max(best, sweeps)
            return Task(region, "anneal", work, partial(anneal_piece, whole, HOT))
        if fits and best and sweeps >= 0.2 * best and self.rng.random() < E("PW", 0.5):
            return Task(region, "anneal", work, partial(anneal_piece, whole, WARM))
        wanted = max(best, E("WS", 300)) * 2 ** self.rng.uniform(-1, 1)
        count = int(np.clip(region.jobs * sweeps / wanted, FEWEST_JOBS, max(FEWEST_JOBS, region.jobs // 2)))
        piece = self._near(region, count, lambda piece: count_pairs(piece.window) <= MOST_PAIRS)
        heat = COLD if self.rng.random() < E("PC", 0) else HOT if self.rng.random() < E("PH", 0.5) else WARM
        return piece and Task(region, "anneal", work, partial(anneal_piece, piece, heat))

    def _cpsat_window(self, region: Region) -> Task | None:
        piece = self._near(region, CPSAT_JOBS, lambda piece: count_constraints(piece.window) <= CPSAT_CONSTRAINTS)
        return piece and Task(region, "window", CPSAT_WORK, partial(cpsat_piece, self.board.problem, piece, False))

    def _near(self, region: Region, count: int, fits: Callable[[Piece], bool]) -> Piece | None:
        """So many jobs around one moment, or as many fewer as it takes to fit."""
        for attempt in range(8):
            jobs = by_nearness(self.board, region, self.rng)
            piece = piece_of(self.board, jobs[~self.board.problem.pinned[jobs]][: max(1, count >> attempt // 2)])
            if piece and fits(piece):
                return piece
        return None
