"""Every kernel is loaded through an exercise, and compiling is announced, stoppable and off the clock."""

import json
import subprocess
import sys
import time
from pathlib import Path

import pytest

from elbowroom.model.runtime import costs
from elbowroom.model.runtime.budget import Budget
from elbowroom.model.runtime.kernel import kernel
from elbowroom.model.runtime.progress import Reporter
from elbowroom.solver import warmup


def test_the_exercises_call_every_kernel_with_every_type_that_searches_use():
    done = subprocess.run(
        [sys.executable, Path(__file__).with_name("kernel_census.py")], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    missed = json.loads(done.stdout)
    assert missed.pop("covered")
    assert missed == {"kernels": [], "signatures": []}, "call these from an exercise in solver/warmup.py"


@pytest.fixture
def double(tmp_path, monkeypatch):
    """A kernel that no cache holds, with an exercise of the same name."""

    @kernel
    def double(number):
        return 2 * number

    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setitem(warmup.EXERCISES, "double", double)
    warmup._announce_compiling.cache_clear()
    return double


def test_compiling_is_announced_and_given_back_but_loading_is_not(double, caplog):
    stages, began = [], time.monotonic()
    budget = Budget(deadline=began, reporter=Reporter(lambda progress: stages.append(progress.stage)))
    assert warmup.load_kernels(budget, "double")
    extended = budget.deadline
    assert began < extended <= time.monotonic()
    assert warmup.load_kernels(budget, "double")
    assert budget.deadline == extended
    assert set(stages) == {"compiling"}
    assert [f"about {costs.COMPILING_KERNELS} s" in message for message in caplog.messages] == [True]


def test_a_request_to_stop_ends_the_compilation_and_the_kernel_still_works(double):
    budget = Budget(reporter=Reporter(lambda _: budget.stop.set()))
    assert not warmup.load_kernels(budget, "double")
    assert not double.signatures
    assert double(21) == 42


def test_an_error_in_the_callers_progress_function_arrives_unchanged(double):
    def fail(_):
        raise LookupError("mine")

    with pytest.raises(LookupError, match=r"^mine$"):
        warmup.load_kernels(Budget(reporter=Reporter(fail)), "double")
