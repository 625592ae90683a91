"""The annealer's constants. They were fitted, at equal work, to real and generated schedules of low and high loads."""

from typing import NamedTuple


class Heat(NamedTuple):
    """The temperature, in shares of one job's ceiling, and the power; each at the start and at the end."""

    temperatures: tuple[float, float]
    powers: tuple[int, int]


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
    """A swap of two neighbours that keeps their outer edges."""
    overtake_chains: float
    mirror: float


class Sizes(NamedTuple):
    """How far each kind of move goes."""

    stride: float
    """The longest nudge or push, in ceilings divided by the power: a sharper objective wants shorter steps."""
    swap_tries: float
    chain_tries: float
    """The most candidates for a partner. A plain swap needs the closer match."""
    radius: float
    """A chain takes in the jobs that it comes nearer to than up to this share of a ceiling."""
    mirrored: float
    """The share of chains that are mirrored rather than exchanged."""
    beside: float
    """The share of jumps that end beside a neighbour rather than in the middle of a gap."""


class Tuning(NamedTuple):
    chances: Chances
    sizes: Sizes
    hot: Heat
    """Forgets the start."""
    warm: Heat
    """Keeps the start's outline."""
    sharpening: float
    """The power rises with the time to this power: early, since a blunt objective misjudges which orders are good."""
    tempering: float
    """A job's temperature grows with its share of the objective to this power, so that all freeze in the same run."""
    focus: float
    """A job is picked in proportion to its share of the objective per unit of work, to this power."""
    negligible: float
    """A pair is ignored beyond the distance at which it adds this share of what a gap at the ceiling adds."""


POINTS = Tuning(
    Chances(0.5, 0.02, 0.065, 0.07, 0.115, 0.18, 0.01, 0.01, 0.03),
    Sizes(9.0, 10.0, 3.0, 0.75, 0.76, 0.0),
    hot=Heat((0.16, 0.004), (6, 48)),
    warm=Heat((0.035, 0.003), (16, 48)),
    sharpening=0.38,
    tempering=0.4,
    focus=0.26,
    negligible=0.03,
)
CROWDS = Tuning(
    Chances(0.3, 0.03, 0.03, 0.02, 0.115, 0.25, 0.005, 0.005, 0.005),
    Sizes(9.0, 14.0, 5.0, 1.0, 0.76, 0.0),
    hot=Heat((0.07, 0.0007), (6, 120)),
    warm=Heat((0.015, 0.0005), (20, 120)),
    sharpening=0.6,
    tempering=0.7,
    focus=0.2,
    negligible=0.08,
)
WIDTHS = Tuning(
    Chances(0.4, 0.07, 0.1, 0.04, 0.115, 0.15, 0.05, 0.05, 0.02),
    Sizes(9.0, 8.0, 3.0, 0.66, 0.76, 0.3),
    hot=Heat((0.25, 0.006), (7, 60)),
    warm=Heat((0.05, 0.004), (16, 60)),
    sharpening=0.38,
    tempering=0.4,
    focus=0.26,
    negligible=0.03,
)
CROWDED_LOAD = 45
"""Where the jobs see a higher load than this on average, points are annealed as `CROWDS`."""
STIFFNESS = 0.6, 100.0
"""The penalty for a ceiling's worth of overlap, in shares of one job's ceiling, at the start and at the end."""
LONGEST_CHAIN = 9
