"""Zones within which a search cannot break the constraints, drawn anew as the jobs move.

Each cluster keeps to one of its cases, and the slack of each inequality is divided at random among its jobs. A zone
then holds the job's present position, and any positions within the zones satisfy the case.

To reach another case, a *jumper* gets the zone that this case gives it while the other jobs of its clusters stand
still. Its present position may lie outside that zone. The annealer either leaves it there or moves it into the zone,
and the constraints hold both ways.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ...model.data.sections import Flags, Floats, Ints
from ...model.integer.window import Window

JUMP_CHANCE = 0.3
"""The chance that a job with several cases is a candidate to be a jumper, in one draw."""
SKEW = 6
"""A job's claim on the slack is a uniform number to this power, so that one job often gets nearly all of it."""
Inequality = tuple[dict[int, float], float]
"""Coefficients by job of the window, and a constant. Their sum at the jobs' positions is 0 or more."""


class DerivedZones:
    """The cases of some clusters, on the free jobs of a window on the line. Floats suffice: answers are checked."""

    def __init__(self, window: Window, clusters: Sequence[Sequence[Sequence[Inequality]]]) -> None:
        self._step, self._limits = window.step, (window.lowest.copy(), window.highest.copy())
        cases = [case for cluster in clusters for case in cluster]
        rows = [row for case in cases for row in case]
        self._cluster_of_case = _owners(clusters)
        self._first_cases = np.searchsorted(self._cluster_of_case, np.arange(len(clusters)))
        self._case_of_row, self._constants = _owners(cases), np.array([constant for _, constant in rows])
        self._row = _owners([terms for terms, _ in rows])
        self._job = np.array([job for terms, _ in rows for job in terms], np.int64)
        self._coefficient = np.array([value for terms, _ in rows for value in terms.values()])
        self._case = self._case_of_row[self._row]
        self._cluster = self._cluster_of_case[self._case]
        self._may_jump = np.zeros(len(window.first), bool)
        self._may_jump[self._job[np.bincount(self._cluster_of_case)[self._cluster] > 1]] = True

    def draw(self, window: Window, positions: Ints, rng: np.random.Generator | None = None) -> None:
        """Set the window's `lowest` and `highest` in place. Without `rng`, the slack is divided evenly."""
        at, count = positions[:, 0], len(positions)
        slack = self._constants + self._per_row(self._coefficient * at[self._job])
        merits = (np.bincount(self._case_of_row, slack < 0, len(self._cluster_of_case)) == 0).astype(np.float64)
        claims = np.ones(count) if rng is None else rng.random(count) ** SKEW + 1e-9
        jumpers = np.zeros(count, bool)
        if rng is not None:
            jumpers = self._choose_jumpers(rng)
            has_jumper = np.bincount(self._cluster, jumpers[self._job], len(self._first_cases)) > 0
            claims[self._job[has_jumper[self._cluster] & ~jumpers[self._job]]] = 0
            merits = np.where(has_jumper[self._cluster_of_case], 0.5 - merits / 2, merits) + rng.random(len(merits)) / 3
        merits += np.arange(len(merits)) * 1e-12
        chosen = merits == np.maximum.reduceat(merits, self._first_cases)[self._cluster_of_case]
        lowest, highest = self._zones(at, slack, claims, chosen)
        # A chosen case may be broken by jobs that stand still, and then its jumper stays too.
        is_hopeless = (slack < 0) & (self._per_row(jumpers[self._job]) == 0)
        stuck = (lowest > highest) | (claims == 0)
        hopeless = np.bincount(self._case_of_row, is_hopeless, len(chosen)) * chosen
        stuck[self._job[(np.bincount(self._cluster_of_case, hopeless) > 0)[self._cluster]]] = True
        window.lowest[:], window.highest[:] = np.where(stuck, at, lowest), np.where(stuck, at, highest)

    def _choose_jumpers(self, rng: np.random.Generator) -> Flags:
        """Return random jobs of which no two share a cluster: candidates whose lot is the highest in all of theirs."""
        lots = rng.random(len(self._may_jump)) * self._may_jump
        highest = np.zeros(len(self._first_cases))
        np.maximum.at(highest, self._cluster, lots[self._job])
        jumpers = lots > 1 - JUMP_CHANCE
        jumpers[self._job[lots[self._job] < highest[self._cluster]]] = False
        return jumpers

    def _zones(self, at: Ints, slack: Floats, claims: Floats, chosen: Flags) -> tuple[Ints, Ints]:
        """Return the limits on the grid that the chosen cases give, within the jobs' own limits."""
        totals = np.maximum(self._per_row(claims[self._job]), 1e-300)
        shifts = claims[self._job] / totals[self._row] * slack[self._row] / self._coefficient
        steps = (at[self._job] - shifts) / self._step
        lowest, highest = (limits / self._step for limits in self._limits)
        below, above = chosen[self._case] & (self._coefficient > 0), chosen[self._case] & (self._coefficient < 0)
        np.maximum.at(lowest, self._job[below], np.ceil(steps[below]))
        np.minimum.at(highest, self._job[above], np.floor(steps[above]))
        lowest, highest = (np.clip([lowest, highest], -1, 2**31) * self._step).astype(np.int64)
        return lowest, highest

    def _per_row(self, values: NDArray) -> Floats:
        return np.bincount(self._row, values, len(self._constants)).astype(np.float64)


def _owners(groups: Sequence[Sequence[object] | dict[int, float]]) -> Ints:
    """Return, for each member of each group in turn, the number of its group."""
    return np.repeat(np.arange(len(groups)), [len(group) for group in groups])
