"""The model's constraints, one function for each line of docs/formulation.md."""

import numpy as np
from ortools.sat.python import cp_model

from ..bounds.chains import find_chains
from ..window import needed_sections, nesting
from .variables import Variables


def keep_from_walls(variables: Variables) -> None:
    model, window, clearance = variables.model, variables.window, variables.clearance
    free = np.flatnonzero(~window.fixed)
    for entry, section in zip(*needed_sections(window, window.first[free], window.last[free]), strict=True):
        for coordinate in variables.position[free[entry]]:
            model.add(coordinate >= clearance[section]).with_name("wall")
            model.add(coordinate + clearance[section] <= window.size).with_name("wall")


def keep_apart(variables: Variables) -> None:
    """Each edge takes one side, and on that side the two jobs are a clearance apart."""
    model, position, edges = variables.model, variables.position, variables.edges.tolist()
    if variables.dimensions == 2:
        for sides in variables.sides:
            model.add(cp_model.LinearExpr.sum(sides) == 1).with_name("one_side")
    for edge, section in zip(*needed_sections(variables.window, variables.first, variables.last), strict=True):
        (one, other), sides, clearance = edges[edge], variables.sides[edge], variables.clearance[section]
        for axis, (a, b) in enumerate(zip(position[one], position[other], strict=True)):
            model.add(a + clearance <= b).only_enforce_if(sides[2 * axis]).with_name("apart")
            model.add(b + clearance <= a).only_enforce_if(sides[2 * axis + 1]).with_name("apart")


def order_nested_sections(variables: Variables) -> None:
    """A section that holds all its neighbour's jobs has no more clearance. The two functions above rely on this."""
    for holds, side in zip(nesting(variables.window), (-1, 1), strict=True):
        for section in np.flatnonzero(holds).tolist():
            variables.model.add(variables.clearance[section] <= variables.clearance[section + side]).with_name("nested")


def add_chain_cuts(variables: Variables) -> None:
    """Three linear forms of each section's cut: each term stands for its range's first, last or roomiest section."""
    window, chains = variables.window, find_chains(variables.window)
    for begin, end in zip(chains.start[:-1], chains.start[1:], strict=True):
        first, last, counts = (column[begin:end].tolist() for column in (chains.first, chains.last, chains.times))
        roomiest = (low + int(window.ceilings[low:high].argmax()) for low, high in zip(first, last, strict=True))
        for sections in sorted({tuple(first), tuple(high - 1 for high in last), tuple(roomiest)}):
            if window.ceilings[list(sections)] @ counts > window.size:
                terms = [variables.clearance[section] for section in sections]
                variables.model.add(cp_model.LinearExpr.weighted_sum(terms, counts) <= window.size).with_name("chain")


def break_mirror_symmetry(variables: Variables) -> None:
    """With nothing fixed, a mirror image is as good: keep the longest job in the half where the hint has it."""
    window = variables.window
    job = int((window.last - window.first).argmax())
    for coordinate, hinted in zip(variables.position[job], variables.hint[job].tolist(), strict=True):
        variables.model.add(
            2 * coordinate <= window.size if 2 * hinted <= window.size else 2 * coordinate >= window.size
        )
