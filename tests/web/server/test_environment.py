"""Where a lab is kept, what the environment may say, and what each system needs of a write."""

import os
import sqlite3
import sys
from contextlib import closing
from pathlib import Path
from unittest.mock import Mock

import click.utils
import pytest

from hardpan.core.errors import HardpanError
from hardpan.web import environment
from hardpan.web.store import folder_storage


def test_on_windows_a_new_lab_is_local_and_a_roaming_one_is_still_found(monkeypatch):
    monkeypatch.setattr(click.utils, "WIN", True)
    monkeypatch.setenv("APPDATA", "Roaming")
    monkeypatch.setenv("LOCALAPPDATA", "Local")
    (old := Path("Roaming/hardpan/lab")).mkdir(parents=True)
    assert environment.usual_folder() == Path("Local/hardpan/lab")
    (old / "lab.sqlite3").touch()
    Path("Local/hardpan/lab").mkdir(parents=True)
    assert environment.usual_folder() == old
    assert environment.usual_folder("example") == Path("Local/hardpan/example")


def test_on_macos_a_write_is_flushed_from_the_drives_cache(monkeypatch):
    with closing(sqlite3.connect("lab.sqlite3")) as database:
        database.executescript(environment.sqlite_at(Path())["OPTIONS"]["init_command"])
        assert database.execute("PRAGMA fullfsync").fetchone() == (1,)
    fcntl, fsync = Mock(F_FULLFSYNC=51), Mock()
    with monkeypatch.context() as macos:
        macos.setattr(sys, "platform", "darwin")
        macos.setitem(sys.modules, "fcntl", fcntl)
        macos.setattr(os, "fsync", fsync)
        folder_storage.sync(7)
        fcntl.fcntl.side_effect = OSError("Not on this drive")
        folder_storage.sync(8)
    assert fcntl.fcntl.call_args_list[0].args == (7, 51)
    fsync.assert_called_once_with(8)


def test_a_bucket_is_read_from_its_address(monkeypatch):
    monkeypatch.setenv("HARDPAN_FILES_URL", "s3://labs/a/b/?endpoint=http://[::1]:9&region=eu-1")
    assert environment.file_store()["OPTIONS"] == {
        "bucket_name": "labs",
        "location": "a/b",
        "endpoint_url": "http://[::1]:9",
        "region_name": "eu-1",
    }


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("HARDPAN_FILES_URL", "/srv/files"),
        ("HARDPAN_FILES_URL", "s3://key:hunter2@labs"),
        ("HARDPAN_FILES_URL", "s3://labs/../other"),
        ("HARDPAN_FILES_URL", "s3://labs?endpiont=http://localhost"),
        ("HARDPAN_FILES_URL", "s3://labs?endpoint="),
        ("HARDPAN_FILES_URL", "s3://labs?endpoint=localhost:9000"),
        ("HARDPAN_FILES_URL", "s3://labs?region=eu 1"),
        ("HARDPAN_URL", "https://[::1"),
        ("HARDPAN_URL", "https://::1"),
        ("HARDPAN_URL", "https://lab.example.com:port"),
        ("HARDPAN_SECRET_KEY", "hunter2"),
    ],
)
def test_a_wrong_setting_is_named_and_not_repeated(name, value, monkeypatch):
    monkeypatch.setenv(name, value)
    with pytest.raises(HardpanError, match=name) as refusal:
        environment.file_store(), environment.public_url(), environment.secret_key()
    assert "hunter2" not in str(refusal.value)
