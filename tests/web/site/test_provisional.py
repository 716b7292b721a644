"""The phone's JavaScript against the Python core. PROVISIONAL_CASES says how many to try."""

import os
import random
from collections import Counter
from pathlib import Path

from chromium import LAUNCH, needs_chromium
from made_up_sites import Site
from playwright.sync_api import sync_playwright

import hardpan.web
from hardpan.web.models import Equipment, Record
from hardpan.web.site.rules import rules_of
from hardpan.web.store import field_tests, saving
from hardpan.web.store.calculation.dependencies import Dependencies

CASES, TO_A_SITE = int(os.environ.get("PROVISIONAL_CASES", 4_000)), 100
SCRIPTS = Path(hardpan.web.__file__).parent / "static/lab/site"
JUDGE = """async ({ rules, counts, tests }) => {
  const { judgeTest } = await import("/provisional.js");
  const { judgeCounts } = await import("/standard_counts.js");
  return {
    counts: rules.gauges.flatMap((gauge) => judgeCounts(rules, gauge.name, counts)),
    tests: tests.map((test) => judgeTest(rules, test, counts)),
  };
}"""
pytestmark = needs_chromium


def a_day_on(site):
    """What the phone is given, and what the server says once it has all of that."""
    pick = site.random.choice
    made = [
        (gauge, site.count(gauge, back, 0.15))
        for gauge in sorted(site.gauges, key=lambda own: own.key)
        for back in pick([(1, 0), (1, 0), (1, 0), (1, 0, 0), (1, 1, 0, 0), (0,)])
    ]
    sent = pick([0, 0, 0, 1, len(made)])
    for gauge, head in made[:sent]:
        field_tests.add_count(gauge, head, None)
    site.project.refresh_from_db()
    rules = rules_of(site.project)
    counts = [field_tests.add_count(gauge, head, None).result for gauge, head in made[sent:]]
    site.project.keeps_counts = True
    tests, dependencies, results = (
        [site.test() for _ in range(TO_A_SITE)],
        Dependencies(site.project),
        [],
    )
    for head in tests:
        record = Record(project=site.project, kind="field", name="T", head=head)
        saving.prepare(record, site.today)
        results.append(dependencies.result(record))
    Equipment.objects.update(is_retired=True)
    return (
        {"rules": rules, "counts": [head for _, head in made[sent:]], "tests": tests},
        counts,
        results,
    )


def on_the_phone(inputs):
    def serve(route):
        name = route.request.url.rpartition("/")[2]
        route.fulfill(path=SCRIPTS / name) if name else route.fulfill(
            body="", content_type="text/html"
        )

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(**LAUNCH).new_page()
        page.route("**", serve)
        page.goto("http://localhost/")
        return [page.evaluate(JUDGE, own) for own in inputs]


def figure(result, name):
    value = getattr(result, name)
    return getattr(value, "value", value)


def test_the_phone_never_differs_from_the_core(lab):
    days = [a_day_on(Site(random.Random(seed), seed)) for seed in range(CASES // TO_A_SITE)]
    tally, differences = Counter(), []
    for (given, counts, results), phone in zip(days, on_the_phone(d[0] for d in days), strict=True):
        for core, own in zip(counts, phone["counts"], strict=True):
            tally["count", core, own["result"]] += 1
            differences += [(given["counts"], core, own)] * (
                own["result"] not in (core, "unjudged")
            )
        for test, core, own in zip(given["tests"], results, phone["tests"], strict=True):
            tally["test", core.verdict, own["result"]] += 1
            figures = {} if "sample_id" in test else own["figures"]
            figures.pop("oversize_pct", None)
            theirs = {name: str(figure(core, name)) for name in figures}
            if own["result"] not in (core.verdict, "unjudged") or figures != theirs:
                differences.append(
                    (test, own, core.verdict, theirs, [f.message for f in core.holds])
                )
            elif own["result"] != "unjudged":
                tally["on a limit"] += core.compaction_pct == core.zone.min_compaction_pct or (
                    core.water_from_optimum_pct in (core.zone.water_limits_pct or ())
                )
                exact = 100 * core.dry_density.value / core.reference_dry_density.value
                tally["on a tie"] += (exact / core.specification.round_to) % 1 == 0.5
            elif core.verdict != "undetermined":
                tally["left to the server", own["reasons"][0]] += 1
    print(*sorted(f"{key}: {count:,}" for key, count in tally.items()), sep="\n")
    assert not differences, differences[:3]
    assert min(tally["on a limit"], tally["on a tie"], tally["count", "fail", "fail"]) > 0
    for verdict in ("pass", "fail"):  # To leave everything to the server would differ from nothing.
        assert tally["test", verdict, verdict] > 4 * tally["test", verdict, "unjudged"]
