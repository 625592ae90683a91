"""What a user's function of constraints is given, and the call to that function."""

import math
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from ortools.sat.python import cp_model

from ..data.errors import InputError
from ..data.instance import Instance
from ..data.messages import Message
from ..data.numbers import Number, exact
from ..data.placement import Placement
from ..data.settings import MAX_DEPTH, Settings
from ..data.space import Space
from ..data.wording import listed, quoted
from ..integer.grid import MOST_UNITS, Grid, choose_grid
from ..integer.joined_lines import JoinedLines
from .user_constraints import Coordinate, UserConstraints, rewrite_negated_activities
from .user_objective import Objective


class UserModel:
    """A `CpModel` with the jobs' `positions`, to which a user adds constraints.

    The variables count whole units from the low wall, at 0, to the high wall, at `size`.
    """

    model: cp_model.CpModel
    positions: Mapping[str, Any]
    """By id, the job's centre: a variable, or (x, y) in the square."""
    joined_lines: JoinedLines | None = None
    """With several lines, how they lie end to end between the model's two walls."""

    def __init__(self, instance: Instance, space: Space, grid: Grid) -> None:
        self.instance, self._low = instance, space.low
        self.size, self.unit = math.floor(space.extent / grid.unit), grid.unit
        """The distance between the walls in the model's units, and one such unit in the units of the range."""
        self._on: dict[tuple[str, int], cp_model.IntVar] = {}

    def units(self, distance: Number) -> int:
        """Convert a distance from the units of the range to the model's units, rounding up."""
        return math.ceil(exact(distance, "the distance") / self.unit)

    def at(self, position: Number, line: str | None = None) -> int:
        """Convert a position from the units of the range, or the marks of a line, to the model's units, rounding up."""
        position = exact(position, "the position")
        if line is None and self.joined_lines is None:
            return self.units(position - self._low)
        joined, number = self._line(line)
        return self.units(position + joined.shifts[joined.lines[number].name])

    def on(self, id: str | int, line: str) -> cp_model.IntVar:
        """Return the literal that is true if the job is on this line."""
        (joined, number), name = self._line(line), known_id(self.instance, id)
        if (name, number) not in self._on:
            self._on[name, number] = literal = self.model.new_bool_var(f"{name} on {line}")
            within = cp_model.Domain(self.units(joined.starts[number]), self.units(joined.ends[number]) - 1)
            self.model.add_linear_expression_in_domain(self.positions[name], within).only_enforce_if(literal)
            self.model.add_linear_expression_in_domain(self.positions[name], within.complement()).only_enforce_if(
                ~literal
            )
        return self._on[name, number]

    def _line(self, name: str | None) -> tuple[JoinedLines, int]:
        joined = self.joined_lines
        names = [line.name for line in joined.lines] if joined else []
        if joined and (str(name) in names or (name is None and len(names) == 1)):
            return joined, 0 if name is None else names.index(str(name))
        fault = "a position needs its line, as in at(450, line)" if name is None else f"no line is named {name!r}"
        raise InputError(f"{fault}; the lines are {listed(list(map(quoted, names))) or 'none'}")

    def row(self, id: str | int) -> Mapping[str, str]:
        """Return the job's row of the input: the text of each cell, by the title of its column."""
        instance, source = self.instance, self.instance.source
        job = instance.index[known_id(instance, id)]
        if source.columns and source.rows:
            return _Row(zip(map(str.strip, source.columns), map(str.strip, source.rows[job]), strict=False))
        times = (instance.spell_time(times[job]) for times in (instance.arrivals, instance.departures))
        return _Row(zip(("id", "arrival", "departure"), (instance.ids[job], *times), strict=True))


class _Row(dict[str, str]):
    def __missing__(self, title: str) -> str:
        raise KeyError(f"no column is titled {title!r}; there are {listed([quoted(known) for known in self])}")


class _Positions(Mapping[str, Any]):
    """Makes a job's variables when they are first asked for, so that the jobs that no constraint names cost nothing."""

    def __init__(self, owner: UserModel, dimensions: int) -> None:
        self._owner, self._dimensions = owner, dimensions
        self._made: dict[str, Any] = {}
        self.coordinates: dict[int, Coordinate] = {}

    def __getitem__(self, id: str) -> Any:
        name = known_id(self._owner.instance, id)
        if name not in self._made:
            point = [self._owner.model.new_int_var(0, self._owner.size, name) for _ in range(self._dimensions)]
            self.coordinates |= {variable.index: (name, axis) for axis, variable in enumerate(point)}
            self._made[name] = point[0] if len(point) == 1 else tuple(point)
        return self._made[name]

    def __contains__(self, id: object) -> bool:
        return str(id) in self._owner.instance.index

    def __iter__(self) -> Iterator[str]:
        return iter(self._owner.instance.ids)

    def __len__(self) -> int:
        return len(self._owner.instance)


def known_id(instance: Instance, id: object) -> str:
    if str(id) not in instance.index:
        raise KeyError(
            f"no job has the id {id!r}; the ids are {listed([quoted(name) for name in instance.ids[:9]], 4)}"
        )
    return str(id)


def collect_constraints(
    instance: Instance, settings: Settings, placement: Placement | None = None, finer_step: Fraction | None = None
) -> UserConstraints:
    """Call the user's function once, and return what it added. An exception of its own passes through unchanged.

    The unit is that of the grid, divided further where that makes the positions of `placement` and `finer_step` whole.
    """
    space, function = settings.space, settings.constraints
    assert function is not None
    grid = choose_grid(instance, space, settings.depth and min(settings.depth, MAX_DEPTH))
    grid = _refined(
        grid, space, (coordinate for point in (placement.points if placement else ()) for coordinate in point)
    )
    if finer_step and (finer := _refined(grid, space, [space.low + finer_step])).is_exact:
        grid = finer
    given = UserModel(instance, space, grid)
    model, positions = cp_model.CpModel(), _Positions(given, space.dimensions)
    given.model, given.positions = model, positions
    function(given)
    if (objective := Objective.of(model)) and instance.has_preferences:
        raise InputError(
            Message("the constraints set an objective, and {preferred_column} is a cost too"),
            remedies=[
                "add the distances to your own objective and leave the column out",
                "remove minimize or maximize",
            ],
        )
    for literal in list(model.proto.assumptions):
        variable = model.get_bool_var_from_proto_index(max(literal, ~literal))
        model.add_bool_or(variable if literal >= 0 else ~variable)
    model.clear_assumptions()
    model.clear_hints()
    if fault := model.validate():
        raise InputError(f"CP-SAT refuses the constraints; correct them: {' '.join(fault.split())[:300]}")
    model.clear_objective()
    for variable in map(model.get_int_var_from_proto_index, objective.terms if objective else ()):
        model.add(variable <= max(variable.proto.domain))  # so that it belongs to a cluster
    rewrite_negated_activities(model)
    restore_domains(model, {index: [0, given.size] for index in positions.coordinates})
    return UserConstraints(model, positions.coordinates, grid, objective)


def restore_domains(model: cp_model.CpModel, domains: Mapping[int, list[int]]) -> None:
    """Give these variables their domains back. What `with_domain` put in their place becomes a constraint."""
    for index, own in domains.items():
        if (domain := list(model.proto.variables[index].domain)) != own:
            variable = model.get_int_var_from_proto_index(index).with_domain(cp_model.Domain.from_flat_intervals(own))
            model.add_linear_expression_in_domain(variable, cp_model.Domain.from_flat_intervals(domain))


def _refined(grid: Grid, space: Space, coordinates: Iterable[Fraction]) -> Grid:
    """Return the grid with a unit in which the positions are whole, or else with the smallest unit there can be."""
    ratios = {coordinate.as_integer_ratio() for coordinate in coordinates}
    (a, b), (c, d) = space.low.as_integer_ratio(), grid.unit.as_integer_ratio()
    parts, most = 1, max(MOST_UNITS * grid.unit // space.extent, 1)
    for n, m in ratios:
        parts = math.lcm(parts, m * b * c // math.gcd((n * b - a * m) * d, m * b * c))
        if parts > most:
            return grid._replace(step=grid.step * most, unit=grid.unit / most, is_exact=False)
    return grid._replace(step=grid.step * parts, unit=grid.unit / parts)


def in_units(coordinate: Fraction, space: Space, grid: Grid) -> int:
    """Return the nearest whole number of the grid's units from the low wall."""
    return round((coordinate - space.low) / grid.unit)
