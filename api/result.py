"""The result as callers get it: the data, and its views as tables and in a notebook."""

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

from ..formats.output.json_results import render_json
from ..formats.output.python_tables import result_frame, result_records
from ..model.data import result as data

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True, kw_only=True)
class Result(data.Result):
    """A verified placement, its exact objective, and a proved bound on every one on the grid that keeps the rules."""

    __module__ = "elbowroom"  # where pickle finds it in every release

    def to_records(self) -> list[dict[str, Any]]:
        """Return a dictionary for each job, with the input's columns and the exact position; None if it is left out."""
        return result_records(self)

    def to_frame(self, *, index: bool | None = None) -> "pandas.DataFrame":
        """Return the records as a pandas frame, with the positions as floats.

        For jobs from a pandas frame, `index=True` keeps its index and the types of its columns. Otherwise the rows are
        numbered from 0, with a warning if the frame's were not, unless `index` is False.
        """
        return result_frame(self, index)

    def to_json(self) -> str:
        """Return the plan as the text that `write_placement` puts into a .json file."""
        return render_json(self)

    def _repr_html_(self) -> str:
        """Return the summary and the picture, which a notebook shows in place of the fields."""
        from ..plot.notebook import notebook_html

        return notebook_html(self)


def with_views(result: data.Result) -> Result:
    """Return the solver's result as the public one."""
    return Result(**{field.name: getattr(result, field.name) for field in fields(result)})
