"""A day with no signal, in real Chromium at a phone's size, against a real server.

Wet densities of 127.6 and 121.0 pcf at 10 % are 116.0 and 110.0 dry: 96.7 and 91.7 % of 120.
"""

import datetime
import json
import re
import shutil
from collections import Counter
from pathlib import Path
from urllib.parse import urlencode

import pytest
from chromium import needs_chromium
from lab_process import Browser, form_with
from lab_support import PASSWORD, pdf_text, picture
from playwright.sync_api import expect

import hardpan

pytestmark = needs_chromium
PASS, FAIL = "Provisional pass", "Provisional fail"


@pytest.fixture
def phone(server, new_phone):
    server.start()
    own = new_phone()
    own.get_first_result()
    return own


def photograph(phone, name="a.jpg", content=None):
    sent = {"name": name, "mimeType": "image/jpeg", "buffer": content or picture("JPEG")}
    phone.page.get_by_label("Add a photograph").set_input_files(sent)
    phone.see("Photograph 1")


def in_the_office(server):
    browser = Browser(server.base)
    browser.send("/sign-in/", username="chief", password=PASSWORD)
    return browser


def places(server):
    return [test["readings"]["location"] for test in server.tests()[1:]]


def test_fifty_tests_with_the_server_stopped_are_each_stored_once(server, phone):
    phone.press("Plan", "Add a plan")
    phone.box("Drawing").set_input_files(
        {"name": "Sheet 4.png", "mimeType": "image/png", "buffer": picture()}
    )
    phone.press("Add it", "Sheet 4")
    phone.page.wait_for_function(
        "async () => (await (await caches.open('hardpan-site')).keys()).length > 20"
    )
    phone.go_on_site()
    phone.see("Pin it on the plan")
    phone.page.wait_for_timeout(1000)
    server.stop()
    phone.page.reload()
    phone.see("No signal")
    phone.box("Record each test's position").check()
    entered = []
    for at in range(1, 41):
        place, fails = f"Sta {at}+00", at % 4 == 0
        phone.see("Known to within 4 m")
        if at % 5 == 0:
            photograph(phone)
        if at == 4:
            phone.press("Pin it on the plan", "Tap the place")
            phone.page.locator("[data-drawing]").tap()
            phone.press("Use this place", "Move its pin")
        phone.enter(place, "121.0" if fails else "127.6", FAIL if fails else PASS)
        entered += [place] * (1 + fails)
        if fails:
            phone.press("Retest", "Retest of")
            phone.type("127.6", "10")
            phone.see(PASS)
        if at == 20:
            phone.restart()
            phone.open("/", "New field test")
        else:
            phone.press("Next test", "New field test")
    phone.press(re.compile("^Failures"), "No failure is outstanding")
    phone.see("120.0 pcf at 10.0 %")
    phone.press("Day", "The day's notes")
    phone.fill(
        {"Weather": "Dry, 18 C", "Who was told": "The foreman", "Narrative": "Lifts 3 and 4."}
    )
    phone.press("Save, and submit the day for review", "62 entries not yet sent")
    phone.restart()
    phone.open("/projects/1/field/new/", "62 entries not yet sent")
    server.start()
    phone.send()
    phone.see("51 tests submitted")

    tests = server.tests()
    assert places(server) == entered
    assert [test["id"] for test in tests] == [f"T{at:02}" for at in range(1, 52)]
    assert Counter(test["verdict"] for test in tests) == {"pass": 41, "fail": 10}
    assert all(
        own["cleared_by"] == tests[at + 1]["id"]
        for at, own in enumerate(tests)
        if own["verdict"] == "fail"
    )
    assert [tests[1]["readings"][key] for key in ("latitude", "position_accuracy_m")] == [
        "36.700000",
        "4",
    ]
    assert re.fullmatch(r"\d\d:\d\d", tests[1]["readings"]["time"])
    office = in_the_office(server)
    pages = [office.text(f"/records/{test['record_id']}/") for test in tests]
    assert Counter(page.count("?small=1") for page in pages) == {0: 43, 1: 8}
    plan = office.text("/projects/1/plans/")
    assert re.findall(r'aria-label="(T\d+: [^"]+)', plan) == ["T05: Passed on retest", "T06: Pass"]
    at = re.search(r"translate\((\d+) (\d+)", plan).groups()
    assert list(map(int, at)) == pytest.approx([320, 240], abs=3)  # The middle of 640 by 480.
    day = tests[0]["readings"]["date"]
    report = pdf_text(office.get(f"/projects/1/reports/?form=pdf&first={day}&last={day}"))
    assert all(
        words in report for words in ("Dry, 18 C", "The foreman", "Lifts 3 and 4.", "Sheet 4")
    )
    assert "from the server to read" not in phone.page.inner_text("body")


def test_an_answer_that_is_lost_stores_nothing_twice(server, phone):
    phone.go_on_site()
    lost = []

    def lose_each_first_answer(route):
        key = route.request.headers["idempotency-key"]
        if key in lost:
            return route.continue_()
        lost.append(key)
        route.fetch()
        return route.abort()

    phone.context.route("**/field-tests", lose_each_first_answer)
    for at in range(3):
        phone.enter(f"Sta {at}", "121.0", FAIL)
        phone.press("Next test", "New field test")
    phone.press("Queue", "Not yet sent")
    phone.press("Send now", "Queue")
    phone.page.wait_for_timeout(500)
    assert places(server) == ["Sta 0", "Sta 1", "Sta 2"]
    phone.restart()
    phone.go_on_site()
    phone.send()
    assert (len(lost), places(server)) == (3, ["Sta 0", "Sta 1", "Sta 2"])


def test_two_phones_never_clash(server, phone, new_phone):
    phones = {"North": phone, "South": new_phone()}
    phones["South"].sign_in()
    for own in phones.values():
        own.go_on_site()
    server.stop()
    for side, own in phones.items():
        for at in range(3):
            own.enter(f"{side} {at}", "121.0", FAIL)
            own.press("Retest", "Retest of")
            own.type("127.6", "10")
            own.press("Next test", "New field test")
        own.press("Day", "The day's notes")
        own.fill({"Narrative": f"{side} side."})
        own.press("Save the notes", "7 entries not yet sent")
    server.start()
    for own in phones.values():
        own.page.get_by_role("button", name="Send now").click()
    for own in phones.values():
        own.see("Nothing is waiting")
    tests = {test["id"]: test for test in server.tests()[1:]}
    assert sorted(tests) == [f"T{at:02}" for at in range(2, 14)]
    failures = [own for own in tests.values() if own["verdict"] == "fail"]
    assert len(failures) == 6
    assert all(
        tests[own["cleared_by"]]["readings"]["location"] == own["readings"]["location"]
        for own in failures
    )
    notes = in_the_office(server).text("/projects/1/days/")
    assert ("North side." in notes, "South side." in notes) == (True, True)


def test_a_refusal_an_ended_sign_in_and_a_changed_result_lose_nothing(server, phone, new_phone):
    phone.go_on_site()
    server.stop()
    phone.page.get_by_text("Date, depth, sample and position").click()
    phone.fill({"Test number": "T01"})
    photograph(phone)
    phone.enter("Taken number", "121.0", FAIL)
    phone.press("Retest", "Retest of")
    phone.type("127.6", "10")
    phone.press("Next test", "New field test")
    phone.enter("After it", "127.6", PASS)
    phone.context.clear_cookies()
    server.start()
    office = in_the_office(server)
    stricter = {"zones0-min_compaction_pct": "98", "reason": "Addendum"}
    asked = office.send("/projects/1/settings/", **stricter)
    office.get(
        "/projects/1/settings/", urlencode(form_with(asked, ["previewed"]), doseq=True).encode()
    )

    phone.open("/projects/1/site/#queue", "Your sign-in has ended")
    with phone.page.expect_download() as saved:
        phone.press("Save to a file", "4 entries not yet sent")
    file = saved.value.path()
    assert [own["kind"] for own in json.loads(file.read_text())["entries"]] == [
        "test",
        "photograph",
        "test",
        "test",
    ]
    phone.sign_in()
    phone.press(re.compile("1 refused"), "This project already has T01")
    phone.see("It was pass at 96.7 % on this phone. The server's result is fail at 96.7 %.")
    assert places(server) == ["After it"]
    phone.press("I have read this", "1 refused")
    phone.press("Correct it", "already has T01")
    expect(phone.box("Test number")).to_be_focused()
    phone.fill({"Test number": ""})
    phone.press("Save, and show the result", "This is the server's result")
    phone.send()
    assert places(server) == ["After it", "Taken number", "Taken number"]

    other = new_phone()
    other.sign_in()
    other.go_on_site()
    other.press("Queue", "Not yet sent")
    other.box("Add the entries of a saved file").set_input_files(file)
    other.see("4 of its entries were added")
    other.see(re.compile("used for another request.*Waiting for an earlier entry", re.S))
    assert len(places(server)) == 3


def test_signing_out_warns_and_clears_the_copy_but_not_the_queue(server, phone):
    phone.go_on_site()
    phone.context.route("**/api/**", lambda route: route.abort())
    phone.enter("Sta 9", "127.6", PASS)
    phone.open("/", "1 entry not yet sent")
    phone.page.get_by_text("Menu").click()
    phone.press("Sign out", "Sign in")
    assert phone.asked[0].startswith("1 entry has not been sent")
    server.stop()
    phone.open("/projects/1/site/", "no project has been copied")
    server.start()
    phone.context.unroute("**/api/**")
    phone.sign_in()
    expect(phone.page.locator("#queue-bar")).to_be_hidden()
    phone.go_on_site()
    assert places(server) == ["Sta 9"]


def test_the_queue_survives_an_upgrade(server, phone, tmp_path):
    phone.go_on_site()
    server.stop()
    phone.enter("Before it", "127.6", PASS)
    newer = shutil.copytree(Path(hardpan.__file__).parent, tmp_path / "newer" / "hardpan")
    with (newer / "web/static/lab/site/site.js").open("a") as script:
        script.write("document.querySelector('main').append('The newer version');")
    server.env["PYTHONPATH"] = str(newer.parent)
    phone.context.route("**/api/**", lambda route: route.abort())
    server.start()
    phone.open("/projects/1/site/", re.compile("1 entry not yet sent.*The newer version", re.S))
    phone.context.unroute("**/api/**")
    phone.send()
    assert places(server) == ["Before it"]


def test_a_repeat_test_takes_three_taps_and_fifteen_keys(server, phone):
    phone.go_on_site()
    phone.enter("Sta 12+00", "127.6", "96.7 %")
    page = phone.page
    page.get_by_role("link", name="Next test").tap()
    expect(phone.box("Location")).to_be_focused()
    page.keyboard.type("12+50")
    phone.box("Wet density, pcf").tap()
    page.keyboard.type("128.1\n10.2")
    page.get_by_role("button", name="Save, and show the result").tap()
    phone.see(re.compile(r"T03, Sta 12\+50.*96\.8 %", re.S))  # 128.1 / 1.102 is 116.2.

    phone.press("Next test", "New field test")
    phone.fill({"Unit of moisture": "pcf"})
    phone.enter("Sta 13+00", "127.6", "T04", moisture="11.6")
    phone.press("Next test", "New field test")
    expect(phone.box("Unit of moisture")).to_have_value("moisture_pcf")
    last = server.tests()[-1]
    assert (last["dry_density"], "water_content_pct" in last["readings"]) == (116, False)


def test_a_draft_does_not_carry_yesterdays_date(phone):
    phone.go_on_site()
    phone.fill({"Location": "Sta 7", "Wet density, pcf": "127.6"})
    tomorrow = datetime.datetime.now(datetime.UTC) + datetime.timedelta(days=1)
    phone.context.clock.set_fixed_time(tomorrow)
    phone.open("/projects/1/site/?again#test", "It now has today's date")
    expect(phone.box("Wet density, pcf")).to_have_value("127.6")
    expect(phone.page.locator("#id_date")).to_have_value(str(tomorrow.date()))
    phone.see("no usable standard count")


def test_where_no_service_worker_can_run_the_page_says_so(server, phone):
    phone.context.add_init_script(
        "delete Navigator.prototype.serviceWorker; delete Navigator.prototype.locks"
    )
    phone.go_on_site()
    phone.see("cannot open without a signal")
    phone.enter("Sta 3", "127.6", "This is the server's result")


def test_the_app_can_be_installed(phone):
    phone.go_on_site()
    tools = phone.context.new_cdp_session(phone.page)
    assert tools.send("Page.getInstallabilityErrors")["installabilityErrors"] == []
