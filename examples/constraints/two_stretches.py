"""Either of two stretches: a container ship lies wholly under one of the two sets of cranes.

Both are on one quay, so the clearance is measured from one to the other. For two quays, give --line.
"""

from ortools.sat.python import cp_model

CRANES = [(0, 130), (340, 570)]


def constraints(f):
    for ship in f.instance.ids:
        if f.row(ship)["cargo"] == "containers":
            half = float(f.row(ship)["length"]) / 2
            centres = [[f.at(low + half), f.at(high - half)] for low, high in CRANES if high - low >= 2 * half]
            domain = cp_model.Domain.from_intervals(centres)
            f.model.add_linear_expression_in_domain(f.positions[ship], domain).with_name(f"{ship} lies under cranes")
