"""Mailing issued reports through the laboratory's own SMTP server."""

import datetime
import os
import smtplib
from collections.abc import Sequence
from email.utils import make_msgid
from typing import Any
from urllib.parse import parse_qs, unquote, urlsplit

from django.core.exceptions import ValidationError
from django.core.mail import EmailMessage
from django.core.mail.backends.smtp import EmailBackend
from django.core.validators import validate_email
from django.db.models import QuerySet
from django.utils import timezone
from django_tasks import task

from hardpan.core.errors import HardpanError
from hardpan.web.environment import LOOPBACK
from hardpan.web.models import Lab, Mail, Report, User
from hardpan.web.store import files
from hardpan.web.store.locks import claimed

_PATIENCE_S = 30
_LONGEST_WAIT, _GIVEN_UP_AFTER = datetime.timedelta(hours=1), datetime.timedelta(days=3)


def is_address(text: str) -> bool:
    try:
        validate_email(text)
    except ValidationError:
        return False
    return len(text) <= 254


def sender() -> str:
    return os.environ.get("HARDPAN_MAIL_FROM", "")


def server() -> dict[str, Any] | None:
    """How to reach the mail server, or None if the laboratory has named none."""
    if not (url := os.environ.get("HARDPAN_SMTP_URL")):
        return None
    wrong = HardpanError("write it as smtp://user:password@host:587.", "HARDPAN_SMTP_URL")
    try:
        parts = urlsplit(url)
        port = parts.port
    except ValueError:
        raise wrong from None
    if parts.scheme not in ("smtp", "smtps") or not parts.hostname:
        raise wrong
    if not is_address(sender()):
        raise HardpanError("give the address that reports are sent from.", "HARDPAN_MAIL_FROM")
    usual = "no" if parts.hostname in LOOPBACK else "yes"
    is_plain, is_ssl = parse_qs(parts.query).get("tls", [usual]) == ["no"], parts.scheme == "smtps"
    return {
        "host": parts.hostname,
        "port": port or (465 if is_ssl else 587),
        "username": unquote(parts.username or ""),
        "password": unquote(parts.password or ""),
        "use_ssl": is_ssl,
        "use_tls": not (is_ssl or is_plain),
    }


def _one_line(text: str) -> str:
    """A line break would end a header, and mail programs decode what is between =? and ?=."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split()).replace(
        "=?", "= ?"
    )


def add(report: Report, addresses: Sequence[str], user: User) -> None:
    """A mail to each, so that nobody sees the others' addresses, and one refusal stops no other."""
    lab, project = Lab.objects.get(), report.project
    said = [f"Report {report.number} is attached.", "", f"Project: {project.name}", report.title]
    said += [f"It replaces {report.replaces.number}: {report.reason}"] if report.replaces else []
    said += [f"Issued by {report.issued_by}", f"SHA-256: {report.file.sha256}", "", lab.name]
    for address in addresses:
        Mail.objects.create(
            report=report,
            address=address,
            subject=_one_line(f"{report.number}, {project.name}: {report.title}"),
            body="\n".join(said).strip() + "\n",
            message_id=make_msgid(
                domain=sender().rpartition("@")[2].encode("idna").decode() or "hardpan"
            ),
            entered_by=user,
            due_at=timezone.now(),
        )
    if addresses:
        send_mail.enqueue()


def due() -> QuerySet[Mail]:
    return Mail.objects.filter(due_at__lte=timezone.now()).order_by("pk")


def _deliver(mail: Mail, way: dict[str, Any]) -> None:
    backend = EmailBackend(**way, timeout=_PATIENCE_S)
    message = EmailMessage(
        mail.subject, mail.body, sender(), [mail.address], headers={"Message-ID": mail.message_id}
    )
    message.attach(f"{mail.report.number}.pdf", files.read(mail.report.file), "application/pdf")
    try:
        backend.open()
        backend.send_messages([message])
    finally:
        backend.fail_silently = True  # Once it has been accepted, a broken goodbye changes nothing.
        backend.close()


def _explained(problem: Exception) -> tuple[str, bool]:
    """The cause, and whether the server has refused this mail for good."""
    if isinstance(problem, smtplib.SMTPRecipientsRefused):
        code, words = next(iter(problem.recipients.values()))
    elif isinstance(problem, smtplib.SMTPResponseException):
        code, words = problem.smtp_code, problem.smtp_error  # type: ignore[assignment]
    else:
        return _one_line(str(problem)), False
    is_final = code >= 500 and isinstance(
        problem, smtplib.SMTPRecipientsRefused | smtplib.SMTPDataError
    )
    said = words.decode(errors="replace") if isinstance(words, bytes) else words
    return _one_line(f"The mail server said {code}: {said}"), is_final


def _attempt(mail: Mail) -> None:
    mail.attempts += 1
    try:
        if not (way := server()):
            raise HardpanError("No mail server is set up.")
        _deliver(mail, way)
        mail.sent_at, mail.due_at, mail.problem = timezone.now(), None, ""
    except (OSError, ValueError, HardpanError) as problem:
        mail.problem, is_final = _explained(problem)
        wait = min(datetime.timedelta(minutes=2 ** min(mail.attempts - 1, 10)), _LONGEST_WAIT)
        is_given_up = is_final or timezone.now() - mail.entered_at > _GIVEN_UP_AFTER
        mail.due_at = None if is_given_up else timezone.now() + wait
    mail.save()


@task(priority=1)
def send_mail() -> None:
    with claimed("mail") as is_ours:
        while is_ours and (mail := due().first()):
            _attempt(mail)
