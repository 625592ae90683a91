"""Telling whether two names belong to one file."""

import os

from elbowroom.formats.streams import file_identity


def test_files_stay_distinct_on_a_drive_that_numbers_them_all_zero(tmp_path, monkeypatch):
    jobs, plan = tmp_path / "jobs.csv", tmp_path / "plan.csv"
    jobs.touch()
    plan.touch()
    real = os.stat

    def stat(path, **options):
        mode, _, *rest = real(path, **options)
        return os.stat_result((mode, 0, *rest))

    monkeypatch.setattr(os, "stat", stat)
    assert file_identity(str(jobs), None) != file_identity(str(plan), None)
    assert file_identity(str(jobs), None) == file_identity(os.path.join(tmp_path, ".", "jobs.csv"), None)
