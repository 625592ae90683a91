"""Settings files, and what a plan remembers."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from click.testing import CliRunner

import elbowroom
from elbowroom import InputError, check, formulate, improve, read_jobs, read_placement, solve, write_placement
from elbowroom.cli import main
from elbowroom.console.flags import flag_of
from elbowroom.formats import Options, read_inputs
from elbowroom.formats.plans.options import KEYS, REFUSED_KEYS

RULES = "--range 0 600 --width-column loa --step 1 --min-clearance 10"
TOML = 'range = [0, 600]\nwidth-column = "loa"\nstep = 1\nmin-clearance = 10\nmethod = "weighted"\n'
SETTINGS = {"range": [0, 600], "dimensions": 1, "step": 1, "min_clearance": 10, "width_column": "loa"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("jobs.csv").write_text("ship,eta,etd,loa,quay\nH,0,9,180,A\nP,2,11,100,A\nW,20,25,90,B\n")
    Path("start.csv").write_text("ship,position\nH,150\nP,300\nW,300.5\n")
    Path("quay.toml").write_text(TOML)


def run(line, **options):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False, **options)


def settings_of(line, **options):
    done = run(f"{line} --json", **options)
    assert done.exit_code == 0, done.stderr
    return json.loads(done.stdout)["settings"]


def test_every_flag_is_a_key_or_is_refused():
    flags = {p.opts[0] for command in main.commands.values() for p in command.params if p.opts[0].startswith("--")}
    assert set(map(flag_of, KEYS)) <= flags <= set(map(flag_of, (*KEYS, *REFUSED_KEYS)))


def test_a_flag_overrides_the_file_and_its_other_grid():
    assert settings_of("solve jobs.csv --settings quay.toml") == SETTINGS
    overridden = settings_of("solve jobs.csv --settings quay.toml --depth 9 --min-clearance 0")
    assert overridden == {"range": [0, 600], "dimensions": 1, "depth": 9, "width_column": "loa"}


def test_only_the_command_line_finds_the_file_in_the_working_folder():
    Path("elbowroom.toml").write_text(TOML.replace("= 10", '= "max"') + 'max-moves = "min"\n')
    for line in ("verify jobs.csv start.csv --depth 64 --claimed 0", "export jobs.csv -o m.mps", "online jobs.csv"):
        done = run(line)
        assert done.exit_code == line.startswith("verify") and "elbowroom.toml" in done.stderr, done.stderr
    assert "passed over --width-column and --step" in done.stderr
    assert solve("jobs.csv", method="dyadic").settings == {"range": (0, 1), "dimensions": 1}
    assert formulate("jobs.csv", settings="elbowroom.toml").unit == 1


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("min-clearence = 10", "nearest known one is 'min-clearance'"),
        ("width_column = 'loa'", "'width-column'"),
        ("constraints = 'own.py'", "'constraints' names code"),
        ("plot = 'plan.png'", "'plot' names a file to write"),
        ("range = '05'", "range is '05'; give two values"),
        ("leave-out = 'no'", "true or false"),
        ("seed = 1.5", "a whole number"),
        ("step = [1]", "one number"),
        ("range = 0 600", "not valid TOML"),
        ('{"placements": []}', "remembers no settings"),
    ],
)
def test_a_bad_settings_file_is_refused(text, phrase):
    Path("bad.toml").write_text(text)
    done = run("solve jobs.csv --settings bad.toml")
    assert done.exit_code == 2 and "bad.toml" in done.stderr and phrase in done.stderr


def test_a_json_plan_brings_its_settings_unless_a_range_is_given():
    run(f"improve jobs.csv start.csv {RULES} --max-moves 0 -o plan.json")
    text = Path("plan.json").read_text()
    assert settings_of("improve jobs.csv - --max-moves 0", input=text.encode("utf-16")) == SETTINGS
    assert settings_of("solve jobs.csv --settings plan.json --method weighted") == SETTINGS
    assert settings_of("improve jobs.csv plan.json --max-moves 0 --min-clearance 5") == SETTINGS | {"min_clearance": 5}
    said = run("verify jobs.csv plan.json --range 0 600 --width-column loa").stderr
    assert "made with --step 1 and --min-clearance 10, which are not in force" in said
    assert check("jobs.csv", read_placement("plan.json")).feasible
    assert run("plot jobs.csv plan.json -o plan.html").exit_code == 0


def test_a_remembered_grid_binds_only_the_jobs_that_move():
    run(f"improve jobs.csv start.csv {RULES} --max-moves 0 -o plan.json")
    for flag in ("", "--settings plan.json"):
        done = run(f"verify jobs.csv plan.json {flag}")
        assert done.exit_code == 0 and "1 job stayed off it" in done.stderr
    assert "off-grid" in run("verify jobs.csv plan.json --step 1").stdout


def test_the_filter_is_remembered_but_the_period_is_only_named():
    run(f"solve jobs.csv {RULES} --method weighted --where quay=A --period 0 1 -o plan.json")
    done = run("verify jobs.csv plan.json --json")
    assert [fault["jobs"] for fault in json.loads(done.stdout)["violations"]] == [["P"]]
    assert "made with --period 0 1, which is not in force" in done.stderr


def test_the_dimensions_always_hold_and_a_default_depth_is_forgotten():
    result = solve("jobs.csv", dimensions=2, method="dyadic")
    assert check("jobs.csv", result).feasible and "depth" not in result.settings
    assert improve("jobs.csv", result, range=(0, 2), max_moves=0).settings["dimensions"] == 2


def test_a_plan_in_other_units_is_not_replanned_between_0_and_1():
    done = run("improve jobs.csv start.csv -o start.csv")
    assert done.exit_code == 2 and "--range" in done.stderr and "150" in Path("start.csv").read_text()


def test_a_part_of_the_jobs_is_not_written_over_all_of_them():
    run("solve jobs.csv --method dyadic -o both.csv")
    done = run("improve both.csv both.csv --period 0 5 -o both.csv")
    assert done.exit_code == 2 and "would lose the rows" in done.stderr


def test_an_instance_cannot_be_read_again():
    jobs = read_jobs("jobs.csv")
    with pytest.raises(InputError, match="give width_column to read_jobs"):
        solve(jobs, width_column="loa")
    assert "were read without width_column='loa'" in solve(jobs, settings="quay.toml").notices[0]


def test_a_remembered_flag_that_fails_is_named_as_the_plans():
    with pytest.raises(InputError, match=r"(?s)no column 'loa'.*The plan's width_column='loa' held"):
        check([{"ship": "H", "eta": 0, "etd": 1}], solve("jobs.csv", settings="quay.toml"))


def test_constraints_are_named_when_they_are_not_given_again_and_never_run():
    write_placement(replace(solve("jobs.csv", settings="quay.toml"), constraints="own.py"), "plan.json")
    for plan, settings in (("plan.json", None), (read_placement("plan.json"), None), (None, "plan.json")):
        options = Options.of({"constraints": None, "range": None, "settings": settings})
        assert "constraints of 'own.py', which are not in force" in str(read_inputs("jobs.csv", plan, options).notices)


def test_a_json_plan_is_not_taken_for_the_jobs_and_a_filter_is_named_as_a_cause():
    run("solve jobs.csv --method dyadic -o plan.json")
    assert "is a plan" in run("solve plan.json").stderr
    assert "1 row for no job, which --where may have left" in run("verify jobs.csv plan.json --where quay=A").stderr


@pytest.mark.parametrize("suffix", ["json", "csv"])
@pytest.mark.parametrize(("title", "last"), [("id", "W"), ("ship", "W"), ("ship", "H")])
def test_a_whole_plan_can_be_verified_for_a_period(title, last, suffix):
    Path("jobs.csv").write_text(f"{title},eta,etd\nH,0,9\nP,2,11\n{last},20,25\n")
    write_placement(result := solve("jobs.csv", method="dyadic"), f"plan.{suffix}")
    for plan in (result, f"plan.{suffix}"):
        verdict = check("jobs.csv", plan, period=(0, 5))
        assert verdict.feasible and "period also leaves out 1 row of the plan" in verdict.notices
        gone = check([{title: "H", "eta": 0, "etd": 9}], plan, period=(0, 5)).violations
        assert any(fault.kind == "unknown" and "P" in fault.message for fault in gone)


def test_a_table_with_empty_positions_points_to_leaving_out():
    Path("plan.csv").write_text("ship,position\nH,0.5\nP,\nW,0.5\n")
    assert "an empty position for 1 job; to accept that, give --leave-out" in run("verify jobs.csv plan.csv").stderr
    assert "empty position" not in run("verify jobs.csv plan.csv --leave-out").stderr


def test_a_settings_file_is_not_overwritten_unless_by_a_newer_plan():
    Path("rules.txt").write_text(TOML)
    assert "would replace" in run("solve jobs.csv --settings rules.txt -o rules.txt").stderr
    run("solve jobs.csv --settings rules.txt -o plan.json")
    assert "would replace" in run("verify jobs.csv start.csv --settings plan.json -o plan.json").stderr
    assert run("solve jobs.csv --settings plan.json --method weighted -o plan.json").exit_code == 0


def test_a_date_order_may_be_in_capitals_as_the_flag_takes_it():
    result = elbowroom.solve([("01/02/2027", "03/02/2027")], settings={"date_order": "DMY"}, method="dyadic")
    assert result.instance.spell_time(result.instance.arrivals[0]) == "2027-02-01 00:00"
    assert result.settings["date_order"] == "dmy"
