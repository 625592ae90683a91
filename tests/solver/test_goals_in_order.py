"""Random combinations of the features against brute force, with the goals in their order."""

import itertools
import os
import random
from dataclasses import replace
from fractions import Fraction

import naive
import numpy as np
import pytest
from naive_constraints import Rules, by_id, options_of, random_start

from elbowroom import InfeasibleError, check, improve, solve
from elbowroom.model.data.numbers import spellable

SEEDS = range(*map(int, os.environ.get("SEEDS", "0 60").split()))


class Draw:
    """A case with a random choice of the features."""

    def __init__(self, seed):
        rng = random.Random(-seed - 1)
        dimensions = rng.choice([1, 1, 1, 2])
        self.case = case = naive.random_case(seed, 5 - dimensions, dimensions)
        self.leave_out, self.is_widest, has_start = (rng.random() < share for share in (0.5, 0.25, 0.7))
        if self.is_widest:
            self.case = case = replace(case, least=0)
        if rng.random() < 0.2:  # a job of zero length
            self.case = case = replace(case, spans=[*case.spans[:-1], (3, 3)])
        start = random_start(seed, case) if has_start else []
        self.start = [case.pins.get(job) or rng.choice([point] * 5 + [None]) for job, point in enumerate(start)]
        self.start = self.start if any(self.start) else []
        self.max_moves = rng.choice([None, "min", "min", 1, 2]) if self.start else None
        self.priorities = [rng.choice([1, 1, 2, Fraction(7, 2)]) if seed % 2 else 1 for _ in case.spans]
        self.rules = Rules(seed, case, rng.choice([0, 1, 2]))
        self.instance = replace(case.instance, priorities=by_id([(Fraction(each),) for each in self.priorities]))
        self.wishes, self.within, self.own_cost = {}, rng.choice([0, 1, Fraction(1, 3)]), None
        if dimensions == 1 and rng.random() < 0.6:
            self.wishes = {job: rng.choice([-1, 2, Fraction(7, 2), 6, 30]) for job in rng.sample(range(4), 3)}
            self.own_cost = rng.choice([None, None, "far", "sum"])
        if self.wishes and not self.own_cost:
            self.instance = replace(self.instance, preferred={str(job + 1): at for job, at in self.wishes.items()})

    def cost_of(self, job, point):
        if job not in self.wishes or self.case.spans[job][0] == self.case.spans[job][1]:
            return 0
        costs = {
            None: max(abs(point[0] - self.wishes[job]) - self.within, 0),
            "far": int(point[0] > 3),
            "sum": -point[0],
        }
        return costs[self.own_cost]

    def with_cost(self, constraints):
        def function(f):
            if constraints:
                constraints(f)
            if self.own_cost == "sum":
                f.model.maximize(sum(0.5 * f.positions[job + 1] for job in self.wishes))
            elif self.own_cost == "far":
                far = [f.model.new_bool_var("") for _ in self.wishes]
                for job, is_far in zip(self.wishes, far, strict=True):
                    f.model.add(f.positions[job + 1] <= 3 // f.unit).only_enforce_if(~is_far)
                f.model.minimize(sum(far))

        return function

    def run(self, constraints):
        keywords = self.case.keywords | {"leave_out": self.leave_out, "constraints": self.with_cost(constraints)}
        keywords |= {"preferred_within": self.within} if self.instance.preferred else {}
        keywords |= {"min_clearance": "max"} if self.is_widest else {}
        if not self.start:
            return solve(self.instance, **keywords)
        given = {name: at for name, at in by_id([point or (None,) for point in self.start]).items() if at is not None}
        return improve(self.instance, given, max_moves=self.max_moves, **keywords)

    def ranks(self):
        """Return, for each set of jobs without which there is a plan, the lowest rank of such a plan."""
        case, start, jobs = self.case, self.start or [None] * len(self.case.spans), range(len(self.case.spans))
        every = [[p for p in points if p] for points in options_of(case, start if self.max_moves is not None else None)]
        free, ranks = [job for job in jobs if job not in case.pins] * self.leave_out, {}
        for out in itertools.chain.from_iterable(itertools.combinations(free, size) for size in range(len(free) + 1)):
            kept = [job for job in jobs if job not in out]
            first = sum(self.priorities[job] for job in out), sum(start[job] is not None for job in out)
            if not kept:
                ranks[out] = (*first, 0, 0, 0, 0)
                continue
            plans = naive.enumerate_placements(naive.only(case, kept), [every[job] for job in kept])
            present = [every[j] if j in kept and len(set(case.spans[j])) > 1 else [None] for j in jobs]
            held = self.rules.hold(present).reshape([len(present[job]) for job in kept])
            moved = ([start[job] not in (None, point) for point in every[job]] for job in kept)
            moves = sum(naive.along(k, flags, len(kept)).astype(int) for k, flags in enumerate(moved))
            allowed = plans.feasible & held & (moves <= (self.max_moves if isinstance(self.max_moves, int) else 9))
            costs = sum(
                naive.along(k, [self.cost_of(job, p) for p in every[job]], len(kept)) for k, job in enumerate(kept)
            )
            columns = moves * (self.max_moves == "min"), costs, -plans.tightest * self.is_widest, -plans.scores
            rows = zip(*(np.broadcast_to(column, allowed.shape)[allowed].tolist() for column in columns), strict=True)
            if best := min(rows, default=None):
                ranks[out] = (*first, *best[:2], best[2] * plans.unit, best[3] * plans.unit**case.dimensions)
        return ranks


@pytest.mark.parametrize("seed", SEEDS)
def test_any_combination_reaches_each_goal_in_its_turn(seed):
    draw = Draw(seed)
    if not (ranks := draw.ranks()):
        with pytest.raises(InfeasibleError):
            draw.run(draw.rules)
        return
    result = draw.run(draw.rules)
    *first, narrowness, shortfall = ranks[tuple(int(name) - 1 for name in result.left_out or ())]
    assert tuple(first) == min(ranks.values())[:4] and draw.rules.calls == 1
    assert draw.max_moves != "min" or (len(result.moves), result.fewest_moves_proved) == (first[2], True)
    assert result.least_left_out_proved == (draw.leave_out or None)
    if draw.is_widest and result.tightest:
        assert (result.min_clearance, result.min_clearance_proved) == (spellable(-narrowness), True)
    assert result.objective == -shortfall <= result.upper_bound
    assert sum(draw.cost_of(int(name) - 1, point) for name, point in result.placement.point_of.items()) == first[3]
    assert result.cost_proved == (bool(draw.wishes) or None) and (
        draw.own_cost == "sum" or (result.cost or 0) == first[3]
    )
    verdict = check(draw.instance, result, constraints=draw.with_cost(draw.rules))
    assert (verdict.objective, verdict.feasible) == (result.objective, True)
    assert draw.own_cost == "sum" or verdict.cost == result.cost


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 2])
def test_a_constraint_that_is_always_true_changes_no_small_answer(seed):
    def always_true(f):
        for point in f.positions.values():
            f.model.add((point[0] if isinstance(point, tuple) else point) >= 0)

    def figures(constraints):
        try:
            result = Draw(seed).run(constraints)
        except InfeasibleError:
            return None
        moves = len(result.moves) if result.max_moves == "min" else None
        proofs = result.least_left_out_proved, result.fewest_moves_proved, result.min_clearance_proved
        return result.left_out, moves, result.cost, result.min_clearance, result.objective, proofs

    assert figures(always_true) == figures(None)


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 2])
def test_without_a_chosen_grid_the_proofs_speak_of_all_real_positions(seed):
    rng = random.Random(seed)
    widths = {job: rng.choice([1, 2, 3, 4]) for job in range(4)}
    case = naive.Case(naive.random_spans(seed, 4, 4, 6), widths=widths, size=rng.choice([7, 9, 11]), least=seed % 2)
    start = {str(job + 1): Fraction(rng.randrange(4, 11), 2) for job in range(4)}

    def figures(**grid):
        keywords = case.keywords | grid | {"leave_out": bool(seed % 3), "method": "weighted"}
        try:
            result = (
                improve(case.instance, start, max_moves="min", **keywords)
                if seed % 4
                else solve(case.instance, **keywords)
            )
        except InfeasibleError:
            return None
        assert result.settings.get("step") == keywords["step"]
        return (
            len(result.left_out or ()),
            result.least_left_out_proved,
            len(result.moves or ()),
            result.fewest_moves_proved,
        )

    assert figures() == figures(step=Fraction(1, 2))
