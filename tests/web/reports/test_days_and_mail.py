"""A day approved in one pass, issued, and mailed through a real SMTP server on loopback."""

import datetime

import pytest
from django.utils import timezone
from lab_support import form_in, fresh, mistakes, named, pdf_text, text_of
from post_office import PostOffice

from hardpan.web.models import Mail, Project, Report
from hardpan.web.store import outbox

LIST = "client@example.com; engineer@example.com"


@pytest.fixture
def post_office(monkeypatch):
    office = PostOffice()
    monkeypatch.setenv("HARDPAN_SMTP_URL", f"smtp://127.0.0.1:{office.port}")
    monkeypatch.setenv("HARDPAN_MAIL_FROM", "lab@example.com")
    yield office
    office.close()


@pytest.fixture
def day(site, project, technician, reviewer):
    """Its page, with a failure and its retest awaiting review."""
    tests = site("T1", "121"), site("T2", retest_of="T1")
    technician.act("submit", named("P1", "proctor"), *tests)
    reviewer.save(f"/projects/{project.pk}/settings/", mailing_list=LIST)
    return f"/projects/{project.pk}/days/review/?date={project.today()}"


def issue(reviewer, day, **more):
    form = form_in(reviewer.get(day), "seen")
    return reviewer.post(day, form | more | {"issue": ""}, follow=True)


def test_a_day_is_approved_and_issued_in_one_pass(day, reviewer):
    assert day in reviewer.get("/").content.decode()
    assert "No mail server is set up, so download the report" in reviewer.read(day)
    assert "Issued R-0001. " in text_of(issue(reviewer, day))
    assert all(own.is_approved for own in (named("P1", "proctor"), named("T1"), named("T2")))
    assert "Passed on retest T2" in pdf_text(
        reviewer.get(f"/reports/{Report.objects.get().pk}/").content
    )
    assert "R-0001 has been issued for this day" in reviewer.read(day)


def test_a_day_is_approved_whole_and_only_as_it_was_seen(day, site, reviewer, technician):
    form = form_in(reviewer.get(day), "seen")
    late = site("T3", "121")
    assert "This day changed after you opened" in text_of(reviewer.post(day, form | {"issue": ""}))
    assert "Not yet approved: T3" in text_of(issue(reviewer, day))
    reviewer.save(f"/records/{late.pk}/edit/", location="Sta 9")
    technician.act("submit", late)
    assert "so another must approve it" in text_of(issue(reviewer, day))
    assert (named("T1").status, Report.objects.exists()) == ("submitted", False)


def test_each_on_the_list_gets_the_issued_pdf_once(post_office, day, reviewer, project):
    post_office.open()
    awkward = "Straße\r\nBcc: spy@example.com =?utf-8?q?x?= <b>"
    Project.objects.update(name=awkward)
    issue(reviewer, day, mails="on")
    for _ in range(2):
        outbox.send_mail.call()
    assert [to for to, _ in post_office.taken] == [["client@example.com"], ["engineer@example.com"]]
    message = post_office.taken[0][1]
    subject = "R-0001, Straße Bcc: spy@example.com = ?utf-8?q?x?= <b>: Field tests of"
    assert message["Subject"].strip() == f"{subject} {project.today()}"
    assert (message["Bcc"], message["To"], message["From"]) == (
        None,
        "client@example.com",
        "lab@example.com",
    )
    (attached,) = message.iter_attachments()
    assert attached.get_content() == reviewer.get(f"/reports/{Report.objects.get().pk}/").content
    assert "R-0001 to engineer@example.com Sent" in reviewer.read(f"/projects/{project.pk}/outbox/")


def test_the_outbox_tries_again_and_says_what_was_refused(post_office, day, reviewer, project):
    url = f"/projects/{project.pk}/outbox/"
    issue(reviewer, day, mails="on")
    outbox.send_mail.call()
    assert reviewer.read(url).count("The next try is on") == 2
    post_office.open()
    outbox.send_mail.call()
    assert post_office.taken == []  # It is not yet time.
    post_office.answers = {
        "client@example.com": "550 No such user",
        "engineer@example.com": "451 Later",
    }
    Mail.objects.update(due_at=timezone.now())
    outbox.send_mail.call()
    refused, delayed = Mail.objects.order_by("pk")
    assert refused.due_at is None
    assert delayed.due_at - timezone.now() > datetime.timedelta(seconds=110)
    assert "550: No such user" in reviewer.read(url)
    post_office.answers = {}
    reviewer.post(url, reviewer.filled(url, {"once": "a"}) | {"again": refused.pk})
    outbox.send_mail.call()
    assert (bool(fresh(refused).sent_at), fresh(delayed).sent_at) == (True, None)
    assert post_office.taken[0][1]["Message-ID"] == refused.message_id


def test_only_addresses_go_on_the_list(project, reviewer):
    sent = reviewer.send(f"/projects/{project.pk}/settings/", mailing_list="a@example.com\nBcc: b")
    assert "'Bcc:' is not an email address" in mistakes(sent)["mailing_list"]


@pytest.mark.parametrize(
    ("url", "port", "uses_tls", "uses_ssl"),
    [
        ("smtp://lab%40x:p%2Fw@mail.example.com", 587, True, False),
        ("smtps://mail.example.com", 465, False, True),
        ("smtp://relay.example.com:25?tls=no", 25, False, False),
    ],
)
def test_mail_is_encrypted_unless_the_lab_says_otherwise(
    post_office, monkeypatch, url, port, uses_tls, uses_ssl
):
    monkeypatch.setenv("HARDPAN_SMTP_URL", url)
    way = outbox.server()
    assert (way["port"], way["use_tls"], way["use_ssl"]) == (port, uses_tls, uses_ssl)
