"""The pictures that matplotlib draws: PNG, SVG and PDF. Importing this package does not load matplotlib."""

import io
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any

from ...model.data.errors import InputError
from ..scales import time_scale
from ..scene import Scene
from ..subject import Subject

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DOTS_PER_INCH = 150
LASTING_SETTINGS = ("backend", "date.epoch")
"""These take effect once and for the whole process, so they are left as the user has them."""


def draw_figure(subject: Subject) -> "Figure":
    with _default_settings():
        from .axis_ticks import in_date_numbers
        from .line import draw_line
        from .square import draw_square

        scene = Scene(subject, in_date_numbers(time_scale(subject.instance)))
        return draw_line(scene) if subject.space.dimensions == 1 else draw_square(scene)


def render_figure(figure: "Figure", format: str, dots_per_inch: int = DOTS_PER_INCH) -> bytes:
    buffer = io.BytesIO()
    with _default_settings():
        figure.savefig(buffer, format=format, dpi=dots_per_inch)
    return buffer.getvalue()


def _default_settings() -> AbstractContextManager[None]:
    """Return a context in which the user's matplotlibrc does not apply: it could ask for TeX, or undo the layout."""
    try:
        import matplotlib
    except ValueError as error:
        raise InputError(
            f"matplotlib cannot start ({error}); correct your matplotlibrc or MPLBACKEND, or end the name in .html"
        ) from None
    defaults: Any = matplotlib.rcParamsDefault
    return matplotlib.rc_context({name: defaults[name] for name in defaults if name not in LASTING_SETTINGS})
