"""Lengths with more digits than the search keeps."""

import random
from fractions import Fraction

import pytest

from elbowroom import InfeasibleError, check, improve, solve, write_placement

WIDTHS = [Fraction("101.123456789012"), Fraction("99.333333333333"), Fraction(103)]
ROWS = [{"id": "abc"[k], "start": k, "end": k + 5, "w": width} for k, width in enumerate(WIDTHS)]
FULL, HAIR = sum(WIDTHS), Fraction(1, 10**12)


@pytest.mark.parametrize("seed", range(8))
def test_jobs_that_fill_the_range_to_the_last_digit_are_placed(seed):
    rng = random.Random(seed)
    widths = [Fraction(rng.randrange(10**13, 10**14), 10**12) for _ in range(rng.randint(2, 4))]
    least, low = rng.choice([0, Fraction("1.23456789012")]), rng.choice([0, Fraction("-7.1")])
    high = low + sum(widths) + least * (len(widths) + 1) + rng.choice([0, HAIR, Fraction("1e-5")])
    rows = [{"start": k, "end": k + 5, "w": width} for k, width in enumerate(widths)]
    rows += [{"start": 20, "end": 30, "w": 2}, {"start": 3, "end": 3, "w": 1}]
    rules = {"range": (low, high), "width_column": "w", "min_clearance": least}
    result = solve(rows, **rules)
    assert check(rows, result.placement, claimed=result.objective, **rules).feasible
    assert all((at - low) % result.step == 0 for (at,) in result.placement.points)
    assert result.placement.points[-2][0] == pytest.approx((low + high) / 2, abs=0.01)


def test_such_a_plan_is_written_read_and_repaired(tmp_path):
    result = solve(ROWS, range=(0, FULL), width_column="w")
    assert result.objective == WIDTHS[1] and 0 <= result.gap < 1e-4
    write_placement(result, tmp_path / "plan.json")
    assert check(ROWS, tmp_path / "plan.json").feasible
    for keywords in {}, {"keep": {"a": WIDTHS[0] / 2}}:
        result = improve(ROWS, {"a": 60, "b": 70, "c": 80}, range=(0, FULL), width_column="w", **keywords)
        assert len(result.moves) == 3 and check(ROWS, result).feasible


def test_a_zone_as_wide_as_its_job_is_filled():
    low = Fraction("7.000000000001")
    rows = [ROWS[0] | {"low": low, "high": low + WIDTHS[0]}]
    result = solve(rows, range=(0, 400), width_column="w", low_column="low", high_column="high")
    assert result.placement["a"] == low + WIDTHS[0] / 2


def test_jobs_that_fit_at_no_real_positions_are_still_refused():
    with pytest.raises(InfeasibleError, match="more than there is"):
        solve(ROWS, range=(0, FULL - HAIR), width_column="w")
    with pytest.raises(InfeasibleError, match="cannot fit together"):
        solve([ROWS[0] | {"pin": 125}, ROWS[1] | {"pin": ""}], range=(0, 250), width_column="w", pin_column="pin")


def test_a_fit_that_stays_undecided_is_not_called_impossible():
    rows = [ROWS[0] | {"pin": WIDTHS[1] + WIDTHS[0] / 2 - HAIR}, ROWS[1] | {"pin": ""}]
    with pytest.raises(TimeoutError, match=r"depends on more digits.*round the lengths"):
        solve(rows, range=(0, 250), width_column="w", pin_column="pin")
    with pytest.raises(TimeoutError, match="neither a placement"):
        solve(ROWS, range=(0, FULL), width_column="w", constraints=lambda f: f.model.add(f.positions["a"] >= 0))


def test_a_notice_says_that_rounding_prevented_the_proof():
    result = solve(ROWS, range=(0, 400), width_column="w")
    assert result.status == "feasible" and "many digits, such as the width of 'b'," in result.notices[-1]
    result = solve([row | {"w": round(row["w"], 1)} for row in ROWS], range=(0, 400), width_column="w")
    assert result.status == "optimal" and not any("digits" in notice for notice in result.notices)
