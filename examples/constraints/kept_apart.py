"""Two ships kept apart: explosives lie at least 200 m from passengers, from hull to hull, while both are in port."""

import itertools


def constraints(f):
    rows = {ship: f.row(ship) for ship in f.instance.ids}
    explosives = [ship for ship, row in rows.items() if row["cargo"] == "explosives"]
    passengers = [ship for ship, row in rows.items() if row["cargo"] == "passengers"]
    for one, other in itertools.product(explosives, passengers):
        if rows[one]["eta"] < rows[other]["etd"] and rows[other]["eta"] < rows[one]["etd"]:  # ISO dates sort as text
            distance = f.units(200 + (float(rows[one]["length"]) + float(rows[other]["length"])) / 2)
            offset, name = f.positions[one] - f.positions[other], f"{one} keeps 200 m from {other}"
            is_beyond = f.model.new_bool_var("")
            f.model.add(offset >= distance).only_enforce_if(is_beyond).with_name(name)
            f.model.add(offset <= -distance).only_enforce_if(~is_beyond).with_name(name)
