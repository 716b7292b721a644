"""Every page at a phone's size: axe-core's findings, and the size of what a glove must press."""

import os
import re
from pathlib import Path

from axe_playwright_python.base import AXE_SCRIPT
from chromium import needs_chromium
from lab_support import picture

pytestmark = needs_chromium
PICTURES = os.environ.get("PAGE_PICTURES")  # A folder, to look at each page.
NOT_PAGES = re.compile(r"\.(zip|svg)$|/(report|file|photograph)/|^/(reports/\d+/$|api)|form=")
LINKS = """[...document.links].filter(own => own.origin === location.origin)
  .map(own => own.pathname + own.search)"""
SMALL = """[...document.querySelectorAll(
    "a, button, select, summary, textarea, .button, input:not(.hidden, [type=checkbox])")]
  .filter(own => own.checkVisibility() && !own.closest(".message, p.card"))
  .filter(own => own.getBoundingClientRect().height < 48).map(own => own.outerHTML.slice(0, 80))"""


def findings(phone, name):
    page = phone.page
    assert not page.evaluate("document.documentElement.scrollWidth > innerWidth"), name
    if PICTURES:
        page.screenshot(
            path=Path(PICTURES, re.sub(r"\W+", "-", name).strip("-") + ".png"), full_page=True
        )
    page.evaluate(AXE_SCRIPT)
    found = page.evaluate("axe.run({resultTypes: ['violations']})")["violations"]
    serious = (own for own in found if own["impact"] in ("serious", "critical"))
    return [(name, own["id"], own["nodes"][0]["html"][:100]) for own in serious]


def kind_of(path, words):
    """One record of each kind stands for the rest."""
    path = re.sub(r"\d+", "N", path.partition("?")[0])
    return (
        path + re.sub(r"\W*[\w-]*\d.*", "", words)
        if path in ("/records/N/", "/equipment/N/")
        else path
    )


def test_no_page_has_a_serious_finding_or_runs_off_the_screen(server, new_phone):
    server.start("--example")
    phone = new_phone()
    phone.page.goto(server.link)
    found = findings(phone, "setup")
    phone.become_administrator("Home")
    phone.open("/projects/1/plans/", "Add a plan")
    phone.box("Drawing").set_input_files(
        {"name": "Sheet 4.png", "mimeType": "image/png", "buffer": picture()}
    )
    phone.press("Add it", "Sheet 4")
    waiting, seen = (
        [
            "/",
            "/start/",
            "/sign-in/",
            "/nowhere/",
            "/projects/1/field/new/?skip=1",
            "/projects/1/field/count/",
        ],
        set(),
    )
    for path in waiting:
        if kind_of(path, "") in seen or "/site/" in path:
            continue
        if path.startswith("/records/") and path.count("/") == 3:
            markup = phone.context.request.get(server.base + path).text()
            if kind_of(path, re.search("<h1>(.*)", markup)[1]) in seen:
                continue
        phone.page.goto(server.base + path)
        seen.add(kind := kind_of(path, phone.page.locator("h1").first.text_content()))
        found += findings(phone, kind if kind != "/" else "home")
        waiting += [
            own
            for own in dict.fromkeys(phone.page.evaluate(LINKS))
            if own not in waiting and not NOT_PAGES.search(own)
        ]
    assert len(seen) > 45

    small = []

    def look(name):
        found.extend(findings(phone, f"site {name}"))
        small.extend(phone.page.evaluate(SMALL))

    phone.open("/projects/1/site/", re.compile(r"copy is from.*Standard count", re.S))
    server.stop()
    look("1 count")
    count = {"Density count": "2494", "Moisture count": "650"}
    phone.fill(count)
    phone.press("Check the gauge", "Provisional")
    look("2 count result")
    phone.open("/projects/1/site/#test", "New field test")
    phone.fill({"Zone": "pavement", "Proctor": "P1"})
    look("3 test")
    phone.press("Pin it on the plan", "Tap the place")
    phone.page.locator("[data-drawing]").tap()
    look("4 plan")
    phone.press("Use this place", "Move its pin")
    phone.enter("Sta 2+00", "121", "Provisional fail")
    look("5 result")
    for tab, then in (("Failures", "Proctors"), ("Day", "Narrative"), ("Queue", "Not yet sent")):
        phone.press(re.compile(f"^{tab}"), then)
        look(f"6 {tab}")
    assert not found + small, "\n".join(map(str, found + small))
