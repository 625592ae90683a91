"""One ship near another: a feeder's centre is within 170 m of her mother ship's."""


def constraints(f):
    for feeder in f.instance.ids:
        if mother := f.row(feeder)["feeds"]:
            offset, reach = f.positions[feeder] - f.positions[mother], f.units(170)
            f.model.add_linear_constraint(offset, -reach, reach).with_name(f"{feeder} lies near {mother}")
