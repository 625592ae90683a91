import os
import resource
import stat
import subprocess
import sys

import pytest

from elbowroom.formats import ensure_writable, write_atomically
from elbowroom.formats.output import atomic
from elbowroom.model.data.errors import InputError


def test_a_link_and_a_mode_survive(tmp_path):
    target, link = tmp_path / "target.csv", tmp_path / "link.csv"
    target.write_text("old")
    target.chmod(0o640)
    link.symlink_to(target)
    ensure_writable(link)
    write_atomically(link, "né")
    assert (link.is_symlink(), target.read_bytes(), stat.S_IMODE(target.stat().st_mode)) == (True, "né".encode(), 0o640)
    assert sorted(tmp_path.iterdir()) == [link, target]


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "out.csv"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        write_atomically(path, "new")
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


@pytest.mark.parametrize(("name", "message"), [("", "names a folder"), ("absent/out.csv", "folder does not exist")])
def test_an_unusable_path_is_found_early(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        ensure_writable(tmp_path / name)


def test_a_read_only_file_is_found_early(tmp_path, monkeypatch):
    (tmp_path / "out.csv").touch()
    monkeypatch.setattr(os, "access", lambda *_: False)  # a mode would not stop the superuser
    with pytest.raises(InputError, match="read-only"):
        ensure_writable(tmp_path / "out.csv")


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    ensure_writable(pipe)
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_atomically(pipe, b"data")
        assert (reader.read(), pipe.is_fifo()) == (b"data", True)


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1"])
def test_standard_output_is_added_to(capfd, name):
    os.write(1, b"old ")
    write_atomically(name, "data")
    assert capfd.readouterr().out == "old data"


@pytest.mark.parametrize("folder_is_read_only", [False, True])
def test_a_write_that_is_cut_short_fails_and_leaves_the_old_file(tmp_path, monkeypatch, folder_is_read_only):
    path, before = tmp_path / "out.csv", resource.getrlimit(resource.RLIMIT_FSIZE)
    path.write_text("old content")
    if folder_is_read_only:
        monkeypatch.setattr(atomic, "_replace", lambda *_: False)  # a mode would not stop the superuser
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, before[1]))
    try:
        with pytest.raises(InputError, match="cannot write"):
            write_atomically(path, "x" * 5000)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old content", [path])
    for content in ("a longer new content", "short"):
        write_atomically(path, content)
        assert path.read_text() == content


@pytest.mark.parametrize(
    ("count", "length", "limit"), [(3, 5, 0), (3, 5, 500), (3, 5, 3000), (400, 5, 500), (1, 40_000, None)]
)
def test_a_workbook_that_cannot_be_written_costs_no_plan(tmp_path, count, length, limit):
    def restrict():
        if limit is not None:
            resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    ids = [f"j{number}".ljust(length, "x") for number in range(count)]
    jobs = "id,arrival,departure\n" + "".join(f"{name},0,1\n" for name in ids)
    command = [sys.executable, "-B", "-m", "elbowroom", "online", "-", "-o", tmp_path / "plan.xlsx"]
    done = subprocess.run(command, input=jobs, capture_output=True, text=True, preexec_fn=restrict)
    assert done.returncode == 2 and not any(tmp_path.iterdir())
    assert len(done.stderr.splitlines()) == 1 and done.stderr.endswith("went to standard output instead\n")
    assert [line.partition(",")[0] for line in done.stdout.splitlines()[1:]] == ids
