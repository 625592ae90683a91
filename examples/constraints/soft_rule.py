"""A soft rule: a ship should keep west of the 400 m mark, and each that does not costs her priority."""


def constraints(f):
    penalties = []
    for ship in f.instance.ids:
        is_east = f.model.new_bool_var("")
        half = f.units(f.instance.widths[ship] / 2)
        f.model.add(f.positions[ship] + half <= f.at(400)).only_enforce_if(~is_east)
        penalties.append(int(f.row(ship)["priority"]) * is_east)
    f.model.minimize(sum(penalties))
