"""The results of a search and of a check."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Literal

from ..runtime.history import Step, ending_in
from ..runtime.progress import relative_gap
from .instance import Instance
from .placement import ById, Placement, Position
from .settings import MaxMoves, remembered_settings
from .space import Space


@dataclass(frozen=True)
class Violation:
    kind: Literal[
        "missing",
        "unknown",
        "duplicate",
        "outside",
        "clash",
        "off-grid",
        "pin",
        "zone",
        "too-close",
        "claim",
        "constraint",
    ]
    jobs: tuple[str, ...]
    message: str


@dataclass(frozen=True)
class Moment:
    """A section's clearance, and the two jobs that set it; one job, if its other neighbour is a wall."""

    time: Fraction
    clearance: Fraction
    jobs: tuple[str, ...]
    """With several lines there are none if the smallest free space is a whole line that is empty."""


@dataclass(frozen=True)
class Move:
    """A job whose position `improve` changed."""

    id: str
    before: Position
    after: Position
    line_before: str | None = None
    line_after: str | None = None


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """The verifier's findings. The figures are None where the placement cannot be scored."""

    violations: tuple[Violation, ...]
    objective: Fraction | None
    upper_bound: Fraction
    mean_clearance: Fraction | None
    """Over the time in which any job is present."""
    tightest: Moment | None
    notices: tuple[str, ...] = ()
    left_out: tuple[str, ...] | None = None
    """With `leave_out`, the jobs that have no position. The figures are then those of the other jobs."""
    cost: Fraction | None = None
    """The distance from the preferred positions, or the best value that the user's own objective can have."""

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def gap(self) -> float | None:
        return None if self.objective is None else relative_gap(self.objective, self.upper_bound)


@dataclass(frozen=True, kw_only=True)
class Result:
    """A verified placement, its exact objective, and a proved bound on every one on the grid that keeps the rules."""

    instance: Instance
    placement: Placement
    objective: Fraction
    upper_bound: Fraction
    depth: int | None
    """None if the grid is that of a step."""
    mean_clearance: Fraction | None
    """Over the time in which any job is present; None if there is no such time."""
    tightest: Moment | None
    seconds: float = 0.0
    interrupted: bool = False
    notices: tuple[str, ...] = ()
    min_clearance_proved: bool | None = None
    """After `min_clearance="max"`, whether the grid is proved to allow no larger one. Otherwise None."""
    cost: Fraction | None = None
    """The distance from the preferred positions, or the value of the user's own objective. None with neither."""
    cost_proved: bool | None = None
    """Whether it is proved that no plan which does as well on the earlier goals has a better cost."""
    moves: tuple[Move, ...] | None = None
    """After `improve`, the jobs that had a position and now have another. Otherwise None."""
    max_moves: MaxMoves | None = None
    """The limit that `improve` was given, if any."""
    fewest_moves_proved: bool | None = None
    """After `max_moves="min"`, whether it is proved that fewer moves on the grid cannot do. Otherwise None."""
    left_out: tuple[str, ...] | None = None
    """With `leave_out`, the jobs that got no position. They are in `instance`, but not in `placement`."""
    least_left_out_proved: bool | None = None
    """With `leave_out`, whether it is proved that no plan on the grid leaves out less."""
    waits: Mapping[str, Fraction | None] = field(default_factory=dict)
    """By id, how much later a job that is left out would fit into this plan; None if it never would."""
    reasons: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """By id, the jobs that are in the way: of a moved job's old position, or of a job that is left out."""
    kept: tuple[str, ...] = ()
    """The jobs that `keep` holds in place. The next `improve` holds them too."""
    now: Fraction | None = None
    """After `improve(now=…)`, that time, counted as `Moment.time` is."""
    constraints: str | None = None
    """The name of the file or function whose constraints it was made under. They are named later, but never run."""
    history: tuple[Step, ...] = field(default=(), repr=False, compare=False)
    """At most a thousand steps, from the warm start to this answer."""
    engine_seconds: Mapping[str, float] = field(default_factory=dict, repr=False, compare=False)
    """By engine, added up over the threads."""
    space: Space = field(default=Space(), repr=False)
    chosen_depth: int | None = field(default=None, repr=False)
    """The depth, if it was not a default one."""
    default_step: Fraction | None = field(default=None, repr=False)
    """The step, if the solver took one in place of the default depth. It is not remembered."""

    @property
    def settings(self) -> dict[str, Any]:
        """The range, the dimensions, the grid, the rules and how the jobs were read, as keywords of `solve`."""
        leave_out = self.left_out is not None
        return remembered_settings(self.space, self.chosen_depth, leave_out, self.instance.source.reading)

    @property
    def start_objective(self) -> Fraction | None:
        """The score of the warm start, which the first step of `history` names. None if it was not scored."""
        return self.history[0].objective if self.history else None

    @property
    def lines(self) -> Mapping[str, str]:
        """With several lines: by id, the line of each job that is placed."""
        return ById(self.placement.lines)

    @property
    def origins(self) -> Placement:
        """Where the jobs that moved stood before."""
        moves = self.moves or ()
        points = (move.before if isinstance(move.before, tuple) else (move.before,) for move in moves)
        lines = {move.id: move.line_before for move in moves if move.line_before}
        return Placement(tuple(move.id for move in moves), tuple(points), lines=lines)

    @property
    def min_clearance(self) -> Fraction:
        return self.space.min_clearance

    @property
    def step(self) -> Fraction | None:
        return self.space.step or self.default_step

    @property
    def status(self) -> Literal["optimal", "feasible"]:
        """Whether every goal is proved: the sum, and each that comes before it."""
        proofs = self.least_left_out_proved, self.fewest_moves_proved, self.cost_proved, self.min_clearance_proved
        return "optimal" if self.objective == self.upper_bound and False not in proofs else "feasible"

    @property
    def gap(self) -> float:
        """1 − objective / bound: how far the sum may be below the best, as a share of the bound."""
        return relative_gap(self.objective, self.upper_bound)


def reached_by(result: Result, steps: Sequence[Step]) -> Result:
    """Return the result with these steps as its history, of which the last is given the result's own figures."""
    last = [replace(step, objective=result.objective, upper_bound=result.upper_bound) for step in steps[-1:]]
    return replace(result, history=ending_in(steps, *last) if last else ())
