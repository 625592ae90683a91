"""A result as a frame, as records and as JSON."""

import io
import json
import pickle
import warnings

import pandas as pd
import pytest

import elbowroom

RULES = {"range": (0, 600), "width_column": "length", "step": 1, "method": "weighted"}


@pytest.fixture
def ships():
    return pd.DataFrame(
        {
            "ship": pd.Categorical(["Ash", "Box", "Elm"]),
            "eta": pd.date_range("2026-05-04", periods=3, freq="h", tz="Asia/Tokyo"),
            "etd": pd.date_range("2026-05-05", periods=3, freq="h", tz="Asia/Tokyo"),
            "length": pd.array([200, 90, 150], "Int32"),
            "voyage": ["12", "13", None],
        }
    )


@pytest.mark.parametrize(
    "arrange",
    [
        lambda frame: frame.sort_values("length"),
        lambda frame: frame.set_axis([5, 5, 1]),
        lambda frame: frame.set_axis(pd.MultiIndex.from_tuples([("a", 2), ("a", 1), ("b", 1)], names=["quay", "k"])),
    ],
)
def test_the_callers_index_and_types_are_kept_and_their_loss_is_warned_of(ships, arrange):
    given = arrange(ships)
    result = pickle.loads(pickle.dumps(elbowroom.solve(given, **RULES)))
    frame = result.to_frame(index=True)
    pd.testing.assert_frame_equal(frame[given.columns], given)
    assert dict(zip(frame["ship"], frame["position"], strict=True)) == dict(result.placement)
    with pytest.warns(UserWarning, match="index=True") as caught:
        fresh = result.to_frame()
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        pd.testing.assert_frame_equal(result.to_frame(index=False), fresh)


def test_rows_that_were_not_read_leave_gaps_in_the_index(ships):
    result = elbowroom.solve(ships, where="ship!=Ash", **RULES)
    ships.loc[1, "length"] = 1
    assert result.to_frame(index=True)["length"].to_dict() == {1: 90, 2: 150}
    with pytest.warns(UserWarning, match="index=True"):
        result.to_frame()


def test_both_frames_have_the_same_columns_and_a_plain_index_draws_no_warning(ships):
    given = ships.assign(ship="Ash", position=["north", "south", "north"], length=[500, 200, 150])
    result = elbowroom.solve(given, leave_out=True, **RULES | {"method": "auto"})
    with warnings.catch_warnings(action="error"):
        kept, fresh = result.to_frame(index=True), result.to_frame()
    assert list(kept) == list(fresh) and kept["position"].isna().tolist() == [True, False, False]
    pd.testing.assert_frame_equal(kept[["id", "position", "low_edge"]], fresh[["id", "position", "low_edge"]])
    again = elbowroom.solve(kept.drop(columns="input_position").tail(2), **RULES).to_frame(index=True)
    assert list(again) == [title for title in kept if title != "input_position"]


@pytest.mark.parametrize(("ids", "expected"), [("1.1 1.10 2", ["1.1", "1.10", "2"]), ("1 2 30", [1, 2, 30])])
def test_ids_stay_distinct(ships, ids, expected):
    for given in (ships.assign(ship=ids.split()), io.StringIO(ships.assign(ship=ids.split()).to_csv(index=False))):
        assert [record["ship"] for record in elbowroom.solve(given, **RULES).to_records()] == expected


def test_json_needs_no_file(ships, tmp_path):
    result = elbowroom.solve(ships, **RULES)
    elbowroom.write_placement(result, tmp_path / "plan.json")
    assert result.to_json() == (tmp_path / "plan.json").read_text()
    assert elbowroom.check(ships, json.loads(result.to_json())).objective == result.objective
