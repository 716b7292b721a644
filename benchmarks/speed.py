"""Whole-process time and memory, beside baselines in the same run. Needs pandas, git and Unix.

    python benchmarks/speed.py [moisture] [check] [growth] [reports]

Times are processor seconds, user and system, which other work on the machine disturbs less than it
does the clock. The readings are made up, from a fixed seed.
"""

import csv
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).parent
RELEASED = "914a8836ba89d3aca6fb8ca7d91f75b22f9c714f"
# An installed program has its bytecode. NumPy's idle threads must not count against a baseline.
ENVIRONMENT = os.environ | {
    "PYTHONDONTWRITEBYTECODE": "",
    "PYTHONUNBUFFERED": "",
    "OPENBLAS_NUM_THREADS": "1",
}


class Measured(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self):
        return f"{self.seconds:6.2f} s {self.megabytes:5.0f} MB"


def hardpan(*arguments, source=HERE.parent / "src"):
    return ["env", f"PYTHONPATH={source}", sys.executable, "-m", "hardpan", *arguments]


def baseline(name, *arguments):
    return [sys.executable, HERE / f"baseline_{name}.py", *arguments]


def run(command):
    process = subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=ENVIRONMENT
    )
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"{' '.join(map(str, command))} ended with status {process.returncode}")
    peak = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    return Measured(usage.ru_utime + usage.ru_stime, peak)


def measure(commands, repeats):
    """Each command's median seconds and peak megabytes. They take turns, to share any noise."""
    rounds = [[run(command) for command in commands.values()] for _ in range(repeats)]
    return {
        name: Measured(statistics.median(r.seconds for r in runs), max(r.megabytes for r in runs))
        for name, *runs in zip(commands, *rounds, strict=True)
    }


def compare(title, commands, repeats):
    print(f"\n{title}")
    results = measure(commands, repeats)
    for name, own in results.items():
        ratio = f"   hardpan takes {results['hardpan'].seconds / own.seconds:.2f} times this"
        print(f"  {name:9}{own}{ratio * (name != 'hardpan')}", flush=True)


def write_moisture(path, count):
    chance = random.Random(1)
    with path.open("w") as file:
        file.write("sample_id,container,tare_g,wet_plus_tare_g,dry_plus_tare_g\n")
        for number in range(count):
            tare, solids = chance.uniform(15, 50), chance.uniform(40, 300)
            wet = tare + solids * chance.uniform(1.03, 1.4)
            file.write(f"S{number},C{number % 500},{tare:.2f},{wet:.2f},{tare + solids:.2f}\n")


def write_job(folder, count, example):
    chance = random.Random(2)
    shutil.copytree(example, folder, dirs_exist_ok=True)
    with (folder / "field.csv").open("w") as file:
        file.write(
            "test_id,date,location,elevation_ft,zone,proctor_id,gauge,"
            "wet_density_pcf,moisture_pcf,retest_of\n"
        )
        for number in range(count):
            wet = 115 if number % 10 == 0 else chance.uniform(126, 132)
            original = f"T{number - 1}" if number % 10 == 1 else ""
            file.write(
                f"T{number},2026-05-0{4 + 5 * number // count},Sta {number},"
                f"{chance.uniform(90, 110):.1f},structural,P1,G1,{wet:.1f},13.5,{original}\n"
            )
    return folder


def differing_rows(first, second):
    with first.open(newline="") as ours, second.open(newline="") as theirs:
        pairs = zip(csv.DictReader(ours), csv.DictReader(theirs), strict=True)
        return sum(a["water_content_pct"] != b["water_content_pct"] for a, b in pairs)


def moisture(folder):
    sheet = folder / "moisture.csv"
    for count, repeats, target in ((200, 15, "half of pandas"), (1_000_000, 5, "the loop")):
        write_moisture(sheet, count)
        commands = {"hardpan": hardpan("moisture", sheet, "-o", folder / "hardpan.csv")}
        commands |= {n: baseline(n, sheet, folder / f"{n}.csv") for n in ("loop", "pandas")}
        compare(f"{count:,} moisture contents, CSV to CSV. Target: {target}", commands, repeats)
        for name in ("hardpan", "pandas"):
            wrong = differing_rows(folder / f"{name}.csv", folder / "loop.csv")
            print(f"  {wrong} of {name}'s results differ from the loop's")


def check(folder):
    for count, repeats, target in ((30, 15, 0.8), (10_000, 9, 3)):
        job = write_job(folder / str(count), count, folder / "example")
        commands = {
            "hardpan": hardpan("check", job, "-o", folder / "hardpan.csv"),
            "pandas": baseline("field", job / "field.csv", folder / "pandas.csv"),
        }
        compare(f"check, {count:,} tests, to CSV. Target: {target} times pandas", commands, repeats)


def growth(folder):
    jobs = {n: write_job(folder / str(n), n, folder / "example") for n in (10, 10_000, 100_000)}
    results = measure({n: hardpan("check", job, "--format", "json") for n, job in jobs.items()}, 3)
    print("\ncheck, with its audit, to JSON. Target: 400 MB, and linear")
    start_up = results.pop(10).seconds
    for count, own in results.items():
        print(f"  {count:7,} tests {own}   {1e6 * (own.seconds - start_up) / count:.0f} µs a test")
    print(f"  start-up, which is not counted in the time a test: {start_up:.2f} s", flush=True)


def reports(folder):
    archive, released = folder / "released.tar", folder / "released"
    run(["git", "-C", HERE.parent, "archive", "-o", archive, RELEASED, "src"])
    released.mkdir()
    run(["tar", "-xf", archive, "-C", released])
    # Each version reads its own example, which has the same tests.
    run(hardpan("new", released / "example", "--example", source=released / "src"))
    day = ("--day", "2026-05-04", "-o", folder / "day.pdf")
    commands = {
        "hardpan": hardpan("check", folder / "example", *day),
        "released": hardpan("check", released / "example", *day, source=released / "src"),
    }
    compare("a day's PDF. Target: half of the released version", commands, 9)
    whole = {"hardpan": hardpan("check", folder / "example", "-o", folder / "whole.pdf")}
    compare("the example job's PDF. Target: 3 s", whole, 5)
    job = write_job(folder / "5000", 5000, folder / "example")
    long = {"hardpan": hardpan("check", job, "-o", folder / "long.pdf")}
    compare("a PDF of 5,000 tests. Target: 500 MB", long, 3)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (moisture, check, growth, reports)}
    with tempfile.TemporaryDirectory() as scratch:
        run(hardpan("new", Path(scratch, "example"), "--example"))
        for name in sys.argv[1:] or parts:
            parts[name](Path(scratch))
