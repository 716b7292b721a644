"""Whole-process time and memory, beside baselines in the same run. Needs pandas, and Unix.

    python benchmarks/speed.py

The readings are made up, from a fixed seed.
"""

import csv
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HERE = Path(__file__).parent
HARDPAN = [sys.executable, "-m", "hardpan"]


def measure(commands, repeats):
    """Each command's median seconds and peak megabytes. They take turns, to share any noise."""
    seconds = {name: [] for name in commands}
    megabytes = dict.fromkeys(commands, 0)
    for _ in range(repeats):
        for name, command in commands.items():
            start = time.perf_counter()
            process = subprocess.Popen(
                command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
            )
            _, status, usage = os.wait4(process.pid, 0)
            seconds[name].append(time.perf_counter() - start)
            process.returncode = os.waitstatus_to_exitcode(status)
            if process.returncode:
                sys.exit(f"{name} ended with status {process.returncode}")
            peak = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
            megabytes[name] = max(megabytes[name], peak)
    return {name: (statistics.median(seconds[name]), megabytes[name]) for name in commands}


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
    shutil.copytree(example, folder)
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


def differing_rows(first, second):
    with first.open(newline="") as ours, second.open(newline="") as theirs:
        pairs = zip(csv.DictReader(ours), csv.DictReader(theirs), strict=True)
        return sum(a["water_content_pct"] != b["water_content_pct"] for a, b in pairs)


def moisture(folder, count, repeats):
    sheet = folder / "moisture.csv"
    write_moisture(sheet, count)
    commands = {"hardpan": [*HARDPAN, "moisture", sheet, "-o", folder / "hardpan.csv"]}
    for name in ("loop", "pandas"):
        commands[name] = [
            sys.executable,
            HERE / f"baseline_{name}.py",
            sheet,
            folder / f"{name}.csv",
        ]
    results = measure(commands, repeats)
    print(f"\n{count:,} water contents, CSV to CSV")
    for name, (seconds, megabytes) in results.items():
        ratio = results["hardpan"][0] / seconds
        wrong = differing_rows(folder / f"{name}.csv", folder / "loop.csv")
        print(
            f"  {name:8}{seconds:7.2f} s {megabytes:5.0f} MB   hardpan takes {ratio:.2f} times this"
            f"   {wrong} results differ from the loop's"
        )


def check(folder):
    subprocess.run(
        [*HARDPAN, "new", folder / "example", "--example"], check=True, capture_output=True
    )
    commands = {}
    for count in (10, 10_000, 100_000):
        write_job(folder / str(count), count, folder / "example")
        commands[count] = [*HARDPAN, "check", folder / str(count), "--format", "json"]
    results = measure(commands, 3)
    print("\nhardpan check, to JSON")
    start_up = results.pop(10)[0]
    for count, (seconds, megabytes) in results.items():
        each = 1e6 * (seconds - start_up) / count
        print(f"  {count:7,} tests {seconds:6.2f} s {megabytes:5.0f} MB   {each:.0f} µs a test")
    print(f"  start-up, which is not counted in the time a test: {start_up:.2f} s")


def reports(folder):
    write_job(folder / "2000", 2000, folder / "example")
    results = measure(
        {
            "the example job's PDF": [
                *HARDPAN,
                "check",
                folder / "example",
                "-o",
                folder / "a.pdf",
            ],
            "2,000 field tests' PDF": [*HARDPAN, "check", folder / "2000", "-o", folder / "b.pdf"],
            "importing matplotlib": [sys.executable, "-c", "import matplotlib.figure"],
        },
        5,
    )
    print()
    for name, (seconds, megabytes) in results.items():
        print(f"{name:24}{seconds:6.2f} s {megabytes:5.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        moisture(Path(scratch), 200, 15)
        moisture(Path(scratch), 1_000_000, 3)
        check(Path(scratch))
        reports(Path(scratch))
