"""A save's time with twenty clients, and during a large import, beside that of a client alone.

    python benchmarks/lab_writers.py [TESTS]

Each client has its own project, and all use one gauge.
A save is the form's POST and the page of its result.
"""

import random
import statistics
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import count

from lab_user import DATABASE, User, environment, sheet, started

CLIENTS, EVERY_S, SECONDS = 20, 2, 60
MOST_RATIO, MOST_RATIO_IMPORTING = 3, 5
_numbers = count()


def saves(user, goes_on, every_s=EVERY_S):
    """The seconds that each took. The pauses vary, or the clients would keep in step."""
    form, chance, times = user.test_form(""), random.Random(user.project), []
    due = time.monotonic() + chance.uniform(0, every_s)
    while goes_on():
        time.sleep(max(0, due - time.monotonic()))
        number, start = next(_numbers), time.perf_counter()
        user.save_test(form | {"test_id": f"N{number}", "once": f"{number:032}"})
        times.append(time.perf_counter() - start)
        due += every_s * chance.uniform(0.5, 1.5)
    return times


def for_seconds(seconds):
    end = time.monotonic() + seconds
    return lambda: time.monotonic() < end


def told(name, times, alone=None):
    cuts = statistics.quantiles(times, n=20)
    ratio = f", {cuts[18] / alone:.1f} times a lone client's" if alone else ""
    print(
        f"{DATABASE}, {name}: {len(times):,} saves, median {1000 * cuts[9]:.0f} ms, longest "
        f"{1000 * max(times):.0f} ms, 95th percentile {1000 * cuts[18]:.0f} ms{ratio}",
        flush=True,
    )
    return cuts[18]


def main(tests):
    with tempfile.TemporaryDirectory() as scratch, started(environment(), scratch) as (_, link):
        chief = User(link).set_up(link)
        users = [User(link).sign_in().add_project() for _ in range(CLIENTS)]
        for user in users:
            user.save_test(user.test_form("First"))
        alone = told("one client", saves(users[0], for_seconds(SECONDS / 2), EVERY_S / 8))
        with ThreadPoolExecutor(CLIENTS) as pool:
            goes_on = for_seconds(SECONDS)
            each = pool.map(lambda user: saves(user, goes_on), users)
            together = told(f"{CLIENTS} clients", [own for times in each for own in times], alone)
            start = time.monotonic()
            importing = pool.submit(
                lambda: chief.import_upload(*chief.upload(sheet("T", range(tests))))
            )
            times = saves(users[0], lambda: not importing.done(), EVERY_S / 4)
            importing.result()
        print(f"Reading and importing {tests:,} tests took {time.monotonic() - start:.0f} s")
        meanwhile = told("during the import", times, alone)
    return together <= MOST_RATIO * alone and meanwhile <= MOST_RATIO_IMPORTING * alone


if __name__ == "__main__":
    sys.exit(not main(int(sys.argv[1]) if sys.argv[1:] else 100_000))
