"""Lengths with the noise of floats in their last digits, which no whole unit divides, against brute force."""

import random
from dataclasses import replace
from fractions import Fraction

import naive
import pytest
from naive import Case

from elbowroom import InfeasibleError, InputError, solve
from elbowroom.model.runtime.faults import is_bug
from elbowroom.solver.feasibility import first_placement

NOISE = Fraction(1, 10**14)


def with_noise(case, seed, kinds):
    """Add a far pin with noise, and noise to these kinds of length. None if the pins then break a rule."""
    rng = random.Random(seed)

    def shaken(value, kind):
        return abs(value + NOISE * rng.choice([-3, -1, 0, 1, 2])) if value and kind in kinds else value

    pins = {job: tuple(shaken(c, "pins") for c in pin) for job, pin in case.pins.items()}
    pins[len(case.spans)] = (Fraction(case.size) / 2 + NOISE,) * case.dimensions
    widths = {job: shaken(width, "widths") for job, width in case.widths.items()}
    case = replace(case, spans=[*case.spans, (50, 51)], pins=pins, widths=widths, least=shaken(case.least, "least"))
    return None if naive.faults(case, [pins.get(job) for job in range(len(case.spans))]) else case


@pytest.mark.parametrize("kinds", ["pins", "least", "pins least widths"])
@pytest.mark.parametrize("dimensions", [1, 2])
def test_noise_never_gives_a_wrong_answer_and_in_pins_never_hides_the_right_one(dimensions, kinds, monkeypatch):
    monkeypatch.setattr(first_placement, "FITTING_WORK", 0.2)
    outcomes = set()
    for seed in range(24 // dimensions**2):
        if (case := with_noise(naive.random_case(seed, 3, dimensions), seed, kinds)) is None:
            continue
        best = naive.best(case)
        try:
            result = solve(case.instance, **case.keywords, workers=1)
        except (InfeasibleError, InputError):
            assert best is None, seed
        except TimeoutError:
            assert kinds not in ("pins", "least"), seed
        else:
            assert result.objective <= best <= result.upper_bound and not any(map(is_bug, result.notices)), seed
            assert kinds not in ("pins", "least") or best - result.objective < 1e-6, seed
        outcomes.add(best is None)
    assert False in outcomes


def test_a_pin_just_clear_of_the_wall_beats_no_bound():
    case = Case([(0, 2), (1, 3)], {0: (Fraction(1, 10) + NOISE,)}, least=Fraction(1, 10))
    assert not any(map(is_bug, solve(case.instance, **case.keywords).notices))


@pytest.mark.parametrize("least", [10, "max"])
def test_a_far_pin_does_not_spoil_an_exact_fit(least):
    pin = Fraction("50.300000000000004")
    case = Case([(0, 1), (0, 1), (5, 6)], {2: (pin,)}, {0: 40, 1: 30, 2: 10}, size=100, step=1)
    result = solve(case.instance, **case.keywords | {"min_clearance": least}, method="weighted")
    assert result.tightest.clearance == result.min_clearance == 10
