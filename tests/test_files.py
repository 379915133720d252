import errno
import os

import pytest

from dirspec.support.files import atomic, write_text


def test_a_full_disk_keeps_the_old_file_and_leaves_no_other(write, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = write("result.txt", "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"result\.txt"):
        write_text(path, "new")
    assert [file.read_text() for file in path.parent.iterdir()] == ["old"]


def test_nothing_shows_before_it_is_whole(tmp_path):
    with atomic(tmp_path / "a.txt") as draft:
        draft.write_text("whole")
        assert not (tmp_path / "a.txt").exists()
    assert (tmp_path / "a.txt").read_text() == "whole"
