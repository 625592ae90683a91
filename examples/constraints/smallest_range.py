"""The smallest range that holds all the jobs, as for buffers in memory: the highest edge is as low as it can be."""


def constraints(f):
    top = f.model.new_int_var(0, f.size, "top")
    for job in f.instance.ids:
        f.model.add(f.positions[job] + f.units(f.instance.widths[job] / 2) <= top)
    f.model.minimize(float(f.unit) * top)  # in the units of the range, from the low wall
