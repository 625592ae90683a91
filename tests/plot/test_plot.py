"""What the pictures show, read back from their artists and held against naive arithmetic."""

import dataclasses
import itertools
import random
import subprocess
import sys
from dataclasses import replace
from datetime import UTC, datetime
from fractions import Fraction
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib import dates
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.patches import PathPatch
from matplotlib.text import Annotation, Text
from matplotlib.transforms import Bbox

import elbowroom
from elbowroom.heuristics.online.placer import OnlinePlacer, replay
from elbowroom.model.data.errors import InputError
from elbowroom.model.data.instance import Instance
from elbowroom.model.data.placement import Placement
from elbowroom.model.data.result import Move, Violation
from elbowroom.model.data.space import Space
from elbowroom.plot import picture_format
from elbowroom.plot.captions import rules
from elbowroom.plot.figure import render_figure
from elbowroom.plot.figure.safe_text import plain, width
from elbowroom.plot.figure.snapshots import choose_snapshots
from elbowroom.plot.scene import Scene
from elbowroom.plot.subject import read_subject

pytestmark = pytest.mark.filterwarnings("error")

NOTE = Instance(("j1", "j2", "j3", "j4"), (1, 0, 2, 3), (8, 6, 4, 5))
QUAY = Space.of(1, (100, 900))


def draw(instance, placement, space):
    return elbowroom.draw(instance, placement, dimensions=space.dimensions, range=(space.low, space.high))


def scene_of(instance, placement, space):
    return Scene(read_subject(instance, placement, dimensions=space.dimensions, range=(space.low, space.high)))


def placed(*entries):
    return Placement(tuple(name for name, *_ in entries), tuple(tuple(map(Fraction, at)) for _, *at in entries))


ON_QUAY = placed(("j1", 500), ("j2", 300), ("j3", 700), ("j4", 200))


def random_jobs(count, seed=1):
    rng = random.Random(seed)
    arrivals = tuple(rng.choices(range(10 * count), k=count))
    return Instance(tuple(f"j{k}" for k in range(count)), arrivals, tuple(a + rng.randint(1, 150) for a in arrivals))


def online(instance, dimensions=1, walls=None):
    placer = OnlinePlacer("random", dimensions=dimensions, range=walls)
    return instance, replay(instance, placer), placer.space


def texts(owner):
    return [text.get_text() for text in owner.texts]


def bars(figure):
    """Each kind's bars, as a position and two times."""
    return {
        lines.get_label(): [(low[0], round(low[1]), round(high[1])) for low, high in lines.get_segments()]
        for lines in figure.axes[0].collections
        if isinstance(lines, LineCollection)
    }


def area(polygon):
    x, y = polygon.T
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


def test_the_notes_figure():
    figure = draw(NOTE, ON_QUAY, QUAY)
    plan, timeline = figure.axes
    assert bars(figure) == {"job": [(500, 1, 8), (300, 0, 6), (700, 2, 4), (200, 3, 5)]}
    assert sorted(texts(plan)) == list(NOTE.ids)
    assert plan.get_xlim() == (60, 940)
    ceiling = sum(800 / (load + 1) for load in (1, 2, 3, 4, 3, 2, 1, 1))
    assert texts(figure)[0] == "4 jobs: objective 1800"
    assert "Tightest at time 3: a clearance of 100" in texts(figure)[2]
    (shading,) = (patch for patch in plan.patches if isinstance(patch, PathPatch))
    assert sum(map(area, shading.get_path().to_polygons())) == pytest.approx(1800)
    assert [area(fill.get_paths()[0].vertices) for fill in timeline.collections] == pytest.approx([ceiling, 1800])


def test_the_timeline_is_empty_while_nobody_is_present():
    _, timeline = draw(*online(Instance(("a", "b"), (0, 7), (1, 10)))).axes
    assert area(timeline.collections[1].get_paths()[0].vertices) == pytest.approx(4 * 0.5)


@pytest.mark.parametrize("dimensions", [1, 2])
def test_the_shading_lies_between_the_closest_pair(dimensions):
    instance, placement, space = online(random_jobs(40), dimensions)
    scene = scene_of(instance, placement, space)
    for begin, side, corner in zip(scene.begins, scene.clearances, scene.binding_corners(), strict=True):
        spans = zip(placement.points, instance.arrivals, instance.departures, strict=True)
        here = np.array([point for point, arrival, departure in spans if arrival <= begin < departure], float)
        assert side == min(here.min(), 1 - here.max(), *(abs(p - q).max() for p, q in itertools.combinations(here, 2)))
        distances = abs(here - (corner + side / 2)).max(axis=1)
        assert distances.min() == side / 2
        assert (distances == side / 2).sum() + (corner.min() == 0) + (corner.max() + side == 1) >= 2


def test_pins_look_different():
    figure = draw(replace(NOTE, pins={"j3": (Fraction(700),)}), ON_QUAY, QUAY)
    assert bars(figure)["pinned"] == [(700, 2, 4)]
    assert len({tuple(lines.get_color()[0]) for lines in figure.axes[0].collections}) == 2


def test_every_fault_is_marked():
    instance = Instance(tuple("abcdefg"), (0, 1, 2, 3, 4, 5, 6), (9,) * 7, pins={"f": (Fraction(650),)})
    entries = [("a", 500), ("b", 500), ("c", 10**400), ("e", 200), ("e", 300), ("f", 600), ("g", 800), ("ghost", 400)]
    figure = draw(instance, placed(*entries), QUAY)
    ((low, high, *times),) = boxes(figure, "no position")
    assert figure.axes[0].get_xlim()[0] < low < high < 100 and times == [3, 9]
    assert bars(figure) == {
        "clash": [(500, 0, 9), (500, 1, 9)],
        "outside": [(920, 2, 9)],
        "placed twice": [(300, 4, 9), (200, 4, 9)],
        "off its pin": [(600, 5, 9)],
        "job": [(800, 6, 9)],
    }
    assert [line.get_xydata().tolist() for line in figure.axes[0].lines if line.get_marker() == "X"] == [[[500, 1]]]
    assert {"a", "b"} < set(texts(figure.axes[0]))
    assert texts(figure)[0] == "7 jobs: infeasible, with 6 violations"
    assert texts(figure)[3] == "'a' and 'b' share the position 500, first at time 1"
    render_figure(figure, "svg")


SHIPS = Instance(tuple("abc"), (0, 1, 2), (4, 3, 6), widths={"a": 200, "b": 100}, zones={"b": (400, None)})


def boxes(figure, label):
    """Return the boxes of this label, as two edges and two times."""
    found = (shapes for shapes in figure.axes[0].collections if shapes.get_label() == label)
    extents = (path.get_extents() for shapes in found for path in shapes.get_paths())
    return [(*box.intervalx, *box.intervaly) for box in extents]


def test_widths_zones_and_the_least_clearance_are_drawn_to_scale():
    figure = elbowroom.draw(SHIPS, {"a": 250, "b": 500, "c": 580}, range=(100, 900), min_clearance=20)
    assert boxes(figure, "job")[:2] == [(150, 350, 0, 4), (450, 550, 1, 3)]
    assert boxes(figure, "zone") == [(400, 900, 2, 2)]
    assert {(140, 150, 0, 4), (350, 360, 0, 4), (570, 580, 2, 6)} < set(boxes(figure, "margins"))
    (shading,) = (patch for patch in figure.axes[0].patches if isinstance(patch, PathPatch))
    shaded = [(corners[:, 0].min(), corners[:, 0].max()) for corners in shading.get_path().to_polygons()]
    assert shaded == [(100, 150), (100, 150), (550, 580), (100, 150), (580, 900)]
    ceiling = 600 / 2 + 500 / 3 + 500 / 4 + 600 / 3 + 2 * 800 / 2
    assert [area(fill.get_paths()[0].vertices) for fill in figure.axes[1].collections] == pytest.approx([ceiling, 820])


@pytest.mark.parametrize(
    ("positions", "kinds", "broken"),
    [
        ((200, 450, 500), ["job", "job", "job"], []),
        ((250, 445, 800), ["job", "zone", "job"], []),
        ((350, 480, 800), ["clash", "clash", "job"], [1, 2]),
        ((190, 500, 800), ["outside", "job", "job"], [0, 1, 2, 3]),
    ],
)
def test_edges_may_touch_but_not_overlap(positions, kinds, broken):
    scene = scene_of(SHIPS, dict(zip("abc", positions, strict=True)), QUAY)
    assert [mark.kind for mark in scene.marks] == kinds
    assert scene.begins[scene.broken].tolist() == broken


def test_jobs_that_are_too_close_or_off_the_step_are_marked():
    figure = elbowroom.draw(SHIPS, {"a": 255, "b": 500, "c": 560}, range=(100, 900), min_clearance=20, step=10)
    assert boxes(figure, "off the grid") == [(155, 355, 0, 4)]
    assert [box[:2] for box in boxes(figure, "too close")] == [(450, 550), (560, 560)]
    assert "too little clearance" in texts(figure.legends[0])


def test_a_width_beyond_floats_draws():
    figure = elbowroom.draw(replace(SHIPS, widths={"a": 10**390}), {"a": 250, "b": 500, "c": 580}, range=(100, 900))
    assert texts(figure)[0].startswith("3 jobs: infeasible")


@pytest.mark.parametrize(("dimensions", "before"), [(1, Fraction(150)), (2, (Fraction(150), Fraction(200)))])
def test_a_result_brings_its_range_and_its_moves(dimensions, before):
    result = elbowroom.solve(NOTE, method="dyadic", dimensions=dimensions, range=(100, 900))
    figure = elbowroom.draw(NOTE, replace(result, moves=(Move("j2", before, result.placement["j2"]),)))
    assert texts(figure)[0].startswith("4 jobs, 1 moved: objective")
    (arrow,) = (text for text in figure.axes[0].texts if not text.get_text())
    assert (arrow.xyann[0], arrow.xy[0]) == (150, result.placement.point_of["j2"][0])


def test_a_clash_in_the_square_is_marked_only_while_it_lasts():
    figure = draw(Instance(("a", "b"), (0, 1), (2, 2)), placed(("a", 0.5, 0.25), ("b", 0.5, 0.25)), Space(2))
    before, during, _ = figure.axes
    assert [line.get_label() for line in (*before.lines, *during.lines)] == ["job", "clash"]
    assert any(text.startswith("B  clash") for text in texts(during))


def test_snapshots_show_who_is_present_at_the_chosen_moments():
    instance, placement, space = online(random_jobs(40), dimensions=2)
    scene = scene_of(instance, placement, space)
    moments = choose_snapshots(scene)
    chosen = {reason: section for section, reasons in moments for reason in reasons.split(", ")}
    assert scene.loads[chosen["busiest"]] == instance.sections.peak
    assert scene.begins[chosen["tightest"]] == scene.verdict.tightest.time
    for axes, (section, _) in zip(draw(instance, placement, space).axes[:-1], moments, strict=True):
        spans = zip(placement.points, instance.arrivals, instance.departures, strict=True)
        present = [list(point) for point, arrival, departure in spans if arrival <= scene.begins[section] < departure]
        assert axes.lines[0].get_xydata().tolist() == present


def tick_labels(instance):
    figure = draw(*online(instance))
    figure.draw_without_rendering()
    return figure.axes[0], [label.get_text() for label in figure.axes[0].get_yticklabels()]


def test_dated_input_gets_a_date_axis():
    evening = datetime(2024, 3, 5, 20, tzinfo=UTC)
    minutes = int(evening.timestamp()) // 60
    plan, labels = tick_labels(Instance(("a",), (minutes,), (minutes + 480,), tick=Fraction(60), time_kind="utc"))
    assert labels[3:6] == ["23:00", "06 Mar", "01:00"]
    assert np.mean(plan.get_ylim()) == pytest.approx(dates.date2num(evening) + 4 / 24, abs=1e-6)


@pytest.mark.parametrize(
    ("row", "title", "midnight"),
    [
        (
            {"start": "2026-03-28 20:00+09:00", "end": "2026-03-29 05:00+09:00"},
            "time (UTC+09:00)",
            ["29 Mar", "01:00", "02:00"],
        ),
        (
            {"start": "2026-03-28 20:00", "end": "2026-03-29 05:00", "tz": "Europe/Paris"},
            "time (Europe/Paris)",
            ["29 Mar", "01:00", "03:00"],
        ),
        ({"start": "20:00+09:00", "end": "05:00+09:00"}, "time (UTC+09:00)", ["day 2", "01:00", "02:00"]),
    ],
)
def test_the_time_axis_is_on_the_jobs_clock(row, title, midnight):
    plan, labels = tick_labels(elbowroom.read_jobs([row]))
    assert (plan.get_ylabel(), labels[0], labels[4:7]) == (title, "20:00", midnight)


def test_clock_times_get_no_date():
    _, labels = tick_labels(Instance(("a",), (20,), (28,), tick=Fraction(3600), time_kind="clock"))
    assert labels[3:6] == ["23:00", "day 2", "01:00"]


def test_an_axis_far_from_zero_counts_from_its_start():
    figure = draw(*online(Instance(("a",), (10**30,), (10**30 + 5,)), walls=(10**18, 10**18 + 2)))
    assert bars(figure) == {"job": [(1, 0, 5)]}
    assert figure.axes[0].get_xlabel() == f"position from {10**18}"


EDGE_CASES = {
    "no jobs": Instance((), (), ()),
    "zero length": Instance(("a",), (3,), (3,)),
    "a dated instant": Instance(("a",), (10**9,), (10**9,), time_kind="date"),
    "millennia": Instance(("a",), (-29 * 10**9,), (199 * 10**9,), time_kind="date"),
    "beyond the calendar": Instance(("a",), (0,), (10**40,), time_kind="date"),
}


@pytest.mark.parametrize("dimensions", [1, 2])
@pytest.mark.parametrize("instance", EDGE_CASES.values(), ids=EDGE_CASES)
def test_edge_cases_draw_without_a_warning(instance, dimensions):
    figure = draw(*online(instance, dimensions))
    figure.draw_without_rendering()
    assert texts(figure)[0].startswith(f"{len(instance)} job")


@pytest.mark.parametrize("dimensions", [1, 2])
def test_an_empty_placement_draws(dimensions):
    assert texts(draw(NOTE, placed(), Space(dimensions)))[0] == "4 jobs: infeasible, with 4 violations"


def test_labels_are_plain_text(caplog):
    names = (r"$\oops{$", "<b>&", "a\n\x00\u202e\ud800", "東京の船🚢", "start" + "x" * 10**5 + "end")
    figure = draw(*online(Instance(names, (0,) * 5, (1,) * 5)))
    labels = texts(figure.axes[0])
    assert {r"$\oops{$", "<b>&", r"a\n\x00\u202e\ud800"} < set(labels)
    assert any(label.startswith("startx") and label.endswith("xend") and len(label) < 30 for label in labels)
    ElementTree.fromstring(render_figure(figure, "svg"))
    render_figure(figure, "pdf")
    assert not caplog.records


@pytest.mark.parametrize("text", ["W" * 50, "\x01" * 50, "e" + "\u0301" * 10**4])
def test_plain_text_fits_its_room(text):
    assert width(plain(text, 10)) <= 10
    assert len(plain(text, 10)) < 1000


def test_labels_do_not_overlap():
    figure = draw(*online(random_jobs(100)))
    renderer = FigureCanvasAgg(figure).get_renderer()
    figure.draw(renderer)
    boxes = [Text.get_window_extent(text, renderer) for text in figure.axes[0].texts]
    assert len(boxes) > 80
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))


@pytest.mark.parametrize("seed", range(2))
def test_no_label_stands_on_another_job_and_one_beside_its_job_points_to_it(seed):
    rng, jobs = random.Random(seed), random_jobs(70, seed)
    widths = {job: rng.randint(1, 9) for job in jobs.ids}
    placer = {
        job: Fraction(10 * (k % 12) + 5)
        for k, job in enumerate(sorted(jobs.ids, key=lambda j: jobs.arrivals[jobs.index[j]]))
    }
    jobs = replace(jobs, widths=widths, departures=tuple(a + rng.randint(1, 40) for a in jobs.arrivals))
    figure = elbowroom.draw(jobs, placer, range=(0, 120))
    plan, renderer = figure.axes[0], FigureCanvasAgg(figure).get_renderer()
    figure.draw(renderer)
    shapes = {
        job: Bbox([(placer[job] - widths[job] / 2, begin), (placer[job] + widths[job] / 2, end)])
        for job, begin, end in zip(jobs.ids, jobs.arrivals, jobs.departures, strict=True)
    }
    assert len(plan.texts) > 50 and any(isinstance(text, Annotation) for text in plan.texts)
    for text in plan.texts:
        own, label = shapes[text.get_text()], Text.get_window_extent(text, renderer)
        assert not any(
            shape.transformed(plan.transData).overlaps(label.padded(-2))
            for shape in shapes.values()
            if shape is not own
        )
        assert own.contains(*(text.xy if isinstance(text, Annotation) else text.get_position()))


@pytest.mark.parametrize(
    ("table", "labels"),
    [
        ("call,Vessel Name,agent name\n7-1,Heron,Lund\n7-2,,Maas", {"Heron (7-1)", "7-2"}),
        ("ship,agent\nHeron,Lund\nHeron,Maas", {"Heron (1)", "Heron (2)"}),
        ("ship,ship type\nHeron,tug\nTern,tug", {"Heron", "Tern"}),
    ],
)
def test_names_stand_beside_numbers(table, labels, tmp_path):
    rows = zip(table.splitlines(), ["arrival,departure", "0,4", "1,5"], strict=True)
    (tmp_path / "calls.csv").write_text("\n".join(map(",".join, rows)))
    assert set(texts(elbowroom.draw(tmp_path / "calls.csv", [0.3, 0.7]).axes[0])) == labels


def without_j3_and_j4(dimensions):
    kept = elbowroom.solve(NOTE.only(["j1", "j2"]), method="dyadic", dimensions=dimensions, range=(100, 900))
    waits = {"j3": Fraction(4), "j4": None}
    return replace(kept, instance=NOTE, left_out=("j3", "j4"), waits=waits, least_left_out_proved=True)


@pytest.mark.parametrize("dimensions", [1, 2])
def test_jobs_that_are_left_out_wait_apart_beyond_the_wall(dimensions):
    result = without_j3_and_j4(dimensions)
    figure = elbowroom.draw(NOTE, result)
    assert texts(figure)[0].startswith("4 jobs, 2 left out: objective")
    assert texts(figure)[-1] == "Left out (proved the fewest): j3, fits 4 later; j4, fits at no later time."
    assert "left out" in texts(figure.legends[0])
    assert {"j3", "j4"} < {text for axes in figure.axes for text in texts(axes)}
    one, other = (mark for mark in Scene(read_subject(NOTE, result)).marks if mark.kind == "left-out")
    assert max(one.point[-1], other.point[-1]) + one.half < 100 and abs(one.point[0] - other.point[0]) > 2 * one.half


def test_a_stored_plan_may_leave_out_any_job_but_a_pinned_one():
    plan, rules = {"j1": 500, "j2": 300}, {"range": (100, 900)}
    assert texts(elbowroom.draw(NOTE, plan, **rules))[0] == "4 jobs: infeasible, with 2 violations"
    heading = texts(elbowroom.draw(NOTE, plan, leave_out=True, **rules))
    assert (heading[0], heading[-1]) == ("4 jobs, 2 left out: objective 2000", "Left out: j3 and j4.")
    pinned = replace(NOTE, pins={"j3": (Fraction(700),)})
    assert (
        texts(elbowroom.draw(pinned, plan, leave_out=True, **rules))[0]
        == "4 jobs, 1 left out: infeasible, with 1 violation"
    )


def test_a_stored_plan_brings_its_settings_and_keywords_read_the_jobs(tmp_path):
    jobs, plan = tmp_path / "jobs.csv", tmp_path / "plan.json"
    jobs.write_text("id,arrival,departure,loa\na,0,4,200\n")
    rules = {"range": (0, 600), "width_column": "loa", "min_clearance": 10}
    elbowroom.write_placement(elbowroom.solve(jobs, method="dyadic", step=300, **rules), plan)
    for figure in (
        elbowroom.draw(jobs, plan),
        elbowroom.draw(jobs, [300], **rules),
        elbowroom.draw(jobs, [300], settings=plan),
    ):
        assert boxes(figure, "job") == [(200, 400, 0, 4)]
        assert texts(figure)[-1].startswith("Rules: range 0 to 600 · least clearance 10")
    with pytest.raises(InputError, match="min_clearance="):
        elbowroom.draw(jobs, [300], min_clearance="max")


@pytest.mark.parametrize("dimensions", [1, 2])
@pytest.mark.parametrize(("now", "at", "label"), [(2.5, 2.5, "now: 2.5"), (-90, 0, "now: -90, before the plan")])
def test_the_present_time_is_marked(dimensions, now, at, label):
    figure = elbowroom.draw(
        NOTE, replace(elbowroom.solve(NOTE, method="dyadic", dimensions=dimensions), now=Fraction(now))
    )
    (line,) = (line for line in figure.axes[-1].lines if line.get_label() == label)
    assert line.get_xydata()[0][2 - dimensions] == at and label in texts(figure.legends[0])
    has_snapshot = any(text[3:].startswith("now") for axes in figure.axes for text in texts(axes))
    assert has_snapshot == (dimensions == 2 and now == at)


@pytest.mark.parametrize("dimensions", [1, 2])
def test_a_broken_constraint_is_marked_though_its_jobs_never_meet(dimensions):
    jobs, placement, _ = online(Instance(("a", "b"), (0, 5), (2, 9)), dimensions)
    broken = Violation("constraint", ("a", "b"), "a must be west of b"), Violation("constraint", (), "unnamed")
    verdict = replace(elbowroom.check(jobs, placement, dimensions=dimensions), violations=broken)
    figure = elbowroom.draw(jobs, placement, dimensions=dimensions, verdict=verdict)
    assert texts(figure)[-2:] == ["a must be west of b", "unnamed"]
    assert {shapes.get_label() for shapes in (figure.axes[0].collections or figure.axes[0].lines)} == {
        "breaks a constraint"
    }


def test_only_a_search_puts_a_gap_in_the_title():
    result = elbowroom.solve(NOTE, method="dyadic")
    assert texts(elbowroom.draw(NOTE, result))[0].endswith("% from optimal")
    assert texts(elbowroom.draw(NOTE, replace(result, upper_bound=result.objective)))[0].endswith("proved optimal")
    checked = elbowroom.draw(NOTE, result.placement, verdict=elbowroom.check(NOTE, result.placement))
    assert "optimal" not in texts(checked)[0]


def test_a_crowd_names_only_the_notable_and_stays_small():
    instance, placement, space = online(random_jobs(4000))
    instance = replace(instance, pins={"j7": placement.point_of["j7"]})
    figure = draw(instance, placement, space)
    assert set(texts(figure.axes[0])) == {"j7", *scene_of(instance, placement, space).verdict.tightest.jobs}
    assert len(render_figure(figure, "svg")) < 500_000


@pytest.mark.parametrize(("name", "mark"), [("a.png", b"PNG"), ("a.b.SVG", b"<svg"), ("a.pdf", b"%PDF")])
def test_each_format_is_written_and_no_setting_changes(name, mark):
    settings = matplotlib.rcParams.copy()
    assert mark in render_figure(draw(NOTE, ON_QUAY, QUAY), picture_format(name))[:500]
    assert dict.items(matplotlib.rcParams) == dict.items(settings)


@pytest.mark.parametrize("name", ["plan.jpg", "png", "-"])
def test_another_suffix_is_refused(name):
    with pytest.raises(InputError, match=r"\.png, \.svg or \.pdf"):
        picture_format(name)


HOSTILE_SETTINGS = {"text.usetex": True, "font.family": "no such font", "timezone": "Mars", "savefig.bbox": "tight"}


def test_the_users_settings_change_nothing(tmp_path):
    jobs = Instance(("a_b",), (10**9,), (10**9 + 3600,), time_kind="date")
    elbowroom.write_picture(jobs, [0.5], tmp_path / "usual.png")
    with matplotlib.rc_context(HOSTILE_SETTINGS):
        elbowroom.write_picture(jobs, [0.5], tmp_path / "other.png")
    assert (tmp_path / "other.png").read_bytes() == (tmp_path / "usual.png").read_bytes()
    with matplotlib.rc_context({"text.usetex": True}):
        elbowroom.draw(jobs, [0.5]).savefig(tmp_path / "by_the_caller.png")


def test_a_matplotlibrc_that_cannot_be_read_gets_a_message(tmp_path):
    (tmp_path / "matplotlibrc").write_bytes(b"# caf\xe9\n")
    (tmp_path / "jobs.csv").write_text("id,arrival,departure\na,0,1\n")
    command = [sys.executable, "-m", "elbowroom", "solve", "jobs.csv", "--method", "dyadic", "--plot", "plan.png"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, "correct your matplotlibrc" in done.stderr) == (2, True)


def test_matplotlib_loads_late_and_pyplot_never():
    script = """
import sys
from elbowroom.plot import draw, picture_format
picture_format("plan.png")
assert "matplotlib" not in sys.modules
draw([(0, 1)], [0.5])
assert "matplotlib.pyplot" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_a_picture_checks_and_names_the_constraints_that_it_is_given():
    def deep_water(f):
        f.model.add(f.positions["1"] >= f.at(0.75))

    result = elbowroom.solve([(0, 1)], depth=3)
    scene = Scene(read_subject(result.instance, result, constraints=deep_water))
    assert [fault.kind for fault in scene.violations] == ["constraint"] and "constraints of deep_water" in rules(scene)


def test_a_largest_sum_is_not_called_optimal_while_the_cost_is_not_proved():
    jobs = [{"id": "a", "start": 0, "end": 1, "yard": 0.5}]
    result = elbowroom.solve(jobs, preferred_column="yard", step=0.25)

    def heading(plan):
        return " ".join(text.get_text() for text in elbowroom.draw(jobs, plan, preferred_column="yard").texts)

    assert "proved optimal" in heading(result)
    assert "proved optimal" not in heading(dataclasses.replace(result, cost_proved=False))
