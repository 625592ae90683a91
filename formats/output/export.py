"""Model files: CP-SAT's own, as text or binary, and MPS."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from ...model.data.errors import InputError
from .atomic import FilePath

if TYPE_CHECKING:
    from ortools.sat.python import cp_model

    from ...model.cpsat.milp import Milp


def model_format(path: FilePath) -> str:
    """Return the suffix of the path, or raise `InputError` if it names no format of models."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".pbtxt", ".pb", ".mps"):
        raise InputError(
            f"cannot write a model to {str(path)!r}; end the name in .pbtxt or .pb (CP-SAT), or .mps (MILP)"
        )
    return suffix


def render_model(model: "cp_model.CpModel", suffix: str) -> tuple[bytes, list[str]]:
    """Return the file's content, and the sentences in it that give the units of its variables and its objective."""
    if suffix == ".mps":
        from ...model.cpsat.milp import Milp

        milp = Milp(model)
        offset, is_negated = milp.objective.offset, milp.objective.sign > 0
        scaled = f", less its constant {float(offset):g}" * bool(offset) + ", negated" * is_negated
        scaled += f", multiplied by 1e{milp.exponent}" * bool(milp.exponent)
        legend = [model.name, f"The objective is in your units{scaled}."]
        lines = *(f"* {sentence}" for sentence in legend), *_mps_lines(milp)
        return "".join(f"{line}\n" for line in lines).encode(), legend
    with tempfile.TemporaryDirectory() as folder:  # CP-SAT serialises only to a file, in the format of its name
        scratch = Path(folder, "model.txt" if suffix == ".pbtxt" else "model.pb")
        if not model.export_to_file(str(scratch)):
            raise InputError(f"cannot write the model in {folder}; free some space, or set TMPDIR")
        return scratch.read_bytes(), [model.name]


def _mps_lines(milp: "Milp") -> Iterator[str]:
    """Yield the lines of free MPS. OR-Tools' own writer keeps six digits, which changes the model on a fine grid."""
    yield from ("NAME elbowroom", "OBJSENSE", "    MAX", "ROWS", " N objective")
    yield from (f" {sense} {name}" for name, sense, _ in milp.rows)
    yield from ("COLUMNS", "    integers 'MARKER' 'INTORG'")
    for column in milp.columns:
        yield from (f"    {column.name} {row} {value}" for row, value in [("objective", column.cost), *column.entries])
    yield from ("    integers 'MARKER' 'INTEND'", "RHS")
    yield from (f"    limit {name} {limit}" for name, _, limit in milp.rows if limit)
    yield "BOUNDS"
    for column in milp.columns:
        yield from (f" LO bound {column.name} {column.low}", f" UP bound {column.name} {column.high}")
    yield "ENDATA"
