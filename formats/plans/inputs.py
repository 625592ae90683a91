"""The jobs, the plan and the settings of one command or call, resolved together and in this one place."""

import logging
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from ...model.data.errors import InputError
from ...model.data.instance import Instance
from ...model.data.messages import Message, joined, option
from ...model.data.placement import Placement
from ...model.data.result import Result
from ...model.data.rule_checks import check_dimensions, check_lines
from ...model.data.settings import MAX_CHECKED_DEPTH, Settings, check_depth, remembered_settings
from ...model.data.space import Space
from ...model.data.wording import counted
from ...verify.audit import audit
from ...verify.checking import verdict_on
from ...verify.spreadsheet_digits import restore_digits
from ..jobs import read_jobs
from ..output.json_results import STAY_KEYS
from ..output.result_table import AXES
from .keeping import read_kept, remembered_kept
from .line_columns import on_known_lines, with_lines
from .memory import clearance_origin, lapsed_constraints_notices, lapsed_notices, recall, spell_options
from .now import read_now
from .opening import OpenedPlan, StoredPlacement, open_plan
from .options import READING, RULES, SEARCHING, Options, remembered_by, spell_option
from .placements import read_start
from .row_times import stated_time

_LOG = logging.getLogger("elbowroom")
_SHARED_READING = ("encoding", "sheet")
"""These apply to the plan's file too."""


@dataclass(frozen=True)
class Inputs:
    """What a command or call works on."""

    instance: Instance
    placement: Placement
    """The plan's positions, by the ids of these jobs. It is empty if there is no plan."""
    has_plan: bool
    settings: Settings
    now: Fraction | None
    """The time that was given. Where there is no search, it is the one that the plan was re-planned from."""
    notices: tuple[str, ...]
    """Everything that was assumed on the way."""
    obstacles: Instance = field(default_factory=lambda: Instance((), (), ()))
    """The plan's jobs that the period leaves out, but that meet a kept job. Their positions are their pins."""
    clearance_origin: str = ""
    """If the least clearance is only remembered, a clause that says so. It may be why a job is turned away."""
    kept: Placement = field(default_factory=lambda: Placement((), ()))
    """The jobs that are held in place by hand, at those places."""


def read_inputs(
    jobs: Any,
    plan: Any,
    options: Options,
    *,
    for_picture: bool = False,
    tell: Callable[[str], object] = _LOG.info,
) -> Inputs:
    """Read the jobs, and the plan unless it is None, under the options and what the plan remembers.

    `tell` hears each notice as it arises, and so also those that may explain an error. Raises `InputError` where the
    plan would otherwise be judged or changed under rules that it was plainly not made for.
    """
    notices: list[str] = []

    def note(*new: str) -> None:
        for notice in (notice for notice in new if notice not in notices):
            notices.append(notice)
            tell(notice)

    opened = open_plan(Placement((), ()) if plan is None else plan)
    remembered, given = remembered_by(opened), options
    options = recall(given, remembered, opened, for_picture=for_picture)
    usable = [key for key in remembered if not (key in READING and isinstance(jobs, Instance))]
    recalled = options.among(*(key for key in usable if key not in given.values))
    if spelled := spell_options(recalled):
        note(Message("took {} from {}", spelled, opened.name or "the plan"))
    settings = _settings(options)
    if settings.warm_start == "given" and plan is None:
        raise InputError(Message("{warm_start:given} needs a plan to start from; use improve, or name a construction"))
    instance = _read_jobs(jobs, options, recalled, note)
    if {*STAY_KEYS, *AXES[settings.space.dimensions]} <= set(instance.source.columns):
        raise InputError(f"{instance.source.locate()}is a plan, and lacks the jobs' own columns; give their list first")
    if "line" in options.taken:
        check_lines(instance, settings.space)
    if "preferred_within" in options.values.keys() - options.inherited and not instance.has_preferences:
        check_dimensions(instance, settings.space)
        raise InputError(
            Message("{preferred_within} is given, but no job has a preferred position; add {preferred_column}")
        )
    in_force = remembered_settings(settings.space, settings.depth, settings.leave_out, instance.source.reading)
    note(*instance.source.notices, *lapsed_notices(options, remembered, in_force))
    note(*lapsed_constraints_notices(options, opened))

    now = _now(options, opened, instance)
    placement = read_start(
        opened, instance, now if options.searches else None, **options.among("edge_column", *_SHARED_READING)
    )
    note(*placement.source.notices, *_filter_notices(instance, placement))
    placement = with_lines(placement, instance, settings.space, note)
    stored = placement if isinstance(placement, StoredPlacement) else None
    empty = 0 if stored is None else stored.without_position
    if empty and not (options.searches or settings.leave_out):
        note(
            f"the plan has an empty position for {counted(empty, 'job')}; "
            + Message("to accept that, give {leave_out:True}")
        )
    widths = _widths_of(opened.content, placement)
    placement, restored = restore_digits(instance, placement, settings.space, settings.depth)
    if restored:
        note(f"{counted(restored, 'position')} had been cut to 15 digits or more; each counts as the point it matches")
    inputs = Inputs(instance, placement, plan is not None, settings, now, ())
    if plan is not None:
        keep, release = options.values.get("keep"), options.values.get("release")
        kept, said = read_kept(keep, release, instance, placement, remembered_kept(opened, placement), settings.space)
        inputs = replace(inputs, kept=kept)
        note(*said * options.searches)
    if "min_clearance" in recalled and settings.space.min_clearance:
        inputs = replace(inputs, clearance_origin=clearance_origin(settings.space.min_clearance, opened))
    if stored is not None and stored.outside_period:
        inputs = replace(inputs, obstacles=on_known_lines(stored.obstacles, settings.space))
        if options.searches:
            note(Message("the new plan will lack the {} outside the {period}", counted(stored.outside_period, "row")))
    doubts = list(_doubts(inputs, options, widths))
    if doubts and options.searches:
        raise InputError(placement.source.locate() + joined("; and ", doubts))
    note(*doubts)
    _refuse_hidden_overlap(inputs, widths)
    return replace(inputs, notices=tuple(notices))


def _settings(options: Options) -> Settings:
    """Validate the options. Without a search the least clearance must be a number, and the grid may be finer."""
    if options.searches:
        settings = Settings.of(**options.among(*RULES, *SEARCHING, "constraints"))
    else:
        get = options.values.get
        space = Space.of(
            get("dimensions", 1),
            get("range"),
            *map(get, ("min_clearance", "step", "edge_step", "line", "preferred_within")),
        )
        depth = check_depth(get("depth"), MAX_CHECKED_DEPTH)
        settings = replace(Settings.of(**options.among("leave_out", "constraints")), space=space, depth=depth)
    return replace(settings, is_grid_remembered=options.is_grid_remembered)


def _read_jobs(jobs: Any, options: Options, recalled: Mapping[str, Any], note: Callable[[str], None]) -> Instance:
    reading = options.among(*READING)
    if not isinstance(jobs, Instance):
        try:
            return read_jobs(jobs, **reading)
        except InputError as error:
            if not (used := {key: value for key, value in recalled.items() if key in READING}):
                raise
            advice = Message("The plan's {} held. To take nothing from the plan, give {range}.", spell_options(used))
            raise InputError(joined("\n", [error, advice])) from None
    own = {spell_option(key, value) for key, value in jobs.source.reading.items()}
    for key, value in reading.items():
        if value is not False and key not in _SHARED_READING and spell_option(key, value) not in own:
            fault = "the jobs are an Instance, and were read without " + spell_option(key, value)
            if key not in options.inherited:
                raise InputError(fault, remedies=[Message("give {} to read_jobs instead", option(key))])
            note(fault)
    return jobs


def _now(options: Options, plan: OpenedPlan, instance: Instance) -> Fraction | None:
    if options.searches:
        return read_now(options.values["now"], instance) if "now" in options.values else None
    if isinstance(plan.content, Result):
        return plan.content.now
    time = stated_time(plan.now, instance)
    return None if time is None else Fraction(time)


def _filter_notices(instance: Instance, placement: Placement) -> Iterator[str]:
    if "where" in instance.source.reading and (count := sum(name not in instance.index for name in placement.ids)):
        yield Message("the plan has {} for no job, which {where} may have left out", counted(count, "row"))


def _widths_of(plan: Any, placement: Placement) -> Mapping[str, Fraction]:
    """Return the widths that the plan itself gives its jobs."""
    if isinstance(placement, StoredPlacement):
        return placement.widths
    return plan.instance.widths if isinstance(plan, Result) else {}


def _lacks_widths(instance: Instance, widths: Mapping[str, Fraction]) -> bool:
    return not instance.widths and "width" not in instance.source.roles and any(widths.values())


def _doubts(inputs: Inputs, options: Options, widths: Mapping[str, Fraction]) -> Iterator[str]:
    """Yield the signs that the plan was made under other rules. They stop a search, and are notices elsewhere."""
    points = inputs.placement.points
    is_outside = (not 0 <= c.numerator <= c.denominator for point in points for c in point)
    if not options.among("range", "line") and 2 * sum(is_outside) > sum(map(len, points)):
        yield Message(
            "most of the plan's positions are outside the default walls, 0 and 1; give yours with {range:LOW HIGH}"
        )
    if _lacks_widths(inputs.instance, widths):
        yield Message(
            "the plan has edges, but the jobs have no widths and count as points; give them with {width_column}"
        )
    if options.searches and points and inputs.instance.index.keys().isdisjoint(inputs.placement.ids):
        yield Message("no row of the plan names a job; choose the jobs' column of ids with {id_column}, or use solve")


def _refuse_hidden_overlap(inputs: Inputs, widths: Mapping[str, Fraction]) -> None:
    """Raise `InputError` if a plan would be called feasible as points although its own edges overlap."""
    instance, placement, space = inputs.instance, inputs.placement, inputs.settings.space
    if not _lacks_widths(instance, widths) or space.dimensions > 1:
        return
    wide = replace(instance, widths={name: width for name, width in widths.items() if name in instance.index})
    clashes = [fault for fault in audit(wide, placement, space, Fraction(0)).violations if fault.kind == "clash"]
    if clashes and verdict_on(instance, placement, inputs.settings, with_bound=False).feasible:
        raise InputError(
            f"{placement.source.locate()}by the plan's own edges, {clashes[0].message}; "
            + Message("the jobs were read as points, so give their widths with {width_column}")
        )
