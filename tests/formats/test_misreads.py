"""Small files in which the best-looking reading is wrong: each is read right, or the message names the cause."""

import json
from pathlib import Path

import pytest

from elbowroom import solve
from elbowroom.formats import read_jobs
from elbowroom.model.data.errors import InputError

FOLDER = Path(__file__).with_name("misreads")
CASES = json.loads((FOLDER / "expected.json").read_text("utf-8"))


def from_the_first(stays):
    origin = min(begin for begin, _ in stays)
    return sorted((begin - origin, end - origin) for begin, end in stays)


@pytest.mark.parametrize("name", CASES)
def test_the_file_is_not_misread(name, spans):
    case = CASES[name]
    options, path = case.get("options", {}), FOLDER / name
    if "refusal" in case:
        with pytest.raises(InputError, match=case["refusal"]):
            read_jobs(path, **options)
    if "jobs" in case:
        jobs = read_jobs(path, **case.get("settled_by", options))
        assert from_the_first(spans(jobs)) == from_the_first(case["jobs"])
    if "notice" in case:
        jobs = read_jobs(path, **options)
        assert case["notice"] in " ".join(
            [*jobs.source.notices, *solve(jobs, method="dyadic", range=(0, 2000)).notices]
        )
