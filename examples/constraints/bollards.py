"""Edges on bollards that are unevenly spaced: each ship's low edge is at one. For even ones, give --edge-step.

The grid must have these positions, so give a step that divides the marks and half of each length.
"""

from ortools.sat.python import cp_model

BOLLARDS = [*range(0, 300, 15), *range(300, 600, 30)]


def constraints(f):
    for ship in f.instance.ids:
        half = float(f.row(ship)["length"]) / 2
        centres = cp_model.Domain.from_values([f.at(mark + half) for mark in BOLLARDS])
        f.model.add_linear_expression_in_domain(f.positions[ship], centres).with_name(f"{ship} lies on a bollard")
