"""The entry points. Each reads its input, runs the solver or the verifier, and returns only verified answers.

A keyword that is None is not given: a settings file or the plan's memory may then supply it, before its default does.
"""

import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..formats import Inputs, Options, read_inputs
from ..formats.output.result_table import replacement_notices
from ..heuristics.online.placer import OnlinePlacer, replay
from ..heuristics.online.policies import DEPTH as ONLINE_DEPTH
from ..model.data.errors import InfeasibleError, InputError, RequestError
from ..model.data.instance import Instance
from ..model.data.numbers import Number, exact
from ..model.data.placement import ById
from ..model.data.result import Verdict
from ..model.data.space import Lines
from ..model.integer.conflict_graph import graph_of
from ..model.runtime.progress import Progress, Reporter
from ..solver.arrived import pin_arrived
from ..solver.kept import pin_kept
from ..solver.lines import place_on_lines
from ..solver.lone_jobs import settle_lone_jobs
from ..verify.answers import verified
from ..verify.checking import verdict_on
from ..verify.reasons import find_reasons
from .budgets import budget_of
from .python_edge import log_notices
from .result import Result, with_views

if TYPE_CHECKING:
    import networkx

    from .formulating import Formulation


def solve(
    jobs: Any,
    *,
    method: str | None = None,
    warm_start: str | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    depth: int | None = None,
    dimensions: int | None = None,
    range: Sequence[Number] | None = None,
    line: Lines | None = None,
    min_clearance: Number | None = None,
    step: Number | None = None,
    edge_step: Number | None = None,
    preferred_within: Number | None = None,
    leave_out: bool | None = None,
    constraints: Callable[[Any], object] | None = None,
    seed: int | None = None,
    workers: int | None = None,
    cpsat_param: Mapping[str, Any] | None = None,
    log: bool | None = None,
    settings: Any = None,
    progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
    **reading: Any,
) -> Result:
    """Place the jobs, which may be anything that `read_jobs` takes, with any of its keywords.

    `settings` supplies the keywords that are not given. It is a TOML file, a JSON plan, a `Result` or a mapping.
    `constraints` is a function that is called once, and adds CP-SAT constraints to the `model` of its argument.
    `line` replaces `range` with several lines, as {"North": (0, 700), "South": (0, 450)}.
    With `leave_out`, as few jobs as possible go without a position if there is no room for all.
    `warm_start` names the only plan to search from, and `cpsat_param` holds parameters for each search by CP-SAT.
    With `log`, each stage and each gain gets a line on standard error.

    The search ends at a proof of optimality, at `gap`, after `time_limit` seconds, when `stop` is set, or on Ctrl-C.
    With no time limit it ends by counted work, and the same input, seed and workers give the same result.
    Raises `InputError` for unusable input, `InfeasibleError` if it is proved that the jobs do not fit, and
    `TimeoutError` if neither a placement nor such a proof was found.
    """
    options, reporter = _options(locals()), Reporter(progress)
    inputs = read_inputs(jobs, None, options)
    return log_notices(search(inputs, reporter, stop), inputs.notices)


def improve(
    jobs: Any,
    placement: Any,
    *,
    max_moves: int | str | None = None,
    now: Any = None,
    keep: Any = None,
    release: Any = None,
    method: str | None = None,
    warm_start: str | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    depth: int | None = None,
    dimensions: int | None = None,
    range: Sequence[Number] | None = None,
    line: Lines | None = None,
    min_clearance: Number | None = None,
    step: Number | None = None,
    edge_step: Number | None = None,
    preferred_within: Number | None = None,
    leave_out: bool | None = None,
    constraints: Callable[[Any], object] | None = None,
    seed: int | None = None,
    workers: int | None = None,
    cpsat_param: Mapping[str, Any] | None = None,
    log: bool | None = None,
    edge_column: str | int | None = None,
    settings: Any = None,
    progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
    **reading: Any,
) -> Result:
    """Search as `solve` does, but from a placement, which may be anything that `read_placement` takes.

    A `Result` or a JSON plan with a range of its own brings its settings, unless `range` is given.

    A feasible start that the search does not beat comes back unchanged, even off the grid, unless `depth` or `step` is
    given. An infeasible one is mended first, and the result's notices say how.

    `max_moves` is the most positions that may change, or "min" for as few as possible; the other jobs stay exactly
    where they are. Raises `InfeasibleError` if it is proved too few, and `TimeoutError` if that is not settled.
    The jobs that have arrived by `now`, a time written as theirs are, stay where the start has them.
    `keep` holds jobs in place from now on: ids, or a mapping from id to a position or None. `release` lets them go.
    """
    options, reporter = _options(locals()), Reporter(progress)
    if placement is None:
        raise InputError("improve needs a placement to start from; give one, or use solve")
    inputs = read_inputs(jobs, placement, options)
    return log_notices(search(inputs, reporter, stop), inputs.notices)


def check(
    jobs: Any,
    placement: Any,
    *,
    depth: int | None = None,
    claimed: Number | None = None,
    dimensions: int | None = None,
    range: Sequence[Number] | None = None,
    line: Lines | None = None,
    min_clearance: Number | None = None,
    step: Number | None = None,
    edge_step: Number | None = None,
    preferred_within: Number | None = None,
    leave_out: bool | None = None,
    constraints: Callable[[Any], object] | None = None,
    edge_column: str | int | None = None,
    settings: Any = None,
    **reading: Any,
) -> Verdict:
    """Verify a placement from anywhere: every violation, the exact objective, and a quick bound.

    A `Result` or a JSON plan with a range of its own brings its settings, unless `range` is given. With `depth` or
    `step`, positions must be on that grid and the bound is the grid's; otherwise it covers all real positions.
    """
    options = _options(locals())
    if placement is None:
        raise InputError("check needs a placement; give one, or use solve")
    inputs = read_inputs(jobs, placement, options)
    return log_notices(judge(inputs, options.values.get("claimed")), inputs.notices)


def formulate(
    jobs: Any,
    *,
    start: Any = None,
    depth: int | None = None,
    dimensions: int | None = None,
    range: Sequence[Number] | None = None,
    line: Lines | None = None,
    min_clearance: Number | None = None,
    step: Number | None = None,
    edge_step: Number | None = None,
    constraints: Callable[[Any], object] | None = None,
    settings: Any = None,
    **reading: Any,
) -> "Formulation":
    """Return the CP-SAT model of the whole problem, to add to or to write.

    Its hint is `start`, which may be any placement that `improve` takes, or else the best construction.
    """
    return model_of(read_inputs(jobs, start, _options(locals())))


def conflict_graph(jobs: Any, *, settings: Any = None, **reading: Any) -> "networkx.Graph":
    """Return the interval graph of the jobs. A node is a job's index, with its `id`, `arrival` and `departure`."""
    return graph_of(read_inputs(jobs, None, _options(locals())).instance)


def search(inputs: Inputs, reporter: Reporter, stop: threading.Event | None) -> Result:
    """Run `solve` or `improve` on inputs that have been read. The time limit counts from when the reporter was made."""
    instance, settings, notices = inputs.instance, inputs.settings, []
    budget = budget_of(settings, reporter, stop)
    if inputs.now is not None:
        instance, notices = pin_arrived(instance, inputs.placement, settings, inputs.now, inputs.kept)
    if inputs.kept:
        instance = pin_kept(instance, inputs.kept, settings)
    plan = inputs.placement if inputs.has_plan else None
    if settings.space.lines or settings.space.edge_step:
        instance = settle_lone_jobs(instance, settings, plan)
    try:
        with budget.stopping_on_interrupt():
            result = place_on_lines(instance, settings, budget, plan, inputs.obstacles)
    except InfeasibleError as error:
        if inputs.clearance_origin:
            error.add_sentence("Note that " + inputs.clearance_origin)
        raise
    notices += [inputs.clearance_origin] * bool(inputs.clearance_origin and result.left_out)
    reporter.log_engines()
    return replace(
        with_views(result),
        instance=inputs.instance,
        now=inputs.now,
        waits=ById(result.waits),
        reasons=ById(find_reasons(instance, result.placement, result.space, result.origins, result.left_out or ())),
        kept=inputs.kept.ids,
        constraints=settings.constraints_name,
        chosen_depth=settings.depth,
        seconds=reporter.elapsed,
        engine_seconds=reporter.stopwatch.seconds,
        interrupted=budget.stop.is_set(),
        notices=(*inputs.notices, *notices, *replacement_notices(inputs.instance, result.space), *result.notices),
    )


def judge(inputs: Inputs, claimed: Number | None = None, *, with_bound: bool = True) -> Verdict:
    """Run `check` on inputs that have been read."""
    claim = None if claimed is None else exact(claimed, "the claimed objective")
    verdict = verdict_on(inputs.instance, inputs.placement, inputs.settings, claim, with_bound=with_bound)
    return replace(verdict, notices=(*inputs.notices, *verdict.notices))


def model_of(inputs: Inputs) -> "Formulation":
    """Run `formulate` on inputs that have been read."""
    from .formulating import formulation_on_lines

    try:
        return formulation_on_lines(inputs.instance, inputs.settings, inputs.placement if inputs.has_plan else None)
    except RequestError as error:
        error.withdraw("leave_out")  # a model places every job
        raise


def place_online(instance: Instance, placer: OnlinePlacer) -> Result:
    """Replay the jobs through an online policy. The bound is that of the offline problem."""
    result = verified(instance, replay(instance, placer), placer.space, ONLINE_DEPTH, None)
    return replace(with_views(result), notices=(*replacement_notices(instance, placer.space), *result.notices))


def _options(arguments: dict[str, Any]) -> Options:
    """Return the options among the arguments of an entry point, which passes its `locals()` before anything else."""
    others = "jobs", "placement", "start", "progress", "stop"
    keywords = {key: value for key, value in arguments.items() if key not in others}
    return Options.of(keywords.pop("reading") | keywords)
