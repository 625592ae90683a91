"""What a caller in Python sees: keywords in messages, the reader's notices, and a silent log."""

import inspect
import logging
import pickle

import pytest

import elbowroom

SHIPS = [{"ship": "H", "eta": 0, "etd": 9, "length": 3}]


def test_a_files_name_stays(tmp_path):
    (path := tmp_path / "a --step b.csv").write_text("id,arrival,departure\na,0,1\nb,x,1\n")
    with pytest.raises(elbowroom.InputError, match=r"a --step b\.csv.*skip_invalid=True"):
        elbowroom.solve(path)


def test_a_result_has_the_readers_notices_once():
    jobs = elbowroom.read_jobs(SHIPS)
    assert elbowroom.solve(jobs, method="dyadic").notices == jobs.source.notices
    assert "width_column" in str(jobs.source.notices) and {*map(type, jobs.source.notices)} == {str}


@pytest.mark.parametrize("name", ["solve", "improve", "check", "formulate", "conflict_graph"])
def test_the_entry_points_take_the_reading_keywords_and_no_others(name):
    function = getattr(elbowroom, name)
    assert "width_column" in inspect.signature(function).parameters and pickle.loads(pickle.dumps(function)) is function
    with pytest.raises(TypeError, match="'policy'"):
        function(SHIPS, policy="first")


def test_the_search_logs_its_stages_and_is_silent_by_default(caplog):
    elbowroom.solve(SHIPS, method="dyadic")
    assert not caplog.records
    with caplog.at_level(logging.INFO, "elbowroom"):
        elbowroom.solve(SHIPS, method="dyadic")
    assert "done  objective 4.5" in caplog.messages[-1]


def test_a_notebook_shows_the_summary():
    assert "Placed 1 job" in elbowroom.solve(SHIPS, method="dyadic")._repr_html_()


def test_every_result_has_its_views_and_keeps_them_in_a_pickle():
    plan = elbowroom.solve(SHIPS, method="dyadic")
    for result in (plan, elbowroom.improve(SHIPS, plan), elbowroom.formulate(SHIPS).solve()):
        copy = pickle.loads(pickle.dumps(result))
        assert type(result) is type(copy) is elbowroom.Result and copy.to_records()[0]["position"] == 0.5


def test_waits_are_found_by_the_number_that_was_given():
    ships = [{"id": 7, "eta": 0, "etd": 9, "length": 3}]
    waits = elbowroom.solve(ships, width_column="length", leave_out=True).waits
    assert 7 in waits and waits[7] is None and waits.get(7, "absent") is None and waits == {"7": None}


def test_times_across_a_change_to_summer_time_stay_times_in_a_frame():
    ships = [("A", "2026-03-29 01:00+01:00", "2026-03-30 00:00Z"), ("B", "2026-03-29 04:00+02:00", "2026-03-30 00:00Z")]
    assert list(elbowroom.solve(ships, method="dyadic").to_frame()["arrival"].dt.hour) == [0, 2]


def test_calls_that_cannot_work_say_what_can(tmp_path):
    with pytest.raises(elbowroom.InputError, match="leave_out is 'no'; give True or False"):
        elbowroom.solve(SHIPS, leave_out="no")
    with pytest.raises(elbowroom.InputError, match="give it the Result"):
        elbowroom.write_placement(elbowroom.read_placement({"H": 0.5}), tmp_path / "plan.csv")
    with pytest.raises(elbowroom.InfeasibleError, match=r"change the times of one, or widen range$"):
        elbowroom.formulate([*SHIPS, {**SHIPS[0], "ship": "P"}], width_column="length", range=(0, 5))


def test_each_notice_reaches_the_logger_once(caplog):
    ships = [*SHIPS, {"ship": "100%s", "eta": 2, "etd": 2, "length": 1}]
    with caplog.at_level(logging.INFO, "elbowroom"):
        notices = elbowroom.solve(ships, method="dyadic").notices
        assert [message for message in caplog.messages if message in notices] == list(notices) and "zero" in notices[-1]
        for function in (elbowroom.read_jobs, elbowroom.conflict_graph):
            caplog.clear()
            function(ships)
            assert caplog.messages == list(notices[:-1])


def test_what_the_functions_return_has_a_public_type():
    reports, start = [], {"H": 2}
    result = elbowroom.improve(SHIPS, {"H": 0.25}, progress=reports.append)
    verdict = elbowroom.check(SHIPS, start)
    values = verdict, verdict.violations[0], result.moves[0], reports[0], elbowroom.formulate(SHIPS)
    names = "Verdict", "Violation", "Move", "Progress", "Formulation"
    assert [type(value) for value in values] == [getattr(elbowroom, name) for name in names]
    assert not hasattr(elbowroom, "Formula")
