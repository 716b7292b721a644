"""A technician's day in real Chromium, against a real server."""

import re
from pathlib import Path

import pytest
from chromium import needs_chromium
from lab_support import pdf_text
from playwright.sync_api import expect

pytestmark = needs_chromium


def set_up(day):
    day.become_administrator()
    day.open("/equipment/new/container/", "New container")
    day.fill({"Name or number": "C1", "Tare, g": "20.00"})
    day.press("Save", "Saved container")
    day.press("Home", "no project yet")
    day.press("New project", "Zones")
    day.fill({"Name": "Access road"})
    day.press("Save", "No field tests yet")


def standard_count(day):
    day.press("Overview", "Outstanding failures")
    day.press("New field test", "Add a gauge")
    day.press("Add a gauge", "New gauge")
    day.fill({"Name or number": "G1", "Prescale": "16"})
    day.press("Save", "Check the gauge")
    expect(day.box("Gauge")).to_have_value("G1")
    day.fill({"Density count": "2500", "Moisture count": "650"})
    day.press("Check the gauge", "Standard count of G1")
    day.press("Go on to the tests", "New field test")


@pytest.mark.parametrize("width", [1280, 390])
def test_a_whole_day(server, new_phone, width):
    server.start()
    day = new_phone(width)
    page = day.page
    set_up(day)

    day.press("New sample", "Hand specimen")
    day.fill({"Sample": "S1", "Location": "Borrow pit", "Largest particle, mm": "4,75"})
    day.see("Collect at least 100 g")
    page.get_by_text("Position", exact=True).click()
    page.get_by_role("button", name="Use this phone's location").click()
    expect(day.box("Latitude")).to_have_value("36.700000")
    day.press("Save", "Custody")

    day.press("Weigh it", "Weigh a tray")
    day.type("C1")
    expect(day.box("Tare, g, row 1")).to_have_value("20.00")
    expect(day.box("Wet + tare, g, row 1")).to_be_focused()
    page.keyboard.type("132,00")
    page.keyboard.press("Control+Enter")
    day.see("Saved 1 on the tray")
    expect(day.box("Container")).to_be_focused()
    day.type("C1", "120.00")
    day.see(re.compile(r"Moisture content\s*12\.0"))

    page.get_by_role("link", name="Moisture content S1").click()
    day.press("Proctors", "None yet")
    day.press("New Proctor", "Oversize")
    day.fill(
        {
            "Proctor": "P1",
            "Standard, as run": "D1557-78",
            "Method": "A",
            "Mold volume, cm³": "944",
            "Empty mold, g": "4200",
        }
    )
    day.press("Go on to the points", "No points yet")
    # Dry densities of 112, 117, 120, 117 and 112 pcf, at 6 to 14 %.
    for at, (mold, wet) in enumerate(
        (("5995", "126"), ("6111", "128"), ("6196", "130"), ("6182", "132"), ("6131", "134"))
    ):
        day.fill(
            {"Mold + soil, g": mold, "Tare, g": "20", "Wet + tare, g": wet, "Dry + tare, g": "120"}
        )
        day.box("Dry + tare, g").press("Enter")
        expect(page.locator("table").first.locator("tbody tr")).to_have_count(at + 1)
        day.see(
            {1: re.compile(r"next point at\s*9\.5"), 4: re.compile(r"density\s*120\.0")}.get(
                at, "Add a point"
            )
        )
    page.wait_for_function("() => document.querySelector('.chart img').naturalWidth > 0")

    standard_count(day)
    day.fill(
        {
            "Location": "Sta 1+00",
            "Wet density, pcf": "1210",
            "Moisture": "10",
            "Zone": "pavement",
            "Proctor": "P1",
        }
    )
    day.press("Save, and show the result", "No soil has a density")
    expect(day.box("Wet density, pcf")).to_be_focused()
    day.fill({"Wet density, pcf": "121,0"})
    day.press("Save, and show the result", "91.7 % is under the 95 % required")
    day.see("This is the server's result")
    day.press("Retest", "Retest of T01")
    day.fill({"Wet density, pcf": "127.6", "Moisture": "10"})
    day.press("Save, and show the result", "96.7 % meets the 95 % required")
    day.see("This is the server's result")
    day.press(re.compile("Access road"), "Every field test passed, or passed on retest")

    day.press("Reports", "Download")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download").click()
    report = pdf_text(Path(download.value.path()).read_bytes())
    assert all(
        words in report
        for words in ("Access road", "Passed on retest T02", "91.7", "96.7", "Draft")
    )
