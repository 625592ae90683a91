"""The scene as the JSON that the page's script reads. Jobs and sections are stored column by column."""

from collections.abc import Iterable, Iterator
from datetime import UTC
from fractions import Fraction
from pathlib import PurePath
from typing import Any

import numpy as np

from ...model.data.numbers import spell
from ...model.data.sections import Floats
from ...model.data.space import spell_point
from ...verify.preferences import distances
from ...verify.reasons import find_reasons, spell_reasons
from ..captions import first_violations, left_out_sentence, rules, time_span, wait_of
from ..looks import BETWEEN_NEIGHBOURS, LOOKS, UNPLACED
from ..scene import Scene
from .clock import clock_offsets
from .summary import shows_objective, status, tiles

TIGHTEST_LISTED = 100
Json = dict[str, Any]


def page_data(scene: Scene) -> Json:
    source = scene.instance.source
    return {
        "title": PurePath(source.name).name or "Plan",
        "period": time_span(scene.instance),
        "rules": rules(scene),
        "remarks": [*filter(None, [left_out_sentence(scene), *first_violations(scene)])],
        "now": scene.now and {"time": scene.now.time, "label": scene.now.label, "inSpan": scene.now.in_span},
        "hold": float(source.hold),
        "status": status(scene),
        "feasible": scene.verdict.feasible,
        "tiles": [tile._asdict() for tile in tiles(scene)],
        "time": _time_axis(scene),
        "position": {"title": scene.position.title, "limits": scene.position_limits},
        "walls": scene.walls,
        "bands": [[*band] for band in scene.bands],
        "least": scene.least,
        "looks": [
            {"kind": kind, "legend": look.legend, "colour": look.colour, "isPlaced": kind not in UNPLACED}
            for kind, look in LOOKS.items()
        ],
        "clearanceLegend": "clearance: this green area is the objective" if shows_objective(scene) else "clearance",
        "jobs": _jobs(scene),
        "sections": _sections(scene),
        "input": _input_rows(scene),
        "violations": list(_violations(scene)),
        "tightest": list(_tightest_moments(scene)),
    }


def _time_axis(scene: Scene) -> Json:
    time, limits = scene.time, scene.time_limits
    offsets = clock_offsets(time.clock, *limits) if time.clock else [(0, 0)]
    return {"title": time.title, "kind": time.kind, "limits": limits, "offsets": offsets, "isUtc": time.clock is UTC}


def _jobs(scene: Scene) -> Json:
    """Return the marks. What only some of them have is listed as pairs of an index and a value."""
    marks, index, codes = scene.marks, scene.index, {kind: code for code, kind in enumerate(LOOKS)}
    plan = scene.placement
    outside = (violation.jobs[0] for violation in scene.violations if violation.kind == "outside")
    return {
        "ids": [mark.id for mark in marks],
        "names": [mark.name for mark in marks] if scene.names else [],
        "namesakes": [k for k, mark in enumerate(marks) if mark.has_namesake],
        "kinds": [codes[mark.kind] for mark in marks],
        "begins": _short(mark.begin for mark in marks),
        "ends": _short(mark.end for mark in marks),
        "axes": [_short(mark.point[axis] for mark in marks) for axis in range(scene.space.dimensions)],
        "halves": _short(mark.half for mark in marks),
        "zones": [(index[job], zone) for job, zone in scene.zones.items()],
        "preferred": list(_preferences(scene)),
        "moved": [index[job] for job in scene.moved],
        "origins": [(index[job], point) for job, point in scene.origins.items()],
        "truePositions": [(index[job], spell_point(plan.point_of[job], plan.lines.get(job))) for job in outside],
        "waits": [(index[job], wait_of(scene, job)) for job in scene.subject.left_out],
        "reasons": [(index[job], clause) for job, clause in _reasons(scene).items()],
    }


def _preferences(scene: Scene) -> Iterator[tuple[int, tuple[float, str, str]]]:
    """Yield each preferred position on the axis and as text, since it may lie beyond the axis, and the job's cost."""
    costs = distances(scene.instance, scene.placement, scene.space)
    for job, at in scene.instance.preferred.items():
        text = " on ".join(filter(None, [spell(at), scene.own_line(job)]))
        yield scene.index[job], (scene.preferred_place(job), text, spell(costs[job], 7) if job in costs else "0")


def _reasons(scene: Scene) -> dict[str, str]:
    """Return in words why each job moved or is left out, and which are kept by hand."""
    instance, space, subject = scene.instance, scene.space, scene.subject
    in_the_way = find_reasons(instance, scene.placement, space, subject.origins, subject.left_out)
    return spell_reasons(instance, space, subject.origins, dict.fromkeys(subject.kept, ()) | in_the_way, subject.kept)


def _sections(scene: Scene) -> Json:
    return {
        "begins": _short(scene.begins.tolist()),
        "ends": _short(scene.ends.tolist()),
        "loads": scene.loads.tolist(),
        "clearances": _rounded(scene.clearances),
        "ceilings": _rounded(scene.ceilings),
        "corners": [_short(axis) for axis in scene.binding_corners().T.tolist()],
        "broken": np.flatnonzero(scene.broken).tolist(),
    }


def _input_rows(scene: Scene) -> Json:
    """Return the user's own table, with one row for each mark."""
    instance, source = scene.instance, scene.instance.source
    if not source.columns or len(source.rows) != len(instance):
        return {"titles": [], "rows": []}
    rows = [[*map(str, source.rows[instance.index[mark.id]])] for mark in scene.marks]
    return {"titles": list(source.columns), "rows": rows}


def _violations(scene: Scene) -> Iterator[Json]:
    for violation in scene.violations:
        mark = scene.starting_mark(violation)
        yield {
            "title": LOOKS[violation.kind].legend if violation.kind in LOOKS else violation.kind,
            "detail": violation.message,
            "jobs": [scene.index[job] for job in violation.jobs if job in scene.index],
            "needsTwo": violation.kind in BETWEEN_NEIGHBOURS,
            "time": mark and mark.begin,
        }


def _tightest_moments(scene: Scene) -> Iterator[Json]:
    """Yield the sections of least clearance that break no rule, with each pair of neighbours only once."""
    seen, order = set(), np.argsort(scene.clearances, kind="stable")
    for section in order[~scene.broken[order]].tolist():
        jobs = scene.binding_marks(section)
        if (pair := (frozenset(jobs), scene.clearances[section])) in seen:
            continue
        seen.add(pair)
        yield {
            "title": " and ".join([*(scene.marks[job].label for job in jobs), "a wall"][:2])
            if jobs
            else "an empty line",
            "figure": spell(Fraction(scene.clearances.item(section)), 4),
            "jobs": jobs,
            "time": scene.begins[section],
        }
        if len(seen) == TIGHTEST_LISTED:
            return


def _short(values: Iterable[float]) -> list[float]:
    """Return the values with whole ones as integers, which JSON writes without ".0"."""
    return [int(value) if value % 1 == 0 and abs(value) < 1e15 else value for value in values]


def _rounded(values: Floats) -> list[float]:
    """Return the values to seven significant digits, which is more than the page shows."""
    distinct, places = np.unique(values, return_inverse=True)
    return np.array(_short(float(f"{value:.7g}") for value in distinct.tolist()), object)[places].tolist()
