"""The commands that serve, back up, restore and upgrade a lab, each as its own process."""

import hashlib
import io
import json
import os
import re
import shutil
import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing
from pathlib import Path

import pytest
from lab_process import POSTGRES, Browser, command, environment, served
from lab_support import PASSWORD

import hardpan
from hardpan.web.models.records import DERIVED

# Each was made once by the release that it is named after, and is never made again.
STORED = sorted((Path(__file__).parents[1] / "stored").glob("format-*.zip"))
FIRST = STORED[0]


def database_in(backup, folder):
    with zipfile.ZipFile(backup) as archive:
        return closing(sqlite3.connect(archive.extract("lab.sqlite3", folder)))


def contents(backup, folder):
    """Every row of the lab's tables, and every file."""
    with database_in(backup, folder) as database, zipfile.ZipFile(backup) as archive:
        database.row_factory = lambda cursor, row: {
            name: json.loads(v) if isinstance(v, str) and v[:1] in ("{", "[") else v
            for (name, *_), v in zip(cursor.description, row, strict=True)
        }
        tables = database.execute(
            "SELECT name FROM sqlite_master WHERE type = 'table' AND name LIKE 'lab_%'"
        )
        rows = {
            t["name"]: database.execute(f"SELECT * FROM {t['name']} ORDER BY 1").fetchall()
            for t in tables.fetchall()
        }
        return rows, {
            name: archive.read(name) for name in archive.namelist() if name.startswith("files/")
        }


def restored(env, backup, folder="lab"):
    result = command(env, "restore", backup, "--data", folder)
    assert result.returncode == 0, result.stderr
    return folder


def rewritten(backup, change, *, resum=True):
    with zipfile.ZipFile(backup) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members.pop("manifest.json"))
    change(members)
    if resum:
        manifest["sha256"] = {
            name: hashlib.sha256(data).hexdigest() for name, data in members.items()
        }
    with zipfile.ZipFile("changed.zip", "w") as archive:
        for name, data in (*members.items(), ("manifest.json", json.dumps(manifest))):
            archive.writestr(name, data)
    return "changed.zip"


def made_now():
    maker = [sys.executable, FIRST.with_name("make_lab.py"), "now.zip"]
    subprocess.run(maker, env=environment(), check=True)
    return Path("now.zip")


@pytest.mark.parametrize("backup", [*STORED, None], ids=lambda path: path.stem if path else "now")
def test_a_stored_lab_opens_whole(backup):
    env, backup = environment(), backup or made_now()
    with served(env, restored(env, backup)) as link:
        rows, files = contents(backup, "before")
        browser = Browser(link)
        browser.send("/sign-in/", username="administrator", password=PASSWORD)
        for record in rows["lab_record"]:
            assert record["name"] in browser.text(f"/records/{record['id']}/")
        approved = {
            r["name"]: r["approval"]["figures"]
            for r in rows["lab_record"]
            if r["kind"] == "field" and r["status"] == "approved"
        }
        shown = {
            t["id"]: t for t in json.loads(browser.get("/projects/1/reports/?form=json"))["field"]
        }
        assert len(approved) > 5
        for name, figures in approved.items():
            assert (shown[name]["verdict"], shown[name]["compaction_pct"]) == (
                figures["verdict"],
                float(figures["compaction_pct"]["number"]),
            )
        for report in rows["lab_report"]:
            assert (
                browser.get(f"/reports/{report['id']}/")
                == files[f"files/{report['file_id'][:2]}/{report['file_id']}"]
            )
        assert zipfile.ZipFile(io.BytesIO(browser.get("/projects/1/job.zip"))).testzip() is None
        assert command(env, "backup", "again.zip", "--data", "lab").returncode == 0
        browser.send("/projects/1/samples/new/", sample_id="After")
        assert "After" in browser.text("/projects/1/samples/")
    again, same_files = contents("again.zip", "after")
    assert same_files == files
    for table in rows.keys() - {"lab_user", "lab_lab", "lab_receipt"}:
        # An upgrade recalculates what follows from the readings, which are what must not change.
        recalculated = {*DERIVED, "kept_despite"} if table == "lab_record" else set()
        for old, new in zip(rows[table], again[table], strict=True):
            assert all(new[key] == old[key] for key in old.keys() - recalculated), table


def test_restore_refuses_a_lab_that_holds_records():
    env = environment()
    result = command(env, "restore", FIRST, "--data", restored(env, FIRST))
    assert (result.returncode, "already holds records" in result.stderr) == (2, True)


def alter_a_file(members):
    members[next(name for name in members if name.endswith(".pdf"))] += b"x"


def drop_a_file(members):
    del members[next(name for name in members if name.endswith(".pdf"))]


def add_a_path(members):
    members["../outside"] = b"x"


def break_the_database(members):
    members["lab.sqlite3"] = members["lab.sqlite3"][:20_000]


@pytest.mark.parametrize("change", [alter_a_file, drop_a_file, add_a_path, break_the_database])
def test_restore_checks_the_backup_first(change):
    env = environment()
    result = command(
        env, "restore", rewritten(FIRST, change, resum=change is not alter_a_file), "--data", "lab"
    )
    assert (result.returncode, "not a whole Hardpan backup" in result.stderr) == (2, True)
    assert not Path("lab/files").exists()
    assert not Path("lab/outside").exists()


def test_a_backup_names_a_file_that_was_lost_and_overwrites_nothing():
    env = environment()
    next(Path(restored(env, FIRST)).glob("files/*/*.pdf")).unlink()
    first, second = (command(env, "backup", "b.zip", "--data", "lab") for _ in range(2))
    assert (first.returncode, "is missing" in first.stderr) == (1, True)
    assert (second.returncode, "exists already" in second.stderr) == (2, True)
    restored(environment(), "b.zip", "other")


def test_a_password_is_reset_from_the_command_line():
    env = environment()
    password = command(
        env, "reset-password", "Reviewer", "--data", restored(env, FIRST)
    ).stdout.strip()
    with served(env, "lab") as link:
        assert "pump station" in Browser(link).send(
            "/sign-in/", username="reviewer", password=password
        )
    assert command(environment(), "backup", "b.zip", "--data", "nowhere").returncode == 2


def test_an_upgrade_backs_up_first_and_the_older_program_then_refuses():
    env = environment()
    restored(env, FIRST)
    newer = shutil.copytree(
        Path(hardpan.__file__).parent, "newer/hardpan", ignore=shutil.ignore_patterns("__pycache__")
    )
    latest = max(path.stem for path in Path(newer, "web/migrations").glob("0*.py"))
    Path(newer, "web/migrations/9999_later.py").write_text(
        "from django.db import migrations\n"
        "class Migration(migrations.Migration):\n"
        f"    dependencies = [('lab', '{latest}')]\n"
        "    operations = [migrations.RunSQL(\"UPDATE lab_project SET client = 'Upgraded'\")]\n"
    )
    upgraded = env | {"PYTHONPATH": str(Path("newer").absolute())}
    assert "was upgraded" in command(upgraded, "reset-password", "reviewer", "--data", "lab").stderr
    (before,) = Path("lab/backups").iterdir()
    assert contents(before, "x")[0]["lab_project"][0]["client"] == "Example Water District"
    refusal = command(env, "serve", "--data", "lab", "--port", 0, "--no-browser")
    assert (refusal.returncode, "from a newer Hardpan" in refusal.stderr) == (2, True)
    command(upgraded, "backup", "newer.zip", "--data", "lab")
    assert (
        "from a newer Hardpan"
        in command(environment(), "restore", "newer.zip", "--data", "other").stderr
    )


def test_the_example_is_loaded_once_and_a_busy_port_is_named():
    env = environment()
    with served(env, "lab", "--example") as link:
        browser = Browser(link)
        browser.send(link, name="A", username="a", new_password=PASSWORD, time_zone="UTC")
        second = command(
            env,
            "serve",
            "--data",
            "lab",
            "--example",
            "--no-browser",
            "--port",
            link.split(":")[2].split("/")[0],
        )
        assert (second.returncode, "cannot listen" in second.stderr) == (2, True)
        assert set(re.findall(r"/projects/(\d+)/", browser.text("/"))) == {"1"}
        assert os.name != "posix" or Path("lab/secret").stat().st_mode & 0o077 == 0


@pytest.mark.skipif(not POSTGRES, reason="HARDPAN_DATABASE_URL names no PostgreSQL")
def test_two_servers_share_one_lab():
    env = environment()
    with served(env, restored(env, FIRST)) as first, served(env, "lab") as second:
        browser = Browser(first)
        browser.send("/sign-in/", username="technician", password=PASSWORD)
        browser.send("/projects/1/samples/new/", sample_id="Shared")
        browser.base = second.rstrip("/")
        assert "Shared" in browser.text("/projects/1/samples/")


def test_the_migrations_are_those_of_the_models():
    env = environment(on_postgres=False) | {
        "HARDPAN_DATA": ".",
        "PYTHONPATH": str(Path(__file__).parents[2]),
    }
    line = [
        sys.executable,
        "-m",
        "django",
        "makemigrations",
        "--check",
        "--settings",
        "lab_settings",
    ]
    assert subprocess.run(line, env=env, capture_output=True).returncode == 0
