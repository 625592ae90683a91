"""Whatever is solved and written verifies with the same score, also after the jobs' rows are shuffled."""

import csv
import random
from datetime import datetime, timedelta
from decimal import Context, Decimal
from fractions import Fraction

import pytest

from elbowroom import check, improve, read_placement, solve, write_placement

MONDAY = datetime(2027, 3, 1)
SPELLINGS = [
    lambda hour: hour,
    lambda hour: f"{hour}/3",
    lambda hour: str(MONDAY + timedelta(hours=hour)),
    lambda hour: f"{MONDAY + timedelta(hours=hour)}+02:00",
    lambda hour: f"{hour + 6:02}:30",
]


def random_case(rng):
    """Return jobs and settings. Few names and times make rows that only a width, a zone or a pin tells apart."""
    spell, is_square = rng.choice(SPELLINGS), rng.random() < 0.2
    names = rng.choice([None, ["Heron"], ["Heron", "007", "=Wren", ""], [f"ship {k}" for k in range(99)]])
    settings = {"range": rng.choice([(0, 900), (-100.5, 1000)]), "dimensions": 1 + is_square}
    settings |= rng.choice([{}, {"depth": 20}, {"step": 1}, {"step": "1/3"}])
    if not is_square:
        settings |= rng.choice([{}, {"width_column": "loa"}, {"width_column": "loa", "low_column": "deep"}])
        settings |= rng.choice([{}, {"min_clearance": 2}])
    rows = []
    for number in range(rng.randint(1, 8)):
        arrival = rng.choice([0, 0, 3, 7])
        row = {"ship": rng.choice(names)} if names else {}
        row |= {"eta": spell(arrival), "etd": spell(arrival + rng.choice([2, 2, 5])), "loa": rng.choice([20, 35.5])}
        row |= {"deep": rng.choice([None, None, 400]), "pin": 800 if number == 2 and not is_square else None}
        rows.append(row)
    return rows, settings


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".json", ".jsonl", ".xlsx", None])
def test_a_plan_keeps_its_score_in_any_order_of_the_jobs(suffix, tmp_path):
    rng = random.Random(str(suffix))
    for _ in range(15 if suffix == ".xlsx" else 40):
        rows, settings = random_case(rng)
        plan = result = solve(rows, method="weighted", **settings)
        if suffix:
            write_placement(result, plan := tmp_path / f"plan{suffix}")
        given = {} if suffix in (".json", None) else settings
        for jobs in (rows, rng.sample(rows, len(rows))):
            verdict = check(jobs, plan, **given)
            assert (verdict.violations, verdict.objective) == ((), result.objective), (jobs, settings)
        assert improve(jobs, plan, max_moves=0, **given).objective == result.objective
        assert check(jobs, read_placement(plan) if suffix else result, **given).objective == result.objective


def saved_by_a_spreadsheet(path, date_format):
    """Rewrite a table with 15 digits, decimal commas and local dates, and with its rows in reverse."""

    def saved(cell):
        if cell[:4] == "2027":
            return datetime.fromisoformat(cell).strftime(date_format)
        is_number = cell.replace(".", "").isdigit()
        return f"{Context(15).plus(Decimal(cell)):f}".replace(".", ",") if is_number else cell

    header, *rows = csv.reader(path.read_text().splitlines())
    path.write_text("".join(";".join(map(saved, row)) + "\r\n" for row in [header, *reversed(rows)]), "utf-8-sig")


@pytest.mark.parametrize("date_format", ["%d.%m.%Y %H:%M", "%m/%d/%Y %H:%M", "%d/%m/%y %H:%M"])
@pytest.mark.parametrize("grid", [{}, {"depth": 25}])
def test_a_plan_saved_by_a_spreadsheet_keeps_its_score(date_format, grid, tmp_path):
    times = [(SPELLINGS[2](9 * k), SPELLINGS[2](9 * k + 30)) for k in range(9)]
    jobs = [{"ship": "AB"[k % 2], "eta": eta, "etd": etd, "loa": 51 + k} for k, (eta, etd) in enumerate(times)]
    settings = {"range": (0, 601), "width_column": "loa", **grid}
    start = [Fraction(601 * (1 + 2 * (k % 4)), 8) + Fraction(601 * k, 2**25) for k in range(9)]
    result = improve(jobs, start, max_moves=0, **settings)
    write_placement(result, plan := tmp_path / "plan.csv")
    saved_by_a_spreadsheet(plan, date_format)
    verdict = check(jobs, plan, **settings)
    assert (verdict.feasible, verdict.objective) == (True, result.objective) and "15 digits" in str(verdict.notices)
    assert dict(improve(jobs, plan, max_moves="min", **settings).placement) == dict(result.placement)


def test_records_and_frames_have_the_inputs_columns_and_read_back():
    jobs = [{"id": 7, "eta": MONDAY, "etd": MONDAY + timedelta(1), "code": "007", "loa": 20.5, "note": None}]
    settings = {"range": (0, 100), "width_column": "loa", "step": "1/3"}
    result = solve(jobs, method="weighted", **settings)
    at = result.placement[7]
    assert result.to_records() == [jobs[0] | {"position": at, "low_edge": at - 10.25, "high_edge": at + 10.25}]
    frame = result.to_frame()
    assert [frame[title].dtype.kind for title in ("id", "eta", "position")] == ["i", "M", "f"]
    assert check(jobs, frame, **settings).objective == check(jobs, result.to_records(), **settings).objective
    assert 7 in result.placement and 8 not in result.placement
