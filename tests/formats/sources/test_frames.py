"""Jobs from polars frames and Arrow tables."""

from datetime import UTC, datetime, timedelta
from fractions import Fraction

import pytest

from elbowroom.formats import read_jobs, read_placement
from elbowroom.model.data.errors import InputError

pl, pa, dataset = map(pytest.importorskip, ("polars", "pyarrow", "pyarrow.dataset"))

# Three rows of three columns would also be readable if they were transposed.
SQUARE = {"id": [1, 2, 3], "start": [4, 5, 6], "end": [7, 8, 9]}
CONTAINERS = {
    "frame": pl.DataFrame,
    "lazy frame": pl.LazyFrame,
    "series": lambda columns: pl.DataFrame(columns).to_dict(),
    "table": pa.table,
    "batch": pa.record_batch,
    "reader": lambda columns: pa.table(columns).to_reader(),
    "dataset": lambda columns: dataset.dataset(pa.table(columns)),
    "arrays": lambda columns: {title: pa.array(values) for title, values in columns.items()},
}


@pytest.mark.parametrize("kind", CONTAINERS)
def test_columns_stay_columns(kind):
    jobs = read_jobs(CONTAINERS[kind](SQUARE))
    assert (jobs.ids, jobs.arrivals, jobs.departures) == (("1", "2", "3"), (4, 5, 6), (7, 8, 9))
    placement = read_placement(CONTAINERS[kind]({"id": [2, 1], "position": [0.25, 0.5]}), jobs)
    assert placement.point_of == {"2": (0.25,), "1": (0.5,)}


@pytest.mark.parametrize("kind", CONTAINERS)
def test_dates_durations_and_nulls(kind, spans):
    start = datetime(2027, 3, 14, 6, tzinfo=UTC)
    columns = {"eta": [start, start], "duration": [timedelta(hours=1), None], "pin": [None, 0.2]}
    jobs = read_jobs(CONTAINERS[kind](columns), default_stay="2h")
    assert (spans(jobs), jobs.time_kind, jobs.pins) == ([(0, 3600), (0, 7200)], "utc", {"2": (Fraction(1, 5),)})


def test_a_float32_means_the_decimal_that_it_prints_as(spans):
    frame = pl.DataFrame({"start": [0.1, 0.2], "end": [0.3, 0.7], "pin": [None, 0.2]}).cast(pl.Float32)
    for jobs in map(read_jobs, (frame, frame.to_arrow())):
        assert (spans(jobs)[0], jobs.pins) == ((0, Fraction(1, 5)), {"2": (Fraction(1, 5),)})


def test_a_frame_of_an_unknown_library_is_refused():
    class Frame:
        columns = tuple(SQUARE)

        def __iter__(self):
            return map(pa.array, SQUARE.values())

    with pytest.raises(InputError, match="Frame cannot be read; convert it"):
        read_jobs(Frame())
