"""A program written against release 1.0, using each public name and keyword. Its argument is a scratch folder."""

import sys
import threading
from fractions import Fraction
from pathlib import Path

import elbowroom as er

HERE, OUT = Path(__file__).parent, Path(sys.argv[1])
NOTE = [(1, 8), (0, 6), (2, 4), (3, 5)]

seen = []
result = er.solve(
    NOTE,
    method="auto",
    time_limit=30,
    gap=0,
    depth=6,
    dimensions=1,
    range=(0, 8),
    seed=1,
    workers=1,
    progress=seen.append,
    stop=threading.Event(),
)
assert isinstance(result, er.Result) and isinstance(result.placement, er.Placement)
assert (result.status, result.objective, result.upper_bound, result.gap, result.depth) == ("optimal", 18, 18, 0, 6)
assert result.mean_clearance == Fraction(9, 4) and result.tightest.jobs and result.tightest.clearance > 0
assert result.tightest.time >= 0 and result.seconds > 0 and not result.interrupted and not result.notices
assert seen[-1].stage and seen[-1].seconds > 0 and seen[-1].objective == seen[-1].upper_bound and seen[-1].gap == 0

assert er.improve(NOTE, [0.4, 0.2, 0.6, 0.8], depth=6).objective == Fraction(9, 4)
verdict = er.check(NOTE, result, depth=6, claimed=18, dimensions=1, range=(0, 8))
assert verdict.feasible and verdict.objective == 18 and verdict.upper_bound >= 18 and not verdict.violations
(clash,) = er.check(NOTE, [0.5, 0.5, 0.25, 0.75]).violations
assert (clash.kind, set(clash.jobs)) == ("clash", {"1", "2"}) and clash.message

jobs = er.read_jobs(
    HERE / "jobs.csv",
    id_column="ship",
    arrival_column="eta",
    departure_column="etd",
    duration_column=None,
    pin_column="pin",
    duration_unit=None,
    date_order=None,
    encoding="utf-8",
    sheet=None,
    skip_invalid=False,
)
assert isinstance(jobs, er.Instance) and len(jobs.ids) == len(jobs.arrivals) == len(jobs.departures) == 4
assert jobs.tick > 0 and len(jobs.pins) == 1 and jobs.source.notices is not None
assert er.solve(er.Instance(("a", "b"), (0, 1), (2, 3)), method="dyadic").objective == 1

# A column called width means nothing unless it is asked for.
plan = er.solve(HERE / "jobs.csv", method="weighted", range=(0, 600))
assert dict(plan.placement) == dict(er.read_placement(HERE / "weighted.csv", jobs, encoding=None, sheet=None))
er.write_placement(plan, OUT / "plan.json")
assert dict(er.read_placement(OUT / "plan.json")) == dict(plan.placement)

assert er.conflict_graph(NOTE).number_of_edges() == 6 and er.conflict_graph(NOTE).nodes[0]["departure"] == 8
assert er.draw(NOTE, result, dimensions=1, range=(0, 8)).axes
formulation = er.formulate(NOTE, depth=4, dimensions=1, range=(0, 8))
formulation.model.add(formulation.positions["3"] - formulation.positions["4"] >= formulation.units(4))
assert formulation.size == 16 and len(formulation.clearances) == 7
ruled = formulation.solve(time_limit=30, seed=0, workers=1).placement
assert ruled["3"] - ruled["4"] >= 4

placer = er.OnlinePlacer("first", seed=0, dimensions=1, range=(0, 8))
assert (placer.arrive("a"), placer.arrive("b")) == (4, 2)
placer.depart("a")
assert len(placer) == 1 and "b" in placer

for error, call in [(er.InputError, lambda: er.solve([(3, 1)])), (er.InfeasibleError, lambda: er.solve(NOTE, depth=2))]:
    try:
        call()
    except error as raised:
        assert isinstance(raised, ValueError)
    else:
        raise AssertionError(error)
