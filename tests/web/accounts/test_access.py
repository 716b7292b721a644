"""Every view, as a member, a guest, an outsider and nobody."""

import re

import pytest
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse
from lab_support import PASSWORD, file, mistakes, named, picture, text_of

from hardpan.web.accounts.views import setup_path
from hardpan.web.models import Acceptance, BackgroundJob, Equipment, Record, Report, Upload, User
from hardpan.web.store.search import words_in

# The least role that may open each view, and what it is about.
VIEWS = {
    "guest": {
        "": "projects verify account",
        "project": "project project-chart list-field list-proctor list-moisture reports",
        "test": "record record-chart",
        "report": "report",
    },
    "technician": {
        "": "oven container least-mass equipment new-item",
        "project": (
            "list-sample new-test new-count new-proctor new-sample bench review act uploads "
            "job-folder audit day-notes gauge-places site site-copy plans"
        ),
        "test": "edit void restore record-report rename",
        "sample": "label custody",
        "photo": "photograph",
        "gauge": "item edit-item rename-item new-check new-certificate item-count item-chart",
        "upload": "upload upload-file",
        "plan": "plan-picture",
        "job": "background-job",
    },
    "reviewer": {
        "": "new-project start signing import-job",
        "proctor": "choose choice-chart",
        "project": "project-settings audit-settings close-finding new-zone day-review outbox",
        "report": "amend-report",
        "test": "accept",
        "acceptance": "withdraw",
    },
    "administrator": {"": "people new-person laboratory", "user": "person"},
}
OPEN_TO_ALL = {"sign-in", "sign-out", "setup", "health", "site-file", "service-worker", "manifest"}
TESTED_WITH_THEIR_FEATURE = {"preview-job", "api-tokens"}
OF_THE_LAB = ("", "gauge", "user")
MORE = {"project-chart": ["by-date"], "new-item": ["mold"]}
EVERY = [
    (name, about, role)
    for role, groups in VIEWS.items()
    for about, names in groups.items()
    for name in names.split()
]


def names_in(patterns):
    for own in patterns:
        if not isinstance(own, URLResolver):
            yield own.name
        elif own.namespace != "api":
            yield from names_in(own.url_patterns)


def test_no_view_is_left_out():
    listed = {name for name, *_ in EVERY} | OPEN_TO_ALL | TESTED_WITH_THEIR_FEATURE
    assert set(names_in(get_resolver().url_patterns)) == listed


@pytest.fixture
def urls(example, person):
    chief = person("administrator", "chief")
    chief.act("approve", named("P3", "proctor"), named("T01"))
    sample = named("S4", "sample")
    chief.save(sample.get_absolute_url(), button="photo", image=file("a.png", picture()))
    form = chief.filled(f"/projects/{example.pk}/reports/", {"issue-first": ""})
    chief.post(f"/projects/{example.pk}/reports/", form | {"record": named("T01").pk})
    acceptance = Acceptance(
        project=example, kind="test", name="T02", key="t02", code="lift-too-thick", by="Chief",
        reason="Made up.", entered_by=chief.user,
    )  # fmt: skip
    acceptance.store(None)
    chief.save(f"/projects/{example.pk}/plans/", image=file("Plan.png", picture()))
    more = MORE | {"plan-picture": [named("Plan", "plan").pk]}
    things = {
        **{"plan": example, "job": BackgroundJob.objects.get()},
        "acceptance": acceptance,
        "proctor": named("P1", "proctor"),
        **{"project": example, "test": named("T01"), "sample": sample, "user": chief.user},
        **{"photo": named("S4", "photo"), "gauge": Equipment.objects.get(name="G1")},
        **{"upload": Upload.objects.first(), "report": Report.objects.get()},
    }
    return {
        name: reverse(name, args=[*([things[about].pk] if about else []), *more.get(name, [])])
        for name, about, _ in EVERY
    }


def statuses(client, url):
    """Of a GET, and of a POST with nothing in it."""
    client.handler.enforce_csrf_checks = False
    return {client.get(url, follow=True).status_code, client.post(url).status_code} - {405}


@pytest.mark.parametrize("role", VIEWS)
def test_a_member_opens_what_the_role_allows(urls, person, role):
    member = person(role)
    for name, _, least in EVERY:
        found = statuses(member, urls[name])
        if not member.user.is_at_least(least):
            assert found <= {403, 404}, name
        elif name not in ("act", "close-finding"):
            assert 200 in found, name


@pytest.mark.parametrize("role", ["guest", "technician", "reviewer"])
def test_to_an_outsider_a_project_does_not_exist(urls, person, role):
    outsider = person(role, is_member=False)
    for name, about, _ in EVERY:
        if about not in OF_THE_LAB:
            assert statuses(outsider, urls[name]) == {404}, name
    for name in ("projects", "oven") if role != "guest" else ("projects",):
        assert not re.search("pump station|S4|C21", outsider.read(urls[name]))


def test_nobody_is_sent_to_sign_in(urls):
    for name, url in urls.items():
        for response in (Client().get(url), Client().post(url)):
            assert (response.status_code, response["Location"][:9]) == (302, "/sign-in/"), name


def test_a_guest_sees_only_approved_results(urls, person, example):
    guest = person("guest")
    listed = guest.read(urls["list-field"])
    assert ("T01" in listed, "T02" in listed) == (True, False)
    assert "None has been approved" in guest.read(urls["list-moisture"])
    assert "T02" not in guest.read(f"{urls['list-field']}?show=submitted&q={words_in(['T02'])[0]}")
    for record in Record.objects.exclude(status="approved"):
        assert guest.get(record.get_absolute_url()).status_code == 404
    assert guest.get(f"{urls['reports']}?form=xlsx").status_code == 403
    assert "History" not in guest.read(urls["record"])


def test_every_page_has_the_policy_and_nothing_inline_or_from_elsewhere(urls, person):
    chief = person("administrator")
    for name, url in urls.items():
        response = chief.get(url, follow=True)
        assert "default-src 'none'" in response["Content-Security-Policy"], name
        if response["Content-Type"].startswith("text/html"):
            assert "unsafe" not in response["Content-Security-Policy"]
            markup = response.content.decode()
            assert not re.search(
                r'<script(?! src="/static)|<style| style=| on\w+=|src="(http|//)', markup
            ), name


def test_a_form_needs_its_csrf_token(technician):
    assert technician.post("/equipment/new/oven/", {"name": "O1"}).status_code == 403
    assert not Equipment.objects.exists()


def sign_in(client, password, name="technician"):
    return client.post("/sign-in/", {"username": name, "password": password}).status_code


def test_five_wrong_passwords_lock_out_that_name_until_it_is_reset(technician, person):
    client = Client()
    assert [sign_in(client, "wrong") for _ in range(5)] == [200] * 4 + [429]
    assert sign_in(client, PASSWORD) == sign_in(client, PASSWORD, "Technician") == 429
    chief = person("administrator")
    assert sign_in(Client(), PASSWORD, "Administrator") == 302
    chief.save(f"/people/{technician.user.pk}/", new_password="silt and clay")
    assert sign_in(client, "silt and clay") == 302


def test_the_setup_link_works_once(lab):
    link, form = setup_path(), {"name": "Chief", "username": "Chief", "time_zone": "UTC"}
    assert Client().get("/setup/0123/").status_code == 404
    assert "new_password" in mistakes(Client().post(link, form | {"new_password": "password"}))
    assert Client().post(link, form | {"new_password": PASSWORD}).status_code == 302
    assert (User.objects.get().role, User.objects.get().username) == ("administrator", "chief")
    assert Client().get(link).status_code == 404


def test_the_last_administrator_stays(person):
    chief = person("administrator")
    assert "role" in mistakes(chief.send(f"/people/{chief.user.pk}/", role="guest"))


def test_membership_is_given_and_taken_away(project, person):
    chief, guest = person("administrator"), person("guest", is_member=False)
    for projects, status in (([project.pk], 200), ([], 404)):
        chief.save(f"/people/{guest.user.pk}/", projects=projects)
        assert guest.get(project.get_absolute_url()).status_code == status


def test_a_password_is_changed_with_the_old_one(technician):
    assert "old_password" in mistakes(
        technician.send("/account/", old_password="x", new_password="silt and clay")
    )
    technician.save("/account/", old_password=PASSWORD, new_password="silt and clay")
    assert sign_in(Client(), "silt and clay") == 302


def test_a_signed_out_form_is_not_replaced_by_the_sign_in_page(project):
    response = Client().post(f"/projects/{project.pk}/field/new/", headers={"HX-Request": "true"})
    assert (response.status_code, "signed out" in text_of(response)) == (401, True)


def test_the_health_check(lab):
    assert Client().get("/health/").content == b"ok\n"
