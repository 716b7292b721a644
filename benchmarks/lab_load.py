"""Twenty clients save at once for a minute, beside one client alone.

    python benchmarks/lab_load.py

Each saves tests; adds one to a number in a record that all of them edit; and issues reports.
On PostgreSQL they are shared between two server processes.
"""

import re
import statistics
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, field
from itertools import count

from lab_user import DATABASE, POSTGRES, PROJECT, User, environment, started, stored

SECONDS, SERVERS = 60, 2 if POSTGRES else 1


@dataclass
class Tally:
    saved: dict = field(default_factory=dict)  # Seconds, by the test's name.
    edits: list = field(default_factory=list)  # Whether each was taken.
    reports: list = field(default_factory=list)
    errors: list = field(default_factory=list)


def add_one(user, path):
    form = user.form(path, reason="Adding one")
    page = user.post(path, form | {"location": int(form["location"][0]) + 1})
    if "changed this after you opened it" in page:
        return False
    if "% meets the 95 % required" not in page:
        raise RuntimeError("an edit was neither taken nor refused as stale")
    return True


def client(number, user, shared, tally, end):
    for step in count(number):
        if time.monotonic() > end:
            return
        try:
            if step % 20 == 0:
                tally.reports.append(user.issue())
            elif step % 4 == 1:
                tally.edits.append(add_one(user, shared))
            else:
                form, start = user.test_form(f"C{number}n{step}"), time.perf_counter()
                user.save_test(form)
                tally.saved[form["test_id"]] = time.perf_counter() - start
        except Exception as error:
            tally.errors.append(error)


def run(clients, folder):
    env, tally = environment(), Tally()
    with ExitStack() as servers:
        links = [servers.enter_context(started(env, folder))[1] for _ in range(SERVERS)]
        chief = User(links[0]).set_up(links[0])
        page = chief.post(f"{PROJECT}field/new/", chief.test_form("Shared") | {"location": "0"})
        shared = re.search(r"/records/\d+/edit/", page)[0]
        users = [User(links[number % SERVERS]).sign_in() for number in range(clients)]
        end = time.monotonic() + SECONDS
        with ThreadPoolExecutor(clients) as pool:
            for number, user in enumerate(users):
                pool.submit(client, number, user, shared, tally, end)
        total = int(chief.form(shared, reason="")["location"][0])
    with stored(env, folder) as database:
        names = {name for (name,) in database.execute("SELECT name FROM lab_record")}
        serials = sorted(serial for (serial,) in database.execute("SELECT serial FROM lab_report"))
    faults = {
        "errors": len(tally.errors),
        "lost saves": len(tally.saved.keys() - names),
        "lost edits": abs(sum(tally.edits) - total),
        "report numbers repeated": len(tally.reports) - len(set(tally.reports)),
        "missing": len(set(range(1, len(tally.reports) + 1)) ^ set(serials)),
    }
    cuts = statistics.quantiles(tally.saved.values(), n=20)
    print(
        f"{DATABASE}, {clients} at once: {len(tally.saved):,} tests (median {cuts[9]:.2f} s, 95th "
        f"percentile {cuts[18]:.2f} s), {sum(tally.edits)} edits ({tally.edits.count(False)} more "
        f"refused as stale), {len(tally.reports)} reports"
    )
    print(" ", "; ".join(f"{number} {what}" for what, number in faults.items()), *tally.errors[:3])
    return not any(faults.values())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        held = [run(clients, f"{scratch}/{clients}") for clients in (1, 20)]
    sys.exit(not all(held))
