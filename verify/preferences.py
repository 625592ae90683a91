"""How far the jobs are from their preferred positions."""

from fractions import Fraction

from ..model.data.instance import Instance
from ..model.data.numbers import common_scale
from ..model.data.placement import Placement
from ..model.data.space import Space


def distances(instance: Instance, placement: Placement, space: Space) -> dict[str, Fraction]:
    """Return, by id, each distance that is beyond the free one. A job left out, or of zero length, has none."""
    scale, excesses = _excesses(instance, placement, space)
    return {name: Fraction(excess) / scale for name, excess in excesses.items()}


def preferred_cost(instance: Instance, placement: Placement, space: Space) -> Fraction | None:
    """Return the sum of the `distances`, or None if no preferences are given."""
    scale, excesses = _excesses(instance, placement, space)
    return Fraction(sum(excesses.values())) / scale if instance.has_preferences else None


def _excesses(instance: Instance, placement: Placement, space: Space) -> tuple[int, dict[str, int | Fraction]]:
    stays = ((name, instance.index[name]) for name in instance.preferred if name in placement.point_of)
    names = [name for name, job in stays if instance.arrivals[job] < instance.departures[job]]
    pairs = (length for name in names for length in (placement.point_of[name][0], instance.preferred[name]))
    scale, (within, *ends) = common_scale([space.preferred_within, *pairs], 1)
    entries = zip(names, ends[::2], ends[1::2], strict=True)
    return scale, {name: excess for name, at, wish in entries if (excess := abs(at - wish) - within) > 0}
