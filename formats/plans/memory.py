"""Which of the settings that a plan remembers hold for the next command or call."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from ...model.data.errors import InputError
from ...model.data.messages import Message
from ...model.data.numbers import spell
from ...model.data.result import Result
from ...model.data.space import Space
from ...model.data.wording import listed, quoted
from .opening import OpenedPlan
from .options import RULES, Options, spell_option

_NO_RULES = ("dimensions", "encoding", "sheet", "skip_invalid", "date_order")
"""These say how one file is spelled, or always hold, so it is no loss if they are not in force."""


def recall(options: Options, remembered: Mapping[str, Any], plan: OpenedPlan, *, for_picture: bool) -> Options:
    """Return the options with the remembered settings that hold.

    If no range is given and the plan has one of its own, all hold but the period, which belongs to one day. Otherwise
    only the dimensions do. A picture of a `Result` also keeps its rules if the call gives no others.
    """
    try:
        own_walls = _walls(remembered)
    except InputError as error:
        raise InputError(f"{plan.name or 'the plan'}, settings: " + error.args[0]) from None
    holding = ("dimensions",)
    walls = options.among("range", "line")
    if "range" in walls and len(own_walls.lines) > 1:
        raise InputError(
            f"{plan.name or 'the plan'} is on several lines, and its positions are in their own marks; "
            + Message("give {line} for each in place of {range}")
        )
    if not walls and own_walls != _walls({}):
        holding = tuple(key for key in remembered if key != "period")
    elif for_picture and isinstance(plan.content, Result):
        has_other_walls = walls and _walls(options.values) != own_walls
        holding = holding if has_other_walls or options.among("min_clearance", "step", "edge_step") else RULES
    return options.over({key: value for key, value in remembered.items() if key in holding}, is_remembered=True)


def spell_options(values: Mapping[str, Any]) -> str:
    """Return the options as a list for a message, without the line's single dimension."""
    spelled = [spell_option(key, value) for key, value in values.items() if (key, value) != ("dimensions", 1)]
    return listed(spelled, len(spelled))


def lapsed_notices(options: Options, remembered: Mapping[str, Any], in_force: Mapping[str, Any]) -> Iterator[str]:
    """Yield a notice of the remembered rules that do not hold, if the command could have kept them."""

    def holds(key: str) -> bool:
        return (
            key in in_force and spell_option(key, in_force[key]).lower() == spell_option(key, remembered[key]).lower()
        )

    lapsed = {
        key: value
        for key, value in remembered.items()
        if key in options.taken and key not in _NO_RULES and not holds(key)
    }
    if lapsed:
        verb = "are" if len(lapsed) > 1 else "is"
        yield Message("the plan was made with {}, which {} not in force", spell_options(lapsed), verb)


def lapsed_constraints_notices(options: Options, plan: OpenedPlan) -> Iterator[str]:
    """Yield a notice if the plan was made under constraints of the user's own, and the command is given none."""
    name = plan.constraints or options.plan_constraints
    if name and "constraints" in options.taken and "constraints" not in options.values:
        yield (
            f"the plan was made under the constraints of {quoted(name)}, which are not in force; "
            + Message("give {constraints}")
        )


def clearance_origin(clearance: Fraction, plan: OpenedPlan) -> str:
    """Return a clause that names a remembered least clearance as a cause of turning jobs away."""
    content = plan.content
    proved = (
        content.min_clearance_proved
        if isinstance(content, Result)
        else plan.history.document.get("min_clearance_proved")
    )
    origin = (
        "remembered from the plan"
        if proved is None
        else Message("what {min_clearance:max} found for the plan's own jobs")
    )
    advice = Message("to make room, give a lower {min_clearance}, or {min_clearance:max}")
    return f"the least clearance of {spell(clearance)} is " + origin + "; " + advice


def _walls(values: Mapping[str, Any]) -> Space:
    return Space.of(1, values.get("range"), line=values.get("line"))
