"""`now` keeps the jobs that have arrived where the start has them."""

import pickle
import shlex
from datetime import datetime

import pytest
from click.testing import CliRunner

from elbowroom import InfeasibleError, InputError, improve, read_jobs, write_placement
from elbowroom.cli import main
from elbowroom.plot.subject import read_subject

START = {"F": 200, "G": 290}
RULES = {"range": (0, 600), "step": 1, "method": "weighted"}


def ships(spell=lambda hour: hour):
    rows = [("F", 0, 12), ("G", 10, 20)]
    records = [{"ship": ship, "eta": spell(eta), "etd": spell(etd), "loa": 100} for ship, eta, etd in rows]
    return read_jobs(records, width_column="loa")


@pytest.mark.parametrize("max_moves", [None, "min", 2])
def test_a_job_that_has_arrived_stays(max_moves):
    jobs = ships()
    result = improve(jobs, START, now=0, max_moves=max_moves, **RULES)
    assert [move.id for move in result.moves] == ["G"] and (result.instance, result.now) == (jobs, 0)


@pytest.mark.parametrize(
    ("spell", "before", "after"),
    [
        ("{}".format, 9.99, 10),
        ("{:02}:00".format, "09:59", "10:00"),
        ("2026-05-04 {:02}:00".format, datetime(2026, 5, 4, 9, 59), "4 May 2026 10:00"),
        ("2026-05-04 {:02}:00+02:00".format, "2026-05-04 09:59", "2026-05-04 08:00Z"),
    ],
)
def test_two_that_have_arrived_and_clash_are_named(spell, before, after):
    jobs = ships(spell)
    assert improve(jobs, START, now=before, **RULES).placement["F"] == 200
    with pytest.raises(InfeasibleError, match="'F' and 'G' overlap by 10") as caught:
        improve(jobs, START, now=after, **RULES)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.jobs, error.time) == (("F", "G"), jobs.arrivals[1] * jobs.tick) and "period" not in str(error)


@pytest.mark.parametrize("spelling", ["{}", "{:02}:00", "2026-05-04T{:02}:00", "2026-05-04T{:02}:00+02:00"])
def test_a_clash_that_is_over_gives_the_period_that_leaves_it_out(spelling, tmp_path):
    path, times = tmp_path / "both.csv", list(map(spelling.format, (0, 12, 10, 20)))
    path.write_text("ship,eta,etd,position\nF,{},{},0.5\nG,{},{},0.5\n".format(*times))
    line = ["improve", str(path), str(path), "--max-moves", "min", "--now", times[1]]
    done = CliRunner().invoke(main, line)
    advice = shlex.split(done.stderr[done.stderr.index("--period") :])
    assert (done.exit_code, CliRunner().invoke(main, line + advice).exit_code) == (1, 0)


def test_a_time_of_another_kind_is_refused():
    with pytest.raises(InputError, match="now is '5'; write it as the jobs' times are, such as '2026-05-04 00:00'"):
        improve(ships("2026-05-04 {:02}:00".format), START, now=5, **RULES)


def test_a_job_that_has_arrived_stays_even_off_the_grid():
    result = improve(ships(), {"F": 200.25, "G": 290}, now=0, **RULES)
    assert result.placement["F"] == 200.25 and "1 job that had arrived stayed off the grid" in result.notices


@pytest.mark.parametrize("spelling", ["06/{:02}/2026 06:00", "{:02}/06/2026 06:00"])
def test_the_dates_of_flags_are_read_in_the_order_of_the_jobs(spelling):
    rows = [("F", spelling.format(1), spelling.format(3)), ("G", spelling.format(4), spelling.format(20))]
    jobs, time = read_jobs(rows), spelling.format(2)
    assert jobs.spell_time(improve(jobs, START, now=time, **RULES).now // jobs.tick) == "2026-06-02 06:00"
    assert read_jobs(rows, period=(time, time.replace("06:00", "09:00"))).ids == ("F",)


def test_a_time_that_can_be_read_in_two_orders_is_refused():
    jobs = ships(lambda day: datetime(2026, 6, day + 1))
    with pytest.raises(InputError, match="now is '06/02/2026'; write it as the jobs' times are"):
        improve(jobs, START, now="06/02/2026", **RULES)
    assert improve(jobs, START, now="02.06.2026", **RULES).now == improve(jobs, START, now="2026-06-02", **RULES).now


@pytest.mark.parametrize(
    ("spell", "now"),
    [(str, "10/3"), (str, "2.5"), ("{:02}:00".format, "03:30"), ("2026-06-01 {:02}:00Z".format, "2026-06-01 03:30Z")],
)
def test_a_json_plan_keeps_its_time_for_pictures_only(spell, now, tmp_path):
    jobs, path = ships(spell), tmp_path / "plan.json"
    write_placement(result := improve(jobs, START, now=now, **RULES), path)
    assert read_subject(jobs, path).now == result.now is not None
    assert improve(jobs, path, method="weighted").now is None


def test_a_time_has_a_year_only_if_the_jobs_have():
    dated, yearless = ships(lambda day: f"{day + 1} Jun 2026 06:00"), ships(lambda day: f"{day + 1} Jun 06:00")
    for jobs, now, example in (dated, "2 Jun 07:00", "2026-06-01 06:00"), (yearless, "2026-06-02", "01 Jun 06:00"):
        with pytest.raises(InputError, match=f"such as '{example}'"):
            improve(jobs, START, now=now, **RULES)
        assert improve(jobs, START, now=example, **RULES).now == jobs.arrivals[0]


def test_a_column_of_zones_gives_the_clock_of_the_flags():
    stays = ("F", "2026-06-01 06:00", "2026-06-01 09:00"), ("G", "2026-11-01 08:00", "2026-11-01 12:00")
    rows = [{"ship": ship, "eta": eta, "etd": etd, "timezone": "Europe/Paris"} for ship, eta, etd in stays]
    assert improve(rows, START, now="2026-06-01 06:00", **RULES).now == read_jobs(rows).arrivals[0]
    assert read_jobs(rows, period=("2026-06-01 08:00", "2026-11-01 07:30")).ids == ("F",)


def test_a_job_that_is_gone_only_by_its_default_stay_is_named():
    rows = [{"ship": "F", "eta": 0, "etd": None}, {"ship": "G", "eta": 10, "etd": 20}]
    for now in 4, 5:
        notices = improve(rows, START, now=now, default_stay=5, **RULES).notices
        assert ("no departure is known for 'F'" in str(notices)) == (now == 5)
