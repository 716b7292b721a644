"""A lab whose files are not on its own disk: in memory, and in SeaweedFS where there is one."""

import io
import json
import shutil
import socket
import subprocess
import sys
import time
import zipfile
from contextlib import ExitStack, contextmanager
from pathlib import Path
from unittest.mock import Mock, PropertyMock
from urllib.error import HTTPError
from urllib.parse import urljoin, urlsplit
from urllib.request import Request

import boto3
import pytest
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError, EndpointConnectionError
from django.core.files.storage import InMemoryStorage, default_storage
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from lab_process import POSTGRES, Browser, command, environment, form_with, served
from lab_support import PASSWORD, file, issued, picture
from pypdf import PdfReader

from hardpan.web.environment import StoreError
from hardpan.web.models import Lab
from hardpan.web.store import files, images, outcomes
from hardpan.web.store.bucket_storage import BucketStorage
from hardpan.web.store.writing import RefusedError

STORED = Path(__file__).parents[1] / "stored/format-2.zip"
IN_MEMORY = {"BACKEND": "django.core.files.storage.InMemoryStorage"}
# The SHA-256 of "abc", from FIPS 180-2.
ABC = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"


@pytest.fixture
def elsewhere(lab, settings):
    settings.STORAGES = settings.STORAGES | {"default": IN_MEMORY}


def files_in(backup):
    with zipfile.ZipFile(backup) as archive:
        names = (name for name in archive.namelist() if name.startswith(("files/", "fonts/")))
        return {name: archive.read(name) for name in names}


def test_a_file_is_stored_once_checked_and_cached(elsewhere, settings):
    stored = files.store(b"abc", ".pdf")
    files.store(b"abc", ".pdf")
    assert default_storage.listdir("files/ba") == ([], [f"{ABC}.pdf"])
    assert (settings.DATA_FOLDER.exists(), files.seem_to_be_elsewhere()) == (False, False)
    assert (files.local_path(stored).read_bytes(), files.read(stored)) == (b"abc", b"abc")
    files.put(f"files/ba/{ABC}.pdf", io.BytesIO(b"abd"))
    with pytest.raises(RefusedError, match="missing or has been altered"):
        files.read(stored)
    default_storage.delete(f"files/ba/{ABC}.pdf")
    assert (files.local_path(stored).read_bytes(), files.seem_to_be_elsewhere()) == (b"abc", True)


def test_a_font_that_is_replaced_is_fetched_again(elsewhere):
    files.put("fonts/notes.txt", io.BytesIO(b"No font"))
    for content in (b"first", b"second"):
        time.sleep(0.02)
        files.put("fonts/Own.TTF", io.BytesIO(content))
        assert [Path(path).read_bytes() for path in outcomes.fonts()] == [content]


def test_a_report_has_its_logo_and_is_served(elsewhere, project, site, approve, reviewer, settings):
    Lab.objects.update(logo=images.store_small_copy(picture()))
    approve(*project.records.filter(kind="proctor"), site("T1"))
    report, _ = issued(reviewer, project)
    assert PdfReader(io.BytesIO(reviewer.get(f"/reports/{report.pk}/").content)).pages[0].images
    job = zipfile.ZipFile(io.BytesIO(reviewer.get(f"/projects/{project.pk}/job.zip").content))
    assert job.read("job/logo.png").startswith(b"\x89PNG")
    assert {path.name for path in settings.DATA_FOLDER.iterdir()} <= {"cache", "locks"}


def test_a_store_that_is_down_saves_nothing(elsewhere, project, technician, monkeypatch):
    monkeypatch.setattr(InMemoryStorage, "save", Mock(side_effect=StoreError("timed out")))
    response = technician.send(f"/projects/{project.pk}/imports/", file=file("a.csv", b"a,b\n"))
    assert (response.status_code, project.uploads.count()) == (503, 0)
    assert b"file store is out of reach" in response.content


def with_a_font():
    with zipfile.ZipFile(STORED) as old, zipfile.ZipFile("fonted.zip", "w") as new:
        manifest = json.loads(old.read("manifest.json"))
        for name in manifest["sha256"]:
            new.writestr(name, old.read(name))
        new.writestr("fonts/licence.txt", b"abc")
        manifest["sha256"]["fonts/licence.txt"] = ABC
        new.writestr("manifest.json", json.dumps(manifest))
    return "fonted.zip"


def test_a_lab_is_restored_into_such_a_store_and_backed_up_from_it():
    script = f"""
from pathlib import Path
from hardpan.web import environment
from hardpan.web.server import startup
environment.file_store = lambda: {IN_MEMORY}
startup.configure(Path("lab"), creates=True)
from hardpan.web.server import backups
backups.restore(Path("{with_a_font()}"))
assert backups.back_up(Path("again.zip")) == []
"""
    subprocess.run([sys.executable, "-c", script], env=environment(), check=True)
    assert files_in("again.zip") == files_in(STORED) | {"fonts/licence.txt": b"abc"}
    assert not any(Path("lab", name).exists() for name in ("files", "fonts"))


# With these, boto3 looks nowhere else for keys or settings.
KEYS = {
    "AWS_ACCESS_KEY_ID": "made-up",
    "AWS_SECRET_ACCESS_KEY": "made-up-too",
    "AWS_EC2_METADATA_DISABLED": "true",
    "AWS_CONFIG_FILE": "none",
    "AWS_SHARED_CREDENTIALS_FILE": "none",
    "NO_PROXY": "127.0.0.1",
    "no_proxy": "127.0.0.1",
}


def with_bucket(env, endpoint, bucket="labs/one"):
    own = {name: value for name, value in env.items() if not name.startswith("AWS_")}
    return own | KEYS | {"HARDPAN_FILES_URL": f"s3://{bucket}?endpoint={endpoint}&region=us-east-1"}


def test_a_server_does_not_start_without_its_store():
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        env = with_bucket(environment(), f"http://127.0.0.1:{deaf.getsockname()[1]}")
        result = command(env, "serve", "--data", "lab", "--port", 0, "--no-browser")
    assert result.returncode == 2
    assert "HARDPAN_FILES_URL: the file store cannot be used: Could not connect" in result.stderr


@pytest.mark.parametrize("action", ["open", "exists", "delete", "listdir", "get_modified_time"])
def test_each_use_of_a_store_that_is_down_says_so(action, monkeypatch):
    down = PropertyMock(side_effect=EndpointConnectionError(endpoint_url="http://127.0.0.1"))
    monkeypatch.setattr(BucketStorage, "connection", down)
    with pytest.raises(StoreError, match="Could not connect"):
        getattr(BucketStorage(bucket_name="labs"), action)("files/ba")


@contextmanager
def seaweedfs():
    """Gives its address, and a client of our own, once it can store a file."""
    names = [f"{p}.port{g}" for p in ("master", "volume", "filer", "s3") for g in ("", ".grpc")]
    with ExitStack() as stack:
        free = (stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in names)
        ports = {name: own.getsockname()[1] for name, own in zip(names, free, strict=True)}
    key, secret = KEYS["AWS_ACCESS_KEY_ID"], KEYS["AWS_SECRET_ACCESS_KEY"]
    user = {"name": "lab", "credentials": [{"accessKey": key, "secretKey": secret}]}
    Path("weed").mkdir()
    Path("weed/s3.json").write_text(json.dumps({"identities": [user | {"actions": ["Admin"]}]}))
    line = [
        *("weed", "server", "-dir=.", "-ip=127.0.0.1", "-ip.bind=127.0.0.1"),
        *("-master.telemetry=false", "-master.volumeSizeLimitMB=64", "-volume.max=30"),
        *("-s3", "-s3.config=s3.json", "-s3.port.iceberg=0"),
        *(f"-{name}={port}" for name, port in ports.items()),
    ]
    endpoint = f"http://127.0.0.1:{ports['s3.port']}"
    client = boto3.Session(key, secret, region_name="us-east-1").client(
        "s3", endpoint_url=endpoint, config=Config(proxies={}, retries={"total_max_attempts": 1})
    )
    with subprocess.Popen(line, cwd="weed", stderr=subprocess.DEVNULL) as weed:
        try:
            for _ in range(120):
                try:
                    client.list_buckets()["Buckets"] or client.create_bucket(Bucket="labs")
                    client.put_object(Bucket="labs", Key="ready", Body=b"yes")
                    break
                except (BotoCoreError, ClientError):
                    time.sleep(0.5)
            yield endpoint, client
        finally:
            client.close()
            weed.kill()


def upload(browser, path, content):
    """Gives the path of the upload's own page."""
    form = form_with(browser.text(path), ["file"]) | {"file": file("sheet.csv", content)}
    body, headers = encode_multipart(BOUNDARY, form), {"Content-Type": MULTIPART_CONTENT}
    with browser.opener.open(Request(urljoin(browser.base, path), body, headers)) as response:
        return urlsplit(response.url).path


@pytest.mark.skipif(not shutil.which("weed"), reason="SeaweedFS is not on the path")
def test_servers_that_share_no_folder_share_a_bucket(monkeypatch):
    for name, value in KEYS.items():
        monkeypatch.setenv(name, value)
    with ExitStack() as servers:
        with seaweedfs() as (endpoint, client):
            env = with_bucket(environment(), endpoint) | {"HARDPAN_SECRET_KEY": "k" * 32}
            for wrong, cause in (
                (with_bucket(env, endpoint, "lost"), "NoSuchBucket"),
                (env | {"AWS_SECRET_ACCESS_KEY": "wrong"}, "SignatureDoesNotMatch"),
            ):
                result = command(wrong, "serve", "--data", "one", "--port", 0, "--no-browser")
                assert (result.returncode, cause in result.stderr) == (2, True), result.stderr
            assert command(env, "restore", with_a_font(), "--data", "one").returncode == 0
            expected = files_in("fonted.zip")
            listed = client.list_objects_v2(Bucket="labs", Prefix="one/")["Contents"]
            assert {own["Key"] for own in listed} == {f"one/{name}" for name in expected}

            first = servers.enter_context(served(env, "one"))
            second = servers.enter_context(served(env, "two")) if POSTGRES else first
            browser = Browser(first)
            browser.send("/sign-in/", username="reviewer", password=PASSWORD)
            page = upload(browser, "/projects/1/imports/", b"abc")
            expected[f"files/ba/{ABC}"] = b"abc"
            browser.base = second
            assert browser.get(f"{page}file/") == b"abc"
            assert browser.get("/reports/1/") in expected.values()
            assert browser.get("/projects/1/reports/?form=pdf").startswith(b"%PDF")
            assert command(env, "backup", "again.zip", "--data", "one").returncode == 0
            assert files_in("again.zip") == expected
            assert list(Path().glob("*/files")) == []
        with pytest.raises(HTTPError, match="503") as outage:
            browser.get("/reports/1/")
        outage.value.close()
        result = command(env, "backup", "none.zip", "--data", "one")
        assert (result.returncode, Path("none.zip").exists()) == (2, False)
