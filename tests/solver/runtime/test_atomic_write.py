import os

import pytest

from noidle.runtime.atomic_write import write_atomically


def test_a_link_and_permissions_survive_and_abandoned_drafts_go(tmp_path):
    file, link, draft = tmp_path / "file", tmp_path / "link", tmp_path / ".noidle-0.partial"
    file.touch(0o600)
    link.symlink_to(file)
    draft.touch()
    os.utime(draft, (0, 0))
    write_atomically(link, "é")
    assert (file.read_bytes(), file.stat().st_mode & 0o777) == ("é".encode(), 0o600)
    assert link.is_symlink() and sorted(tmp_path.iterdir()) == [file, link]


def test_a_failure_leaves_the_old_content_and_no_draft(tmp_path, monkeypatch):
    def full(_):
        raise OSError

    (file := tmp_path / "file").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError):
        write_atomically(file, "new")
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]
