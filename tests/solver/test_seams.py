"""Places where two features meet."""

import random
import threading
from dataclasses import replace
from fractions import Fraction

import naive
import pytest
from ortools.sat.python import cp_model

from elbowroom import InfeasibleError, InputError, check, formulate, improve, read_jobs, solve
from elbowroom.solver.goal import whole_priorities

QUAY = {"range": (0, 600), "step": 1}


def ships(*rows, **reading):
    titles = "id", "arrival", "departure", "width", "low", "high"
    columns = {f"{title}_column": title for title in titles[3 : len(rows[0])]}
    return read_jobs([dict(zip(titles, row, strict=False)) for row in rows], **columns, **reading)


def always_true(f):
    for name in f.instance.ids[::3]:
        f.model.add(f.positions[name] >= 0)


def test_many_moves_gain_as_much_under_a_constraint_that_is_always_true():
    spans = naive.random_spans(2, 60, horizon=200, longest=20)
    start = [job + 1 for job in range(60)]
    plain, ruled = (improve(spans, start, max_moves=20, gap=0.2, constraints=c, **QUAY) for c in (None, always_true))
    assert len(ruled.moves) <= 20 and ruled.objective >= Fraction(9, 10) * plain.objective


def test_a_job_off_the_grid_gets_a_spare_move_under_a_constraint():
    result = improve([(0, 10), (20, 21)], [25, 400], max_moves=1, constraints=always_true, range=(0, 600), step=10)
    assert list(result.placement.values()) == [300, 400]


@pytest.mark.parametrize("limit", ["min", 5, None])
def test_a_newcomer_waits_before_a_ship_loses_her_berth(limit):
    jobs = ships(("Alder", 0, 10, 100), ("Birch", 5, 15, 100), ("Cedar", 5, 15, 100))
    result = improve(jobs, {"Alder": 50, "Birch": 50}, range=(0, 200), step=1, leave_out=True, max_moves=limit)
    assert result.left_out == ("Cedar",) and result.moves


@pytest.mark.parametrize("keywords", [{}, {"leave_out": True}, {"constraints": always_true}, {"method": "layered"}])
def test_ships_that_fill_the_quay_exactly_are_placed_on_a_grid_that_is_reported_but_not_remembered(keywords):
    jobs = ships(("A", 0, 9, 135), ("B", 1, 8, 210), ("C", 2, 7, 155), ("D", 8, 12, 210))
    result = solve(jobs, range=(0, 600), min_clearance=25, **keywords)
    assert len(result.placement) == 4 and result.depth is None and "step" not in result.settings
    assert not any(position % result.step for position in result.placement.values()) and check(jobs, result).feasible


def test_an_exact_fit_that_no_single_moment_shows_is_found():
    jobs = ships(("A", 0, 9, 100, 1, 211), ("B", 0, 9, 110, 1, 211))
    assert sorted(solve(jobs, range=(0, 600)).placement.values()) in ([51, 156], [56, 161])
    with pytest.raises(InfeasibleError, match="only the grid is to blame"):
        solve(jobs, range=(0, 600), depth=12)


def test_a_zone_as_wide_as_its_job_holds_under_a_constraint_and_under_formulate():
    jobs = ships(("A", 0, 10, 100, 101, 201), ("B", 0, 10, 100, "", ""))
    keywords = {"range": (0, 600), "constraints": lambda f: f.model.add(f.positions["A"] >= f.at(151))}
    assert solve(jobs, **keywords).placement["A"] == formulate(jobs, **keywords).solve().placement["A"] == 151


def near_the_tug(f):
    for ship in "AB":
        distance = f.model.new_int_var(0, f.units(60), "")
        f.model.add_abs_equality(distance, f.positions["Tug"] - f.positions[ship])


@pytest.mark.parametrize(("tug", "left_out"), [((0, 5, 500), ("Tug",)), ((0, 5, 700), ("Tug",)), ((3, 3, 0), ())])
def test_a_constraint_does_not_bind_while_a_job_that_it_names_has_no_position(tug, left_out):
    jobs = ships(("A", 0, 10, 100), ("B", 0, 10, 100), ("Tug", *tug))
    result = solve(jobs, leave_out=True, constraints=near_the_tug, **QUAY)
    assert (result.left_out, result.objective, result.status) == (left_out, 1330, "optimal")


def hard(f):
    """A market split problem, which CP-SAT cannot settle in minutes."""
    rng, lots = random.Random(1), [f.model.new_bool_var("") for _ in range(60)]
    for _ in range(7):
        sizes = [rng.randrange(100) for _ in lots]
        f.model.add(sum(size * lot for size, lot in zip(sizes, lots, strict=True)) == sum(sizes) // 2)


def test_hard_constraints_end_with_the_time_limit_and_with_a_request_to_stop():
    with pytest.raises(TimeoutError, match="could not tell"):
        solve(naive.NOTE, constraints=hard, time_limit=0)
    threading.Timer(0.2, (stop := threading.Event()).set).start()
    with pytest.raises(TimeoutError, match="could not tell"):
        improve(naive.NOTE, [0.2, 0.4, 0.6, 0.8], constraints=hard, stop=stop)


def test_a_start_that_breaks_a_large_quota_is_repaired_without_time_to_name_the_culprits():
    def quota(f):
        far = [f.model.new_bool_var("") for _ in f.instance.ids]
        for name, is_far in zip(f.instance.ids, far, strict=True):
            f.model.add(f.positions[name] <= f.at(250)).only_enforce_if(~is_far)
        f.model.add(sum(far) <= 100)

    spans = [(3 * k, 3 * k + 8 + k % 7) for k in range(300)]
    result = improve(spans, solve(spans, method="weighted", **QUAY), constraints=quota, time_limit=1)
    assert sum(position > 250 for position in result.placement.values()) <= 100


@pytest.mark.parametrize("keywords", [{}, {"max_moves": 1}, {"method": "weighted"}, {"leave_out": True}])
def test_jobs_outside_the_period_are_obstacles(keywords):
    rows = [
        {"id": "Alder", "arrival": 0, "departure": 10, "w": 100},
        {"id": "Birch", "arrival": 8, "departure": 30, "w": 100},
    ]
    start = {"Alder": 280, "Birch": 520}
    result = improve(rows, start, width_column="w", period=(15, 40), min_clearance=10, **QUAY, **keywords)
    assert dict(result.placement) == {"Birch": 390} or (
        "method" in keywords and abs(result.placement["Birch"] - 280) >= 110
    )
    assert result.constraints is None


def test_jobs_outside_the_period_are_obstacles_in_the_square():
    start = {"1": (5, 5), "2": (1, 1)}
    result = improve([(0, 10), (8, 30)], start, period=(15, 40), range=(0, 10), step=1, dimensions=2, min_clearance=2)
    assert max(abs(coordinate - 5) for coordinate in result.placement["2"]) == 2


def test_a_packing_is_spaced_even_if_choosing_the_jobs_took_all_the_time():
    spans = naive.random_spans(0, 600, 600, 20)
    jobs = naive.instance_of(spans, widths={job: 40 + job % 70 for job in range(600)})
    result = solve(jobs, range=(0, 800), step=1, leave_out=True, time_limit=0)
    packed = solve(jobs, range=(0, 800), step=1, leave_out=True, time_limit=0, method="weighted")
    assert result.left_out and result.objective > 3 * packed.objective


def test_a_search_that_is_cut_short_leaves_out_no_more_than_the_late_ships():
    spans = [(10 * (k // 4), 10 * (k // 4) + 10) for k in range(800)]
    late = range(3, 800, 37)
    spans = [(a + 15 * (job in late), d + 15 * (job in late)) for job, (a, d) in enumerate(spans)]
    jobs, start = naive.instance_of(spans, widths=dict.fromkeys(range(800), 10)), [5 + k % 4 * 10 for k in range(800)]
    result = improve(jobs, start, range=(0, 40), step=1, leave_out=True, max_moves="min", time_limit=0)
    assert 0 < len(result.left_out) <= len(late)


def test_a_reservoir_may_have_a_negated_literal():
    def reservoir(f):
        is_far = f.model.new_bool_var("")
        f.model.add(f.positions["1"] >= f.at(400)).only_enforce_if(is_far)
        f.model.add_reservoir_constraint_with_active(
            [f.positions["1"], f.positions["2"]], [2, -1], [~is_far, True], -1, 0
        )

    result = solve([(0, 4), (0, 4)], constraints=reservoir, **QUAY)
    assert list(result.placement.values()) == [400, 200]


def test_a_domain_on_a_pinned_job_holds_under_formulate():
    formulation = formulate(naive.instance_of([(0, 2), (1, 3)], {0: (100,)}), **QUAY)
    formulation.positions["1"].with_domain(cp_model.Domain(200, 300))
    with pytest.raises(InfeasibleError):
        formulation.solve()


@pytest.mark.parametrize("margin", [0, 10_000, 20_000, 2**20])
def test_a_huge_variable_is_solved_or_refused_clearly(margin):
    def huge(f):
        f.model.add(f.model.new_int_var(-(2**62) + 400 + margin // 20, 2**62 - 1, "") != 7)
        f.model.add(f.positions["1"] >= 400)

    try:
        assert solve(naive.NOTE, constraints=huge, **QUAY).placement["1"] >= 400
    except InputError as error:
        assert "CP-SAT refuses the constraints" in str(error)


def test_a_huge_priority_does_not_blur_the_small_ones():
    jobs = naive.instance_of([(0, 1)] * 3, widths=dict.fromkeys(range(3), 250))
    jobs = replace(jobs, priorities={"1": Fraction(10**300), "2": Fraction(3), "3": Fraction(2)})
    result = solve(jobs, leave_out=True, **QUAY)
    assert (result.left_out, result.least_left_out_proved) == (("3",), True)


def test_whole_priorities_order_all_sums_as_the_priorities_do():
    for seed in range(50):
        rng = random.Random(seed)
        counts = {
            Fraction(rng.randint(1, 9), rng.randint(1, 3)) * 10 ** rng.choice([0, 1, 40, 200]): 2 for _ in range(4)
        }
        whole, is_exact = whole_priorities(counts)
        for _ in range(40):
            changes = {priority: rng.randint(-2, 2) for priority in counts}
            true, ours = (sum(size(p) * change for p, change in changes.items()) for size in (Fraction, whole.get))
            assert is_exact and (true > 0, true < 0) == (ours > 0, ours < 0)


def test_a_remembered_largest_clearance_is_named_when_it_turns_a_job_away():
    monday = solve(ships(("A", 0, 9, 100)), min_clearance="max", **QUAY)
    tuesday, cause = ships(("A", 0, 9, 100), ("B", 0, 9, 100)), "250 is what min_clearance='max' found"
    with pytest.raises(InfeasibleError, match=cause):
        improve(tuesday, monday)
    assert any(cause in notice for notice in improve(tuesday, monday, leave_out=True).notices)
