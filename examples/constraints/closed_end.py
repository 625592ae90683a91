"""The end of the quay is closed for works: ships that are in port meanwhile keep 10 m from the fence."""

FENCE, BEGIN, END = 480, "2026-05-05 03:00", "2026-05-05 18:00"


def constraints(f):
    for ship in f.instance.ids:
        row = f.row(ship)
        if row["eta"] < END and row["etd"] > BEGIN:  # ISO dates sort as text
            high_edge = f.positions[ship] + f.units(float(row["length"]) / 2)
            f.model.add(high_edge <= f.at(FENCE - 10)).with_name(f"{ship} keeps clear of the works")
