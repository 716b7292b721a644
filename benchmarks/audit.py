"""How often the audit finds a planted fault, how often it troubles an honest job, and its time.

    python benchmarks/audit.py [FIRST_SEED]

Every job is simulated: see simulated_jobs.py.
"""

import gc
import sys
import time
from collections import Counter
from functools import partial

import simulated_jobs as simulated

import hardpan
from hardpan.job.check import calculate, with_audit

JOBS = 200
FAINTER = {
    "clustered-at-limit, in work 1.5 to 2.5 over": partial(
        simulated.clustered_at_limit, over=(1.5, 2.5)
    ),
    "gauge-bias, of 0.5 to 1 point": partial(simulated.gauge_bias, bias=(0.5, 1)),
}


def read(job):
    return hardpan.job_from_records(*job.sheets(), settings=job.settings())


def findings(job):
    return hardpan.check_job(read(job)).findings


def is_found(code, job, planted):
    names = {test.name for test in planted}
    return any(f.code == code and (not names or names.intersection(f.tests)) for f in findings(job))


def rates(seeds):
    drawn = [{f.code for f in findings(simulated.honest(seed))} for seed in seeds]
    false = Counter(code for codes in drawn for code in codes)
    print(f"{'of ' + str(len(seeds)) + ' jobs':46}planted, found   honest, drew it")
    for name, plant in (simulated.FAULTS | FAINTER).items():
        code = name.partition(",")[0]
        found = sum(is_found(code, *plant(seed)) for seed in seeds)
        print(f"{name:46}{found:14}{false[code] if name == code else '':18}")
    print(f"honest jobs that drew any finding: {sum(map(bool, drawn))}")


def timed(size):
    gc.set_threshold(100_000, 50, 1000)  # As the command line does.
    job = read(simulated.honest(1, size))
    start = time.perf_counter()
    outcome = calculate(job, lambda items, _: items)
    checked = time.perf_counter()
    codes = Counter(found.code for found in with_audit(outcome).findings)
    audit = time.perf_counter() - checked
    print(
        f"\n{size:,} tests: check {checked - start:.1f} s, audit {audit:.1f} s; found {dict(codes)}"
    )


if __name__ == "__main__":
    first = int(sys.argv[1]) if len(sys.argv) > 1 else 10_001
    rates(range(first, first + JOBS))
    timed(100_000)
