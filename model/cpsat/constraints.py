"""The model's constraints, one function for each line of docs/formulation.md."""

import numpy as np
from ortools.sat.python import cp_model

from ..bounds.chains import find_chains
from ..integer.window import needed_sections, nesting
from .variables import Variables


def keep_from_walls(variables: Variables) -> None:
    """Keep the edges of each free job a clearance from the walls."""
    model, window, clearance = variables.model, variables.window, variables.clearance
    free, halves = np.flatnonzero(~window.fixed), window.halves.tolist()
    for entry, section in zip(*needed_sections(window, window.first[free], window.last[free]), strict=True):
        half = halves[free[entry]]
        for coordinate in variables.position[free[entry]]:
            model.add(coordinate - clearance[section] >= half).with_name("wall")
            model.add(coordinate + clearance[section] <= window.size - half).with_name("wall")


def choose_sides(variables: Variables) -> None:
    """Make each edge take one of its four sides. On the line, a Boolean and its negation need no constraint."""
    for sides in variables.sides:
        variables.model.add(cp_model.LinearExpr.sum(sides) == 1).with_name("one_side")


def keep_apart(variables: Variables) -> None:
    """Keep two jobs that meet a clearance apart, from edge to edge, on the side that they take."""
    halves = variables.window.halves[variables.edges].sum(axis=1).tolist()
    for edge, section in zip(*needed_sections(variables.window, variables.first, variables.last), strict=True):
        _separate(variables, edge, variables.clearance[section] + halves[edge], "apart")


def keep_centres_distinct(variables: Variables) -> None:
    """Keep two points that meet from sharing a position. Only where a clearance may be 0 does this need saying."""
    touching = variables.window.halves[variables.edges].sum(axis=1) + variables.window.least == 0
    for edge in np.flatnonzero(touching).tolist():
        _separate(variables, edge, 1, "distinct")


def order_nested_sections(variables: Variables) -> None:
    """Give a section that holds all its neighbour's jobs no more clearance. `needed_sections` relies on this."""
    for holds, side in zip(nesting(variables.window), (-1, 1), strict=True):
        for section in np.flatnonzero(holds).tolist():
            variables.model.add(variables.clearance[section] <= variables.clearance[section + side]).with_name("nested")


def add_chain_cuts(variables: Variables) -> None:
    """Add three linear forms of each section's cut, in which a term is its range's first, last or roomiest section."""
    window, chains = variables.window, find_chains(variables.window)
    rooms = (chains.room + variables.rounding).tolist()
    for begin, end, room in zip(chains.start[:-1], chains.start[1:], rooms, strict=True):
        first, last, counts = (column[begin:end].tolist() for column in (chains.first, chains.last, chains.times))
        roomiest = (low + int(window.ceilings[low:high].argmax()) for low, high in zip(first, last, strict=True))
        for sections in sorted({tuple(first), tuple(high - 1 for high in last), tuple(roomiest)}):
            if window.ceilings[list(sections)] @ counts > room:
                terms = [variables.clearance[section] for section in sections]
                variables.model.add(cp_model.LinearExpr.weighted_sum(terms, counts) <= room).with_name("chain")


def break_mirror_symmetry(variables: Variables) -> None:
    """Keep the longest job in the half where the hint has it. This is valid only if the window `is_symmetric`."""
    window = variables.window
    job = int((window.last - window.first).argmax())
    for coordinate, hinted in zip(variables.position[job], variables.hint[job].tolist(), strict=True):
        variables.model.add(
            2 * coordinate <= window.size if 2 * hinted <= window.size else 2 * coordinate >= window.size
        )


def _separate(variables: Variables, edge: int, distance: cp_model.LinearExprT, name: str) -> None:
    """Put this distance between the centres of the edge's two jobs, on whichever side they take."""
    (one, other), sides = variables.edges[edge].tolist(), variables.sides[edge]
    for axis, (a, b) in enumerate(zip(variables.position[one], variables.position[other], strict=True)):
        variables.model.add(a + distance <= b).with_name(name).only_enforce_if(sides[2 * axis])
        variables.model.add(b + distance <= a).with_name(name).only_enforce_if(sides[2 * axis + 1])
