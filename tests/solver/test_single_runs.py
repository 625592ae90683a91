"""Short work on a long schedule is spread over all its regions."""

from collections import Counter

import naive
import pytest

from elbowroom.heuristics.constructions import weighted
from elbowroom.model.data.settings import Settings
from elbowroom.model.integer.conflict_graph import ConflictGraph
from elbowroom.model.runtime.budget import Budget
from elbowroom.solver.search.incumbent import Incumbent
from elbowroom.solver.search.planner import Planner
from elbowroom.solver.search.single_runs import MANY_REGIONS, MOST_LOSSES
from elbowroom.solver.search.tasks import Outcome


def searches(days, work, gaining=True, **settings):
    """Return the tasks of local search on so many equal days, and the score after them as a multiple of the start's."""
    day = naive.random_spans(1, 100, horizon=1000, longest=200)
    problem = naive.problem_of([(begin + 2000 * k, end + 2000 * k) for k in range(days) for begin, end in day])
    incumbent = Incumbent(problem)
    incumbent.adopt(weighted(problem).positions)
    planner, start, tasks = (
        Planner(incumbent, ConflictGraph(problem.first, problem.last), Settings.of(workers=1, **settings)),
        incumbent.score,
        [],
    )
    while work > 0.01 and len(tasks) < 2 * days and (task := planner.next_task(work, work)):
        is_run = gaining and task.kind == "single"
        planner.commit(task, task.run(Budget(task.work)) if is_run else Outcome(task.work, final=True))
        tasks += [task] * bool(task.sections)
        work -= task.work
    return tasks, incumbent.score / start


def test_each_region_gets_one_run_of_about_the_same_length():
    tasks, gain = searches(10, 0.3)
    singles = [task for task in tasks if task.kind == "single"]
    assert singles == tasks[:10] and len({task.region for task in singles}) == 10
    assert max(task.work for task in singles) < 2.5 * min(task.work for task in singles)
    assert gain > 1.02


def test_the_runs_end_if_they_do_not_gain():
    tasks, _ = searches(10, 0.3, gaining=False)
    assert Counter(task.kind for task in tasks)["single"] == MOST_LOSSES < len(tasks)


@pytest.mark.parametrize(
    ("days", "work", "settings"), [(MANY_REGIONS - 1, 0.3, {}), (10, 100, {}), (10, 3, {"method": "cpsat"})]
)
def test_few_regions_ample_work_and_cpsat_get_no_such_run(days, work, settings):
    tasks, _ = searches(days, work, gaining=False, **settings)
    assert tasks and all(task.kind != "single" for task in tasks)
