"""A weighted distance: each ship is near her yard block, and a ship with a higher priority counts for more."""

BLOCKS = {"explosives": 100, "containers": 450, "passengers": 300, "grain": 300}


def constraints(f):
    costs = []
    for ship in f.instance.ids:
        distance = f.model.new_int_var(0, f.size, "")
        f.model.add_abs_equality(distance, f.positions[ship] - f.at(BLOCKS[f.row(ship)["cargo"]]))
        costs.append(int(f.row(ship)["priority"]) * distance)
    f.model.minimize(float(f.unit) * sum(costs))  # in metres
