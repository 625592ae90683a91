"""The model of a neighbourhood on the line: a few jobs may change their order, and the others slide in theirs.

Clearances are coarse. Those of each *block* of sections rise or fall together, by one level, from what they are now.
So CP-SAT only chooses an order, and a spacing LP then finds its exact positions. The model proves no bound.
"""

from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from ..data.sections import Flags, Ints, range_minima
from ..integer.gaps import clearances, find_gaps, settled
from ..integer.window import Window, expand
from ..runtime.budget import Budget
from .model import SOLVED, Answer, run_solver

PARAMETERS = {
    "linearization_level": 0,
    "cp_model_presolve": False,
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "use_sat_inprocessing": False,
}
"""A solve lasts a few hundredths of a second, in which clause learning alone finds more than it does with an LP."""
LARGEST_PRICE = 200
TIGHT = 1.02
"""A gap is tight if it is within this factor of the largest clearance while it lasts."""
UNBOUNDED = 2**48


class Edges(NamedTuple):
    """Pairs of jobs that meet, of which `left` is now left of `right`."""

    left: Ints
    right: Ints
    is_open: Flags
    """Whether they may change sides."""


class Reordering:
    """Maximise Σ weight × level over the blocks, among the orders that turn at least one tight pair round.

    `pairs` are the edges of the conflict graph at the jobs that are `reordered`. `blocks` has each block's first
    section, and a level is the block's ceiling divided by `levels`. The model is written as text, which CP-SAT reads
    several times faster than its Python methods build it.
    """

    def __init__(
        self, window: Window, positions: Ints, reordered: Flags, pairs: Ints, blocks: Ints, levels: float
    ) -> None:
        self.window, self.at, self.now = window, positions[:, 0], clearances(window, positions)
        self.scale = np.where(window.fixed, 1, window.step)
        """A free job's variable counts steps of the grid."""
        self.lowest, self.highest = np.where(window.fixed, self.at, [window.lowest, window.highest])
        self.bounds = np.append(blocks, len(self.now))
        self.level = np.maximum(np.minimum.reduceat(window.ceilings, blocks) // levels, window.step).astype(np.int64)
        rises = np.minimum.reduceat(settled(window, positions).ceilings - self.now, blocks) >= self.level
        falls = np.minimum.reduceat(self.now, blocks) - window.least >= self.level
        edges = self._edges(reordered, pairs)
        sides, jobs = int(edges.is_open.sum()), len(self.at)
        literals = jobs + len(blocks) + np.cumsum(edges.is_open) - 1
        lower = np.concatenate((-(-self.lowest // self.scale), 0 - falls, np.zeros(sides, np.int64)))
        upper = np.concatenate((self.highest // self.scale, rises, np.ones(sides, np.int64)))
        hint = [*(self.at // self.scale).tolist(), *[0] * len(blocks), *[1] * sides]
        prices = np.add.reduceat(window.weights, blocks) * self.level
        prices = np.ceil(prices / prices.max() * LARGEST_PRICE).astype(np.int64)
        text = [f"variables{{domain:{domain}}}" for domain in np.column_stack((lower, upper)).tolist()]
        text += self._keep_apart(edges, literals) + self._keep_from_walls(rises)
        if (tight := edges.is_open & self._is_tight(edges)).any():
            text.append(f"constraints{{bool_or{{literals:{(~literals[tight]).tolist()}}}}}")
        text.append(f"objective{{vars:{list(range(jobs, jobs + len(blocks)))} coeffs:{(-prices).tolist()}}}")
        text.append(f"solution_hint{{vars:{list(range(len(hint)))} values:{hint}}}")
        self.model = cp_model.CpModel()
        if not self.model.proto.parse_text_format(" ".join(text)):
            raise AssertionError("CP-SAT cannot read the model of a neighbourhood, which is a bug")

    def solve(self, budget: Budget) -> Answer:
        """Return the best positions found. They may score less than the present ones until they are spaced."""
        solver, status, work = run_solver(self.model, budget, **PARAMETERS)
        if status not in SOLVED:
            return Answer(None, None, status == cp_model.INFEASIBLE, work)
        cells = np.array(list(solver.response_proto.solution)[: len(self.at)], np.int64)
        return Answer((cells * self.scale)[:, None], None, status == cp_model.OPTIMAL, work)

    def _edges(self, reordered: Flags, pairs: Ints) -> Edges:
        """Return the pairs, and each two neighbours among the jobs that keep their order."""
        window, kept = self.window, np.flatnonzero(~reordered)
        left, right = np.take_along_axis(pairs, np.argsort(self.at[pairs], axis=1), axis=1).T
        halves = window.halves[left] + window.halves[right]
        is_open = self.highest[left] >= self.lowest[right] + halves + window.least
        if not len(kept):
            return Edges(left, right, is_open)
        gaps = find_gaps(window.only(~reordered), self.at[kept, None])
        chain = np.unique(kept[np.column_stack((gaps.one, gaps.other))], axis=0)
        chain = chain[~window.fixed[chain].all(axis=1)]
        return Edges(np.append(left, chain[:, 0]), np.append(right, chain[:, 1]), np.pad(is_open, (0, len(chain))))

    def _meetings(self, edges: Edges) -> tuple[Ints, Ints]:
        first, last = self.window.first, self.window.last
        return np.maximum(first[edges.left], first[edges.right]), np.minimum(last[edges.left], last[edges.right])

    def _is_tight(self, edges: Edges) -> Flags:
        gaps = (self.at - self.window.halves)[edges.right] - (self.at + self.window.halves)[edges.left]
        return gaps <= -TIGHT * range_minima(-self.now, *self._meetings(edges))

    def _by_block(self, first: Ints, last: Ints) -> tuple[Ints, Ints, Ints]:
        """Return, for each block in each range of sections: the range, the block, and its largest clearance."""
        bounds = self.bounds
        owner, block = expand(bounds.searchsorted(first, "right") - 1, bounds.searchsorted(last))
        within = np.maximum(first[owner], bounds[block]), np.minimum(last[owner], bounds[block + 1])
        return owner, block, -range_minima(-self.now, *within)

    def _keep_apart(self, edges: Edges, literals: Ints) -> list[str]:
        edge, block, clearance = self._by_block(*self._meetings(edges))
        left, right, is_open = edges.left[edge], edges.right[edge], edges.is_open[edge]
        least, literal = clearance + self.window.halves[left] + self.window.halves[right], literals[edge][is_open]

        def rows(low: Ints, high: Ints, chosen: Flags, conditions: Ints | None = None) -> list[str]:
            low, high, own = low[chosen], high[chosen], block[chosen]
            terms = [high, low, len(self.at) + own], [self.scale[high], -self.scale[low], -self.level[own]]
            return _at_least(*terms, least[chosen], conditions)

        binds = ~is_open & (self.lowest[right] - self.highest[left] < least + self.level[block])
        return rows(left, right, binds) + rows(left, right, is_open, literal) + rows(right, left, is_open, ~literal)

    def _keep_from_walls(self, rises: Flags) -> list[str]:
        window, free, text = self.window, np.flatnonzero(~self.window.fixed), []
        owner, block, clearance = self._by_block(window.first[free], window.last[free])
        job = free[owner]
        least = clearance + window.halves[job]
        for sign, wall, nearest in (1, 0, self.lowest), (-1, window.size, window.size - self.highest):
            binds = nearest[job] < least + (rises * self.level)[block]
            own, part = job[binds], block[binds]
            text += _at_least(
                [own, len(self.at) + part], [sign * self.scale[own], -self.level[part]], least[binds] - wall
            )
        return text


def _at_least(variables: list[Ints], factors: list[Ints], least: Ints, conditions: Ints | None = None) -> list[str]:
    """Return the text of the rows Σ factor × variable ≥ least, each of which holds if its literal is true."""
    heads = [""] * len(least) if conditions is None else [f"enforcement_literal:{c}" for c in conditions.tolist()]
    rows = zip(heads, np.transpose(variables).tolist(), np.transpose(factors).tolist(), least.tolist(), strict=True)
    return [
        f"constraints{{{head} linear{{vars:{v} coeffs:{f} domain:[{low},{UNBOUNDED}]}}}}" for head, v, f, low in rows
    ]
