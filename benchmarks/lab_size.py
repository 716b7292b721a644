"""Pages and saves in a project of 100,000 field tests, beside one of 1,000.

    python benchmarks/lab_size.py

Each is timed over HTTP, by turns in the two labs. A save includes the page of its result.
It needs Linux.
"""

import re
import statistics
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from lab_user import DATABASE, PROJECT, User, environment, sheet, started

SIZES, TURNS = (1_000, 100_000), 100
MOST_MS, MOST_RATIO = 200, 2
PAGES = {
    "the home page": "../../",
    "the project's page": "",
    "field tests": "field/",
    "  a late page": "field/?after=2020-01-03_250",
    "  open ones": "field/?show=open",
    "  failed ones": "field/?show=fail",
    "  approved ones": "field/?show=approved",
    "  a rare zone": "field/?zone=pipe-bedding",
    "  one day": "field/?first=2020-01-05&last=2020-01-05",
    "  search for a name": "field/?q=T000777",
    "  search for a common word": "field/?q=sta",
    "  two filters that match nothing": "field/?show=fail&zone=pipe-bedding",
    "Proctors": "proctors/",
    "the review queue": "review/",
    "the form for a test": "field/new/",
}
LONG = {
    "the audit": ("audit/", "<h1>Audit"),
    "a PDF of the whole project": ("reports/?form=pdf", "It is ready."),
}
CHART = {"a chart, loaded after its page": "charts/by-date.svg"}


def filled(link, size):
    user, start = User(link).set_up(link), time.perf_counter()
    user.import_upload(*user.upload(sheet("T", range(size))))
    print(f"{size:,} tests were uploaded and imported in {time.perf_counter() - start:.0f} s")
    user.approve_some()
    user.save_test(user.test_form("First"))
    return user


def milliseconds(call, argument):
    start = time.perf_counter()
    call(argument)
    return 1000 * (time.perf_counter() - start)


def is_held(name, users, timed):
    turns = [[timed(user, turn) for user in users] for turn in range(-3, TURNS)][3:]
    small, large = (statistics.quantiles(own, n=20)[18] for own in zip(*turns, strict=True))
    print(f"{name:36}{small:8.0f}{large:10.0f}{large / small:8.1f}")
    return large <= MOST_MS and large <= MOST_RATIO * small


def seconds_to_make(user, path, sign):
    start = time.perf_counter()
    if sign not in user.awaited(user.get(PROJECT + path).decode()):
        sys.exit(f"{path} was not made")
    return time.perf_counter() - start


def peaks(server):
    """The most memory that each of a server's processes has held. Its worker comes last."""
    lists = Path(f"/proc/{server.pid}/task").glob("*/children")
    own = [server.pid, *sorted(int(pid) for listed in lists for pid in listed.read_text().split())]
    found = (re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{pid}/status").read_text()) for pid in own)
    return ", ".join(f"{int(kib[1]) * 1024 / 1e6:,.0f} MB" for kib in found)


def page(path):
    return lambda user, _: milliseconds(user.get, PROJECT + path)


def save(user, turn):
    return milliseconds(user.save_test, user.test_form(f"New{turn}"))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, ExitStack() as servers:
        labs = [started(environment(), f"{scratch}/{size}") for size in SIZES]
        processes, links = zip(*map(servers.enter_context, labs), strict=True)
        users = list(map(filled, links, SIZES))
        print(f"\n{DATABASE + ', ms at the 95th percentile':36}{SIZES[0]:8,}{SIZES[1]:10,}   ratio")
        held = [is_held(name, users, page(path)) for name, path in PAGES.items()]
        held.append(is_held("saving a test", users, save))
        print("\nWith no target:")
        for name, path in CHART.items():
            is_held(name, users, page(path))
        for name, (path, sign) in LONG.items():
            for size, user, server in zip(SIZES, users, processes, strict=True):
                seconds = seconds_to_make(user, path, sign)
                print(f"{name}, {size:,} tests: {seconds:.0f} s. Peaks so far: {peaks(server)}")
    sys.exit(not all(held))
