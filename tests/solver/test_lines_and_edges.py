"""Several lines and edges on a step, with the other features, against brute force in the user's own terms."""

import itertools
import os
import random
from fractions import Fraction

import naive
import pytest

from elbowroom import InfeasibleError, InputError, Instance, Placement, check, formulate, improve, solve
from elbowroom.solver import edge_step, lines

SEEDS = range(*map(int, os.environ.get("SEEDS", "0 50").split()))


class Port:
    """A few jobs with a random choice of the features. A place is a line's name and a centre."""

    def __init__(self, seed, grids=("step", "step", "edge_step"), has_rules=True):
        self.rng = rng = random.Random(seed)
        self.grid, self.step = rng.choice(grids), rng.choice([1, 2, 2, 3])
        count = rng.choice([2, 2, 3] if self.grid == "step" else [1, 1, 2])
        sizes = [rng.randint(self.step + 1, self.step * (10 // count)) for _ in range(count)]
        self.lines = {f"L{k}": (low := rng.choice([0, 3, -5]), low + size) for k, size in enumerate(sizes)}
        self.ids = ids = "abcd"[: rng.choice([3, 3, 4])]
        self.stays = {job: (first := rng.randrange(7), first + rng.choice([0, *range(1, 7), 5, 6])) for job in ids}
        widest = rng.choice([0, 2, 2 * self.step])
        self.widths = {job: rng.randint(0, widest) for job in ids}
        self.least, self.leave_out = rng.choice([0, 0, 1]), rng.random() < 0.4
        self.allowed = {
            job: tuple(rng.sample([*self.lines], rng.randint(1, count))) for job in ids if rng.random() < 0.5
        }
        single = [job for job in ids if len(self.allowed.get(job, self.lines)) == 1]
        self.zones = {job: (self.lines[self.line_of(job)][0] + 1, None) for job in single if rng.random() < 0.2}
        self.start = {job: self.anywhere(job) for job in ids if rng.random() < 0.85} if rng.random() < 0.65 else {}
        self.max_moves = rng.choice([None, "min", "min", 1, 2]) if self.start else None
        self.now = rng.choice([None, None, 1]) if self.start else None
        self.apart, self.beyond = (has_rules and rng.random() < 0.25 for _ in range(2))
        self.preferred = {job: self.lines[self.line_of(job)][0] + rng.randrange(-1, 12) for job in single}
        self.preferred = self.preferred if rng.random() < 0.5 else {}
        self.within = rng.choice([0, 0, 1, 3]) if self.preferred else None
        self.shuns_first_line = has_rules and not self.preferred and not self.leave_out and rng.random() < 0.15

    def line_of(self, job):
        return next(iter(self.allowed.get(job, self.lines)))

    def on_grid(self, job):
        origin = Fraction(self.widths[job], 2) * (self.grid == "edge_step")
        return [(line, x + origin) for line, walls in self.lines.items() for x in range(*walls, self.step)]

    def anywhere(self, job):
        line, centre = self.rng.choice(self.on_grid(job))
        return line, centre + self.rng.choice([0] * 8 + [Fraction(1, 2), 20])

    def constraints(self, f):
        if self.apart:
            for line in self.lines:
                f.model.add_bool_or(~f.on("a", line), ~f.on("b", line))
        if self.beyond:
            f.model.add(f.positions["c"] >= f.at(self.lines["L0"][0] + 3, "L0")).only_enforce_if(f.on("c", "L0"))
        if self.shuns_first_line:
            f.model.minimize(sum(f.on(job, "L0") for job in self.ids if len({*self.stays[job]}) > 1))

    def cost(self, plan):
        present = {job: place for job, place in plan.items() if len({*self.stays[job]}) > 1}
        if self.shuns_first_line:
            return sum(line == "L0" for line, _ in present.values())
        return sum(max(abs(x - self.preferred.get(job, x)) - (self.within or 0), 0) for job, (_, x) in present.items())

    def keeps_constraints(self, plan):
        a, b, c = (plan.get(job) if len({*self.stays[job]}) > 1 else None for job in "abc")
        is_near = c and c[0] == "L0" and c[1] < self.lines["L0"][0] + 3
        return not ((self.apart and a and b and a[0] == b[0]) or (self.beyond and is_near))

    def may_stand(self, job, line, centre):
        (low, high), half = self.lines[line], Fraction(self.widths[job], 2)
        is_inside = low < centre < high and self.zones.get(job, (low,))[0] <= centre - half and centre + half <= high
        return is_inside and line in self.allowed.get(job, self.lines)

    def score(self, plan):
        """Return the objective, or None if two jobs clash or a free space is too small."""
        total, jobs = 0, [*plan]
        for length, present in naive.sections([self.stays[job] for job in jobs]) if jobs else ():
            spaces = []
            for line, (low, high) in self.lines.items():
                here = sorted(
                    (plan[jobs[k]][1], Fraction(self.widths[jobs[k]], 2)) for k in present if plan[jobs[k]][0] == line
                )
                edges = [low, *(edge for x, half in here for edge in (x - half, x + half)), high]
                spaces += [right - left for left, right in zip(edges[::2], edges[1::2], strict=True)]
                spaces += [-1] * (len({x for x, _ in here}) < len(here))
            if min(spaces) < self.least:
                return None
            total += length * min(spaces)
        return total

    def choices(self, job):
        home = self.start.get(job)
        if home and self.now is not None and self.stays[job][0] <= self.now:
            return [home] * self.may_stand(job, *home)
        places = {*self.on_grid(job), *[home] * bool(home and self.max_moves is not None)}
        places = [place for place in places if self.may_stand(job, *place)]
        return places + [None] * (self.leave_out and not (places and len({*self.stays[job]}) == 1))

    def ranks(self):
        """Return, for each set of jobs without which there is a plan, the lowest rank of such a plan."""
        ranks = {}
        for places in itertools.product(*map(self.choices, self.ids)):
            plan = {job: place for job, place in zip(self.ids, places, strict=True) if place}
            moves = sum(self.start.get(job, place) != place for job, place in plan.items())
            if moves > (self.max_moves if isinstance(self.max_moves, int) else 9) or not self.keeps_constraints(plan):
                continue
            if (score := self.score(plan)) is not None:
                out = tuple(job for job in self.ids if job not in plan)
                rank = (
                    len(out),
                    sum(job in self.start for job in out),
                    moves * (self.max_moves == "min"),
                    self.cost(plan),
                    -score,
                )
                ranks[out] = min(rank, ranks.get(out, rank))
        return ranks

    @property
    def instance(self):
        times = zip(*self.stays.values(), strict=True)
        return Instance(
            tuple(self.ids), *times, widths=self.widths, zones=self.zones, lines=self.allowed, preferred=self.preferred
        )

    @property
    def rules(self):
        rules = {"line": self.lines, self.grid: self.step, "min_clearance": self.least, "preferred_within": self.within}
        return rules | {"constraints": self.constraints if self.apart or self.beyond or self.shuns_first_line else None}

    def run(self):
        if not self.start:
            return solve(self.instance, leave_out=self.leave_out, **self.rules)
        points, names = ({job: place[k] for job, place in self.start.items()} for k in (1, 0))
        start = Placement(tuple(points), tuple((x,) for x in points.values()), lines=names)
        return improve(
            self.instance, start, max_moves=self.max_moves, now=self.now, leave_out=self.leave_out, **self.rules
        )

    def plan_of(self, result):
        plan = {job: (result.lines[job], centre) for job, centre in result.placement.items()}
        assert all(place in self.choices(job) for job, place in plan.items()) and self.keeps_constraints(plan)
        assert result.objective == self.score(plan) and (result.cost or 0) == self.cost(plan)
        return plan


@pytest.mark.parametrize("seed", SEEDS)
def test_any_combination_reaches_each_goal_in_its_turn(seed):
    port = Port(seed)
    if not (ranks := port.ranks()):
        with pytest.raises((InfeasibleError, InputError)) as refusal:
            port.run()
        assert "the end of" not in str(refusal.value)
        return
    result = port.run()
    plan, (*first, cost, shortfall) = port.plan_of(result), ranks[result.left_out or ()]
    assert tuple(first) == min(ranks.values())[:3] and result.objective == -shortfall <= result.upper_bound
    assert {move.id for move in result.moves or ()} == {
        job for job in plan if port.start.get(job, plan[job]) != plan[job]
    }
    assert (result.cost or 0) == cost and result.cost_proved is not False
    assert result.least_left_out_proved == (port.leave_out or None)
    assert result.fewest_moves_proved == (port.max_moves == "min" or None)
    verdict = check(port.instance, result, constraints=port.rules["constraints"])
    assert verdict.feasible and verdict.objective == result.objective <= verdict.upper_bound
    assert verdict.cost == result.cost


@pytest.mark.parametrize("seed", SEEDS)
def test_the_searches_for_long_lists_claim_nothing_false(seed, monkeypatch):
    monkeypatch.setattr(edge_step, "MOST_CONSTRAINED", 0)
    monkeypatch.setattr(lines, "MOST_SPLIT", 0)
    port = Port(10**6 + seed, ["edge_step"] if seed % 3 else ["step"], has_rules=False)
    if len(port.lines) == 3:  # no order has each of these pairs side by side
        port.allowed, port.zones = {"a": ("L0", "L1"), "b": ("L1", "L2"), "c": ("L0", "L2")}, {}
        port.preferred, port.within = {}, None
    if not (ranks := port.ranks()):
        with pytest.raises((InfeasibleError, InputError)):
            port.run()
        return
    result = port.run()
    plan, best = port.plan_of(result), min(ranks.values())
    assert result.upper_bound >= -ranks[result.left_out or ()][4]
    assert not result.cost_proved or result.cost <= ranks[result.left_out or ()][3]
    assert not result.least_left_out_proved or len(result.left_out) == best[0]
    assert not result.fewest_moves_proved or len(result.moves) == best[2]
    if len(plan) == len(port.start) and all(place in port.choices(job) for job, place in port.start.items()):
        assert (
            result.moves == ()
            or result.objective >= (port.score(port.start) or 0)
            or plan.keys() != port.start.keys()
            or port.preferred
        )


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 5])
def test_the_whole_model_has_the_same_best_plan(seed):
    port = Port(seed + 1000)
    port.start, port.leave_out, port.preferred, port.within, port.shuns_first_line = {}, False, {}, None, False
    if ranks := port.ranks():
        result = formulate(
            port.instance, **{key: value for key, value in port.rules.items() if value is not None}
        ).solve()
        assert port.plan_of(result) and result.objective == -ranks[()][4]


def test_time_with_no_job_does_not_count_and_an_empty_line_is_one_free_space():
    result = solve({"a": (0, 2), "b": (50, 53)}, line={"long": (0, 100), "short": (0, 10)}, step=1)
    assert (result.objective, result.status, result.tightest.jobs) == (50, "optimal", ())
    assert result.lines == {"a": "long", "b": "long"}


def test_an_exact_fit_on_lines_needs_no_step():
    jobs = Instance(("a", "b", "c"), (0, 0, 0), (1, 1, 1), widths={"a": 7, "b": 1, "c": 2})
    assert solve(jobs, line={"A": (0, 7), "B": (10, 13)}).lines == {"a": "A", "b": "B", "c": "B"}


def test_the_largest_least_clearance_is_that_of_any_line():
    result = solve([(0, 9), (0, 9), (0, 1)], line={"A": (0, 21), "B": (0, 31)}, step=2, min_clearance="max")
    assert (result.min_clearance, result.min_clearance_proved) == (10, True)


@pytest.mark.parametrize("walls", [{"range": (3, 900)}, {"line": {"A": (0, 450), "B": (7, 500)}}])
def test_a_longer_list_has_every_low_edge_on_the_step_and_is_replanned_with_few_moves(walls):
    rng, ids = random.Random(1), tuple(map(str, range(60)))
    arrivals, widths = [10 * k for k in range(60)], {job: rng.randint(40, 99) for job in ids}
    jobs = Instance(ids, tuple(arrivals), tuple(time + rng.randint(10, 50) for time in arrivals), widths=widths)
    result = solve(jobs, edge_step=8, min_clearance=3, method="weighted", **walls)
    lows = {job: walls["line"][result.lines[job]][0] if result.lines else 3 for job in ids}
    assert all((result.placement[job] - Fraction(widths[job], 2) - lows[job]) % 8 == 0 for job in ids)
    assert improve(jobs, result, max_moves="min").moves == ()
    assert improve(jobs, result, method="weighted").objective >= result.objective


@pytest.mark.parametrize("within", [4, 7, 20])
def test_a_longer_list_with_edges_on_a_step_comes_within_the_free_distance(within):
    ids = tuple(map(str, range(30)))
    widths, preferred = ({job: first + 7 * int(job) % 23 for job in ids} for first in (10, 50))
    jobs = Instance(ids, tuple(range(30)), tuple(range(1, 31)), widths=widths, preferred=preferred)
    result = solve(jobs, range=(0, 500), edge_step=8, preferred_within=within, method="weighted")
    assert (result.cost, result.cost_proved) == (0, True)


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 3])
def test_the_largest_least_clearance_agrees_with_brute_force(seed):
    port = Port(2 * 10**6 + seed)
    port.start, port.leave_out, port.preferred, port.within, port.shuns_first_line = {}, False, {}, None, False
    port.least = 0
    if port.ranks() and (result := solve(port.instance, **port.rules | {"min_clearance": "max"})).tightest:
        port.least = result.min_clearance
        assert port.plan_of(result) and result.min_clearance_proved and result.objective == -port.ranks()[()][4]
        port.least += Fraction(1, 4)
        assert not port.ranks()
