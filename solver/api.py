"""The entry points. Each reads its input, runs the solver or the verifier, and returns only verified answers."""

import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..formats import read_jobs, read_placement
from ..formats.output.result_table import replacement_notices
from ..heuristics.online.placer import OnlinePlacer, replay
from ..heuristics.online.policies import DEPTH as ONLINE_DEPTH
from ..model.data.errors import InputError
from ..model.data.instance import Instance
from ..model.data.numbers import Number, exact
from ..model.data.result import Result, Verdict
from ..model.data.rule_checks import check_dimensions
from ..model.data.settings import MAX_CHECKED_DEPTH, Settings, check_depth
from ..model.data.space import Space
from ..model.integer.conflict_graph import interval_graph
from ..model.integer.problem import Problem
from ..model.runtime.budget import Budget
from ..model.runtime.progress import Progress, Reporter
from ..verify.answers import verified
from ..verify.checking import verdict_on
from ..verify.spreadsheet_digits import restore_digits
from .placing import place

if TYPE_CHECKING:
    import networkx

    from ..model.cpsat.formulation import Formulation


def solve(
    jobs: Any,
    *,
    method: str = "auto",
    time_limit: float | None = None,
    gap: float = 0.0,
    depth: int | None = None,
    dimensions: int = 1,
    range: Sequence[Number] | None = None,
    min_clearance: Number | None = None,
    step: Number | None = None,
    leave_out: bool = False,
    seed: int = 0,
    workers: int | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Place the jobs, which may be anything that `read_jobs` takes.

    The search ends at a proof of optimality, at `gap`, after `time_limit` seconds, when `stop` is set, or on Ctrl-C.
    With no time limit it ends by counted work, and the same input, seed and workers give the same result.
    Raises `InputError` for unusable input, `InfeasibleError` if it is proved that the jobs do not fit, and
    `TimeoutError` if neither a placement nor such a proof was found.
    """
    settings = Settings.of(
        method=method,
        time_limit=time_limit,
        gap=gap,
        depth=depth,
        dimensions=dimensions,
        range=range,
        min_clearance=min_clearance,
        step=step,
        leave_out=leave_out,
        seed=seed,
        workers=workers,
    )
    return _search(jobs, None, settings, stop, progress)


def improve(
    jobs: Any,
    placement: Any,
    *,
    max_moves: int | str | None = None,
    method: str = "auto",
    time_limit: float | None = None,
    gap: float = 0.0,
    depth: int | None = None,
    dimensions: int = 1,
    range: Sequence[Number] | None = None,
    min_clearance: Number | None = None,
    step: Number | None = None,
    leave_out: bool = False,
    seed: int = 0,
    workers: int | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Search as `solve` does, but from a placement, which may be anything that `read_placement` takes.

    A feasible start that the search does not beat comes back unchanged, even off the grid, unless `depth` or `step` is
    given. An infeasible one is mended first, and the result's notices say how.

    `max_moves` is the most positions that may change, or "min" for as few as possible; the other jobs stay exactly
    where they are. Raises `InfeasibleError` if it is proved too few, and `TimeoutError` if that is not settled.
    """
    settings = Settings.of(
        max_moves=max_moves,
        method=method,
        time_limit=time_limit,
        gap=gap,
        depth=depth,
        dimensions=dimensions,
        range=range,
        min_clearance=min_clearance,
        step=step,
        leave_out=leave_out,
        seed=seed,
        workers=workers,
    )
    if placement is None:
        raise InputError("improve needs a placement to start from; give one, or use solve")
    return _search(jobs, placement, settings, stop, progress)


def check(
    jobs: Any,
    placement: Any,
    *,
    depth: int | None = None,
    claimed: Number | None = None,
    dimensions: int = 1,
    range: Sequence[Number] | None = None,
    min_clearance: Number | None = None,
    step: Number | None = None,
    leave_out: bool = False,
) -> Verdict:
    """Verify a placement from anywhere: every violation, the exact objective, and a quick bound.

    With `depth` or `step`, positions must be on that grid and the bound is the grid's; otherwise it covers all real
    positions.
    """
    instance, space = read_jobs(jobs), Space.of(dimensions, range, min_clearance, step)
    depth = check_depth(depth, MAX_CHECKED_DEPTH)
    given, restored = read_placement(placement, instance), 0
    check_dimensions(instance, space)
    if spacing := space.spacing(depth):
        given, restored = restore_digits(instance, given, space, spacing)
    claim = None if claimed is None else exact(claimed, "the claimed objective")
    verdict = verdict_on(instance, given, replace(Settings.of(leave_out=leave_out), space=space, depth=depth), claim)
    notice = f"{restored:,} position(s) had been rounded to 15 digits or more, and count as the points that they match"
    return replace(verdict, notices=(notice,) if restored else ())


def place_online(instance: Instance, placer: OnlinePlacer) -> Result:
    """Replay the jobs through an online policy. The bound is that of the offline problem."""
    result = verified(instance, replay(instance, placer), placer.space, ONLINE_DEPTH, None)
    return replace(result, notices=(*replacement_notices(instance, placer.space), *result.notices))


def formulate(
    jobs: Any,
    *,
    depth: int | None = None,
    dimensions: int = 1,
    range: Sequence[Number] | None = None,
    min_clearance: Number | None = None,
    step: Number | None = None,
) -> "Formulation":
    """Return the CP-SAT model of the whole problem, hinted with the best construction, to add to or to write."""
    from .formulating import formulation_of

    space = Space.of(dimensions, range, min_clearance, step)
    return formulation_of(Problem(read_jobs(jobs), space, check_depth(depth)))


def conflict_graph(jobs: Any) -> "networkx.Graph":
    """Return the interval graph of the jobs. A node is a job's index, with its `id`, `arrival` and `departure`."""
    instance = read_jobs(jobs)
    graph = interval_graph(instance.sections.first, instance.sections.last)
    for job, (name, arrival, departure) in enumerate(
        zip(instance.ids, instance.arrivals, instance.departures, strict=True)
    ):
        graph.nodes[job].update(id=name, arrival=arrival * instance.tick, departure=departure * instance.tick)
    return graph


def _search(
    jobs: Any,
    start: Any,
    settings: Settings,
    stop: threading.Event | None,
    progress: Callable[[Progress], object] | None,
) -> Result:
    deadline = time.monotonic() + settings.time_limit
    budget = Budget(seed=settings.seed, deadline=deadline, stop=stop or threading.Event(), reporter=Reporter(progress))
    instance = read_jobs(jobs)
    placement = None if start is None else read_placement(start, instance)
    with budget.stopping_on_interrupt():
        result = place(instance, settings, budget, placement)
    notices = (*replacement_notices(instance, result.space), *result.notices)
    return replace(result, seconds=budget.reporter.elapsed, interrupted=budget.stop.is_set(), notices=notices)
