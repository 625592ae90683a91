"""Model files: CP-SAT's own, as text or binary, and MPS."""

import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

from ..model.errors import InputError
from .atomic import FilePath

if TYPE_CHECKING:
    from ortools.sat.python import cp_model


def model_format(path: FilePath) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in (".pbtxt", ".pb", ".mps"):
        raise InputError(
            f"cannot write a model to {str(path)!r}; end the name in .pbtxt or .pb (CP-SAT), or .mps (MILP)"
        )
    return suffix


def render_model(model: "cp_model.CpModel", suffix: str) -> bytes:
    if suffix == ".mps":
        from ..model.cpsat.milp import to_mps

        return to_mps(model).encode()
    with tempfile.TemporaryDirectory() as folder:  # CP-SAT serialises only to a file, in the format of its name
        scratch = Path(folder, "model.txt" if suffix == ".pbtxt" else "model.pb")
        if not model.export_to_file(str(scratch)):
            raise InputError(f"cannot write the model in {folder}; free some space, or set TMPDIR")
        return scratch.read_bytes()
