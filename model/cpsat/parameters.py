"""The parameters of CP-SAT that a user sets."""

import difflib
from collections.abc import Mapping
from typing import Any

from google.protobuf import text_format
from ortools.sat import sat_parameters_pb2
from ortools.sat.python import cp_model

from ..data.errors import InputError
from ..data.wording import listed, quoted

LIMITS = "max_time_in_seconds", "max_deterministic_time"
"""A user's value can only lower these, so that the run keeps its own limit."""
_FIELDS = sat_parameters_pb2.SatParameters.DESCRIPTOR.fields_by_name
_UNSOUND = (
    "fix_variables_to_their_hinted_value",
    "disable_constraint_expansion",
    "instantiate_all_variables",
    "only_solve_ip",
    "subsolver_params",
    "use_exact_lp_reason",
    "use_optional_variables",
    *(name for name in _FIELDS if name.startswith("mip_")),
)
_REFUSED = {
    **dict.fromkeys(_UNSOUND, "could make a proof false"),
    **{name: "can end the process" for name in _FIELDS if name.startswith("debug_")},
    **{name: "is for proofs of pure SAT models" for name in _FIELDS if "_lrat_" in name or "_drat_" in name},
    "catch_sigint_signal": "would take Ctrl-C from the search",
    "enumerate_all_solutions": "has no use where only one solution is read",
    "log_to_stdout": "would mix the log with the plan",
    "num_search_workers": "is the former name of num_workers",
    "optimize_with_max_hs": "needs a further solver",
}


def checked_parameters(given: Mapping[str, Any]) -> dict[str, str]:
    """Return each value in the text format of protocol buffers. Raises `InputError` for one that is unusable."""
    texts = {name: _text_of(name, value) for name, value in given.items()}
    if texts:
        solver = cp_model.CpSolver()
        set_parameters(solver, texts)
        solver.parameters.log_search_progress = solver.parameters.catch_sigint_signal = False
        if solver.solve(cp_model.CpModel()) == cp_model.MODEL_INVALID:
            raise InputError(f"CP-SAT refuses the parameters; correct them: {solver.solution_info()}")
    return texts


def set_parameters(solver: cp_model.CpSolver, texts: Mapping[str, str]) -> None:
    """Set what `checked_parameters` returned, in place of the solver's own values."""
    parameters = solver.parameters
    limits = {name: getattr(parameters, name) for name in LIMITS}
    parameters.merge_text_format(" ".join(f"{name}: {text}" for name, text in texts.items()))
    for name, limit in limits.items():
        setattr(parameters, name, min(getattr(parameters, name), limit))


def is_trusted(solver: cp_model.CpSolver) -> bool:
    """Return whether the solver has the default of each parameter that could make a proof false."""
    default = cp_model.CpSolver().parameters
    changed = (name for name in _UNSOUND if name != "subsolver_params")
    is_default = all(getattr(solver.parameters, name) == getattr(default, name) for name in changed)
    return is_default and not len(solver.parameters.subsolver_params)


def _text_of(name: str, value: Any) -> str:
    if name not in _FIELDS:
        nearest = difflib.get_close_matches(name[:100].lower(), _FIELDS.keys() - _REFUSED.keys(), n=3, cutoff=0)
        raise InputError(f"CP-SAT has no parameter {quoted(name)}; the nearest are {listed(nearest)}")
    if name in _REFUSED:
        raise InputError(f"the CP-SAT parameter {name} {_REFUSED[name]}; leave it out")
    field, parsed = _FIELDS[name], sat_parameters_pb2.SatParameters()
    if not hasattr(getattr(parsed, name), "append"):
        return _single_text(field, value)
    items = value if isinstance(value, list | tuple) else str(value).split(",")
    return f"[{', '.join(_single_text(field, item) for item in items)}]"


def _single_text(field: Any, value: Any) -> str:
    text, parsed = str(getattr(value, "name", value)).strip(), sat_parameters_pb2.SatParameters()
    if field.type == field.TYPE_STRING:
        return '"' + "".join(f"\\{byte:03o}" for byte in text.encode(errors="replace")) + '"'
    try:
        if len(text.split()) == 1:
            text_format.Parse(f"{field.name}: {text.upper() if field.enum_type else text.lower()}", parsed)
    except (text_format.ParseError, ValueError):
        parsed.Clear()
    if len(parsed.ListFields()) == 1:
        return text_format.MessageToString(parsed, as_one_line=True).split()[1]
    if field.enum_type:
        expected = f"one of {', '.join(field.enum_type.values_by_name)}"
    else:
        expected = {field.TYPE_BOOL: "true or false", field.TYPE_DOUBLE: "a number"}.get(field.type, "a whole number")
    raise InputError(f"the CP-SAT parameter {field.name} is {quoted(text)}; give {expected}")
