import errno

import pytest

from maples import MaplesError
from maples.runner import lock
from maples.runner.lock import take_lock


def test_one_holder_at_a_time(tmp_path):
    with take_lock(tmp_path / "lock"), pytest.raises(MaplesError, match="Another run"):
        take_lock(tmp_path / "lock")
    take_lock(tmp_path / "lock").close()


@pytest.mark.parametrize("code", [errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP])
def test_a_file_system_without_locks_is_not_taken_for_another_run(tmp_path, monkeypatch, code):
    def refuse(file):
        raise OSError(code, "no locks")

    monkeypatch.setattr(lock, "_lock", refuse)
    assert take_lock(tmp_path / "lock") is None


def test_a_folder_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(MaplesError, match="lock cannot be written"):
        take_lock(tmp_path / "file" / "lock")
