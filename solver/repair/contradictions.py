"""The error for constraints that cannot hold together, which names few of them."""

from collections.abc import Sequence

import numpy as np

from ...model.data.errors import InfeasibleError
from ...model.data.messages import Message
from ...model.data.sections import Ints
from ...model.data.wording import listed, quoted
from ...model.runtime.budget import Budget
from ...model.runtime.shrinking import shrink
from ..goal import IMPOSSIBLE
from .positions_model import Others, PositionsModel
from .working_plan import WorkingPlan

EXPLAINING_WORK, TRIAL_WORK = 4.0, 0.3
"""For finding few constraints that contradict each other, and for each set that is tried."""
NAMES_SHOWN = 8


def contradiction(plan: WorkingPlan, jobs: Ints, constraints: Sequence[int], budget: Budget) -> InfeasibleError:
    """Return the error for constraints that these jobs are proved unable to keep."""
    user, instance, budget = plan.user, plan.problem.instance, budget.part(EXPLAINING_WORK)
    assert user is not None

    def is_impossible(jobs: Sequence[int], constraints: Sequence[int]) -> bool:
        model = PositionsModel(plan, np.array(jobs, np.int64), Others.IGNORED, constraints=constraints)
        return model.solve(budget.part(TRIAL_WORK)).bound == IMPOSSIBLE

    few = (
        [] if is_impossible([], constraints) else shrink(jobs.tolist(), lambda j: is_impossible(j, constraints), budget)
    )
    culprits = [] if is_impossible(few, []) else shrink(constraints, lambda rest: is_impossible(few, rest), budget)
    ids, names = list(dict.fromkeys([*user.ids_in(culprits), *(plan.ids[job] for job in few)])), user.names_in(culprits)
    who = listed([instance.label(name) + " (pinned)" * (name in instance.pins) for name in ids], NAMES_SHOWN)
    if culprits:
        what = f"constraint{'s' * (len(names) > 1)} {listed([quoted(name) for name in names], NAMES_SHOWN)}"
        room = f" in the room that the rules leave{plan.problem.on_the_grid}" * bool(few)
        advice = "ease or remove one" if names else "name each with .with_name(…) to see which, and ease one"
        fault = f"the {what if names else 'constraints'} cannot hold{f' for {who}' * bool(ids)}{room}"
    else:
        fault, advice = f"{who} cannot fit together, even without the constraints", "ease a rule"
    fewer = Message("give {leave_out:True} to plan without some jobs") * (
        bool(set(ids) - instance.pins.keys()) and not plan.goal.leave_out
    )
    return InfeasibleError(f"{instance.source.locate()}{fault}", remedies=[advice, fewer], jobs=ids)
