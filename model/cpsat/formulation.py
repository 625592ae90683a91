"""The whole problem's CP-SAT model, handed to the user."""

import re
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from ..data.errors import InfeasibleError, InputError
from ..data.numbers import spell_fraction
from ..data.result import Result
from ..data.sections import Ints
from ..data.settings import Settings
from ..integer.problem import Problem
from ..integer.window import count_constraints
from ..runtime.budget import Budget
from .model import Model
from .user_constraints import UserConstraints, constraints_after, rewrite_negated_activities
from .user_model import UserModel, restore_domains

MAX_CONSTRAINTS = 1_000_000
UNTIMED_WORK = 60.0
NAME_LENGTH = 40
Verify = Callable[[Ints, int | None], Result]
Search = Callable[[Settings, Budget, UserConstraints], Result]
_ROUNDED = "the model had to round some lengths to the safe side, so it proves nothing"


def ensure_buildable(problem: Problem) -> None:
    """Raise `InputError` if the whole problem's model would be too large to build."""
    window = problem.whole
    where = problem.instance.source.locate()
    if (count := count_constraints(window)) > MAX_CONSTRAINTS:
        raise InputError(
            f"{where}the model would have about {count:,} constraints, and the limit is {MAX_CONSTRAINTS:,}; "
            "give a shorter stretch of time, or use solve, which works window by window"
        )


class Formulation(UserModel):
    """Add constraints to `model`, on `positions` and `clearances`, and then `solve`.

    The variables count whole units from the low wall, at 0, to the high wall, at `size`. Mirror symmetry is not
    broken, since that would be wrong once a constraint tells left from right.
    """

    def __init__(self, problem: Problem, hint: Ints, verify: Verify, search: Search) -> None:
        super().__init__(problem.instance, problem.space, problem.grid)
        self._problem, self._verify, self._search = problem, verify, search
        ids, window = problem.instance.ids, problem.whole
        names = [ids[job] for job in problem.jobs.tolist()]
        self._built = Model(window, problem.lengths, hint, _readable(names))
        self.model = self._built.model
        # A solver then reports the objective in the user's units.
        self.model.proto.objective.scaling_factor = -float(problem.unit * self._built.worth)
        self._objective = str(self.model.proto.objective)
        self._hinted_objective = problem.score(self._built.variables.hinted_clearances) * problem.unit
        self.model.name = f"Positions and clearances count units of {spell_fraction(self.unit)} from the low wall."
        points = zip(names, self._built.variables.position, strict=True)
        self.positions = {name: at[0] if len(at) == 1 else tuple(at) for name, at in points}
        """By id, the job's centre: a variable, or (x, y) in the square. Jobs of zero length are left out."""
        self.clearances = tuple(self._built.variables.clearance)
        """One variable for each section in which a job is present, in order of time."""
        self._own_constraints = len(self.model.proto.constraints)
        self._own_domains = {index: list(variable.domain) for index, variable in enumerate(self.model.proto.variables)}

    def solve(self, *, time_limit: float | None = None, seed: int = 0, workers: int | None = None) -> Result:
        """Solve the model as it now stands, and verify the answer.

        If all that was added is constraints on positions and on new variables, this is the search of `solve` with
        `constraints`. Otherwise CP-SAT solves the whole model, and the hint is returned if it finds nothing as good.
        Raises `InfeasibleError` if there is proved to be no placement, and `TimeoutError` if none was found.
        """
        began, settings = time.monotonic(), Settings.of(time_limit=time_limit, seed=seed, workers=workers)
        rewrite_negated_activities(self.model)
        restore_domains(self.model, self._own_domains)
        budget, user = Budget(seed=settings.seed, deadline=began + settings.time_limit), self._added_constraints()
        with budget.stopping_on_interrupt():
            result = self._solve_whole(settings, budget) if user is None else self._search(settings, budget, user)
        return replace(result, seconds=time.monotonic() - began, interrupted=budget.stop.is_set())

    def _added_constraints(self) -> UserConstraints | None:
        """Return the constraints that were added, or None if the model was changed in any other way, or is rounded."""
        proto, own = self.model.proto, len(self._own_domains)
        is_steered = len(proto.assumptions) or len(proto.search_strategy) or str(proto.objective) != self._objective
        if is_steered or self._problem.relaxed is not self._problem:
            return None
        if len(proto.constraints) < self._own_constraints or self.model.validate():
            return None
        points = zip(self.positions, self._built.variables.position, strict=True)
        coordinates = {variable.index: (name, axis) for name, point in points for axis, variable in enumerate(point)}
        user = UserConstraints(constraints_after(self.model, self._own_constraints), coordinates, self._problem.grid)
        return user if all(variable >= own or variable in coordinates for variable in user.domains) else None

    def _solve_whole(self, settings: Settings, budget: Budget) -> Result:
        answer = budget.stage(UNTIMED_WORK).run("searching", lambda part: self._built.solve(part, settings.workers))
        is_exact = self._problem.relaxed is self._problem
        if answer.positions is None and answer.finished:
            if is_exact:
                raise InfeasibleError(f"no placement at {self._problem.grid.name} meets the constraints; relax one")
            raise TimeoutError(f"no placement meets the constraints, but {_ROUNDED}; give them fewer digits")
        own_objective = str(self.model.proto.objective) == self._objective
        bound = answer.bound if own_objective and is_exact else None
        result = None if answer.positions is None else self._verify(answer.positions, bound)
        hint_is_better = result is None or (own_objective and result.objective < self._hinted_objective)
        if hint_is_better and not answer.finished and (positions := self._built.hinted_positions()) is not None:
            result = self._verify(positions, bound)
        if result is None:
            raise TimeoutError("CP-SAT found no placement before it was stopped; give it a longer time limit")
        notices = result.notices if is_exact else (*result.notices, f"the bound is not CP-SAT's, since {_ROUNDED}")
        return replace(result, notices=notices)


def _readable(ids: list[str]) -> list[str]:
    """Return distinct names that every model format accepts, as near to the ids as can be."""
    names = [re.sub(r"[^A-Za-z0-9_-]", "_", name)[:NAME_LENGTH] for name in ids]
    counts = Counter(names)
    return [name if counts[name] == 1 else f"{name}.{job}" for job, name in enumerate(names)]
