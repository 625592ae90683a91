"""Peel the jobs into layers, each a greedy minimal cover of the time in which any remaining job is present."""

import numpy as np

from ..model.data.sections import Ints


class _Remaining:
    """Jobs in order of arrival, from which the one that stays longest among the first few can be taken."""

    def __init__(self, last: list[int]) -> None:
        self.count = len(last)
        self.leaves = 1 << self.count.bit_length()
        self.tree = [-1] * (2 * self.leaves)
        self.tree[self.leaves : self.leaves + self.count] = (end * self.count + job for job, end in enumerate(last))
        for node in range(self.leaves - 1, 0, -1):
            self.tree[node] = max(self.tree[2 * node], self.tree[2 * node + 1])
        self.skip = list(range(self.count + 1))

    def next_from(self, job: int) -> int:
        skip = self.skip
        while skip[job] != job:
            skip[job] = skip[skip[job]]
            job = skip[job]
        return job

    def longest(self, arrived: int) -> tuple[int, int]:
        """Return the latest departure among the first `arrived` jobs, or -1; and whose it is."""
        tree, node, best = self.tree, self.leaves + arrived, -1
        while node > 1:
            if node & 1 and tree[node - 1] > best:
                best = tree[node - 1]
            node >>= 1
        return divmod(best, self.count)

    def remove(self, job: int) -> None:
        tree, node = self.tree, self.leaves + job
        key, tree[node], self.skip[job] = tree[node], -1, job + 1
        while node > 1 and tree[node >> 1] == key:
            tree[node >> 1] = max(tree[node], tree[node ^ 1])
            node >>= 1


def cover_colours(first: Ints, last: Ints) -> Ints:
    """Return the colours 2l and 2l + 1, in turn, for the jobs of layer l. The jobs must be in order of `first`."""
    count, remaining = len(first), _Remaining(last.tolist())
    arrived_at_first, arrived_at_last = (np.searchsorted(first, edge, "right").tolist() for edge in (first, last))
    colours, layer = [0] * count, 0
    while remaining.next_from(0) < count:
        covered, arrived, parity = 0, 0, 0
        while True:
            end, job = remaining.longest(arrived)
            if end <= covered:  # a hole in the remaining time: go on from the next arrival
                job = remaining.next_from(arrived)
                if job == count:
                    break
                end, job = remaining.longest(arrived_at_first[job])
                parity = 0
            remaining.remove(job)
            colours[job] = 2 * layer + parity
            covered, arrived, parity = end, arrived_at_last[job], 1 - parity
        layer += 1
    return np.array(colours, np.int64)
