"""Folders and disks that behave as other systems' do."""

import errno
import os

import pytest

from pdlib.support.folders import is_writable, write_whole


def test_a_folder_that_denies_writing_on_windows_is_tried_once(tmp_path, monkeypatch):
    """There `os.access` still says yes, which `tempfile` takes for a name that is in use."""
    attempts = []

    def deny(path, *_, **__):
        attempts.append(path)
        assert len(attempts) < 10
        raise PermissionError(errno.EACCES, "Access is denied")

    with monkeypatch.context() as windows:
        windows.setattr(os, "open", deny)
        windows.setattr("tempfile._os", type("Windows", (), vars(os) | {"name": "nt"}))
        windows.setattr("tempfile._O_TMPFILE_WORKS", False, raising=False)
        assert not is_writable(tmp_path)
    assert len(attempts) == 1


def test_trying_a_folder_leaves_nothing_in_it(tmp_path):
    assert is_writable(tmp_path / "new")
    assert not list((tmp_path / "new").iterdir())


def test_a_disk_that_cannot_sync_is_written_but_a_failed_sync_is_an_error(tmp_path, monkeypatch):
    def refuse(descriptor):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(os, "fsync", refuse)
    code = errno.EINVAL
    write_whole(tmp_path / "file", b"first")
    code = errno.EIO
    with pytest.raises(OSError):
        write_whole(tmp_path / "file", b"second")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"first"]
