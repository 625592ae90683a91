"""The conflict graph: an interval graph with a node per job, and an edge between any two jobs that meet."""

from typing import TYPE_CHECKING

import numpy as np

from ..data.instance import Instance
from ..data.sections import Flags, Ints
from .window import expand

if TYPE_CHECKING:
    import networkx


def graph_of(instance: Instance) -> "networkx.Graph":
    """Return the graph whose nodes are the jobs' indices, each with its `id`, `arrival` and `departure`."""
    graph = interval_graph(instance.sections.first, instance.sections.last)
    for job, name in enumerate(instance.ids):
        arrival, departure = instance.arrivals[job] * instance.tick, instance.departures[job] * instance.tick
        graph.nodes[job].update(id=name, arrival=arrival, departure=departure)
    return graph


def interval_graph(first: Ints, last: Ints, at: Flags | None = None) -> "networkx.Graph":
    """Return the graph whose nodes are indices into `first` and `last`, in O(n log n + edges).

    With `at`, it has only the edges at the jobs that are flagged.
    `networkx.interval_graph` will not do: it joins intervals that only touch, merges equal ones, and is quadratic.
    """
    import networkx

    present = np.flatnonzero(first < last)
    order = present[np.argsort(first[present], kind="stable")]
    earlier, later = expand(np.arange(len(order)) + 1, np.searchsorted(first[order], last[order]))
    ends = order[np.column_stack((earlier, later))]
    graph = networkx.Graph()
    graph.add_nodes_from(range(len(first)))
    graph.add_edges_from(zip(*(ends if at is None else ends[at[ends].any(axis=1)]).T.tolist(), strict=True))
    return graph


class ConflictGraph:
    """The conflict graph of a problem's jobs, built only where it is asked about: all of it may have 10⁸ edges."""

    def __init__(self, first: Ints, last: Ints) -> None:
        self.first, self.last = first, last

    def component(self, job: int, among: Ints) -> Ints:
        """Return, in order, the jobs that are connected to this one through these alone, of which it is one."""
        import networkx

        graph = interval_graph(self.first[among], self.last[among])
        return np.sort(among[list(networkx.node_connected_component(graph, among.tolist().index(job)))])

    def edges_at(self, jobs: Ints, among: Ints) -> Ints:
        """Return the two ends of each edge from one of the jobs to one of `among`, which holds them and is in order."""
        graph = interval_graph(self.first[among], self.last[among], np.isin(among, jobs))
        return among[np.array(list(graph.edges), np.int64).reshape(-1, 2)]
