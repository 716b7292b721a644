import io
import re
import tomllib
import zipfile

import pytest
from lab_support import form_in, mistakes, named, pdf_text, text_of

from hardpan.web.models import Closing, Report


@pytest.fixture
def url(project):
    return f"/projects/{project.pk}/audit/"


def close(reviewer, url, note, form=None, **more):
    form = (form or form_in(reviewer.get(url), "note")) | {"note": note, **more}
    return text_of(reviewer.post(f"{url}close/", form, follow=True))


def test_a_finding_is_closed_with_a_note_that_the_internal_copy_prints(
    site, approve, reviewer, url
):
    approve(named("P1", "proctor"), site("T1", wet="121"))
    assert "T1 failed, with no passing retest" in reviewer.read(url)
    assert "Say what was checked" in close(reviewer, url, " ")
    assert "Every finding is closed" in close(reviewer, url, "Dug out <b>today</b>")
    assert named("T1").is_open
    reviewer.save(url.replace("audit", "reports"), {"issue-first": ""})
    issued = pdf_text(reviewer.get(f"/reports/{Report.objects.get().pk}/").content)
    assert ("Dug out" in issued, "outstanding" in issued) == (False, True)
    internal = reviewer.get(url.replace("audit", "reports"), {"form": "pdf-internal"})
    report = pdf_text(internal.content)
    assert re.search(r"Closed by Reviewer on \S+ Dug out <b>today</b>", report)
    assert "Reopened by Reviewer: Wrong pad" in close(reviewer, url, "Wrong pad", reopen="")
    assert Closing.objects.count() == 2


def test_a_note_covers_only_the_tests_that_its_reviewer_saw(site, reviewer, url):
    site("T1", wet="121")
    stale = form_in(reviewer.get(url), "note")
    close(reviewer, url, "Accepted")
    site("T2", wet="122", retest_of="T1")
    assert "There is more to it than when it was closed" in reviewer.read(url)
    said = close(reviewer, url, "Long note", stale)
    assert "has changed since you opened this page" in said
    assert "You wrote: Long note" in said


def test_a_mark_opens_its_test_and_the_plan_is_to_scale(site, technician, url):
    places = {"A": (0, 0), "B": (30, 0), "C": (0, 30)}
    tests = [
        site(name, "121" if name == "C" else "127.6", easting=str(x), northing=str(y))
        for name, (x, y) in places.items()
    ]
    mark = r'<a href="(\S+)"[^>]* transform="translate\((\S+) (\S+)\)" class="(\w+)"'
    a, b, c = marks = re.findall(mark, technician.get(url).content.decode())
    assert [own[0] for own in marks] == [test.get_absolute_url() for test in tests]
    assert [own[3] for own in marks] == ["pass", "pass", "open"]
    assert float(b[1]) - float(a[1]) == pytest.approx(float(a[2]) - float(c[2]), abs=0.2)


def test_frequencies_and_hold_points_are_set_in_a_form_and_exported(site, reviewer, url):
    site("T1")
    form = {
        **{"frequency0-name": "road", "frequency0-volume_placed": "450,5"},
        **{"hold_points0-name": "Seeding", "hold_points0-clause": "205.10"},
        **{"hold_points0-when": "after", "hold_points0-zones": "road; fill"},
    }
    assert "frequency0-volume_per_test" in mistakes(reviewer.send(f"{url}settings/", form))
    reviewer.save(f"{url}settings/", form | {"frequency0-volume_per_test": "150"})
    reviewer.save(f"{url}settings/", same_place_m="5")
    page = reviewer.read(url)
    assert "it needs 4" in page
    assert "'Seeding' (205.10) is still outstanding" in page
    folder = zipfile.ZipFile(io.BytesIO(reviewer.get(url.replace("audit/", "job.zip")).content))
    tables = tomllib.loads(folder.read("job/job.toml").decode())
    assert tables["audit"] == {"same_place_m": 5}
    assert tables["hold_points"] == {
        "Seeding": {"clause": "205.10", "when": "after", "zones": ["road", "fill"]}
    }


def test_a_zone_that_the_audit_names_must_exist(reviewer, url):
    form = {"hold_points0-name": "Survey", "hold_points0-zones": "raod"}
    assert "'raod' is not a zone" in text_of(reviewer.send(f"{url}settings/", form))
    reviewer.save(f"{url}settings/", form | {"hold_points0-zones": "road"})
    settings = url.replace("audit", "settings")
    cleared = {
        name: "" for name in reviewer.filled(settings, {"zones1-name": ""}) if "zones1" in name
    }
    assert "'road' is not a zone" in text_of(reviewer.send(settings, cleared))
    reviewer.save(settings, {"zones1-name": "street"})
    assert reviewer.filled(f"{url}settings/", {"hold_points0-name": ""})["hold_points0-zones"] == [
        "street"
    ]
