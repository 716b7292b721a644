"""The server and a worker are killed while they write; and the disk fills up.

    python benchmarks/lab_faults.py [FOLDER]

FOLDER is an empty file system of 8 to 64 MB, which is filled. One is made by
`mount -t tmpfs -o size=16m tmpfs FOLDER`. Without it, the full disk is not tried.
"""

import json
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from contextlib import suppress
from http.client import HTTPException
from itertools import count
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import urljoin
from urllib.request import Request

from lab_user import DATABASE, POSTGRES, PROJECT, User, command, environment, sheet, started, stored

KILLS, ROWS, LARGEST_DISK = int(os.environ.get("KILLS", 300)), 120, 64 * 2**20


class Work:
    """Saves, API posts, imports and reports, and which of them the server has confirmed."""

    def __init__(self, user, importer=None, token=""):
        self.user, self.importer, self._token, self._numbers = (
            user,
            importer or user,
            token,
            count(),
        )
        self.saves, self.posts, self.imports, self.reports, self.errors = {}, {}, {}, [], []

    def save(self):
        form = self.user.test_form(name := f"S{next(self._numbers)}")
        self.saves[name] = False
        self.user.save_test(form)
        self.saves[name] = True

    def post(self):
        """As a phone does: the server numbers it, and it is sent again until it is answered."""
        key = next((own for own, is_done in self.posts.items() if not is_done), None)
        self.posts[key := key or f"Place {next(self._numbers)}"] = False
        body = {"location": key, "zone": "pavement", "proctor_id": "P1", "gauge": "G1"}
        body |= {"wet_density_pcf": "127.6", "water_content_pct": "10"}
        headers = {"Authorization": f"Bearer {self._token}", "Idempotency-Key": key}
        url = urljoin(self.user.base, "/api/v1/projects/1/field-tests")
        self.user.opener.open(Request(url, json.dumps(body).encode(), headers), timeout=300).close()
        self.posts[key] = True

    def load(self):
        """Every other sheet is padded to the size that only a worker imports."""
        prefix, text = f"I{next(self._numbers)}x", "x" * 900 * (len(self.imports) % 2)
        header, *rows = sheet(prefix, range(ROWS)).splitlines()
        try:
            page = self.importer.upload(
                "\n".join((f"{header},remarks", *(f"{r},{text}" for r in rows)))
            )
            self.imports[prefix] = False
            self.importer.import_upload(*page)
            self.imports[prefix] = True
        except HTTPError as error:
            if error.code != 503:  # An import that was cut short has the project closed.
                raise
            time.sleep(0.3)

    def issue(self):
        self.reports.append(self.user.issue())

    def until_killed(self, step):
        try:
            while True:
                step()
        except (HTTPError, RuntimeError, TypeError) as error:
            self.errors.append(error)
        except (OSError, HTTPException):
            pass

    def judge(self, database):
        def column(query):
            return [own for (own,) in database.execute(query)]

        names = column("SELECT name FROM lab_record")
        places = Counter(column("SELECT head ->> 'location' FROM lab_record"))
        rows = Counter(name.partition("x")[0] + "x" for name in names)
        numbers = [f"R-{own:04}" for own in column("SELECT serial FROM lab_report")]
        jobs = Counter(column("SELECT kind || ' ' || status FROM lab_backgroundjob"))
        faults = {
            "confirmed saves lost": len({n for n, ok in self.saves.items() if ok} - set(names)),
            "confirmed posts lost": sum(ok and not places[own] for own, ok in self.posts.items()),
            "posts doubled": sum(places[own] > 1 for own in self.posts),
            "confirmed imports lost": sum(ok and not rows[p] for p, ok in self.imports.items()),
            "imports half done or doubled": sum(rows[own] not in (0, ROWS) for own in self.imports),
            "confirmed reports lost": len(set(self.reports) - set(numbers)),
            "reports doubled": len(numbers) - jobs["issue done"],
            "projects left closed": len(column("SELECT id FROM lab_project WHERE is_importing")),
            "records with no history": len(
                column("SELECT id FROM lab_record EXCEPT SELECT id FROM lab_historicalrecord")
            ),
            "errors": len(self.errors),
        }
        for noun, tried in (
            ("saves", self.saves),
            ("posts", self.posts),
            ("imports", self.imports),
        ):
            print(f"  {sum(tried.values()):,} {noun} confirmed, of {len(tried):,} begun")
        print(f"  {len(self.reports):,} reports confirmed, of {len(numbers):,} issued")
        why = "SELECT kind || ': ' || message FROM lab_backgroundjob"
        again = Counter(column("SELECT kind FROM lab_backgroundjob WHERE attempts > 1"))
        print("  Jobs:", dict(jobs), "Taken up again:", dict(again))
        print("  Failed:", dict(Counter(column(f"{why} WHERE status = 'failed'"))))
        print(
            " ", "; ".join(f"{number} {what}" for what, number in faults.items()), *self.errors[:3]
        )
        return not any(faults.values())


def kills(folder):
    """In each round a worker and a server are both killed, at moments of their own."""
    env, chance = environment(), random.Random(1)
    with started(env, folder) as (_, link):
        user = User(link).set_up(link)
        token = command(env, "token", "chief", "--data", folder).stdout.strip()
        work = Work(user, User(link).sign_in().add_project(), token)
    line = [sys.executable, "-m", "hardpan", "worker", "--data", folder]
    for _ in range(KILLS // 2):
        with (
            subprocess.Popen(line, env=env, stderr=subprocess.DEVNULL) as worker,
            started(env, folder) as (server, link),
        ):
            work.user.base = work.importer.base = urljoin(link, "/")
            begun, steps = len(work.saves), (work.save, work.post, work.load, work.issue)
            clients = [threading.Thread(target=work.until_killed, args=[step]) for step in steps]
            for client in clients:
                client.start()
            while len(work.saves) < begun + 2 and clients[0].is_alive():  # It is warm.
                time.sleep(0.05)
            time.sleep(chance.uniform(0.3, 5))
            for process in chance.sample([server, worker], 2):
                process.kill()
                time.sleep(chance.uniform(0, 0.3))
            for client in clients:
                client.join()
    with started(env, folder) as (_, link):
        work.user.base = urljoin(link, "/")
        time.sleep(20)
        while re.search("Waiting|Running|Importing</span>", work.user.text("/")):
            time.sleep(2)
    print(f"{DATABASE}: killed {KILLS} times")
    with stored(env, folder) as database:
        return work.judge(database)


def _refusal(step):
    try:
        for _ in range(500):
            step()
    except HTTPError as error:
        return error.code, b"disk is full" in error.read()
    return None


def full_disk(disk):
    if shutil.disk_usage(disk).total > LARGEST_DISK or any(disk.iterdir()):
        sys.exit(f"{disk} must be empty, and on a file system of 64 MB at most.")
    env, folder, ballast = environment(on_postgres=False), disk / "lab", disk / "ballast"
    with started(env, folder) as (_, link):
        work = Work(User(link).set_up(link))
        waiting = work.user.upload(sheet("Wx", range(1000)))
        with suppress(OSError), ballast.open("wb", 0) as file:
            for _ in range(LARGEST_DISK // 4096):
                file.write(bytes(4096))
        steps = {
            "an import": lambda: work.user.import_upload(*waiting),
            "a save": work.save,
            "an upload": work.load,
        }
        refusals = {name: _refusal(step) for name, step in steps.items()}
        is_readable = "Overview" in work.user.text(PROJECT)
        ballast.unlink()
        work.save()
        work.user.import_upload(*waiting)
    print(f"SQLite, disk full: (status, says why) {refusals}; pages still open: {is_readable}")
    with stored(env, folder) as database:
        is_sound = work.judge(database)
    shutil.rmtree(folder)
    return is_sound and is_readable and set(refusals.values()) == {(507, True)}


if __name__ == "__main__":
    held = [full_disk(Path(sys.argv[1]))] if len(sys.argv) > 1 and not POSTGRES else []
    with tempfile.TemporaryDirectory() as scratch:
        held.append(kills(Path(scratch, "lab")))
    sys.exit(not all(held))
