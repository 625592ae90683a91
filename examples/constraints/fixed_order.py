"""A fixed order: these ships lie in this order from the low end of the quay."""

import itertools

ORDER = ["Dunlin", "Borealis", "Eider"]


def constraints(f):
    for one, other in itertools.pairwise(ORDER):
        f.model.add(f.positions[one] < f.positions[other]).with_name(f"{one} lies before {other}")
