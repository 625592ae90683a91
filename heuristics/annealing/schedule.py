"""The cooling schedule of one run, and how its moves are shared among the jobs."""

from typing import NamedTuple

import numpy as np

from ...model.data.sections import Floats, count_met
from ...model.integer.window import Window
from ...model.runtime import costs
from .softmin import CEILING, Field
from .tuning import USUAL, Regime, Tuning

STAGES = 40
QUENCH, QUENCH_SHARE = 0.02, 0.1
"""In this last share of the stages the temperature falls by this further factor, so that the jobs settle."""
DIGITS = 280
"""The powers of the gaps stay within ten to the plus or minus this."""
TEMPERATURE, POWER, CUTOFF, NEAREST, STIFFNESS = range(5)


class Schedule(NamedTuple):
    stages: Floats
    """A row per stage: its TEMPERATURE, and the fields of its `Sharpness`."""
    operations: int
    """The operations of each stage."""
    chances: Floats
    """How likely each job is to be picked as a sweep passes it."""
    scales: Floats
    """Each job's factor on the temperature."""


def shares(window: Window, dimensions: int) -> Floats:
    """Return each job's share of the ceiling, which is divided evenly among the jobs present."""
    elapsed = np.append(0, np.cumsum(window.weights * np.maximum(window.ceilings, 1.0) ** dimensions / window.loads))
    return np.maximum(elapsed[window.last] - elapsed[window.first], elapsed[-1] * 1e-15)


def sweep_work(window: Window) -> Floats:
    """Return the nominal seconds of one move of each job. Beyond a load of about 20 they stay level."""
    met, sections = np.minimum(count_met(window.first, window.last), 40), np.minimum(window.last - window.first, 30)
    return (80 + 2.5 * met + 2 * sections) * costs.ANNEALING_OPERATION


def plan_schedule(field: Field, tuning: Tuning, hot: bool, work: float, regime: Regime = USUAL) -> Schedule:
    window, free = field.window, ~field.window.fixed
    share, cost = shares(window, field.dimensions), sweep_work(window)
    chances, mean = free * (share / cost) ** tuning.focus, share[free].mean()
    # Each stage starts by summing the field afresh, which a short run cannot afford forty times.
    elapsed = np.linspace(0, 1, int(np.clip(work / cost.sum() / 4, 3, STAGES)))
    (warmest, coldest), (blunt, sharp) = tuning.hot if hot else tuning.warm
    quench = QUENCH ** np.maximum(1 - (1 - elapsed) / QUENCH_SHARE, 0)
    highest = DIGITS // np.log10(8 * field.slices[CEILING].max() / field.reference)
    powers = np.minimum(np.rint(blunt * (sharp / blunt) ** elapsed**tuning.sharpening), highest)
    ceiling, (soft, hard) = np.average(window.ceilings, weights=window.weights) + field.shift, regime.penalties
    columns = (
        regime.heat * warmest * (coldest / warmest / regime.heat) ** elapsed * quench,
        powers,
        tuning.negligible ** (-1 / powers),
        np.maximum(field.reference * np.maximum(10 ** (-DIGITS / powers), 1e-4), field.shift / 2),
        mean / ceiling * soft * (hard / soft) ** elapsed,
    )
    operations = int(work / costs.ANNEALING_OPERATION / len(elapsed))
    scales = share**tuning.tempering * mean ** (1 - tuning.tempering)
    return Schedule(np.stack(columns, axis=1), operations, chances / chances.max(), scales)
