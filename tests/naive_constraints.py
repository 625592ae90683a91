"""Random constraints of a user's own, each with its meaning, for tests against brute force."""

import random
from fractions import Fraction

import naive
import numpy as np
from ortools.sat.python import cp_model


def left(f, a, b, _):
    f.model.add(a < b)


def near(f, a, b, k):
    distance = f.model.new_int_var(0, f.units(k), "")
    f.model.add_abs_equality(distance, a - b)


def apart(f, a, b, k):
    side = f.model.new_bool_var("")
    f.model.add(a - b >= f.units(k)).only_enforce_if(side)
    f.model.add(b - a >= f.units(k)).only_enforce_if(~side)


def within(f, a, _, k):
    ends = [[f.at(1), f.at(k)], [f.at(k + 3), f.at(k + 4)]]
    f.model.add_linear_expression_in_domain(a, cp_model.Domain.from_intervals(ends))


def aligned(f, a, _, k):
    f.model.add(a == f.units(k) * f.model.new_int_var(0, 99, ""))


def distinct(f, a, b, _):
    f.model.add_all_different([a, b])


def spaced(f, a, b, k):
    f.model.add_no_overlap([f.model.new_fixed_size_interval_var(start, f.units(k), "") for start in (a, b)])


MEANINGS = {
    left: lambda a, b, k: a < b,
    near: lambda a, b, k: abs(a - b) <= k,
    apart: lambda a, b, k: abs(a - b) >= k,
    within: lambda a, b, k: 1 <= a <= k or k + 3 <= a <= k + 4,
    aligned: lambda a, b, k: a % k == 0,
    distinct: lambda a, b, k: a != b,
    spaced: lambda a, b, k: abs(a - b) >= k,
}


class Rules:
    """Random constraints, each on two coordinates (job, axis)."""

    def __init__(self, seed, case, count, kinds=tuple(MEANINGS)):
        rng, jobs, most = random.Random(seed), range(len(case.spans)), 4 if case.dimensions == 1 else 2
        self.case, self.calls = case, 0
        self.rules = [
            (
                rng.choice(kinds),
                [(job, rng.randrange(case.dimensions)) for job in rng.sample(jobs, 2)],
                rng.randint(1, most),
            )
            for _ in range(count)
        ]

    def __call__(self, f):
        self.calls += 1
        for add, coordinates, k in self.rules:
            points = [(f.positions[job + 1], axis) for job, axis in coordinates]
            add(f, *(point if self.case.dimensions == 1 else point[axis] for point, axis in points), k)

    def hold(self, options):
        """For each combination of the options, whether it keeps the rules. A job without a point is not bound."""
        held = np.ones(list(map(len, options)), bool)
        for add, ((one, p), (other, q)), k in self.rules:
            is_unary, shape = add in (within, aligned), [1] * len(options)
            table = [
                [
                    a is None or (b is None and not is_unary) or MEANINGS[add](a[p], b and b[q], k)
                    for b in options[other]
                ]
                for a in options[one]
            ]
            shape[one], shape[other] = len(options[one]), len(options[other])
            held &= (np.array(table) if one < other else np.array(table).T).reshape(shape)
        return held


def options_of(case, start=None):
    homes = [[point] * (point not in case.grid()) for point in start] if start else [[]] * len(case.spans)
    return [[case.pins[job]] if job in case.pins else case.grid() + homes[job] for job in range(len(case.spans))]


def kept_plans(case, rules, options):
    plans = naive.enumerate_placements(case, options)
    return plans._replace(feasible=plans.feasible & rules.hold(options))


def moves_from(start, options):
    changes = (naive.along(job, [p != start[job] for p in points], len(start)) for job, points in enumerate(options))
    return sum(change.astype(int) for change in changes)


def random_start(seed, case):
    rng = random.Random(seed)
    shift = rng.choice([0, 0, Fraction(-1, 4)])
    return [tuple(c + shift * rng.randrange(2) for c in rng.choice(case.grid())) for _ in case.spans]


def by_id(start):
    return {str(job + 1): point if len(point) > 1 else point[0] for job, point in enumerate(start)}
