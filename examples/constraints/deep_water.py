"""Draft against depth: all of a ship lies where the water is deep enough for her."""

DEPTHS = [(0, 10), (150, 12), (330, 15)]
"""From each mark on, the water is so many metres deep. It deepens along the quay."""


def constraints(f):
    for ship in f.instance.ids:
        draft, length = float(f.row(ship)["draft"]), float(f.row(ship)["length"])
        mark = min(mark for mark, depth in DEPTHS if depth > draft)
        f.model.add(f.positions[ship] >= f.at(mark + length / 2)).with_name(f"{ship} needs {draft} m of water")
