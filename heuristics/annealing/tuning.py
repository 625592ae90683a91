"""The annealer's constants. An evolution strategy fitted them, at equal work, to real and generated schedules."""

from typing import NamedTuple

from ...model.integer.window import Window


class Heat(NamedTuple):
    """The temperature, in shares of one job's ceiling, and the power; each at the start and at the end."""

    temperatures: tuple[float, float]
    powers: tuple[int, int]


class Regime(NamedTuple):
    """How freely a run lets jobs pass through each other."""

    heat: float
    """A factor on the first temperature."""
    penalties: tuple[float, float]
    """For a ceiling's worth of overlap, in shares of one job's ceiling, at the start and at the end."""


class Chances(NamedTuple):
    """How often each kind of move is made, relative to the others."""

    nudge: float
    push: float
    """A nudge that takes along the jobs in its way."""
    jump: float
    jump_chain: float
    swap: float
    swap_chains: float
    overtake: float
    """A swap of the chains of two neighbours, which keep their outer edges."""
    mirror: float


class Sizes(NamedTuple):
    """How far each kind of move goes."""

    stride: float
    """The longest nudge or push, in ceilings divided by the power: a sharper objective wants shorter steps."""
    swap_tries: float
    chain_tries: float
    """The most candidates for a partner, as a share of the jobs met. A plain swap needs the closer match."""
    least_radius: float
    most_radius: float
    """A chain takes in the jobs that it comes nearer to than some such share of a ceiling."""
    longest_chain: int
    beside: float
    """The share of jumps that end beside a neighbour rather than in the middle of a gap."""


class Tuning(NamedTuple):
    chances: Chances
    sizes: Sizes
    hot: Heat
    """For a run that forgets its start."""
    warm: Heat
    """For a run that keeps the rough order of its start."""
    sharpening: float
    """The exponent of the time in the rise of the power. Below 1 it rises early, as a low power misjudges orders."""
    tempering: float
    """A job's temperature grows with its share of the objective to this power, so that all jobs settle in one run."""
    focus: float
    """A job is picked in proportion to its share of the objective per unit of work, to this power."""
    negligible: float
    """A pair is ignored beyond the distance at which it adds this share of what a gap at the ceiling adds."""


POINTS = Tuning(
    Chances(0.3, 0.05, 0.2, 0.045, 0.09, 0.21, 0.02, 0.015),
    Sizes(11.0, 0.6, 0.1, 0.3, 0.7, 8, 0.0),
    hot=Heat((0.11, 0.009), (6, 55)),
    warm=Heat((0.035, 0.005), (16, 55)),
    sharpening=0.36,
    tempering=0.48,
    focus=0.18,
    negligible=0.04,
)
HIGH_LOAD_POINTS = Tuning(
    Chances(0.27, 0.055, 0.095, 0.01, 0.025, 0.39, 0.0, 0.02),
    Sizes(7.0, 0.48, 0.38, 0.4, 0.6, 4, 0.0),
    hot=Heat((0.085, 0.004), (7, 175)),
    warm=Heat((0.015, 0.002), (20, 175)),
    sharpening=0.9,
    tempering=0.84,
    focus=0.33,
    negligible=0.055,
)
WIDTHS = Tuning(
    Chances(0.38, 0.035, 0.38, 0.02, 0.06, 0.7, 0.35, 0.03),
    Sizes(10.0, 0.5, 0.25, 0.0, 0.56, 9, 0.45),
    hot=Heat((0.28, 0.028), (9, 45)),
    warm=Heat((0.08, 0.015), (16, 50)),
    sharpening=0.34,
    tempering=0.35,
    focus=0.18,
    negligible=0.022,
)
HIGH_LOAD_WIDTHS = WIDTHS._replace(
    chances=WIDTHS.chances._replace(push=0.15, swap_chains=1.5), warm=Heat((0.02, 0.004), (40, 130))
)
"""A warm run is cool enough to keep a skyline packing, which annealing could not build again."""
CROWDED_LOAD = 45
"""Where the jobs see a higher load than this on average, the tunings for high loads apply."""
USUAL, STIFF, LOOSE = Regime(1.0, (0.6, 100.0)), Regime(1.0, (20.0, 1000.0)), Regime(2.0, (0.6, 100.0))
"""A stiff run mostly keeps a feasible start feasible. A loose one is worse on average, but on a full quay it reaches
orders that the usual one never does."""


def tuning_for(window: Window) -> Tuning:
    is_crowded = window.loads[window.first[~window.fixed]].mean() > CROWDED_LOAD
    if window.halves.any():
        return HIGH_LOAD_WIDTHS if is_crowded else WIDTHS
    return HIGH_LOAD_POINTS if is_crowded else POINTS
