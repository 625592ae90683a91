"""The steps by which a search comes from its warm start to its answer."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction

MOST_STEPS = 1000


@dataclass(frozen=True)
class Step:
    """The objective and the bound after an engine bettered one of them. The first step names the warm start."""

    seconds: float
    engine: str
    objective: Fraction
    upper_bound: Fraction


class History:
    """Steps in which the objective never falls and the bound never rises."""

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.gains = defaultdict[str, Fraction](Fraction)
        """By engine, what it added to the objective. It includes the steps that were dropped."""

    def add(self, step: Step) -> bool:
        """Keep the step if it is the first or a gain, and return whether it is."""
        if self.steps:
            last = self.steps[-1]
            objective, bound = max(step.objective, last.objective), min(step.upper_bound, last.upper_bound)
            if (objective, bound) == (last.objective, last.upper_bound):
                return False
            step = replace(step, objective=objective, upper_bound=bound)
            self.gains[step.engine] += objective - last.objective
        if len(self.steps) >= MOST_STEPS - 1:  # one place is kept for the answer
            del self.steps[1::2]
        self.steps.append(step)
        return True


def ending_in(steps: Iterable[Step], answer: Step) -> tuple[Step, ...]:
    """Return the steps up to the verified answer. No step claims more than the answer does."""
    reached = (step for step in steps if step.objective <= answer.objective)
    steps = [replace(step, upper_bound=max(step.upper_bound, answer.upper_bound)) for step in reached]
    if steps and steps[-1].objective == answer.objective:
        return *steps[:-1], replace(steps[-1], upper_bound=answer.upper_bound)
    return *steps, answer
