"""The default number of workers follows a container's CPU quota."""

import os

import pytest

from elbowroom.model.data import settings
from elbowroom.model.runtime.cores import usable_cores

V1 = "4:memory:/other\n3:cpuset:/\n2:cpu,cpuacct:/docker/abc\n"
CASES = {
    "no control groups": (None, {}, 64),
    "v2, unlimited": ("0::/\n", {"cpu.max": "max 100000"}, 64),
    "v2, rounded up": ("0::/\n", {"cpu.max": "150000 100000"}, 2),
    "v2, under one core": ("0::/\n", {"cpu.max": "1000 100000"}, 1),
    "v2, above the machine": ("0::/\n", {"cpu.max": "9900000 100000"}, 64),
    "v2, a parent's": ("0::/a/b\n", {"a/cpu.max": "300000 100000", "a/b/cpu.max": "800000 100000"}, 3),
    "v1, mounted at the top": (V1, {"cpu/cpu.cfs_quota_us": "400000", "cpu/cpu.cfs_period_us": "100000"}, 4),
    "v1, unlimited": (V1, {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64),
    "unreadable": ("0::/\nnonsense\n", {"cpu.max": ""}, 64),
}


@pytest.mark.parametrize(("groups", "files", "cores"), CASES.values(), ids=CASES)
def test_the_tightest_quota_limits_the_cores(groups, files, cores, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (files | {"proc/self/cgroup": groups} if groups else {}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert usable_cores(tmp_path) == cores


def test_the_default_workers_are_the_usable_cores(monkeypatch):
    monkeypatch.setattr(settings, "usable_cores", lambda: 3)
    assert settings.Settings.of(workers=None).workers == 3
