import io
from fractions import Fraction

import pytest

from elbowroom.formats import read_jobs
from elbowroom.model.data.placement import Placement
from elbowroom.model.data.result import Result
from elbowroom.model.data.space import Space


@pytest.fixture
def read():
    """Read jobs from the content of a file."""
    return lambda content, **options: read_jobs(
        io.BytesIO(content.encode() if isinstance(content, str) else content), **options
    )


@pytest.fixture
def spans():
    """An instance's times, counted from its first job's arrival."""

    def spans_of(jobs):
        origin = jobs.arrivals[0]
        pairs = zip(jobs.arrivals, jobs.departures, strict=True)
        return [((begin - origin) * jobs.tick, (end - origin) * jobs.tick) for begin, end in pairs]

    return spans_of


@pytest.fixture
def placed():
    """A result with these positions, and figures that no solver had to find."""

    def result_of(jobs, positions, *, walls=None, objective=Fraction(9, 4), upper_bound=Fraction(7, 3)):
        points = tuple(tuple(map(Fraction, p if isinstance(p, tuple) else (p,))) for p in positions)
        return Result(
            instance=jobs,
            placement=Placement(jobs.ids, points),
            objective=objective,
            upper_bound=upper_bound,
            depth=12,
            mean_clearance=None,
            tightest=None,
            seconds=0.0,
            space=Space.of(len(points[0]) if points else 1, walls),
        )

    return result_of
