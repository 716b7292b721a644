"""The server is killed while it writes; and its disk fills up.

    python benchmarks/lab_faults.py [FOLDER]

FOLDER is an empty file system of 8 to 64 MB, which is filled. One is made by
`mount -t tmpfs -o size=16m tmpfs FOLDER`. Without it, the full disk is not tried.
"""

import random
import shutil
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

from lab_user import DATABASE, POSTGRES, PROJECT, User, environment, sheet, started, stored

KILLS, ROWS, LARGEST_DISK = 50, 200, 64 * 2**20


class Work:
    """Saves and imports, and which of them the server has confirmed."""

    def __init__(self, user):
        self.user, self._numbers = user, count()
        self.saves, self.imports, self.errors = {}, {}, []

    def save(self):
        form = self.user.test_form(name := f"S{next(self._numbers)}")
        self.saves[name] = False
        self.user.save_test(form)
        self.saves[name] = True

    def load(self):
        page = self.user.upload(sheet(prefix := f"I{next(self._numbers)}x", range(ROWS)))
        self.imports[prefix] = False
        self.user.import_upload(*page)
        self.imports[prefix] = True

    def until_killed(self, step):
        try:
            while True:
                step()
        except (HTTPError, RuntimeError) as error:
            self.errors.append(error)
        except (OSError, HTTPException):
            pass

    def judge(self, database):
        names = [name for (name,) in database.execute("SELECT name FROM lab_record")]
        rows = Counter(name.partition("x")[0] + "x" for name in names)
        faults = {
            "confirmed saves lost": len({n for n, ok in self.saves.items() if ok} - set(names)),
            "confirmed imports lost": sum(ok and not rows[p] for p, ok in self.imports.items()),
            "imports half done": sum(rows[prefix] not in (0, ROWS) for prefix in self.imports),
            "records with no history": database.execute(
                "SELECT count(*) FROM lab_record WHERE id NOT IN "
                "(SELECT id FROM lab_historicalrecord)"
            ).fetchone()[0],
            "errors": len(self.errors),
        }
        for noun, tried in (("saves", self.saves), ("imports", self.imports)):
            print(f"  {sum(tried.values()):,} {noun} confirmed, of {len(tried):,} begun")
        print(" ", "; ".join(f"{number} {what}" for what, number in faults.items()))
        return not any(faults.values())


def kills(folder):
    env, chance = environment(), random.Random(1)
    with started(env, folder) as (_, link):
        work = Work(User(link).set_up(link))
    for _ in range(KILLS):
        with started(env, folder) as (server, link):
            work.user.base = urljoin(link, "/")
            steps = (work.save, work.save, work.load)
            clients = [threading.Thread(target=work.until_killed, args=[step]) for step in steps]
            for client in clients:
                client.start()
            time.sleep(chance.uniform(0.5, 3))
            server.kill()
            for client in clients:
                client.join()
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
        waiting = work.user.upload(sheet("Wx", range(10 * ROWS)))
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
