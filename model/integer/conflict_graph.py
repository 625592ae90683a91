"""The conflict graph: an interval graph with a node per job, and an edge between any two jobs that meet."""

from typing import TYPE_CHECKING

import numpy as np

from ..data.instance import Instance
from ..data.sections import Ints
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


def interval_graph(first: Ints, last: Ints) -> "networkx.Graph":
    """Return the graph whose nodes are indices into `first` and `last`, in O(n log n + edges).

    `networkx.interval_graph` will not do: it joins intervals that only touch, merges equal ones, and is quadratic.
    """
    import networkx

    present = np.flatnonzero(first < last)
    order = present[np.argsort(first[present], kind="stable")]
    earlier, later = expand(np.arange(len(order)) + 1, np.searchsorted(first[order], last[order]))
    graph = networkx.Graph()
    graph.add_nodes_from(range(len(first)))
    graph.add_edges_from(zip(order[earlier].tolist(), order[later].tolist(), strict=True))
    return graph
