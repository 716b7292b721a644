"""A real server, its own worker, and a restart."""

import re
import time
from urllib.parse import urlencode

from lab_process import Browser, form_with
from lab_support import PASSWORD
from post_office import PostOffice

FIRST = {
    **{"name": "Dam", "zone": "core", "min_compaction_pct": "95", "location": "Ch 40"},
    **{"max_dry_density": "120", "optimum_water_pct": "10", "wet_density": "127.6"},
    **{"density_count": "2500", "moisture_count": "650", "water_content_pct": "10"},
}


def until(is_so):
    end = time.monotonic() + 90
    while not is_so():
        assert time.monotonic() < end
        time.sleep(0.3)


def test_the_outbox_survives_a_restart(server):
    office = PostOffice()
    server.start()
    chief = Browser(server.link)
    chief.send(server.link, name="Chief", username="chief", new_password=PASSWORD)
    chief.send("/laboratory/", allows_self_approval="on")
    chief.send("/start/", **FIRST)
    chief.send("/projects/1/settings/", mailing_list="client@example.com")
    for action in ("submit", "approve"):
        page = chief.text("/projects/1/review/")
        chosen = re.findall(rf'form="{action}" name="chosen" value="(.+?)"', page)
        form = form_with(page, ["day", "once"]) | {"action": action, "chosen": chosen}
        chief.get("/projects/1/review/act/", urlencode(form, doseq=True).encode())
    server.stop()
    server.env |= {"HARDPAN_SMTP_URL": f"smtp://127.0.0.1:{office.port}"}
    server.env |= {"HARDPAN_MAIL_FROM": "lab@example.com"}
    server.start()
    assert "It is in the outbox" in chief.send("/projects/1/reports/", **{"issue-mails": "on"})
    until(lambda: "The next try is on" in chief.text("/projects/1/outbox/"))
    form = form_with(page := chief.text("/projects/1/outbox/"), ["once", "version"])
    again = re.search(r'name="again" value="(\d+)"', page)[1]
    server.stop()
    office.open()
    try:
        server.start()
        chief.get("/projects/1/outbox/", urlencode(form | {"again": again}, doseq=True).encode())
        until(lambda: "The mail server took it" in chief.text("/projects/1/outbox/"))
    finally:
        office.close()
    assert [to for to, _ in office.taken] == [["client@example.com"]]
