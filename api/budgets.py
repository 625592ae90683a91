"""The budget of a whole run, from the caller's settings."""

import threading
import time

from ..formats.streams import write_message
from ..model.data.settings import Settings
from ..model.runtime.budget import Budget
from ..model.runtime.progress import Reporter


def budget_of(settings: Settings, reporter: Reporter, stop: threading.Event | None = None) -> Budget:
    """Return the budget of a whole run. Raises `InputError` if a parameter of CP-SAT is unusable."""
    reporter.write, reporter.is_logging = write_message, settings.log
    deadline = time.monotonic() + settings.time_limit - reporter.elapsed
    budget = Budget(seed=settings.seed, deadline=deadline, stop=stop or threading.Event(), reporter=reporter)
    if settings.cpsat_param:
        from ..model.cpsat.parameters import checked_parameters

        budget.cpsat_param = checked_parameters(settings.cpsat_param)
    return budget
